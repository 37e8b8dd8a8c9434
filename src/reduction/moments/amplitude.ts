import { apply, type Matrix, norm, scaleInPlace } from '../../numerics/dense/matrix';
import { integers } from '../../numerics/grids';
import { randomVector } from '../../numerics/random';
import { rounded } from '../../numerics/rounding';
import { monomials, monomialValues } from '../../series/monomials';

/**
 * At a mildly nonlinear amplitude, the next degree adds this share to the lowest: enough to show, while the series
 * converges quickly.
 */
const MILD = 0.05;
/** The sizes of the degrees are means over so many directions, which is enough for the one digit of an amplitude. */
const DIRECTIONS = 16;

/** A v(0) along a direction, of two significant digits, at which the model is mildly nonlinear; 1 for a linear model. */
export function mildInitialState(moments: readonly Matrix[], direction: Float64Array): Float64Array {
  const sizes = typicalSizes(moments, direction);
  const present = integers(1, moments.length - 1).filter((l) => sizes[l] > 0);
  const [lowest, ...higher] = present;
  const limits = higher.map((l) => ((MILD ** (l - lowest) * sizes[lowest]) / sizes[l]) ** (1 / (l - lowest)));
  const amplitude = limits.length > 0 && Math.min(...limits) < 1e12 ? Math.min(...limits) : 1;
  return scaleInPlace(direction.slice(), rounded(amplitude, 2));
}

/** ‖Y_l·v^[l]‖ for each degree: the root mean square over states v as long as this one. */
export function typicalSizes(moments: readonly Matrix[], like: Float64Array): number[] {
  const basis = monomials(like.length, moments.length - 1);
  const values = integers(1, DIRECTIONS).map((seed) => {
    const v = randomVector(like.length, seed);
    return monomialValues(basis, scaleInPlace(v, norm(like) / norm(v)));
  });
  return moments.map(
    (moment, l) =>
      Math.hypot(...values.map((all) => norm(apply(moment, all.subarray(basis.first[l], basis.first[l + 1]))))) /
      Math.sqrt(DIRECTIONS),
  );
}
