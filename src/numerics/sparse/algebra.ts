import { type Matrix, rowOf, zeros } from '../dense/matrix';
import { allocateSparse, applySparse, entryCount, isSelection, selection, type Sparse, trimmed } from './sparse';

/** Rows this short are sorted by insertion. */
const SHORT_ROW = 24;

export function toSparse(a: Matrix): Sparse {
  let count = 0;
  for (let k = 0; k < a.data.length; k++) if (a.data[k] !== 0) count++;
  const out = allocateSparse(a.rows, a.cols, count);
  count = 0;
  for (let i = 0, k = 0; i < a.rows; i++) {
    for (let j = 0; j < a.cols; j++, k++) {
      if (a.data[k] === 0) continue;
      out.column[count] = j;
      out.values[count++] = a.data[k];
    }
    out.start[i + 1] = count;
  }
  return out;
}

export function toDense(a: Sparse): Matrix {
  const out = zeros(a.rows, a.cols);
  forEachEntry(a, (i, j, value) => (out.data[i * a.cols + j] = value));
  return out;
}

export function forEachEntry(a: Sparse, visit: (row: number, column: number, value: number) => void): void {
  for (let i = 0; i < a.rows; i++) for (let k = a.start[i]; k < a.start[i + 1]; k++) visit(i, a.column[k], a.values[k]);
}

/** The row of each entry. */
export function entryRows(a: Sparse): Int32Array {
  const row = new Int32Array(entryCount(a));
  for (let i = 0; i < a.rows; i++) row.fill(i, a.start[i], a.start[i + 1]);
  return row;
}

export function keepEntries(a: Sparse, isKept: (row: number, column: number, value: number) => boolean): Sparse {
  const out = allocateSparse(a.rows, a.cols, entryCount(a));
  for (let i = 0, count = 0; i < a.rows; i++) {
    for (let k = a.start[i]; k < a.start[i + 1]; k++) {
      if (!isKept(i, a.column[k], a.values[k])) continue;
      out.column[count] = a.column[k];
      out.values[count++] = a.values[k];
    }
    out.start[i + 1] = count;
  }
  return trimmed(out);
}

export function withoutZeros(matrix: Sparse): Sparse {
  return keepEntries(matrix, (_i, _j, value) => value !== 0);
}

export function sparseEntry(a: Sparse, i: number, j: number): number {
  let [low, high] = [a.start[i], a.start[i + 1]];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (a.column[middle] === j) return a.values[middle];
    if (a.column[middle] < j) low = middle + 1;
    else high = middle;
  }
  return 0;
}

/** a + factor · b. Entries that cancel stay in the pattern. */
export function addSparse(a: Sparse, b: Sparse, factor = 1): Sparse {
  const out = allocateSparse(a.rows, Math.max(a.cols, b.cols), entryCount(a) + entryCount(b));
  const { column, values, start } = out;
  const { column: aColumn, values: aValues, start: aStart } = a;
  const { column: bColumn, values: bValues, start: bStart } = b;
  for (let i = 0, p = 0, q = 0, count = 0; i < a.rows; i++) {
    const pEnd = aStart[i + 1];
    const qEnd = bStart[i + 1];
    while (p < pEnd || q < qEnd) {
      const left = p < pEnd ? aColumn[p] : 0x7fffffff;
      const right = q < qEnd ? bColumn[q] : 0x7fffffff;
      let value = 0;
      if (left <= right) value = aValues[p++];
      if (right <= left) value += factor * bValues[q++];
      column[count] = left < right ? left : right;
      values[count++] = value;
    }
    start[i + 1] = count;
  }
  return trimmed(out);
}

/** Multiplies every row by one factor, or row i by factor[i]. The pattern is shared. */
export function scaleRows(a: Sparse, factor: number | Float64Array): Sparse {
  const values = new Float64Array(entryCount(a));
  const { start, values: source } = a;
  if (typeof factor === 'number') {
    for (let k = 0; k < values.length; k++) values[k] = factor * source[k];
  } else {
    for (let i = 0; i < a.rows; i++) for (let k = start[i]; k < start[i + 1]; k++) values[k] = factor[i] * source[k];
  }
  return { ...a, values };
}

