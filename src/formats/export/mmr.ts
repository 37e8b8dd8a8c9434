import { commentLines, matrixLiteral, wrap } from './layout';
import { usedTerms, type ExportedModel, type Rows } from './model';
import { identifier, nameRegister } from './names';

const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u;

/** A scalar signal, or an array of them. */
interface Signal {
  readonly name: string;
  /** Such as "[2, 3]", or empty for a scalar. */
  readonly extents: string;
  /** Its entries, as written in an expression, and the place of the first among all inputs or outputs. */
  readonly entries: string[];
  readonly first: number;
}

/** One `model` block, with its matrices inside it, so that they collide with nothing that is appended. */
export function writeMmr(model: ExportedModel): string {
  const { order, operatingPoint } = model;
  const register = nameRegister();
  const [inputs, outputs] = [signalsOf(model.inputs, 'u', register), signalsOf(model.outputs, 'y', register)];
  const [params, lets]: string[][] = [[], []];
  const define = (list: string[], keyword: string, wanted: string, value: string) => {
    const name = register(wanted);
    list.push(`${keyword} ${name} = ${value}`);
    return name;
  };
  const param = (name: string, rows: Rows) => define(params, 'param', name, matrixLiteral(rows, rows[0].length, '  '));
  const product = (name: string, rows: Rows, vector: string) =>
    rows.some((row) => row.some((value) => value !== 0)) || (name === 'D' && order === 0)
      ? [`${param(name, rows)}*${vector}`]
      : [];

  const x = register('x');
  const given =
    inputs.length === 1 && isVector(inputs[0]) ? inputs[0].name : column(inputs.flatMap(({ entries }) => entries));
  const deviation = operatingPoint ? `${given} - ${column(operatingPoint.u)}` : given;
  const u = NAME.test(deviation) ? deviation : define(lets, 'let', operatingPoint ? 'du' : 'u', deviation);
  const { factors, F, H } = usedTerms(model);
  let terms = '';
  if (factors.length > 0) {
    const z = define(lets, 'let', 'z', order > 0 ? `[${x}; ${u}]` : u);
    terms = define(
      lets,
      'let',
      'terms',
      column(factors.map((monomial) => monomial.map((k) => `${z}[${k + 1}]`).join('*'))),
    );
  }

  const state =
    order > 0 ? [`${param('A', model.A)}*${x}`, `${param('B', model.B)}*${u}`, ...product('F', F, terms)] : [];
  const response = [
    ...(operatingPoint ? [column(operatingPoint.y)] : []),
    ...(order > 0 ? [`${param('C', model.C)}*${x}`] : []),
    ...product('D', model.D, u),
    ...product('H', H, terms),
  ].join(' + ');
  const equations = order > 0 ? [`${x}' = ${state.join(' + ')}`] : [];
  if (outputs.length === 1 && isVector(outputs[0])) {
    equations.push(`${outputs[0].name} = ${response}`);
  } else {
    const y = define(lets, 'let', 'y', response);
    equations.push(...outputs.flatMap(({ entries }) => entries).map((entry, k) => `${entry} = ${y}[${k + 1}]`));
  }
  if (operatingPoint) {
    const values = inputs.map(
      ({ name, first, entries }) => `${name} = ${column(operatingPoint.u.slice(first, first + entries.length))}`,
    );
    equations.push(`around ${values.join(', ')}`);
  }

  const declare = (signals: Signal[]) => signals.map(({ name, extents }) => name + extents).join(', ');
  const declarations = [
    ...(order > 0 ? [`states  ${x}[${order}]`] : []),
    `inputs  ${declare(inputs)}`,
    `outputs ${declare(outputs)}`,
  ];
  const body = [declarations, params, [...lets, ...equations]].map((lines) =>
    lines.map((line) => `  ${line}\n`).join(''),
  );
  return `${commentLines('#', model.notes).join('\n')}\n\nmodel ${safeName(model.name, 'Reduced')} {\n${body.join('\n')}}\n`;
}

/** Puts "u[1]", "u[2]" together again as u[2]. What is not a whole array becomes scalars. */
function signalsOf(names: readonly string[], fallback: string, register: (wanted: string) => string): Signal[] {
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

function isVector({ extents }: Signal): boolean {
  return !extents.includes(',');
}

function safeName(name: string, fallback: string): string {
  return NAME.test(name) ? name : identifier(name, fallback);
}

function column(entries: readonly (string | number)[]): string {
  if (entries.length === 1)
    return typeof entries[0] === 'number' && entries[0] < 0 ? `(${entries[0]})` : String(entries[0]);
  return `[${wrap(entries.map(String), '; ').join('\n    ')}]`;
}
