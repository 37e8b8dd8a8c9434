/** Mathematics as styled HTML, which unlike MathML breaks across lines and needs no special font. */
import type { Checked, Reduced } from '../src/workbench/result';
import { element, type Child } from './dom';
import { splitNumber, withMinus } from './numbers';

export interface MathSymbol {
  name: string;
  index?: string;
}

const COEFFICIENT_DIGITS = 4;

/** A letter for the reduced states, and the same with a dot. The first that no signal of the user's has is taken. */
const STATE_LETTERS = [
  ['x', 'ẋ'],
  ['z', 'ż'],
  ['w', 'ẇ'],
];
const LAST_STATE_LETTER = ['state', 'state′'];

export function math(...children: Child[]): HTMLElement {
  return element('span', { class: 'math' }, children);
}

export function symbol({ name, index }: MathSymbol, power = 1): Child {
  const below = index !== undefined && element('sub', {}, index);
  const above = power > 1 && element('sup', {}, String(power));
  return [
    element('var', {}, name),
    below && above ? element('span', { class: 'stack' }, above, below) : [below, above],
  ];
}

/** "u[2]" is u with the index 2. */
function signalSymbol(signal: string): MathSymbol {
  const parts = /^(.+)\[([\d, ]+)\]$/.exec(signal);
  return parts ? { name: parts[1], index: parts[2].replaceAll(' ', '') } : { name: signal };
}

export function stateSymbols(entry: Reduced): { states: MathSymbol[]; rates: MathSymbol[] } {
  const taken = new Set([...entry.signals.inputs, ...entry.signals.outputs].map((name) => signalSymbol(name).name));
  const [plain, dotted] = STATE_LETTERS.find(([letter]) => !taken.has(letter)) ?? LAST_STATE_LETTER;
  const numbered = (name: string): MathSymbol[] =>
    Array.from({ length: entry.order }, (_, k) => ({ name, index: String(k + 1) }));
  return { states: numbered(plain), rates: numbered(dotted) };
}

export function signalSymbols({ signals }: Checked): Record<keyof Checked['signals'], MathSymbol[]> {
  return {
    inputs: signals.inputs.map(signalSymbol),
    outputs: signals.outputs.map(signalSymbol),
    generator: signals.generator.map(signalSymbol),
  };
}

/** @param factors ascending indices into `variables`, so that [0, 0, 2] is x₁²x₃ */
export function monomial(factors: number[], variables: MathSymbol[]): Child {
  return [...new Set(factors)].map((factor) => {
    const power = factors.lastIndexOf(factor) - factors.indexOf(factor) + 1;
    return element('span', { class: 'factor' }, symbol(variables[factor], power));
  });
}

export function coefficient(value: number): Child {
  const { mantissa, exponent } = splitNumber(value, COEFFICIENT_DIGITS);
  return [mantissa, exponent !== 0 && ['×10', element('sup', {}, withMinus(String(exponent)))]];
}
