import { zeroVector } from '../dense/slab';

/** Compressed sparse rows. Row i holds entries start[i] … start[i+1] − 1, with distinct, ascending columns. */
export interface Sparse {
  readonly rows: number;
  readonly cols: number;
  readonly start: Int32Array;
  readonly column: Int32Array;
  readonly values: Float64Array;
}

export function entryCount(a: Sparse): number {
  return a.start[a.rows];
}

export function allocateSparse(rows: number, cols: number, capacity: number): Sparse {
  const start = new Int32Array(rows + 1);
  return { rows, cols, start, column: new Int32Array(capacity), values: new Float64Array(capacity) };
}

/** Cuts the arrays to the entries in use. */
export function trimmed(a: Sparse): Sparse {
  const count = entryCount(a);
  if (count === a.values.length && count === a.column.length) return a;
  return { ...a, column: a.column.subarray(0, count), values: a.values.subarray(0, count) };
}

export function sparseZeros(rows: number, cols: number): Sparse {
  return allocateSparse(rows, cols, 0);
}

/** first, first + 1, … as an index list. */
export function sequence(length: number, first = 0): Int32Array {
  const list = new Int32Array(length);
  for (let i = 0; i < length; i++) list[i] = first + i;
  return list;
}

/** All selections share these arrays, as no matrix is changed once it is made. */
let unit = { start: sequence(1), values: new Float64Array(0) };

/** The matrix whose row i picks entry column[i] of a vector. */
export function selection(column: Int32Array, cols: number): Sparse {
  const rows = column.length;
  if (unit.values.length < rows) unit = { start: sequence(rows + 1), values: new Float64Array(rows).fill(1) };
  return { rows, cols, start: unit.start.subarray(0, rows + 1), column, values: unit.values.subarray(0, rows) };
}

/** Whether `selection` made this matrix. */
export function isSelection({ start, values }: Sparse): boolean {
  return start.buffer === unit.start.buffer && values.buffer === unit.values.buffer;
}

/** The matrix that adds entry k of a vector to row target[k]: the transpose of a selection. */
export function scattering(target: Int32Array, rows: number): Sparse {
  const count = target.length;
  const ones = new Float64Array(count).fill(1);
  return transposeSparse({ rows: count, cols: rows, start: sequence(count + 1), column: target, values: ones });
}

export function sparseIdentity(size: number): Sparse {
  return selection(sequence(size), size);
}

/** Builds a matrix from 0-based (row, column, value) triplets in any order. Repeated positions add up. */
export function fromTriplets(
  rows: number,
  cols: number,
  row: ArrayLike<number>,
  col: ArrayLike<number>,
  value: ArrayLike<number>,
): Sparse {
  const start = bucketStarts(col, value.length, cols);
  const next = start.slice();
  const column = new Int32Array(value.length);
  const values = new Float64Array(value.length);
  for (let k = 0; k < value.length; k++) {
    const at = next[col[k]]++;
    column[at] = row[k];
    values[at] = value[k];
  }
  return mergeRepeats(transposeSparse({ rows: cols, cols: rows, start, column, values }));
}

/** A counting sort by column, so the result's rows are ascending even where the argument's are not. */
export function transposeSparse(a: Sparse): Sparse {
  const count = entryCount(a);
  const start = bucketStarts(a.column, count, a.cols);
  const next = start.slice();
  const column = new Int32Array(count);
  const values = new Float64Array(count);
  for (let i = 0; i < a.rows; i++) {
    for (let k = a.start[i]; k < a.start[i + 1]; k++) {
      const at = next[a.column[k]]++;
      column[at] = i;
      values[at] = a.values[k];
    }
  }
  return { rows: a.cols, cols: a.rows, start, column, values };
}

/** out = A x. */
export function applySparse(a: Sparse, x: Float64Array, out = zeroVector(a.rows)): Float64Array {
  const { rows, start, column, values } = a;
  for (let i = 0, k = start[0]; i < rows; i++) {
    let sum = 0;
    for (const end = start[i + 1]; k < end; k++) sum += values[k] * x[column[k]];
    out[i] = sum;
  }
  return out;
}

/** |A|·|x|: the size of the terms in each entry of A·x. */
export function applyMagnitudes({ rows, start, column, values }: Sparse, x: Float64Array): Float64Array {
  const out = new Float64Array(rows);
  for (let i = 0, k = 0; i < rows; i++) {
    let sum = 0;
    for (const end = start[i + 1]; k < end; k++) sum += Math.abs(values[k] * x[column[k]]);
    out[i] = sum;
  }
  return out;
}

function bucketStarts(bucket: ArrayLike<number>, count: number, buckets: number): Int32Array {
  const start = new Int32Array(buckets + 1);
  for (let k = 0; k < count; k++) start[bucket[k] + 1]++;
  for (let j = 0; j < buckets; j++) start[j + 1] += start[j];
  return start;
}

function mergeRepeats(a: Sparse): Sparse {
  const { column, values } = a;
  const start = new Int32Array(a.rows + 1);
  let count = 0;
  for (let i = 0; i < a.rows; i++) {
    for (let k = a.start[i]; k < a.start[i + 1]; k++) {
      if (count > start[i] && column[count - 1] === column[k]) {
        values[count - 1] += values[k];
      } else {
        column[count] = column[k];
        values[count++] = values[k];
      }
    }
    start[i + 1] = count;
  }
  return trimmed({ ...a, start });
}
