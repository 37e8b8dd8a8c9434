import { eigenvalues } from '../../../numerics/dense/eigenvalues';
import { fromRows, peak } from '../../../numerics/dense/matrix';
import { integers } from '../../../numerics/grids';
import type { Dynamics } from '../../../system/runs/dynamics';
import { isLinearSystem } from '../../../system/system';
import { QUIET_OUTPUT } from '../comparison';
import { heldEquilibrium } from '../equilibria';
import { settlingTime } from '../horizon';
import type { Probe } from '../inputs';
import { probeTrial } from '../probes';
import { perReference, type Reference } from '../reference';
import { bothSigns, corners } from '../signs';

/** The equilibria are compared at this many levels of each held input. The climb then refines the worst. */
const LEVELS = 8;

/**
 * Follows the equilibria of both models over the inputs' ranges. For each direction it gives the held step that is
 * most likely to break the reduced model: at the first level where its equilibrium is lost or unstable while the
 * original's is there, or else where their static outputs differ most.
 */
export function suspectSteps(dynamics: Dynamics, reference: Reference, scale: number, frequency: number): Probe[] {
  const { conditions, original } = reference;
  if (isLinearSystem(original.system) || settlingTime(reference.poles) === Infinity) return [];
  const outputsAt = (model: Dynamics, x: Float64Array, u: Float64Array): Float64Array => {
    const y = new Float64Array(model.linear.d.rows);
    model.output(x, u, y);
    return y;
  };
  const { outputSizes } = reference.frequencyResponse().samples;
  return corners(conditions.ranges.length)
    .flatMap(bothSigns)
    .flatMap((signs) => {
      let [worst, largest]: [Probe | undefined, number] = [undefined, 0];
      for (const step of integers(1, LEVELS)) {
        const probe: Probe = { shape: 'held', signs, level: (scale * step) / LEVELS, frequency };
        const truth = originalAtRest(reference, probe);
        if (!truth) break;
        const x = heldEquilibrium(dynamics, truth.u);
        if (!x || !isStableAt(dynamics, x, truth.u)) return [probe];
        const [expected, actual] = [outputsAt(original.dynamics(), truth.x, truth.u), outputsAt(dynamics, x, truth.u)];
        const error = peak(
          expected.map((y, i) => (actual[i] - y) / Math.max(Math.abs(y), QUIET_OUTPUT * outputSizes[i])),
        );
        if (error > largest) [worst, largest] = [probe, error];
      }
      return worst ?? [];
    });
}

/** Where a held step ends, if the original keeps an equilibrium under it. */
const originalAtRest = perReference(
  ({ original, conditions }, probe: Probe) => {
    const trial = probeTrial(probe, { ...conditions, judge: 'any' }, Infinity);
    if (!trial) return undefined;
    const u = new Float64Array(original.system.inputs);
    trial.signal.at(0, u.subarray(0, conditions.ranges.length));
    const x = heldEquilibrium(original.dynamics(), u);
    return x && { x, u };
  },
  ({ signs, level }) => `${signs.join()} ${level}`,
);

/** By the poles of a Jacobian from differences, which is accurate enough to choose a run by. */
function isStableAt(dynamics: Dynamics, x: Float64Array, u: Float64Array): boolean {
  const rateAt = (k: number, change: number): Float64Array => {
    const [moved, rate] = [x.slice(), new Float64Array(x.length)];
    moved[k] += change;
    dynamics.rate(moved, u, rate);
    return rate;
  };
  const columns = Array.from(x, (value, k) => {
    const change = 1e-5 * (Math.abs(value) || peak(x) || 1);
    const below = rateAt(k, -change);
    return rateAt(k, change).map((above, i) => (above - below[i]) / (2 * change));
  });
  return (eigenvalues(fromRows(columns)) ?? []).every(({ re }) => re < 0);
}
