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
    const pivot = Math.sqrt(Math.max(data[diagonal] - known[0], 0) + ridge * data[diagonal]) || Infinity;
    data[diagonal] = pivot;
    for (let k = 1, p = diagonal + size; j + k < size; k++, p += size) data[p] = (data[p] - known[k]) / pivot;
  }
  return lower;
}
