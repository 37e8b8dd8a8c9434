import { integers } from '../../numerics/grids';
import { inverse } from '../../numerics/inverse';
import {
  apply,
  at,
  dot,
  identity,
  type Matrix,
  multiply,
  norm,
  peak,
  plus,
  rowOf,
  rowsOf,
  scaled,
  scaleInPlace,
  transpose,
  zeros,
} from '../../numerics/matrix';
import type { Trajectory } from './trajectory';

/** The Padé factors of a step are kept while the Jacobian changes by less than this. */
const SAME_JACOBIAN = 1e-3;
/** A costate that has fallen to this share of its largest size has died out. */
const DIED_OUT = 1e-3;
/** Of many outputs, each sample serves this many, in turn. */
export const OUTPUTS_PER_SAMPLE = 2;

/** A model whose equations are linear in their coefficients: at a point z, what those multiply, and the Jacobians by x. */
export type LocalModel = (z: Float64Array) => { features: Float64Array; rate: Matrix; output: Matrix };

/**
 * How a run's outputs at some samples change with the coefficients, of the state equations and then of the outputs. The adjoint equation goes back from each sample along the run's own Jacobians,
 * with the (1, 2) Padé approximant of the exponential, which is stable however stiff they are.
 */
export function runSensitivity(
  modelAt: LocalModel,
  { signals, run }: Trajectory,
  samples: Map<number, number>,
): Float64Array[] {
  const h = run.signal.duration / run.signal.intervals;
  const first = modelAt(rowOf(signals, 0));
  const [n, outputs] = [first.rate.rows, first.output.rows];
  const features = zeros(signals.rows, first.features.length);
  const outputSlopes = new Map<number, Matrix>();
  const jacobians = rowsOf(signals).map((z, k) => {
    const local = modelAt(z);
    rowOf(features, k).set(local.features);
    if (samples.has(k)) outputSlopes.set(k, local.output);
    return transpose(local.rate);
  });
  const steps = adjointSteps(jacobians, h);
  // A run that starts at its params' equilibrium moves with that.
  const toEquilibrium = run.parameters && !run.initial ? inverse(scaled(jacobians[0], -1)) : undefined;

  const [costate, mu, zMu] = [0, 1, 2].map(() => new Float64Array(n));
  const weights = zeros(n, signals.rows);
  return servedOutputs(samples, outputs).map(({ sample, output: i, weight }) => {
    costate.set(rowOf(outputSlopes.get(sample) ?? first.output, i));
    weights.data.fill(0);
    for (let k = sample, largest = 0; k > 0; k--) {
      const size = dot(costate, costate);
      if (size < DIED_OUT ** 2 * (largest = Math.max(largest, size))) {
        costate.fill(0);
        break;
      }
      apply(steps[k - 1].z, apply(steps[k - 1].resolvent, costate, mu), zMu);
      for (let r = 0, to = k; r < n; r++, to += weights.cols) {
        weights.data[to] += h * (mu[r] / 2 - zMu[r] / 6);
        weights.data[to - 1] += (h * mu[r]) / 2;
        costate[r] = mu[r] + zMu[r] / 3;
      }
    }
    if (toEquilibrium && peak(toEquilibrium.data) < Infinity)
      apply(toEquilibrium, costate).forEach((value, r) => (weights.data[r * weights.cols] += value));
    const row = zeros(n + outputs, features.cols);
    multiply(weights, features, row);
    rowOf(row, n + i).set(rowOf(features, sample));
    return scaleInPlace(row.data, weight / run.norms[i]);
  });
}

/** For each step, z = h·Jᵀ with the step's mean Jacobian, and the inverse of the approximant's denominator. */
function adjointSteps(jacobians: readonly Matrix[], h: number): { z: Matrix; resolvent: Matrix }[] {
  const steps: { z: Matrix; resolvent: Matrix }[] = [];
  for (let k = 1; k < jacobians.length; k++) {
    const z = scaled(plus(jacobians[k - 1], jacobians[k]), h / 2);
    const last = steps.at(-1);
    const isSame =
      last && norm(multiply(last.resolvent, plus(z, last.z, -1)).data) < SAME_JACOBIAN * Math.min(1, norm(z.data));
    steps.push(
      isSame ? last : { z, resolvent: inverse(plus(plus(identity(z.rows), z, -2 / 3), multiply(z, z), 1 / 6)) },
    );
  }
  return steps;
}

/** The errors that go with those rows. */
export function sampledErrors({ errors }: Trajectory, samples: Map<number, number>): number[] {
  return servedOutputs(samples, errors.cols).map(({ sample, output, weight }) => weight * at(errors, sample, output));
}

function servedOutputs(
  samples: Map<number, number>,
  outputs: number,
): { sample: number; output: number; weight: number }[] {
  const served = Math.min(outputs, OUTPUTS_PER_SAMPLE);
  return [...samples].flatMap(([sample, share], count) =>
    integers(0, served - 1).map((k) => ({
      sample,
      output: (count * served + k) % outputs,
      weight: Math.sqrt((share * outputs) / served),
    })),
  );
}
