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
const DOTTED: Partial<Record<string, string>> = { x: 'ẋ', z: 'ż', w: 'ẇ' };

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

/** The first of some letters that no signal of the user's has. */
export function freeLetter({ signals }: Checked, letters: string[]): string | undefined {
  const taken = new Set([...signals.inputs, ...signals.outputs].map((name) => signalSymbol(name).name));
  return letters.find((letter) => !taken.has(letter));
}

export function stateSymbols(entry: Reduced): { states: MathSymbol[]; rates: MathSymbol[] } {
  const plain = freeLetter(entry, Object.keys(DOTTED)) ?? 'state';
  const dotted = DOTTED[plain] ?? 'state′';
  const numbered = (name: string): MathSymbol[] =>
    Array.from({ length: entry.order }, (_, k) => ({ name, index: String(k + 1) }));
  return { states: numbered(plain), rates: numbered(dotted) };
}

/** The deviations of ranged params are further states of the generator. */
export function signalSymbols({ signals, parameters = [] }: Reduced) {
  const deviations = parameters.map(({ name }): MathSymbol => ({ name: `Δ${name}` }));
  return {
    inputs: signals.inputs.map(signalSymbol),
    outputs: signals.outputs.map(signalSymbol),
    generator: [...signals.generator.map(signalSymbol), ...deviations],
    parameters: deviations,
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
