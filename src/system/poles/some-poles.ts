import { type Complex, modulus, withConjugates } from '../../numerics/complex';
import { dominantEigenvalues } from '../../numerics/dense/arnoldi';
import { logSpaced } from '../../numerics/grids';
import type { Factor } from '../../numerics/sparse/lu/types';
import { applySparse } from '../../numerics/sparse/sparse';
import { type Linear, massOf } from '../linear/linearise';
import { fastestRate, nearestPole, poleFrom } from './poles';

export const NEAREST_STEPS = 16;
const SEARCH_STEPS = 32;
/** The search to the right of the axis spans at most this ratio of rates, with a shift for each factor of the second. */
const WIDEST_SPAN = 1e12;
const SHIFT_RATIO = 8;
const SEARCH_WORK = 2e10;
/** Two estimates this close, relatively, are of one pole; a real part this small puts it on the axis. */
const SAME_POLE = 1e-4;
export const ON_AXIS = 1e-9;

/** The poles nearest to a real shift that Arnoldi's method finds, given the factor there. */
export function polesNear(linear: Linear, shift: number, factor: Factor, steps = NEAREST_STEPS): Complex[] {
  const mass = massOf(linear);
  const operator = (x: Float64Array): Float64Array => {
    const y = applySparse(mass, x);
    factor.solveUnchecked(y);
    return y;
  };
  // The poles at infinity give the eigenvalue zero.
  return dominantEigenvalues(mass.rows, operator, steps)
    .filter((value) => modulus(value) > 0)
    .map((value) => poleFrom(value, shift));
}

/** Estimates from shifts all along the positive axis, from which a growing mode stands out at its own rate. */
export function polesToTheRight(linear: Linear, slowest: number): Complex[] {
  const { pencil, a } = linear;
  const high = Math.SQRT2 * fastestRate(linear);
  const low = Math.min(high, Math.max(Math.SQRT2 * slowest, high / WIDEST_SPAN));
  const work = pencil.factorWork + SEARCH_STEPS * (pencil.solveWork + 4 * SEARCH_STEPS * a.rows);
  const count = Math.min(Math.floor(SEARCH_WORK / work), 1 + Math.ceil(Math.log(high / low) / Math.log(SHIFT_RATIO)));
  return logSpaced(low, high, count).flatMap((shift) => {
    const factor = pencil.factor({ re: shift, im: 0 });
    const poles = polesNear(linear, shift, factor, SEARCH_STEPS);
    factor.free();
    // Beside the shift, a much smaller estimate is mostly rounding.
    return poles.filter((pole) => modulus(pole) > shift / SHIFT_RATIO ** 3);
  });
}

/** The estimates on or right of the axis that a factorisation confirms, each once, with their conjugates. */
export function confirmedUnstable(linear: Linear, estimates: readonly Complex[]): Complex[] {
  const confirmed: Complex[] = [];
  for (const estimate of estimates) {
    const size = modulus(estimate);
    const isNew = confirmed.every(({ re, im }) => Math.hypot(re - estimate.re, im - estimate.im) > SAME_POLE * size);
    if (!isNew || estimate.im < 0 || estimate.re < -ON_AXIS * size) continue;
    const pole = { re: estimate.re > ON_AXIS * size ? estimate.re : 0, im: estimate.im };
    const factor = linear.pencil.factor(pole);
    const { distance, error } = nearestPole(linear, pole, factor);
    const isThere = pole.re === 0 ? distance <= ON_AXIS * size + error : distance + error <= pole.re / 2;
    if (isThere && distance + error <= SAME_POLE * size) confirmed.push(pole);
    factor.free();
  }
  return withConjugates(confirmed);
}
