import { addScaled, peak, scaleInPlace } from '../../numerics/dense/matrix';
import type { Dynamics } from '../../system/runs/dynamics';
import { rateRounding } from '../../system/runs/scales';

/** At the slowest contraction that is allowed, so many steps converge. */
const NEWTON_STEPS = 24;
/** Each of those must leave no more than this share of the one before. Slower, a shorter stride is the quicker way. */
const CONTRACTION = 0.7;
/** A step this small beside the first leaves an error far below any tolerance. */
const CONVERGED = 1e-4;
/** A rate within this multiple of its rounding is zero. */
const ROUNDING = 100;
/**
 * The branch ends where a stride of this share of the way so far cannot be taken, which places its end to two digits.
 */
const SHORTEST_STRIDE = 1e-2;
/** Many times what a branch takes, so that none is followed for ever. */
const MOST_STRIDES = 200;
/**
 * An equilibrium that is more than this many first steps away is on another branch, as steps that contract add up to
 * less.
 */
const FARTHEST = 10;

/**
 * Follows the equilibrium from rest while a held input grows to `u`, by natural continuation. Each stride must let
 * Newton's method contract, so it cannot jump to another branch. Undefined where the branch ends on the way, in a fold.
 */
export function heldEquilibrium(dynamics: Dynamics, u: Float64Array): Float64Array | undefined {
  let x: Float64Array = new Float64Array(dynamics.linear.a.rows);
  for (let reached = 0, stride = 1, count = 0; count < MOST_STRIDES; count++) {
    const share = Math.min(1, reached + stride);
    const [before, now] = [reached, share].map((part) => scaleInPlace(u.slice(), part));
    const isLast = stride / 4 < SHORTEST_STRIDE * reached;
    const next: Float64Array | undefined =
      corrected(dynamics, x, before, now) ?? (isLast ? pastKink(dynamics, x, before, now) : undefined);
    if (next && share === 1) return corrected(dynamics, next, u, u) ?? next;
    if (next) [x, reached, stride] = [next, share, 2 * stride];
    else if (isLast) return undefined;
    else stride /= 4;
  }
  return undefined;
}

/** The equilibrium beyond a kink, with the Jacobian at the end of a first step. Past a fold, none lies near that end. */
function pastKink(
  dynamics: Dynamics,
  from: Float64Array,
  before: Float64Array,
  u: Float64Array,
): Float64Array | undefined {
  const factor = dynamics.pencilAt(from, before).factor({ re: 0, im: 0 });
  const step = new Float64Array(from.length);
  dynamics.rate(from, u, step);
  factor.solveUnchecked(step);
  factor.free();
  const ahead = from.map((value, i) => value + step[i]);
  const found = corrected(dynamics, ahead, u, u);
  return found && peak(found.map((value, i) => value - ahead[i])) <= FARTHEST * peak(step) ? found : undefined;
}

/** From the equilibrium under one input to that under another, with the Jacobian of the first, as long as it contracts. */
function corrected(
  dynamics: Dynamics,
  from: Float64Array,
  before: Float64Array,
  u: Float64Array,
): Float64Array | undefined {
  const factor = dynamics.pencilAt(from, before).factor({ re: 0, im: 0 });
  const [x, change] = [from.slice(), new Float64Array(from.length)];
  try {
    for (let step = 0, last = Infinity, first = 0; step < NEWTON_STEPS; step++) {
      dynamics.rate(x, u, change);
      if (
        step === 0 &&
        rateRounding(dynamics.linear, x, u).every((noise, i) => Math.abs(change[i]) <= ROUNDING * noise)
      )
        break;
      factor.solveUnchecked(change);
      const size = peak(change);
      if (!(size < CONTRACTION * last)) return undefined;
      addScaled(x, 1, change);
      if (size <= CONVERGED * (first ||= size)) break;
      last = size;
    }
    return x;
  } finally {
    factor.free();
  }
}