export function pickedEntryCount(a: Sparse, rows: Int32Array): number {
  let count = 0;
  for (let i = 0; i < rows.length; i++) count += a.start[rows[i] + 1] - a.start[rows[i]];
  return count;
}

export function pickRows(a: Sparse, rows: Int32Array): Sparse {
  if (isSelection(a)) {
    const picked = new Int32Array(rows.length);
    for (let i = 0; i < rows.length; i++) picked[i] = a.column[rows[i]];
    return selection(picked, a.cols);
  }
  const out = allocateSparse(rows.length, a.cols, pickedEntryCount(a, rows));
  for (let i = 0, count = 0; i < rows.length; i++) {
    for (let k = a.start[rows[i]], end = a.start[rows[i] + 1]; k < end; k++) {
      out.column[count] = a.column[k];
      out.values[count++] = a.values[k];
    }
    out.start[i + 1] = count;
  }
  return out;
}

export function stackRows(parts: readonly Sparse[]): Sparse {
  if (parts.length === 1) return parts[0];
  const out = allocateSparse(
    parts.reduce((rows, part) => rows + part.rows, 0),
    parts.reduce((cols, part) => Math.max(cols, part.cols), 0),
    parts.reduce((count, part) => count + entryCount(part), 0),
  );
  let row = 0;
  for (const part of parts) {
    const offset = out.start[row];
    out.column.set(trimmed(part).column, offset);
    out.values.set(trimmed(part).values, offset);
    const [to, from] = [out.start.subarray(row), part.start];
    for (let i = 1; i < from.length; i++) to[i] = offset + from[i];
    row += part.rows;
  }
  return out;
}

/** Columns first … first + cols − 1. */
export function columnRange(a: Sparse, first: number, cols: number): Sparse {
  const { rows, start, column, values } = a;
  const end = first + cols;
  // Memory that is never written costs nothing, so there is no pass to count the entries.
  const out = allocateSparse(rows, cols, Math.min(entryCount(a), rows * cols));
  const { start: outStart, column: outColumn, values: outValues } = out;
  for (let i = 0, count = 0; i < rows; i++) {
    for (let k = start[i], last = start[i + 1]; k < last && column[k] < end; k++) {
      if (column[k] < first) continue;
      outColumn[count] = column[k] - first;
      outValues[count++] = values[k];
    }
    outStart[i + 1] = count;
  }
  return trimmed(out);
}

/** Moves column j to column place[j], and drops it where that is negative. No two columns may meet. */
export function moveColumns(a: Sparse, place: Int32Array, cols: number): Sparse {
  const out = allocateSparse(a.rows, cols, entryCount(a));
  for (let i = 0, count = 0; i < a.rows; i++) {
    for (let k = a.start[i]; k < a.start[i + 1]; k++) {
      if (place[a.column[k]] < 0) continue;
      out.column[count] = place[a.column[k]];
      out.values[count++] = a.values[k];
    }
    out.start[i + 1] = count;
    sortRow(out, i);
  }
  return trimmed(out);
}

export function sortRow({ start, column, values }: Sparse, i: number): void {
  const from = start[i];
  const to = start[i + 1];
  if (to - from > SHORT_ROW) return sortLongRow(column.subarray(from, to), values.subarray(from, to));
  for (let k = from + 1; k < to; k++) {
    const j = column[k];
    const value = values[k];
    let at = k;
    for (; at > from && column[at - 1] > j; at--) {
      column[at] = column[at - 1];
      values[at] = values[at - 1];
    }
    column[at] = j;
    values[at] = value;
  }
}

function sortLongRow(column: Int32Array, values: Float64Array): void {
  if (column.every((j, k) => k === 0 || column[k - 1] < j)) return;
  const order = column.map((_, k) => k).sort((p, q) => column[p] - column[q]);
  values.set(values.map((_, k) => values[order[k]]));
  column.sort();
}

/** A times each row of a dense matrix. An absent A is the identity. */
export function applyToRows(a: Sparse | undefined, vectors: Matrix): Matrix {
  if (!a) return vectors;
  const out = zeros(vectors.rows, a.rows);
  for (let i = 0; i < vectors.rows; i++) applySparse(a, rowOf(vectors, i), rowOf(out, i));
  return out;
}
