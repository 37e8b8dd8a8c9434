import { choleskySolver } from './cholesky';
import { apply, copy, dotAt, fourDots, type Matrix, transpose, zeros } from './matrix';

/** A·Aᵀ. */
export function gramOfRows({ rows, cols, data }: Matrix): Matrix {
  const out = zeros(rows, rows);
  for (let i = 0; i < rows; i++) {
    const row = data.subarray(i * cols, (i + 1) * cols);
    let j = 0;
    for (; j + 3 <= i; j += 4) fourDots(data, j * cols, cols, row, cols, out.data, i * rows + j);
    for (; j <= i; j++) out.data[i * rows + j] = dotAt(data, j * cols, row, 0, cols);
    for (j = 0; j < i; j++) out.data[j * rows + i] = out.data[i * rows + j];
  }
  return out;
}

/** Minimises ‖Ax − b‖² + damping²·‖x‖² for any damping and b, by the smaller of the two normal equations. */
export function ridgeSolver(a: Matrix): (damping: number) => (b: Float64Array) => Float64Array {
  const transposed = transpose(a);
  const isTall = a.rows >= a.cols;
  const gram = gramOfRows(isTall ? transposed : a);
  return (damping) => {
    const damped = copy(gram);
    for (let i = 0; i < gram.rows; i++) damped.data[i * gram.rows + i] += damping * damping;
    const solve = choleskySolver(damped, 1e-14);
    return (b) => (isTall ? solve(apply(transposed, b)) : apply(transposed, solve(b)));
  };
}
