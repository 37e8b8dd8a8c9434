import type { Complex } from './complex';
import {
  addScaled,
  beside,
  block,
  fromRows,
  identity,
  type Matrix,
  rowsOf,
  scaled,
  scaleInPlace,
  zeros,
} from './matrix';

/** A⁻¹·B for a small matrix, by elimination with partial pivoting. A singular A gives entries that are not finite. */
export function divide(a: Matrix, b: Matrix): Matrix {
  const rows = rowsOf(beside(a, b));
  for (let k = 0; k < a.rows; k++) {
    let pivot = k;
    for (let i = k + 1; i < a.rows; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[pivot][k])) pivot = i;
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    scaleInPlace(rows[k], 1 / rows[k][k]);
    for (let i = k + 1; i < a.rows; i++) addScaled(rows[i], -rows[i][k], rows[k]);
  }
  for (let k = a.rows - 1; k > 0; k--) for (let i = 0; i < k; i++) addScaled(rows[i], -rows[i][k], rows[k]);
  return fromRows(
    rows.map((row) => row.subarray(a.cols)),
    b.cols,
  );
}

export function inverse(a: Matrix): Matrix {
  return divide(a, identity(a.rows));
}

/** L⁻¹ by forward substitution, which keeps the zeros above the diagonal exact. */
export function lowerInverse(lower: Matrix): Matrix {
  const out = identity(lower.rows);
  const rows = rowsOf(out);
  rowsOf(lower).forEach((coefficients, i) => {
    for (let k = 0; k < i; k++) addScaled(rows[i], -coefficients[k], rows[k]);
    scaleInPlace(rows[i], 1 / coefficients[i]);
  });
  return out;
}

/** (sI − A)⁻¹·B for a small matrix and a complex s, by Gauss–Jordan elimination with partial pivoting. */
export function shiftedDivide(a: Matrix, s: Complex, b: Matrix): { re: Matrix; im: Matrix } {
  const size = a.rows;
  const width = size + b.cols;
  const [real, imaginary] = [beside(scaled(a, -1), b), zeros(size, width)];
  const [re, im] = [real.data, imaginary.data];
  for (let k = 0; k < size; k++) {
    re[k * width + k] += s.re;
    im[k * width + k] = s.im;
  }
  for (let k = 0; k < size; k++) {
    const top = k * width;
    let pivot = top;
    for (let row = top + width; row < re.length; row += width) {
      if (Math.abs(re[row + k]) + Math.abs(im[row + k]) > Math.abs(re[pivot + k]) + Math.abs(im[pivot + k]))
        pivot = row;
    }
    const square = re[pivot + k] * re[pivot + k] + im[pivot + k] * im[pivot + k];
    const x = re[pivot + k] / square;
    const y = -im[pivot + k] / square;
    for (let j = k; j < width; j++) {
      const entryRe = re[pivot + j];
      const entryIm = im[pivot + j];
      re[pivot + j] = re[top + j];
      im[pivot + j] = im[top + j];
      re[top + j] = x * entryRe - y * entryIm;
      im[top + j] = x * entryIm + y * entryRe;
    }
    for (let row = 0; row < re.length; row += width) {
      const factorRe = re[row + k];
      const factorIm = im[row + k];
      for (let j = k + 1; j < width && row !== top; j++) {
        re[row + j] -= factorRe * re[top + j] - factorIm * im[top + j];
        im[row + j] -= factorRe * im[top + j] + factorIm * re[top + j];
      }
    }
  }
  return { re: block(real, 0, size, size, b.cols), im: block(imaginary, 0, size, size, b.cols) };
}
