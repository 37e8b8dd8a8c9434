import { sortRow } from './algebra';
import { allocateSparse, entryCount, type Sparse, trimmed } from './sparse';

/**
 * slot[j] − 1 is where column j stands in the row being formed; all zero between rows.
 * It outlives a call, so that a product of one short row does not cost as much as the matrix is wide.
 */
let slot = new Int32Array(0);

/** The multiplications that a·b takes. */
export function productWork(a: Sparse, b: Sparse): number {
  let work = 0;
  for (let k = 0, end = entryCount(a); k < end; k++) work += b.start[a.column[k] + 1] - b.start[a.column[k]];
  return work;
}

/** Gustavson's row-by-row product. */
export function multiplySparse(a: Sparse, b: Sparse): Sparse {
  if (slot.length < b.cols) slot = new Int32Array(2 * b.cols);
  const place = slot;
  const out = allocateSparse(a.rows, b.cols, Math.min(productWork(a, b), a.rows * b.cols));
  const { column, values } = out;
  for (let i = 0, count = 0; i < a.rows; i++) {
    for (let k = a.start[i]; k < a.start[i + 1]; k++) {
      const factor = a.values[k];
      for (let q = b.start[a.column[k]], end = b.start[a.column[k] + 1]; q < end; q++) {
        const j = b.column[q];
        if (place[j] === 0) {
          column[count] = j;
          place[j] = ++count;
        }
        values[place[j] - 1] += factor * b.values[q];
      }
    }
    out.start[i + 1] = count;
    for (let k = out.start[i]; k < count; k++) place[column[k]] = 0;
    sortRow(out, i);
  }
  return trimmed(out);
}

export function kronecker(a: Sparse, b: Sparse): Sparse {
  const out = allocateSparse(a.rows * b.rows, a.cols * b.cols, entryCount(a) * entryCount(b));
  for (let i = 0, count = 0; i < a.rows; i++) {
    for (let r = 0; r < b.rows; r++) {
      for (let k = a.start[i]; k < a.start[i + 1]; k++) {
        for (let q = b.start[r]; q < b.start[r + 1]; q++) {
          out.column[count] = a.column[k] * b.cols + b.column[q];
          out.values[count++] = a.values[k] * b.values[q];
        }
      }
      out.start[i * b.rows + r + 1] = count;
    }
  }
  return out;
}
