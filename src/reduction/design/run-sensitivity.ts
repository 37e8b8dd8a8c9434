import { eliminated, inverse } from '../../numerics/dense/inverse';
import {
  addScaled,
  apply,
  at,
  block,
  dot,
  type Matrix,
  multiply,
  norm,
  peak,
  rowOf,
  rowRange,
  scaled,
  scaleInPlace,
  transpose,
  zeros,
} from '../../numerics/dense/matrix';
import { withZeros } from '../../numerics/dense/resident';
import { zeroVector } from '../../numerics/dense/slab';
import { integers } from '../../numerics/grids';
import type { Trajectory } from './trajectory';

/**
 * The Padé factors of a step are kept while the Jacobian changes by less than this, as a step of tuning needs its
 * slopes to a few digits only.
 */
const SAME_JACOBIAN = 1e-3;
/** For the same reason, a costate that has fallen to this share of its largest size has died out. */
const DIED_OUT = 1e-3;
/** Of many outputs, each sample serves this many in turn, as each takes a costate of its own. */
export const OUTPUTS_PER_SAMPLE = 2;

/** A model whose equations are linear in their coefficients. */
export interface LocalModel {
  readonly states: number;
  readonly features: number;
  /**
   * For each row z of the signals, writes a row of what the coefficients multiply.
   * @returns for each, a row with the Jacobian by x of the state equations and then of the outputs
   */
  along(signals: Matrix, features: Matrix): Matrix;
}

/**
 * How a run's outputs at some samples change with the coefficients, of the state equations and then of the outputs.
 * The adjoint equation goes back from each sample along the run's own Jacobians, with the (1, 2) Padé approximant of
 * the exponential, which is stable however stiff they are.
 * @param visit sees one row after the other, all in the same array
 */
export function runSensitivity(
  model: LocalModel,
  { signals, errors, run }: Trajectory,
  samples: Map<number, number>,
  visit: (row: Float64Array) => void,
): void {
  const h = run.signal.duration / run.signal.intervals;
  const [n, outputs] = [model.states, errors.cols];
  withZeros(signals.rows + n + outputs, model.features, (both) => {
    const [features, row] = [rowRange(both, 0, signals.rows), rowRange(both, signals.rows, both.rows)];
    const jacobians = model.along(signals, features);
    const steps = adjointSteps(jacobians, n, h);
    // A run that starts at its params' equilibrium moves with that.
    const first = { rows: n, cols: n, data: jacobians.data };
    const toEquilibrium = run.parameters && !run.initial ? inverse(scaled(transpose(first), -1)) : undefined;
    const weights = zeros(n, signals.rows);
    for (const { sample, output: i, weight } of servedOutputs(samples, outputs)) {
      const costate = scaleInPlace(block(jacobians, sample, (n + i) * n, 1, n).data, weight / run.norms[i]);
      const earliest = goBack(steps, h, sample, costate, weights);
      if (earliest === 0 && toEquilibrium && peak(toEquilibrium.data) < Infinity)
        apply(toEquilibrium, costate).forEach((value, r) => (weights.data[r * weights.cols] += value));
      multiply(weights, features, row, earliest, sample + 1);
      const own = rowOf(row, n + i);
      addScaled(own, weight / run.norms[i], rowOf(features, sample));
      visit(row.data);
      own.fill(0);
    }
  });
}

/**
 * Takes a costate back from a sample until it has died out, and writes the weight of each state equation at each sample.
 * @returns the earliest sample that has weights
 */
function goBack(
  { cols: stepSize, data: step }: Matrix,
  h: number,
  sample: number,
  costate: Float64Array,
  { rows: n, cols, data }: Matrix,
): number {
  const before = zeroVector(n);
  for (let r = 0; r < n; r++) data[r * cols + sample] = 0;
  for (let k = sample, largest = 0; k > 0; k--) {
    const size = dot(costate, costate);
    if (size < DIED_OUT ** 2 * (largest = Math.max(largest, size))) return k;

    for (let r = 0; r < n; r++) before[r] = costate[r];
    for (let r = 0, to = k, p = (k - 1) * stepSize; r < n; r++, to += cols, p += n) {
      let mu = 0,
        zMu = 0;
      for (let j = 0; j < n; j++, p++) {
        mu += step[p] * before[j];
        zMu += step[p + n] * before[j];
      }
      data[to] += h * (mu / 2 - zMu / 6);
      data[to - 1] = (h * mu) / 2;
      costate[r] = mu + zMu / 3;
    }
  }
  return 0;
}

/** A row for each step with [R, R·z], for z = h·Jᵀ at its mean Jacobian and the inverse R of the approximant's denominator. */
function adjointSteps({ rows, cols, data }: Matrix, n: number, h: number): Matrix {
  const steps = zeros(rows - 1, 2 * n * n);
  const [z, lastZ, change, product, resolvent] = [0, 1, 2, 3, 4].map(() => zeros(n, n));
  const equations = zeros(n, 3 * n);
  for (let k = 1; k < rows; k++) {
    for (let i = 0; i < n; i++) {
      for (let j = 0, p = k * cols + i; j < n; j++, p += n) {
        z.data[i * n + j] = (h / 2) * (data[p - cols] + data[p]);
        change.data[i * n + j] = z.data[i * n + j] - lastZ.data[i * n + j];
      }
    }
    const isSame = k > 1 && norm(multiply(resolvent, change, product).data) < SAME_JACOBIAN * Math.min(1, norm(z.data));
    if (!isSame) {
      eliminated(padeEquations(z, multiply(z, z, product), equations));
      copyColumns(equations, n, n, resolvent.data, 0);
      lastZ.data.set(z.data);
    }
    copyColumns(equations, n, 2 * n, steps.data, (k - 1) * steps.cols);
  }
  return steps;
}

/** out = [I − 2z/3 + z²/6, I, z] */
function padeEquations({ rows: n, data: z }: Matrix, square: Matrix, out: Matrix): Matrix {
  const { data } = out;
  for (let i = 0; i < n; i++) {
    for (let j = 0, p = i * n, to = 3 * p; j < n; j++, p++, to++) {
      const unit = i === j ? 1 : 0;
      data[to] = unit - (2 / 3) * z[p] + square.data[p] / 6;
      data[to + n] = unit;
      data[to + 2 * n] = z[p];
    }
  }
  return out;
}

function copyColumns({ rows, cols, data }: Matrix, first: number, count: number, out: Float64Array, to: number): void {
  for (let i = 0; i < rows; i++) for (let j = 0; j < count; j++) out[to++] = data[i * cols + first + j];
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
