import { addScaled, peak } from '../numerics/matrix';
import { type Affine, evaluateAffine } from './affine';
import { pencilAt, SOLVE_TOLERANCE } from './linearise';
import { formAtRest, type System, valuesAt, valuesAtRest } from './system';

/** Down an exponential, as from a diode's guess, each step gains only a factor e. */
const MAX_NEWTON_STEPS = 400;
const MAX_HALVINGS = 40;
/** A search may be following an asymptote if, after this many steps, its last is above this share of its longest. */
const DRIFT_STEPS = 10;
const DRIFT = 1e-6;
/** A sum is zero when it is this small beside its terms. */
const CANCELLATION = 1e-12;
/** Or this small beside its coefficients, as sin(pi) is. */
const ROUNDING = 1e-15;

/** The system at rest at this point, with its helper states set to the sums they stand for. */
export function restingAt(system: System, point: Float64Array): System {
  const rest = point.slice();
  for (let round = 0, moved = system.helpers > 0; moved && round <= system.helpers; round++) {
    const rate = rateAt(system, rest);
    moved = false;
    for (let i = system.states - system.helpers; i < system.states; i++) {
      if (!Number.isFinite(rate[i]) || Math.abs(rate[i]) <= ROUNDING * Math.abs(rest[i])) continue;
      rest[i] += rate[i];
      moved = true;
    }
  }
  return { ...system, rest };
}

/** The first row of a form that does not vanish at rest, with its value. */
export function firstNonzero(system: System, form: Affine): { row: number; value: number } | undefined {
  const values = valuesAtRest(system);
  const sums = formAtRest(system, form);
  const { start, column, values: coefficients } = form.matrix;
  for (let row = 0; row < sums.length; row++) {
    if (sums[row] === 0) continue;
    let noise = 0;
    for (let k = start[row]; k < start[row + 1]; k++) {
      noise += Math.abs(coefficients[k]) * (CANCELLATION * Math.abs(values[column[k]]) + ROUNDING);
    }
    if (!(Math.abs(sums[row]) <= noise)) return { row, value: sums[row] };
  }
  return undefined;
}

/**
 * Newton's method for f(x, u) = 0 from the system's rest point, with u held.
 * @returns the system at rest in the equilibrium, or the residual at which the search gave up
 */
export function findEquilibrium(guess: System): System | { residual: number } {
  let [previous, point] = [guess.rest, guess.rest];
  const steps: number[] = [];
  const vanishesAt = (rest: Float64Array): boolean => !firstNonzero({ ...guess, rest }, guess.rate);
  while (steps.length < MAX_NEWTON_STEPS) {
    const next = newtonStep(guess, point);
    if (!next) break;
    [previous, point] = [point, next];
    steps.push(peak(point.map((value, i) => value - previous[i])));
    // Near an equilibrium at zero, every step is large beside the point itself.
    if (steps[steps.length - 1] <= Number.EPSILON * Math.max(...steps) && vanishesAt(point)) break;
  }

  // A rate such as exp(−x) fades below rounding without a root, and then stays there one step further on.
  const drifts =
    steps.length >= DRIFT_STEPS &&
    steps[steps.length - 1] > DRIFT * Math.max(...steps) &&
    vanishesAt(point.map((value, i) => 2 * value - previous[i]));
  return vanishesAt(point) && !drifts ? { ...guess, rest: point } : { residual: peak(rateAt(guess, point)) };
}

/** A damped step that shortens the next Newton correction, a test that does not depend on the equations' units. */
function newtonStep(system: System, point: Float64Array): Float64Array | undefined {
  const rate = rateAt(system, point);
  if (!(peak(rate) > 0 && peak(rate) < Infinity)) return undefined;
  const pencil = pencilAt(system, valuesAt(system, point));
  // Where the Jacobian is singular, an implicit step in time moves off the spot.
  for (const shift of [0, 1]) {
    const factor = pencil.factor({ re: shift, im: 0 });
    try {
      const correction = rate.slice();
      if (factor.solve(correction) > SOLVE_TOLERANCE || factor.smallestPivot < 1e-14) continue;
      if (peak(correction) <= Number.EPSILON * peak(point.subarray(0, system.states))) return undefined;
      for (let halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        const next = point.slice();
        addScaled(next, 0.5 ** halvings, correction);
        const following = rateAt(system, next);
        factor.solveUnchecked(following);
        if (peak(following) < peak(correction) * (shift === 0 ? 1 : 2)) return next;
      }
      return undefined;
    } finally {
      factor.free();
    }
  }
  return undefined;
}

function rateAt(system: System, point: Float64Array): Float64Array {
  return evaluateAffine(system.rate, valuesAt(system, point));
}
