import type { ByDegree, Reduced, Rows } from '../../src/workbench/result';
import { element, textButton, type Child } from '../dom';
import { coefficient, math, monomial, signalSymbols, stateSymbols, symbol, type MathSymbol } from '../math';
import { counted, formatNumber } from '../numbers';

/** About this many terms are shown at first, shared between the equations. */
const TERM_BUDGET = 36;
const FEWEST_TERMS = 4;
const MOST_TERMS = 12;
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
  const share = Math.floor(TERM_BUDGET / (rates.length + outputs.length));
  const shown = Math.min(MOST_TERMS, Math.max(FEWEST_TERMS, share));

  function equations(sides: MathSymbol[], onStates: Rows, onInputs: Rows, higher: ByDegree<Rows>): Child {
    const equation = (side: MathSymbol, row: number): Node => {
      const linear = [...(onStates[row] ?? []), ...onInputs[row]].map((value, k) => ({ value, factors: [k] }));
      const nonlinear = Object.entries(higher).flatMap(([degree, matrix]) =>
        matrix[row].map((value, k) => ({ value, factors: entry.columns.F[degree][k] })),
      );
      const terms = [...linear, ...nonlinear].filter(({ value }) => value !== 0);
      const right = element('div', {}, polynomial(terms, variables, shown));
      return element('div', { class: 'equation' }, math(symbol(side)), math('='), right);
    };
    return folded(
      sides.length,
      [EQUATIONS_SHOWN, sides.length],
      (row) => equation(sides[row], row),
      (hidden) => counted(hidden, 'more equation'),
    );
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

function polynomial(terms: Term[], variables: MathSymbol[], shown: number): Child {
  if (terms.length === 0) return math('0');
  const term = (k: number): Node => {
    const { value, factors } = terms[k];
    const sign = value < 0 ? '−' : '+';
    return math(
      k === 0 ? value < 0 && sign : element('span', { class: 'operator' }, sign),
      Math.abs(value) !== 1 && coefficient(Math.abs(value)),
      monomial(factors, variables),
    );
  };
  return folded(terms.length, [shown, TERMS_PER_UNFOLDING], term, (hidden) => `+ ${counted(hidden, 'term')}`);
}

/** The first few of `count` items, then a button that builds more of them at each press. */
function folded(
  count: number,
  [first, step]: [number, number],
  item: (k: number) => Node,
  label: (hidden: number) => string,
): Child {
  let built = 0;
  const next = (many: number): Node[] => {
    // A button in place of one last item would save nothing.
    const length = count - built <= many + 1 ? count - built : many;
    return Array.from({ length }, () => item(built++));
  };
  const visible = next(first);
  const unfold = (): void => {
    more.before(...next(step));
    if (built === count) more.remove();
    else more.textContent = label(count - built);
  };
  const more = textButton(label(count - built), unfold, { class: 'link more' });
  return [visible, built < count && more];
}

function operatingPointNote({ operatingPoint, signals }: Reduced): Child {
  if (!operatingPoint) return undefined;
  const values = [...operatingPoint.u, ...operatingPoint.y];
  const pairs = [...signals.inputs, ...signals.outputs].map((name, k) => `${name} = ${formatNumber(values[k], 6)}`);
  return element('p', { class: 'muted' }, `Signals are deviations from the operating point ${pairs.join(', ')}.`);
}
