import { exponential } from '../../../../numerics/exponential';
import { apply, at, columnOf, type Matrix, multiply, rowOf, tabulate, zeros } from '../../../../numerics/matrix';
import { monomialValues } from '../../../../series/monomials';
import { type Polynomial, stateSpaceOf } from '../../../../system/polynomial';
import type { Trajectory } from '../../trajectory';
import type { Parameters } from './parameters';

/**
 * Writes how the outputs at some samples change with each parameter, and their errors, as rows from `firstRow` on.
 * A term added to a state equation is followed through the linear part alone, which is close enough to steer by.
 */
export function writeRunSensitivity(
  model: Polynomial,
  parameters: Parameters,
  trajectory: Trajectory,
  samples: Map<number, number>,
  into: { matrix: Matrix; errors: Float64Array },
  firstRow: number,
): void {
  const { states } = model;
  const { allowed, rowSizes } = parameters;
  const { signal, norms } = trajectory.run;
  const features = featuresAlong(trajectory, parameters);
  // Every state equation has the same features.
  const driven = states > 0 ? allowed[0] : [];
  const width = driven.length;
  norms.forEach((size, output) => {
    const step = adjointStep(model, output, signal.duration / signal.intervals);
    // Below the responses w to all features stand the features themselves, at the start and the end of the step.
    let [now, next] = [zeros(states + 2, width), zeros(states + 2, width)];
    let row = firstRow + output * samples.size;
    for (let k = 0; k < features.rows; k++) {
      const feature = rowOf(features, k);
      for (let j = 0; j < width; j++)
        next.data[states * width + j] = now.data[(states + 1) * width + j] = feature[driven[j]];
      if (k > 0) multiply(step, now, next);
      [now, next] = [next, now];
      const share = samples.get(k);
      if (share === undefined) continue;

      const [target, weight] = [rowOf(into.matrix, row), Math.sqrt(share)];
      into.errors[row++] = weight * at(trajectory.errors, k, output);
      for (let r = 0, column = 0; r < allowed.length; column += allowed[r++].length) {
        const [list, factor] = [allowed[r], (weight * rowSizes[r]) / size];
        if (r < states) for (let j = 0; j < width; j++) target[column + j] = factor * now.data[r * width + j];
        else if (r - states === output)
          for (let j = 0; j < list.length; j++) target[column + j] = factor * feature[list[j]];
      }
    }
  });
}

function featuresAlong({ signals }: Trajectory, { basis, whiten, linearWhiten, weights }: Parameters): Matrix {
  const features = zeros(signals.rows, weights.length);
  const [point, values] = [new Float64Array(signals.cols), new Float64Array(basis.count)];
  for (let k = 0; k < signals.rows; k++) {
    monomialValues(basis, apply(whiten, rowOf(signals, k), point), values);
    values.set(apply(linearWhiten, rowOf(signals, k), point), 1);
    for (let f = 0; f < weights.length; f++) features.data[k * weights.length + f] = weights[f] * values[f + 1];
  }
  return features;
}

/** The matrix of one step of w' = Aᵀw + c·φ, exact where φ is linear between its values at the step's start and end. */
function adjointStep(model: Polynomial, output: number, h: number): Matrix {
  const { a, c } = stateSpaceOf(model);
  const n = a.rows;
  const entry = (i: number, j: number): number =>
    i < n ? (j < n ? h * at(a, j, i) : j === n ? h * at(c, output, i) : 0) : i === n && j === n + 1 ? 1 : 0;
  const flow = exponential(tabulate(n + 2, n + 2, entry));
  const [level, ramp] = [columnOf(flow, n), columnOf(flow, n + 1)];
  return tabulate(n, n + 2, (i, j) => (j < n ? at(flow, i, j) : j === n ? level[i] - ramp[i] : ramp[i]));
}
