import { wrap } from './layout';
import { identifier } from './names';

const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u;

/** A scalar signal, or an array of them. */
export interface Signal {
  readonly name: string;
  /** Such as "[2, 3]", or empty for a scalar. */
  readonly extents: string;
  /** Its entries, as written in an expression, and the place of the first among all inputs or outputs. */
  readonly entries: string[];
  readonly first: number;
}

/** Puts "u[1]", "u[2]" together again as u[2]. What is not a whole array becomes scalars. */
export function signalsOf(names: readonly string[], fallback: string, register: (wanted: string) => string): Signal[] {
  const signals: Signal[] = [];
  const parsed = names.map((name) => /^([^[]+)\[(\d+)(?:, ?(\d+))?\]$/.exec(name));
  for (let first = 0; first < names.length;) {
    const base = parsed[first]?.[1];
    let end = first + 1;
    while (base !== undefined && parsed[end]?.[1] === base) end++;
    const [, , rows, cols] = parsed[end - 1] ?? [];
    const whole = base !== undefined && Number(rows) * Number(cols ?? 1) === end - first;
    const name = register(safeName(whole ? base : names[first], fallback));
    const height = Number(rows);
    const index = (k: number) => (cols ? `[${(k % height) + 1}, ${Math.floor(k / height) + 1}]` : `[${k + 1}]`);
    const entries = whole ? names.slice(first, end).map((_, k) => name + index(k)) : [name];
    signals.push({ name, extents: whole ? index(entries.length - 1) : '', entries, first });
    first += entries.length;
  }
  return signals;
}

/** The name that stands for all the signals at once, if there is one. */
export function soleVector([first, ...rest]: Signal[]): string | undefined {
  return rest.length === 0 && !first.extents.includes(',') ? first.name : undefined;
}

export function safeName(name: string, fallback: string): string {
  return NAME.test(name) ? name : identifier(name, fallback);
}

export function column(entries: readonly (string | number)[]): string {
  const lines = wrap(entries.map(String), '; ').join('\n    ');
  return entries.length === 1 && !lines.startsWith('-') ? lines : `[${lines}]`;
}
