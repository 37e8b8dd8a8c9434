import { dotAt, fourDots, type Matrix } from './matrix';

/**
 * Solves with a symmetric positive semidefinite matrix, after adding `ridge` times its diagonal.
 * The lower triangle of the matrix is overwritten by its Cholesky factor.
 */
export function choleskySolver({ rows: size, data }: Matrix, ridge: number): (b: Float64Array) => Float64Array {
  const shared = new Float64Array(4);
  for (let i = 0; i < size; i++) {
    const row = i * size;
    const own = data.subarray(row, row + size);
    // Four entries share one pass over the part of the row that all of them read.
    for (let first = 0; first < i; first += 4) {
      const count = Math.min(4, i - first);
      if (count === 4) fourDots(data, first * size, size, own, first, shared, 0);
      for (let k = 0, j = first; k < count; k++, j++) {
        const known =
          count === 4 ? shared[k] + dotAt(own, first, data, j * size + first, k) : dotAt(own, 0, data, j * size, j);
        own[j] = (own[j] - known) / data[j * size + j];
      }
    }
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
