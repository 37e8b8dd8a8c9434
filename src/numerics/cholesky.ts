import { copy, dotAt, dots, type Matrix, rowOf, trailing } from './matrix';
import { withCopy } from './resident';

/**
 * The Cholesky factor of a symmetric positive semidefinite matrix, after adding `ridge` times its diagonal.
 * Only the lower triangles of both count.
 */
export function choleskyFactor(matrix: Matrix, ridge: number): Matrix {
  return withCopy(matrix, (lower) => copy(factored(lower, ridge)));
}

export function choleskySolver(matrix: Matrix, ridge: number): (b: Float64Array) => Float64Array {
  const { rows: size, data } = choleskyFactor(matrix, ridge);
  return (b) => {
    const x = b.slice();
    for (let i = 0; i < size; i++) x[i] = (x[i] - dotAt(data, i * size, x, 0, i)) / data[i * size + i];
    for (let i = size - 1; i >= 0; i--) {
      x[i] /= data[i * size + i];
      for (let j = 0; j < i; j++) x[j] -= data[i * size + j] * x[i];
    }
    return x;
  };
}

/** In place, column by column. */
function factored(lower: Matrix, ridge: number): Matrix {
  const { rows: size, data } = lower;
  const known = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    const diagonal = j * size + j;
    dots({ ...trailing(lower, j), length: j }, rowOf(lower, j), known);
    const pivot = pivotOf(data[diagonal], known[0], ridge);
    data[diagonal] = pivot;
    for (let k = 1, p = diagonal + size; j + k < size; k++, p += size) data[p] = (data[p] - known[k]) / pivot;
  }
  return lower;
}

/** The Cholesky factor of a matrix that gains and loses its last rows, at the cost of a solve for each. */
export class GrowingCholesky {
  private readonly rows: Float64Array[] = [];

  constructor(private readonly ridge: number) {}

  get size(): number {
    return this.rows.length;
  }

  /** @param row the new row of the matrix, up to its diagonal. It is overwritten. */
  append(row: Float64Array): void {
    const { size } = this;
    this.forward(row);
    row[size] = pivotOf(row[size], dotAt(row, 0, row, 0, size), this.ridge);
    this.rows.push(row);
  }

  truncate(size: number): void {
    this.rows.length = size;
  }

  /** Overwrites b with the solution. */
  solve(b: Float64Array): Float64Array {
    this.forward(b);
    for (let i = this.size - 1; i >= 0; i--) {
      const row = this.rows[i];
      const value = (b[i] /= row[i]);
      for (let j = 0; j < i; j++) b[j] -= row[j] * value;
    }
    return b;
  }

  private forward(x: Float64Array): void {
    this.rows.forEach((row, i) => (x[i] = (x[i] - dotAt(row, 0, x, 0, i)) / row[i]));
  }
}

/** An infinite pivot takes a zero row out of the solution. */
function pivotOf(diagonal: number, known: number, ridge: number): number {
  return Math.sqrt(Math.max(diagonal - known, 0) + ridge * diagonal) || Infinity;
}
