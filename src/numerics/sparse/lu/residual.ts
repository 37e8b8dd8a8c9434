import { type ComplexVector, modulus } from '../../complex';
import type { Scaling, Shifted } from './shifted';

/** An equation whose terms are all below this share of the solution's peak is judged against that share. */
const NEGLIGIBLE_SHARE = 1e-4;

/**
 * Sets r = b − M·x, and returns Oettli and Prager's backward error max |r| / (W·|x| + |b|) with W = |shift|·|E| + |A|,
 * or 1 if x is not finite. Real vectors have an empty `im`.
 */
export function residual(
  matrix: Shifted,
  scaling: Scaling,
  b: ComplexVector,
  x: ComplexVector,
  r: ComplexVector,
): number {
  const { size, start, column, a, e } = matrix;
  const { re: shiftRe, im: shiftIm } = matrix.shift;
  const { rows, columns } = scaling;
  const { re: xRe, im: xIm } = x;
  const { re: bRe, im: bIm } = b;
  const { re: rRe, im: rIm } = r;
  const isComplex = xIm.length > 0;
  const reach = modulus(matrix.shift);
  let peak = 0;
  for (let j = 0; j < size; j++) {
    const magnitude = Math.abs(xRe[j]) + (isComplex ? Math.abs(xIm[j]) : 0);
    if (magnitude > peak * columns[j]) peak = magnitude / columns[j];
  }

  const floor = NEGLIGIBLE_SHARE * peak;
  let error = 0;
  for (let i = 0, k = 0; i < size; i++) {
    let restRe = bRe[i];
    let restIm = isComplex ? bIm[i] : 0;
    let terms = Math.abs(restRe) + Math.abs(restIm);
    for (const end = start[i + 1]; k < end; k++) {
      const j = column[k];
      const re = xRe[j];
      const im = isComplex ? xIm[j] : 0;
      if (re === 0 && im === 0) continue;
      const entryRe = shiftRe * e[k] - a[k];
      const entryIm = shiftIm * e[k];
      restRe -= entryRe * re - entryIm * im;
      restIm -= entryRe * im + entryIm * re;
      terms += (reach * Math.abs(e[k]) + Math.abs(a[k])) * (Math.abs(re) + Math.abs(im));
    }
    rRe[i] = restRe;
    if (isComplex) rIm[i] = restIm;
    const miss = (Math.abs(restRe) + Math.abs(restIm)) * rows[i];
    const allowance = terms * rows[i] + floor;
    if (!(miss < Infinity)) return 1;
    if (miss > error * allowance) error = miss / allowance;
  }
  return error;
}
