import { factorLq } from '../../numerics/dense/householder';
import {
  addScaled,
  apply,
  at,
  beside,
  dot,
  fromRows,
  type Matrix,
  norm,
  rowOf,
  rowsOf,
  scaleInPlace,
  tabulate,
  transpose,
  zeros,
} from '../../numerics/dense/matrix';
import { rankOf, singularValues } from '../../numerics/dense/svd';
import { type Monomials, monomialValues } from '../../series/monomials';
import type { Generator } from './drive';
import { orbitOf } from './generator-signal';

/** Singular values of the scaled regression below this count as zero, as no recording has more digits. */
export const RANK_TOLERANCE = 1e-9;
/** Rows are folded into the regression so many at a time, so that a long recording takes little memory. */
const CHUNK = 1024;

/** Refined outputs, measured under the generator. */
export interface Recording {
  /** v at time 0. */
  readonly initial: Float64Array;
  readonly times: Float64Array;
  /** One row for each time. */
  readonly outputs: Matrix;
}

/** A small matrix whose rows have the inner products of the monomials of v/size, then the outputs, over all samples. */
export function compress(
  generator: Generator,
  basis: Monomials,
  size: number,
  recordings: readonly Recording[],
  start?: Matrix,
): Matrix | undefined {
  let compressed = start ?? zeros(basis.count - 1 + recordings[0].outputs.cols, 0);
  for (const { initial, times, outputs } of recordings) {
    const orbit = orbitOf(generator, initial, times[times.length - 1] || 1);
    if (!orbit) return undefined;
    const v = initial.slice();
    for (let first = 0; first < times.length; first += CHUNK) {
      const values = Array.from(
        times.subarray(first, first + CHUNK),
        (t) => (orbit(t, v), monomialValues(basis, scaleInPlace(v, 1 / size)).subarray(1)),
      );
      const samples = beside(
        fromRows(values),
        tabulate(values.length, outputs.cols, (k, i) => at(outputs, first + k, i)),
      );
      compressed = factorLq(beside(compressed, transpose(samples))).lower;
    }
  }
  return compressed;
}

/** The correlation of each residual with the one before it: 0 for white noise, and near 1 for a smooth error. */
export function residualCorrelation(
  generator: Generator,
  basis: Monomials,
  size: number,
  recordings: readonly Recording[],
  coefficients: Matrix,
): number {
  let [lagged, square] = [0, 0];
  for (const { initial, times, outputs } of recordings) {
    const orbit = orbitOf(generator, initial, times[times.length - 1] || 1);
    const v = initial.slice();
    let previous: Float64Array = new Float64Array(outputs.cols);
    times.forEach((t, k) => {
      orbit?.(t, v);
      const residual = apply(coefficients, monomialValues(basis, scaleInPlace(v, 1 / size)).subarray(1));
      addScaled(residual, -1, rowOf(outputs, k));
      lagged += dot(residual, previous);
      square += dot(residual, residual);
      previous = residual;
    });
  }
  return lagged / (square || 1);
}

export function scaledRank(regressors: Matrix): number {
  const lengths = rowsOf(regressors).map(norm);
  const floor = 1e-6 * lengths.reduce((a, b) => Math.max(a, b), 0);
  return rankOf(
    singularValues(
      tabulate(regressors.rows, regressors.cols, (i, j) => at(regressors, i, j) / (Math.max(lengths[i], floor) || 1)),
    ),
    RANK_TOLERANCE,
  );
}
