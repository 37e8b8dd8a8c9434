import { addScaled, beside, fromRows, identity, type Matrix, rowsOf, scaleInPlace } from './matrix';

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
