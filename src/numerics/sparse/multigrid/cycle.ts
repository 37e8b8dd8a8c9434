import { type Complex, type ComplexVector, copyInto } from '../../complex';
import type { Pool } from '../lu/pool';
import { NO_VALUES } from '../lu/shifted';
import type { Hierarchy, Level } from './hierarchy';
import { multiplyRows, type Rows, rowsOfSparse, sweep } from './sweeps';

/** s·E − A at one shift, with an approximate inverse. */
export interface Cycle {
  /** That of the coarsest level, which keeps the slowest modes. */
  readonly smallestPivot: number;
  multiply(x: ComplexVector, out: ComplexVector): void;
  precondition(b: ComplexVector, out: ComplexVector): void;
  free(): void;
}

/** One V-cycle, with a sweep down and a sweep up. Its sweeps lump the imaginary part of s·E on the diagonal. */
export function cycleAt({ levels, coarsest }: Hierarchy, shift: Complex, pool: Pool): Cycle {
  const shifted = levels.map((level) => shiftedLevel(level, shift));
  const bottom = coarsest.factor(shift);
  const descend = (depth: number, b: ComplexVector, x: ComplexVector): void => {
    const isComplex = b.im.length > 0;
    if (depth === levels.length) return bottom.solveUnchecked(copyInto(x, b).re, x.im);
    const { whole, lower, upper, inverse, restrict, prolong } = shifted[depth];
    const work = [whole.count, restrict.count, restrict.count].map((length) => pool.takeVector(length, isComplex));
    const [residual, coarseB, coarseX] = work;
    sweep(lower, 1, inverse, b, x);
    multiplyRows(upper, 1, x, 0, residual);
    multiplyRows(restrict, 1, residual, 0, coarseB);
    descend(depth + 1, coarseB, coarseX);
    multiplyRows(prolong, 1, coarseX, 1, x);
    sweep(whole, -1, inverse, b, x);
    pool.giveVectors(...work);
  };
  const { pair, lumped, hasDiagonalMass } = levels[0];
  const { whole } = shifted[0];
  return {
    smallestPivot: bottom.smallestPivot,
    multiply(x, out) {
      multiplyRows(whole, -1, x, 0, out);
      if (hasDiagonalMass) return addDiagonal(lumped, shift, x, out);
      if (shift.im === 0) return;
      const mass = { ...whole, values: pair.e };
      multiplyRows(mass, -shift.im, { re: x.im, im: NO_VALUES }, 1, out);
      multiplyRows(mass, shift.im, { re: x.re, im: NO_VALUES }, 1, { re: out.im, im: NO_VALUES });
    },
    precondition: (b, out) => descend(0, b, out),
    free: () => bottom.free(),
  };
}

/** The rows are those of A − Re(s)·E, but for a diagonal E, which is in `inverse` alone. */
function shiftedLevel({ pair, diagonalAt, lumped, hasDiagonalMass, restrict, prolong }: Level, shift: Complex) {
  const { size, start, column, a, e } = pair;
  const values = hasDiagonalMass || shift.re === 0 ? a : a.map((value, k) => value - shift.re * e[k]);
  const rows = (from: Int32Array, to: Int32Array): Rows => ({ count: size, from, to, column, values });
  const inverse = { re: new Float64Array(size), im: new Float64Array(size) };
  const afterDiagonal = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    const re = shift.re * e[diagonalAt[i]] - a[diagonalAt[i]];
    const im = shift.im * lumped[i];
    inverse.re[i] = re / (re * re + im * im);
    inverse.im[i] = -im / (re * re + im * im);
    afterDiagonal[i] = diagonalAt[i] + 1;
  }
  return {
    whole: rows(start, start.subarray(1)),
    lower: rows(start, diagonalAt),
    upper: rows(afterDiagonal, start.subarray(1)),
    inverse,
    restrict: rowsOfSparse(restrict),
    prolong: rowsOfSparse(prolong),
  };
}

function addDiagonal(mass: Float64Array, shift: Complex, { re, im }: ComplexVector, out: ComplexVector): void {
  const { re: shiftRe, im: shiftIm } = shift;
  const { re: outRe, im: outIm } = out;
  if (im.length === 0) for (let i = 0; i < re.length; i++) outRe[i] += shiftRe * mass[i] * re[i];
  for (let i = 0; i < im.length; i++) {
    outRe[i] += mass[i] * (shiftRe * re[i] - shiftIm * im[i]);
    outIm[i] += mass[i] * (shiftRe * im[i] + shiftIm * re[i]);
  }
}
