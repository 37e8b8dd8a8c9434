import { dotAt, type Matrix } from './matrix';

/**
 * Solves with a symmetric positive semidefinite matrix, after adding `ridge` times its diagonal.
 * The lower triangle of the matrix is overwritten by its Cholesky factor.
 */
export function choleskySolver({ rows: size, data }: Matrix, ridge: number): (b: Float64Array) => Float64Array {
  for (let i = 0; i < size; i++) {
    const row = i * size;
    for (let j = 0; j < i; j++)
      data[row + j] = (data[row + j] - dotAt(data, row, data, j * size, j)) / data[j * size + j];
    const rest = data[row + i] - dotAt(data, row, data, row, i);
    data[row + i] = Math.sqrt(Math.max(rest, 0) + ridge * data[row + i]) || Infinity;
  }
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
