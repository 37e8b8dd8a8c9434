import { lastWhere } from '../../../numerics/bisection';
import { ELEMENTARY, type Elementary } from '../../../series/elementary';

/** A curve through points, straight between them and level beyond. `xs` ascends. */
export interface Curve {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
}

export type Operation = Elementary | Curve | 'product' | 'power' | 'min' | 'max';

/** A continuous scalar function of the time. It keeps the results of its last evaluation. */
export class Term {
  value = NaN;
  /** Bounds on its values, and on its derivative, over a span of time. */
  low = NaN;
  high = NaN;
  lowSlope = NaN;
  highSlope = NaN;

  /** @param rank above those of its arguments */
  constructor(
    readonly rank: number,
    readonly operation: Operation | 'time' | 'sum',
    readonly args: readonly Term[] = [],
    readonly weights: readonly number[] = [],
    readonly constant = 0,
  ) {}
}

/** Some terms with all that they read, each after its arguments. */
export type Formula = readonly Term[];

export function formulaOf(results: readonly Term[]): Formula {
  const terms = new Set(results);
  for (const term of terms) for (const argument of term.args) terms.add(argument);
  return [...terms].sort((a, b) => a.rank - b.rank);
}

export function evaluateFormula(formula: Formula, t: number): void {
  for (const term of formula) term.value = valueOf(term, t);
}

/** The term's value, given those of its arguments. */
export function valueOf({ operation, args, weights, constant }: Term, t: number): number {
  if (operation === 'time') return t;
  if (operation === 'sum') {
    let sum = 0;
    for (let k = 0; k < args.length; k++) sum += weights[k] * args[k].value;
    return sum + constant;
  }
  const a = args[0].value;
  if (typeof operation === 'number') return operation === 2 ? a * a : a ** operation;
  if (typeof operation === 'object') return interpolate(operation, a);
  switch (operation) {
    case 'product':
      return a * args[1].value;
    case 'power':
      return a ** args[1].value;
    case 'min':
      return Math.min(a, args[1].value);
    case 'max':
      return Math.max(a, args[1].value);
    default:
      return ELEMENTARY[operation](a);
  }
}

/** How many of the curve's points lie at or before x. */
export function segmentAt({ xs }: Curve, x: number): number {
  return lastWhere(-1, xs.length - 1, (k) => xs[k] <= x) + 1;
}

/** The slope between points k − 1 and k. */
export function slopeOf({ xs, ys }: Curve, k: number): number {
  return k === 0 || k === xs.length ? 0 : (ys[k] - ys[k - 1]) / (xs[k] - xs[k - 1]);
}

export function interpolate(curve: Curve, x: number): number {
  const k = segmentAt(curve, x);
  const start = Math.max(0, k - 1);
  return curve.ys[start] + slopeOf(curve, k) * (x - curve.xs[start]);
}
