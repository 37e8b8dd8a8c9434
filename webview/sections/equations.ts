import type { ByDegree, Reduced, Rows } from '../../src/workbench/result';
import { element, fill, textButton, type Child } from '../dom';
import { coefficient, math, monomial, signalSymbols, stateSymbols, symbol, type MathSymbol } from '../math';
import { counted, formatNumber } from '../numbers';

/** An equation with more terms than the first shows only as many as the second. */
const MOST_UNFOLDED_TERMS = 10;
const PREVIEW_TERMS = 5;
const TERMS_PER_UNFOLDING = 200;
const EQUATIONS_SHOWN = 8;

interface Term {
  value: number;
  factors: number[];
}

export function equationsSection(entry: Reduced): Child {
  const { states, rates } = stateSymbols(entry);
  const { inputs, outputs } = signalSymbols(entry);
  const variables = [...states, ...inputs];

  function equations(sides: MathSymbol[], onStates: Rows, onInputs: Rows, higher: ByDegree<Rows>): Child {
    const equation = (side: MathSymbol, row: number): Node => {
      const linear = [...(onStates[row] ?? []), ...onInputs[row]].map((value, k) => ({ value, factors: [k] }));
      const nonlinear = Object.entries(higher).flatMap(([degree, matrix]) =>
        matrix[row].map((value, k) => ({ value, factors: entry.columns.F[degree][k] })),
      );
      const terms = [...linear, ...nonlinear].filter(({ value }) => value !== 0);
      const right = polynomial(terms, variables, preview(terms, states.length));
      return element('div', { class: 'equation' }, math(symbol(side)), math('='), right);
    };
    const rows = element('div', { class: 'rows' });
    const build = (count: number): Child => sides.slice(0, count).map(equation);
    const more = textButton(counted(sides.length - EQUATIONS_SHOWN, 'more equation'), () =>
      fill(rows, build(sides.length)),
    );
    fill(rows, build(EQUATIONS_SHOWN), sides.length > EQUATIONS_SHOWN && more);
    return rows;
  }

  return [
    element(
      'div',
      { class: 'equations' },
      equations(rates, entry.A, entry.B, entry.F),
      equations(outputs, entry.C, entry.D, entry.H),
    ),
    entry.order === 0 && element('p', { class: 'muted' }, 'The model has no states: it is a static map.'),
    operatingPointNote(entry),
  ];
}

/** The first few terms, but with one in an input and one that is nonlinear, so that the equation's form shows. */
function preview(terms: Term[], states: number): Term[] {
  if (terms.length <= MOST_UNFOLDED_TERMS) return terms;
  const inInput = terms.find(({ factors }) => factors.length === 1 && factors[0] >= states);
  const nonlinear = terms.find(({ factors }) => factors.length > 1);
  const wanted = new Set([inInput ?? [], nonlinear ?? [], terms.slice(0, PREVIEW_TERMS)].flat());
  const chosen = [...wanted].slice(0, PREVIEW_TERMS);
  return terms.filter((term) => chosen.includes(term));
}

/** Shows some of the terms, then a button that shows more of them, in their order, at each press. */
function polynomial(terms: Term[], variables: MathSymbol[], first: Term[]): Node {
  const sum = element('div', { tabindex: '-1' });
  function show(some: Term[]): void {
    const unfold = (): void => {
      show(terms.slice(0, some.length + TERMS_PER_UNFOLDING));
      sum.focus({ preventScroll: true });
    };
    const hidden = terms.length - some.length;
    const shown = some.map((term, k) => signedTerm(term, variables, k === 0));
    fill(sum, terms.length === 0 ? math('0') : shown, hidden > 0 && textButton(`+ ${counted(hidden, 'term')}`, unfold));
  }
  show(first);
  return sum;
}

function signedTerm({ value, factors }: Term, variables: MathSymbol[], leading: boolean): Node {
  const sign = value < 0 ? '−' : '+';
  return math(
    leading ? value < 0 && sign : element('span', { class: 'operator' }, sign),
    Math.abs(value) !== 1 && coefficient(Math.abs(value)),
    monomial(factors, variables),
  );
}

function operatingPointNote({ operatingPoint, signals }: Reduced): Child {
  if (!operatingPoint) return undefined;
  const values = [...operatingPoint.u, ...operatingPoint.y];
  const pairs = [...signals.inputs, ...signals.outputs].map((name, k) => `${name} = ${formatNumber(values[k], 6)}`);
  return element('p', { class: 'muted' }, `Signals are deviations from the operating point ${pairs.join(', ')}.`);
}
