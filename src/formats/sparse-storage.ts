/** Sparse matrices from indices that a file gives, and that may therefore be wrong. */
import { fromTriplets, type Sparse, transposeSparse } from '../numerics/sparse/sparse';
import { damaged } from './errors';
import { checkShape, MAX_DIMENSION } from './limits';

type Indices = Float64Array | Int32Array;

/** Entries in any order, with indices from 0. */
export interface Triplets {
  readonly row: Indices;
  readonly col: Indices;
  readonly values: Float64Array;
}

/** Column j holds entries start[j] … start[j+1] − 1. The arrays may have unused room after the last of them. */
export interface Columns {
  readonly start: Indices;
  readonly row: Indices;
  readonly values: Float64Array;
}

/** A sparse matrix with too many columns to keep a number for each, such as the coefficients of x ⊗ x ⊗ x. */
export interface Wide {
  readonly rows: number;
  readonly cols: number;
  /** The columns that have entries, ascending, and the matrix of just those. */
  readonly used: Float64Array;
  readonly packed: Sparse;
}

export function fromEntries(rows: number, cols: number, { row, col, values }: Triplets): Sparse {
  return fromTriplets(rows, cols, checked(row, values.length, rows), checked(col, values.length, cols), values);
}

export function fromEntriesOfAnyWidth(rows: number, cols: number, { row, col, values }: Triplets): Sparse | Wide {
  if (cols <= MAX_DIMENSION) return fromEntries(rows, cols, { row, col, values });
  if (col.length !== values.length) throw damaged('the sparse matrix has too many or too few indices');
  if (!col.every((j) => Number.isInteger(j) && j >= 0 && j < cols)) throw damaged('an entry lies outside the matrix');
  const used = distinctAscending(col);
  const places = Int32Array.from(col, (j) => placeIn(used, j));
  return { rows, cols, used, packed: fromEntries(rows, used.length, { row, col: places, values }) };
}

export function distinctAscending(values: ArrayLike<number>): Float64Array {
  const sorted = Float64Array.from(values).sort();
  return sorted.filter((value, k) => value !== sorted[k - 1]);
}

export function placeIn(ascending: Float64Array, value: number): number {
  let [low, high] = [0, ascending.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ascending[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Adds, for each entry off the diagonal, `factor` times it on the other side. */
export function withMirrorImages({ row, col, values }: Triplets, factor: number): Triplets {
  const joined = (own: Indices, images: Indices) => {
    const all = new Float64Array(2 * own.length);
    all.set(own);
    let count = own.length;
    for (let k = 0; k < own.length; k++) if (row[k] !== col[k]) all[count++] = images[k];
    return all.subarray(0, count);
  };
  const images = values.map((value) => factor * value);
  return { row: joined(row, col), col: joined(col, row), values: joined(values, images) };
}

export function fromColumns(rows: number, cols: number, stored: Columns): Sparse | Wide {
  if (cols <= MAX_DIMENSION) return fromAllColumns(rows, cols, stored);
  if (stored.start.length !== cols + 1) throw damaged('the sparse matrix has too many or too few indices');
  const used: number[] = [];
  for (let j = 0; j < cols; j++) if (stored.start[j] !== stored.start[j + 1]) checkShape(1, used.push(j));
  const start = Float64Array.from([...used, cols], (j) => stored.start[j]);
  return { rows, cols, used: Float64Array.from(used), packed: fromAllColumns(rows, used.length, { ...stored, start }) };
}

function fromAllColumns(rows: number, cols: number, stored: Columns): Sparse {
  const start = checkedStarts(stored.start, cols);
  const values = stored.values.subarray(0, start[cols]);
  if (values.length < start[cols]) throw damaged('the sparse matrix has fewer values than indices');
  const row = checked(stored.row.subarray(0, values.length), values.length, rows);
  // Without repeated entries, the columns are the rows of the transpose as they stand.
  if (isAscending(start, row)) return transposeSparse({ rows: cols, cols: rows, start, column: row, values });
  return fromTriplets(rows, cols, row, expandStarts(start, cols), values);
}

/** For a matrix compressed by columns (or rows), the column (or row) of each entry. */
export function expandStarts(stored: Indices, lines: number): Int32Array {
  const start = checkedStarts(stored, lines);
  const line = new Int32Array(start[lines]);
  for (let j = 0; j < lines; j++) line.fill(j, start[j], start[j + 1]);
  return line;
}

function checkedStarts(stored: Indices, lines: number): Int32Array {
  const count = stored.at(-1) ?? 0;
  checkShape(lines, 1, count);
  const start = checked(stored, lines + 1, count + 1);
  let ordered = start[0] === 0;
  for (let j = 0; j < lines; j++) ordered &&= start[j] <= start[j + 1];
  if (!ordered) throw damaged('the index of the sparse matrix is out of order');
  return start;
}

function checked(stored: Indices, count: number, extent: number): Int32Array {
  if (stored.length !== count) throw damaged('the sparse matrix has too many or too few indices');
  const whole = new Int32Array(stored);
  for (let k = 0; k < count; k++) {
    if (whole[k] !== stored[k] || whole[k] < 0 || whole[k] >= extent) throw damaged('an entry lies outside the matrix');
  }
  return whole;
}

function isAscending(start: Int32Array, row: Int32Array): boolean {
  for (let j = 1; j < start.length; j++) {
    for (let k = start[j - 1] + 1; k < start[j]; k++) if (row[k - 1] >= row[k]) return false;
  }
  return true;
}
