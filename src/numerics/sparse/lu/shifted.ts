import type { Complex } from '../../complex';
import { entryCount, type Sparse, transposeSparse } from '../sparse';

/** Where a square matrix has entries, row by row. */
export interface Pattern {
  readonly size: number;
  readonly start: Int32Array;
  readonly column: Int32Array;
}

/** A and E on the union of their patterns. */
export interface Pair extends Pattern {
  readonly a: Float64Array;
  readonly e: Float64Array;
}

/** The matrix M whose entry k is shift·e[k] − a[k]. */
export interface Shifted extends Pair {
  readonly shift: Complex;
}

/** Factors for the rows and the columns of M. They are one and the same array if the scaling is symmetric. */
export interface Scaling {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
  /** For each column a row of its own with a large entry there, if the diagonal was not enough to go by. */
  readonly transversal?: Int32Array;
}

/** What each method of elimination gives. Zero pivots are skipped: their unknowns come out as zero. */
export interface Triangles {
  readonly smallestPivot: number;
  /** Solves in place and unchecked. For a real matrix `im` is empty. */
  solve(re: Float64Array, im: Float64Array, transposed: boolean): void;
  free(): void;
}

/** One way to eliminate, fitted to one pattern. The costs are those of `Pencil`. */
export interface Method {
  readonly factorBytes: number;
  readonly factorWork: number;
  readonly solveWork: number;
  eliminate(matrix: Shifted, scaling: Scaling): Triangles;
}

/** A diagonal pivot is kept, for the sake of sparsity, while it is at least this share of its column's peak. */
export const DIAGONAL_PREFERENCE = 0.1;

/** Smaller results become zero: a decaying solution would stick among the subnormal numbers, which are slow. */
const FLUSH_BELOW = 1e-290;

export function flush(value: number): number {
  return Math.abs(value) < FLUSH_BELOW ? 0 : value;
}

/** The imaginary part of a real vector. */
export const NO_VALUES = new Float64Array(0);

/** All shifted matrices are built here, so that they share one layout and the loops over them stay compiled. */
export function shifted({ size, start, column, e }: Omit<Pair, 'a'>, a: Float64Array, shift: Complex): Shifted {
  return { size, start, column, a, e, shift: { re: shift.re, im: shift.im } };
}

export function onPattern({ size, start, column }: Pattern, values: Float64Array): Sparse {
  return { rows: size, cols: size, start, column, values };
}

/** Moves the entries of A and of E alike, as a transposition or an exchange of rows does. */
export function permuted(matrix: Shifted, permute: (part: Sparse) => Sparse): Shifted {
  const [a, e] = [matrix.a, matrix.e].map((values) => permute(onPattern(matrix, values)));
  return shifted({ size: matrix.size, start: a.start, column: a.column, e: e.values }, a.values, matrix.shift);
}

export function transposeShifted(matrix: Shifted): Shifted {
  return permuted(matrix, transposeSparse);
}

/** Lays A and E (the identity if absent) on one pattern. A's own arrays serve if E adds no position. */
export function pairUp(a: Sparse, e: Sparse | undefined): Pair {
  const size = a.rows;
  const start = unionStarts(a, e);
  const count = start[size];
  const isWider = count > entryCount(a);
  const column = isWider ? new Int32Array(count) : a.column;
  const eValues = new Float64Array(count);
  for (let i = 0, at = 0, k = 0, q = 0; i < size; i++) {
    const aEnd = a.start[i + 1];
    const eEnd = e ? e.start[i + 1] : i + 1;
    for (const end = start[i + 1]; at < end; at++) {
      const inA = k < aEnd ? a.column[k] : size;
      const inE = q < eEnd ? (e ? e.column[q] : i) : size;
      if (isWider) column[at] = Math.min(inA, inE);
      if (inA <= inE) k++;
      if (inE <= inA) {
        eValues[at] = e ? e.values[q] : 1;
        q++;
      }
    }
  }
  const pattern = { size, start, column };
  return { ...pattern, a: isWider ? spread(a, a.values, pattern, new Float64Array(count)) : a.values, e: eValues };
}

function unionStarts(a: Sparse, e: Sparse | undefined): Int32Array {
  const start = new Int32Array(a.rows + 1);
  for (let i = 0, added = 0, q = 0; i < a.rows; i++) {
    const aEnd = a.start[i + 1];
    for (let k = a.start[i], eEnd = e ? e.start[i + 1] : i + 1; q < eEnd; q++) {
      const j = e ? e.column[q] : i;
      while (k < aEnd && a.column[k] < j) k++;
      if (k === aEnd || a.column[k] !== j) added++;
    }
    start[i + 1] = aEnd + added;
  }
  return start;
}

/** Copies values in A's pattern to their places in a pattern that contains it. */
export function spread(a: Sparse, values: Float64Array, wider: Pattern, out: Float64Array): Float64Array {
  const { size, start, column } = wider;
  for (let i = 0, k = 0, at = 0; i < size; i++) {
    const aEnd = a.start[i + 1];
    for (const end = start[i + 1]; at < end; at++) out[at] = k < aEnd && a.column[k] === column[at] ? values[k++] : 0;
  }
  return out;
}

/** Whether A and E both equal their transposes exactly, and so does their pattern. */
export function isSymmetric({ size, start, column, a, e }: Pair): boolean {
  const next = start.slice();
  for (let i = 0; i < size; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      const j = column[k];
      const mirror = next[j]++;
      if (mirror >= start[j + 1] || column[mirror] !== i || a[mirror] !== a[k] || e[mirror] !== e[k]) return false;
    }
  }
  return true;
}
