import { addScaled, peak, scaleInPlace } from '../../numerics/matrix';
import type { Dynamics } from '../../system/dynamics';

const NEWTON_STEPS = 24;
const CONVERGED = 1e-4;
/** The branch ends where a stride of this share of the way so far cannot be taken. */
const SHORTEST_STRIDE = 1e-2;
const MOST_STRIDES = 200;

/**
 * Follows the equilibrium from rest while a held input grows to `u`, by natural continuation. Each stride must let
 * Newton's method contract, so it cannot jump to another branch. False where the branch ends on the way, in a fold.
 */
export function keepsEquilibrium(dynamics: Dynamics, u: Float64Array): boolean {
  let x: Float64Array = new Float64Array(dynamics.linear.a.rows);
  for (let reached = 0, stride = 1, count = 0; count < MOST_STRIDES; count++) {
    const share = Math.min(1, reached + stride);
    const next = corrected(dynamics, x, scaleInPlace(u.slice(), reached), scaleInPlace(u.slice(), share));
    if (next && share === 1) return true;
    if (next) [x, reached, stride] = [next, share, 2 * stride];
    else if ((stride /= 4) < SHORTEST_STRIDE * reached) return false;
  }
  return false;
}

/** From the equilibrium under one input to that under another, with the Jacobian of the first, as long as it contracts. */
function corrected(dynamics: Dynamics, from: Float64Array, before: Float64Array, u: Float64Array) {
  const factor = dynamics.pencilAt(from, before).factor({ re: 0, im: 0 });
  const [x, change] = [from.slice(), new Float64Array(from.length)];
  try {
    for (let step = 0, last = Infinity, first = 0; step < NEWTON_STEPS; step++) {
      dynamics.rate(x, u, change);
      factor.solveUnchecked(change);
      const size = peak(change);
      if (!(size < 0.7 * last)) return undefined;
      addScaled(x, 1, change);
      if (size <= CONVERGED * (first ||= size) || step === NEWTON_STEPS - 1) return x;
      last = size;
    }
    return undefined;
  } finally {
    factor.free();
  }
}
