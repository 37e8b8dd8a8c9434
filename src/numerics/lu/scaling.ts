import { modulus } from '../complex';
import { matchingDuals, peakDuals, type Duals } from './matching';
import type { Pool } from './pool';
import type { Scaling, Shifted } from './shifted';

/** Scaling the diagonal to 1 is good enough while no other entry then exceeds this. */
const PEAK_LIMIT = 4;

/** Along a chain the factors of a matching can grow exponentially. Beyond this logarithm they are of no use. */
const LOG_SCALE_LIMIT = 150;

/**
 * Scales W = |shift|·|E| + |A| so that every row and column peaks near 1, on a transversal where possible: the pivots
 * then do not depend on the units of states and equations.
 * @returns nothing if an entry is not finite.
 */
export function equilibrate(matrix: Shifted, pool: Pool): Scaling | undefined {
  const rows = pool.take(matrix.size);
  if (scaleDiagonal(matrix, rows)) return { rows, columns: rows };

  const cost = pool.take(matrix.start[matrix.size]);
  const duals = fillCosts(matrix, cost) ? boundedDuals(matrix, cost) : undefined;
  pool.give(cost);
  if (!duals) return undefined;
  const columns = pool.take(matrix.size);
  for (let i = 0; i < matrix.size; i++) {
    rows[i] = Math.exp(duals.rows[i]);
    columns[i] = Math.exp(duals.columns[i]);
  }
  return { rows, columns };
}

export function freeScaling({ rows, columns }: Scaling, pool: Pool): void {
  pool.give(rows);
  if (columns !== rows) pool.give(columns);
}

/** Sets scale = diag(W)^(−1/2), and tells whether that equilibrates W, as it does any definite matrix. */
function scaleDiagonal({ size, start, column, a, e, shift }: Shifted, scale: Float64Array): boolean {
  const reach = modulus(shift);
  for (let i = 0; i < size; i++) {
    const end = start[i + 1];
    let k = start[i];
    while (k < end && column[k] < i) k++;
    if (k === end || column[k] !== i) return false;
    scale[i] = 1 / Math.sqrt(reach * Math.abs(e[k]) + Math.abs(a[k]));
  }
  for (let i = 0, k = 0; i < size; i++) {
    const own = scale[i];
    for (const end = start[i + 1]; k < end; k++) {
      if (!((reach * Math.abs(e[k]) + Math.abs(a[k])) * own * scale[column[k]] <= PEAK_LIMIT)) return false;
    }
  }
  return true;
}

/** Sets cost = −log W, and tells whether W is finite. */
function fillCosts({ a, e, shift }: Shifted, cost: Float64Array): boolean {
  const reach = modulus(shift);
  for (let k = 0; k < cost.length; k++) {
    const weight = reach * Math.abs(e[k]) + Math.abs(a[k]);
    if (!(weight < Infinity)) return false;
    cost[k] = -Math.log(weight);
  }
  return true;
}

function boundedDuals(matrix: Shifted, cost: Float64Array): Duals {
  const duals = matchingDuals(matrix, cost);
  return duals.columns.every((dual) => Math.abs(dual) < LOG_SCALE_LIMIT) ? duals : peakDuals(matrix, cost);
}
