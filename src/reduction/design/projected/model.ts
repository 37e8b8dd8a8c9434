import { type Matrix, peak, rowOf, rowsOf } from '../../../numerics/dense/matrix';
import { integers } from '../../../numerics/grids';
import type { Step } from '../../../system/system';

/** constant + factor·sums[sum] + Σ weights·(earlier terms less their values at rest). `sum` is −1 where there is none. */
export interface Argument {
  readonly constant: number;
  readonly sum: number;
  readonly factor: number;
  readonly terms: readonly number[];
  readonly weights: readonly number[];
}

export const NO_ARGUMENT: Argument = { constant: 0, sum: -1, factor: 1, terms: [], weights: [] };

/** One entry of one of the original's nonlinear steps, such as the current through one diode. */
export interface SampledTerm {
  readonly operation: Step['operation'];
  readonly args: readonly Argument[];
  /** Its value at rest. */
  readonly rest: number;
}

/**
 * x' = rate·f and y = output·f. The features f are z = (x, u), and then each term less its value at rest.
 * The terms read z through the linear forms sums·z.
 */
export interface Projected {
  /** With the unknowns, which come last and have no derivative. */
  readonly states: number;
  readonly unknowns?: number;
  readonly inputs: number;
  readonly sums: Matrix;
  readonly terms: readonly SampledTerm[];
  readonly rate: Matrix;
  readonly output: Matrix;
  /** The equations that tuning leaves as they are, and the features that it does not use. */
  readonly fixed?: { readonly rows: readonly number[]; readonly features: readonly number[] };
  /** The map from the original's state to this one. */
  readonly projection: Matrix;
}

/** For each feature, whether it holds an input other than the last few, which are params. An unknown may. */
export function inputDependence({ states, unknowns = 0, inputs, sums, terms }: Projected, parameters = 0): boolean[] {
  const end = states + inputs - parameters;
  const holds = integers(0, states + inputs - 1).map((j) => j >= states - unknowns && j < end);
  const reads = ({ sum, terms: read }: Argument): boolean =>
    (sum >= 0 && peak(rowOf(sums, sum).subarray(states - unknowns, end)) > 0) ||
    read.some((term) => holds[states + inputs + term]);
  for (const { args } of terms) holds.push(args.some(reads));
  return holds;
}

/** The states whose equation is q' = c·v and no more, each with its v, which is none of them. */
export function pairsIn({ states, rate }: Projected): Map<number, number> {
  const pairs = new Map(
    rowsOf(rate).flatMap((row, q): [number, number][] => {
      const v = row.findIndex(Boolean);
      return v >= 0 && v < states && v === row.findLastIndex(Boolean) ? [[q, v]] : [];
    }),
  );
  return new Map([...pairs].filter(([, v]) => !pairs.has(v)));
}
