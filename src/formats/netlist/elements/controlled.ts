/** E, F, G, H and B. */
import { addRow, branchOf, code, NOWHERE } from '../circuit';
import { interpolation, pointsOf, type Value } from '../operations';
import { numberOf, valueOf, warn } from '../scope';
import { refuse } from '../syntax/cards';
import { type Element, parametersOf, takeNodes, takeNumber } from './element';
import { addBranch, BEHAVIOURAL, CONTROLLED } from './linear';

const EXPRESSION_KEYS = ['value', 'vol', 'cur'];
const LONG_FORMS = ['vcvs', 'vccs', 'cccs', 'ccvs'];

export function readControlled(element: Element): void {
  const { card, name, circuit, words, options } = element;
  const setsVoltage = 'eh'.includes(card.name[0]);
  const readsCurrent = 'fh'.includes(card.name[0]);
  const ends = endsOf(element, setsVoltage);
  if (LONG_FORMS.includes(words[0])) words.shift();
  if (/^(laplace|freq|chebyshev)\b/.test(words[0] ?? [...options.keys()][0]))
    refuse(card, 'has a transfer function, which is not supported. Build it from R, C and L.');
  const value = expressionOf(element, readsCurrent);
  if (value !== undefined) return addFormula(element, ends, value, setsVoltage);

  const control = readsCurrent ? sensedBranch(element) : takeNodes(element, 2);
  const gain = takeNumber(element, 'gain');
  const copies = copiesOf(element, setsVoltage);
  if (!readsCurrent) for (const node of control) circuit.read.set(node, card);
  addRow(circuit, 'controlled', CONTROLLED, { name, nodes: [...ends, ...control], numbers: [gain * copies] });
}

export function readBehavioural(element: Element): void {
  const { card, options } = element;
  const [voltage, current] = [options.get('v'), options.get('i')];
  const text = voltage ?? current;
  if (text === undefined || (voltage !== undefined && current !== undefined))
    refuse(card, 'needs one of V=… and I=…. Give just one.');
  options.delete(voltage === undefined ? 'i' : 'v');
  addFormula(element, endsOf(element, voltage !== undefined), valueOf(element, text), voltage !== undefined);
}

/** The nodes between which the source's value flows. */
function endsOf(element: Element, setsVoltage: boolean): string[] {
  const { card, name, circuit } = element;
  const nodes = takeNodes(element, 2);
  if (!setsVoltage) return nodes;
  circuit.branches.set(name, { card, nodes });
  return addBranch(circuit, name, nodes);
}

function copiesOf(element: Element, setsVoltage: boolean): number {
  const { m } = parametersOf(element, { m: 1 });
  return setsVoltage ? 1 : m * element.scope.copies;
}

function addFormula(element: Element, nodes: readonly string[], value: Value, setsVoltage: boolean): void {
  const copies = copiesOf(element, setsVoltage);
  const formula = copies === 1 ? code`${value}` : code`${copies}*${value}`;
  addRow(element.circuit, 'B', BEHAVIOURAL, { name: element.name, nodes, numbers: [], formula });
}

function sensedBranch({ card, scope, circuit, words }: Element): string[] {
  const source =
    scope.path + (words.shift() ?? refuse(card, 'lacks the source whose current controls it. Add its name.'));
  circuit.sensed.set(source, card);
  return [branchOf(source), NOWHERE];
}

/** The value of a source with VALUE, TABLE or POLY. */
function expressionOf(element: Element, readsCurrent: boolean): Value | undefined {
  const { words, options } = element;
  const key = EXPRESSION_KEYS.find((each) => options.has(each));
  if (key) {
    const value = valueOf(element, options.get(key) ?? '');
    options.delete(key);
    return value;
  }
  if (words[0] === 'value' && words.length === 2) return valueOf(element, words.splice(0)[1]);
  if (words[0] === 'table') return tabulated(element);
  return words[0] === 'poly' ? polynomial(element, readsCurrent) : undefined;
}

function tabulated(element: Element): Value {
  const [, input, ...list] = element.words.splice(0);
  const numbers = list.map((text) => numberOf(element, text));
  const points = pointsOf(element.card, numbers);
  warn(element, 'keeps the corners of its TABLE, which ngspice rounds. The results differ near them.');
  return interpolation(...points, valueOf(element, input));
}

/** The coefficients belong to 1, a, b, a², ab, b², a³, a²b, … */
function polynomial(element: Element, readsCurrent: boolean): Value {
  const { card, words } = element;
  words.shift();
  const dimension = takeNumber(element, 'number of controls');
  const width = readsCurrent ? 1 : 2;
  if (!(Number.isInteger(dimension) && dimension > 0 && dimension * width < words.length))
    refuse(card, 'needs as many controls as its POLY says, and then the coefficients. Complete the line.');
  const controls = Array.from({ length: dimension }, () =>
    valueOf(element, { kind: 'probe', of: readsCurrent ? 'i' : 'v', names: words.splice(0, width) }),
  );
  if (words.length === 1)
    warn(
      element,
      'has one coefficient, which is a constant in ngspice and a gain in other simulators. Put a 0 before a gain.',
    );
  let factors: number[] = [];
  const terms = words.splice(0).flatMap((text) => {
    const coefficient = numberOf(element, text);
    const powers = [...new Set(factors)].map((k) => {
      const exponent = factors.lastIndexOf(k) - factors.indexOf(k) + 1;
      return exponent === 1 ? controls[k] : code`${controls[k]}^${exponent}`;
    });
    factors = nextMonomial(factors, dimension);
    return coefficient === 0 ? [] : [[code`${coefficient}`, ...powers].join('*')];
  });
  return terms.length > 0 ? `(${terms.join(' + ')})` : 0;
}

/** A monomial is the ascending list of its factors. */
function nextMonomial(factors: readonly number[], dimension: number): number[] {
  const last = factors.findLastIndex((k) => k < dimension - 1);
  return last < 0
    ? new Array<number>(factors.length + 1).fill(0)
    : factors.map((k, place) => (place < last ? k : factors[last] + 1));
}
