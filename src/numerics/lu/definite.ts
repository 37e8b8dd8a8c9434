import type { Sparse } from '../sparse';
import { measureBand, type Band } from './band';
import { adjacency, breadthFirstOrder } from './graph';

/** A pivot must keep this share of its diagonal entry, or rounding may be all that makes it positive. */
const DEFINITE_MARGIN = 1e-13;

/** Whether a symmetric matrix is positive definite: whether elimination down its diagonal meets positive pivots only. */
export function isPositiveDefinite(a: Sparse): boolean {
  const pattern = { size: a.rows, start: a.start, column: a.column };
  return isBandDefinite(a, measureBand(pattern, breadthFirstOrder(adjacency(pattern))));
}

/** Cholesky's factorisation row by row, keeping only the rows that the band still reaches. */
function isBandDefinite(a: Sparse, { order, place, below }: Band): boolean {
  const width = below + 1;
  const window = new Float64Array(width * width);
  const rowAt = (i: number) => (i % width) * width + below - i;
  for (let i = 0; i < a.rows; i++) {
    const row = rowAt(i);
    const first = Math.max(0, i - below);
    for (let j = first; j <= i; j++) window[row + j] = 0;
    for (let k = a.start[order[i]]; k < a.start[order[i] + 1]; k++) {
      if (place[a.column[k]] <= i) window[row + place[a.column[k]]] = a.values[k];
    }
    for (let j = first; j <= i; j++) {
      const other = rowAt(j);
      let rest = window[row + j];
      for (let k = first; k < j; k++) rest -= window[row + k] * window[other + k];
      if (j === i && !(rest > DEFINITE_MARGIN * Math.abs(window[row + i]))) return false;
      window[row + j] = j < i ? rest / window[other + j] : Math.sqrt(rest);
    }
  }
  return true;
}
