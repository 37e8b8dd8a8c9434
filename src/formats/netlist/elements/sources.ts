/** V and I. */
import { quoted } from '../../errors';
import type { Waveform } from '../circuit';
import { numberOf, warn } from '../scope';
import { refuse } from '../syntax/cards';
import { wordsOf } from '../syntax/fields';
import { WAVEFORMS } from '../waveforms';
import { type Element, takeNodes } from './element';

const OTHER_WAVEFORMS = ['am', 'trnoise', 'trrandom', 'external'];
/** The most numbers that follow each keyword. */
const KEYWORDS = new Map([
  ...Object.entries({ dc: 1, ac: 2, distof1: 2, distof2: 2, r: 1, td: 1, m: 1 }),
  ...OTHER_WAVEFORMS.map((name) => [name, Infinity] as const),
  ...[...WAVEFORMS].map(([name, { most }]) => [name, most] as const),
]);
/** Without `.tran`, the time step is this share of a waveform's longest time. */
const STEP = 1e-3;

export function readSource(written: Element): void {
  const { card, name, scope, circuit } = written;
  const element = { ...written, words: wordsOf(card.text.replace(/(\w)\s*=(?!=)/g, '$1 ')).slice(1) };
  const [plus, minus] = takeNodes(element, 2);
  const parts = partsOf(element);
  const kind = card.name.startsWith('v') ? 'v' : 'i';
  const waveform = waveformOf(element, parts);
  const dc = parts.get('dc')?.[0] ?? waveform?.start ?? 0;
  const ac = parts.has('ac') ? (parts.get('ac')?.[0] ?? 1) : 0;
  const copies = kind === 'i' ? scope.copies * (parts.get('m')?.[0] ?? 1) : 1;
  circuit.sources.push({ card, name, kind, nodes: [plus, minus], copies, dc, ac: ac || undefined, waveform });
  if (kind === 'v') circuit.branches.set(name, { card, nodes: [plus, minus] });
  circuit.isPassive &&= dc === 0;
}

/** The numbers after each keyword. Those before the first are the DC value. */
function partsOf(element: Element): Map<string, number[]> {
  const parts = new Map<string, number[]>([['dc', []]]);
  let keyword = 'dc';
  for (const word of element.words) {
    if (KEYWORDS.has(word)) keyword = word;
    const numbers = parts.get(keyword) ?? [];
    parts.set(keyword, numbers);
    if (word === keyword) continue;
    if (numbers.length === KEYWORDS.get(keyword))
      refuse(
        element.card,
        `has ${quoted(word)} after all that ${keyword.toUpperCase()} takes, which is not supported. Remove it.`,
      );
    numbers.push(numberOf(element, word));
  }
  return parts;
}

function waveformOf(element: Element, parts: ReadonlyMap<string, number[]>): Waveform | null | undefined {
  const { card, scope } = element;
  const [keyword, second] = [...parts.keys()].filter((key) => WAVEFORMS.has(key) || OTHER_WAVEFORMS.includes(key));
  if (second) refuse(card, 'has two waveforms. Keep one.');
  const [args, shape] = [parts.get(keyword), WAVEFORMS.get(keyword)];
  if (!args) return undefined;
  if (!shape) {
    warn(
      element,
      `has the waveform ${keyword.toUpperCase()}, which is not supported. It becomes an input without one.`,
    );
    return null;
  }
  if (args.length < 2) refuse(card, `needs at least two numbers after ${keyword.toUpperCase()}. Add them.`);
  const longest = (keyword === 'pulse' || keyword === 'exp' ? Math.max(0, ...args.slice(2, 7)) : 0) || 1;
  const { step, stop } = scope.globals.transient ?? { step: STEP * longest, stop: 10 * longest };
  const [delay = 0, repeat] = ['td', 'r'].map((key) => parts.get(key)?.[0]);
  return shape.read({ card, args, step, stop, delay, repeat: repeat === -1 ? undefined : repeat });
}
