/** R, C, L and K. */
import { quoted } from '../../errors';
import { addRow, type Circuit, code } from '../circuit';
import { valueOf } from '../scope';
import { call, type Expression } from '../syntax/expression';
import { refuse } from '../syntax/cards';
import {
  checkPositive,
  type Element,
  hasModel,
  INSTANCE,
  parametersOf,
  takeModel,
  takeNodes,
  takeNumber,
  temperaturesOf,
} from './element';
import type { Value } from '../operations';
import { addBranch, addCapacitor, addFlux, addResistor, BEHAVIOURAL } from './linear';

/** ngspice puts this in place of a resistance of 0. */
const LEAST_OHMS = 1e-3;
const OWN = { ...INSTANCE, scale: 1, tc1: undefined, tc2: undefined, l: undefined, w: undefined };
const MODEL = {
  value: undefined,
  tc1: 0,
  tc2: 0,
  tnom: undefined,
  rsh: 0,
  cj: 0,
  cjsw: 0,
  defw: 1e-5,
  narrow: 0,
  short: 0,
};
const LONG_KEYS = { r: ['resistance', 'res'], c: ['capacitance', 'cap'], l: ['inductance', 'ind'] };

export function readResistor(element: Element): void {
  const { name, circuit } = element;
  const [first, second] = element.words;
  const nodes = takeNodes(element, 2);
  const { value, factor, copies } = sizeOf(element, 'r');
  if (typeof value === 'number') return addResistor(circuit, name, nodes, (value * factor || LEAST_OHMS) / copies);
  const across: Expression = { kind: 'probe', of: 'v', names: [first, second] };
  const formula = code`${valueOf(element, call('*', { kind: 'number', value: copies / factor }, across))}/${value}`;
  addRow(circuit, 'B', BEHAVIOURAL, { name, nodes, numbers: [], formula });
}

export function readCapacitor(element: Element): void {
  const nodes = takeNodes(element, 2);
  const { value, factor, copies } = sizeOf(element, 'c');
  addCapacitor(element.circuit, element.name, nodes, fixed(element, value) * factor * copies);
}

export function readInductor(element: Element): void {
  const { name, card, circuit } = element;
  const nodes = takeNodes(element, 2);
  const { value, factor, copies } = sizeOf(element, 'l');
  const henries = (fixed(element, value) * factor) / copies;
  circuit.branches.set(name, { card, henries });
  addBranch(circuit, name, nodes);
  addFlux(circuit, name, [name, name], henries);
}

export function readCoupling(element: Element): void {
  const { name, card, scope, words } = element;
  if (words.length < 3) refuse(card, 'needs two inductors and their coupling. Complete the line.');
  const inductors = words.splice(0, words.length - 1).map((inductor) => scope.path + inductor);
  const factor = takeNumber(element, 'coupling');
  parametersOf(element, {});
  element.circuit.couplings.push({ card, name, inductors, factor });
}

/** Adds the mutual inductances, once every inductor is known. */
export function couple(circuit: Circuit): void {
  for (const { card, name, inductors, factor } of circuit.couplings) {
    const henries = inductors.map(
      (inductor) =>
        circuit.branches.get(inductor)?.henries ??
        refuse(card, `couples ${quoted(inductor)}, which is no inductor. Check the name.`),
    );
    if (new Set(inductors).size < inductors.length) refuse(card, 'names an inductor twice. Name different ones.');
    circuit.isPassive &&= Math.abs(factor) <= 1;
    inductors.forEach((own, j) =>
      inductors.forEach((by, k) => {
        if (j !== k) addFlux(circuit, name, [own, by], factor * Math.sqrt(Math.abs(henries[j] * henries[k])));
      }),
    );
  }
}

function fixed({ card }: Element, value: Value): number {
  if (typeof value === 'number') return value;
  return refuse(card, 'has a value that depends on the circuit, which only a resistor may. Give it a constant one.');
}

/** The value as it is written or as its model gives it, and what temperature and `scale` multiply it by. */
function sizeOf(element: Element, kind: keyof typeof LONG_KEYS): { value: Value; factor: number; copies: number } {
  const { words, options, card, scope } = element;
  const keys = [kind, ...LONG_KEYS[kind]];
  const key = keys.find((each) => options.has(each));
  // The model may stand before the value.
  if (words.length === 2 && !hasModel(element, words[1]) && hasModel(element, words[0])) words.reverse();
  const written = key ? options.get(key) : hasModel(element, words[0]) ? undefined : words.shift();
  if (key) options.delete(key);
  const coefficients = options.get('tc')?.split(/[\s,]+/) ?? [];
  coefficients.forEach((text, k) => options.set(`tc${k + 1}`, text));
  options.delete('tc');
  const aliases = Object.fromEntries(keys.map((each) => [each, 'value'] as const));
  const model = hasModel(element, words[0]) ? parametersOf(takeModel(element, keys), MODEL, aliases) : MODEL;
  const own = parametersOf(element, OWN);
  checkPositive(element, { m: own.m, scale: own.scale });

  const { scale } = scope.globals.options;
  const [length, width] = [(own.l ?? NaN) * scale, own.w === undefined ? model.defw : own.w * scale];
  const drawn =
    kind === 'r'
      ? (model.rsh * (length - 2 * model.short)) / (width - 2 * model.narrow)
      : model.cj * (length - model.short) * (width - model.narrow) +
        2 * model.cjsw * (length - model.short + width - model.narrow);
  const value = written === undefined ? drawn || model.value : valueOf(element, written);
  if (value === undefined || value === Infinity) refuse(card, 'has no value. Add one after its nodes.');
  const { actual, nominal } = temperaturesOf(element, own, model.tnom);
  const warming = actual - nominal;
  const factor = own.scale * (1 + (own.tc1 ?? model.tc1) * warming + (own.tc2 ?? model.tc2) * warming ** 2);
  element.circuit.isPassive &&= typeof value === 'number' && value * factor >= 0;
  return { value, factor, copies: own.m * scope.copies };
}
