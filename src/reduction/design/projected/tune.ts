import {
  block,
  fromRows,
  type Matrix,
  multiply,
  rowOf,
  rowsOf,
  stack,
  transpose,
  zeros,
} from '../../../numerics/dense/matrix';
import { ridgeSolver } from '../../../numerics/fit/ridge';
import { integers, total } from '../../../numerics/grids';
import { once } from '../../../numerics/lazy';
import type { Specification } from '../../matching/specification';
import type { ReferenceRun } from '../../validation/comparison';
import { frequencyError, type FrequencyResponse } from '../../validation/frequency-response';
import { frequencyEquations, momentEquations } from '../frequency-sensitivity';
import { type LocalModel, OUTPUTS_PER_SAMPLE, runSensitivity, sampledErrors } from '../run-sensitivity';
import { fittedSamples, importanceOf, meritOf, SAMPLES_PER_RUN, trajectoriesOf, worstOutput } from '../trajectory';
import { evaluatorOf, linearisation, projectedModel, slopesAtRest } from './evaluate';
import type { LinearlyMatched } from './match';
import type { Projected } from './model';
import { unitsOf } from './units';

/**
 * The first damping, in units of the square root of the error, and its factors after a step that helped and one that
 * did not. As is usual in Levenberg–Marquardt, it rises faster than it falls.
 */
const FIRST_DAMPING = 0.3;
const EASED = 1 / 3;
const TIGHTENED = 4;
/** By then the damping has grown 64-fold, and a step that still fails is at a minimum. */
const RETRIES = 3;
/** Each leaves about the square of what it finds. */
const RESTORATIONS = 2;
/** A step that raises the error by more than this factor is beyond correcting. */
const OVERSHOOT = 5;
/**
 * A step is corrected for curvature while that gains this factor. That reuses the sensitivities, which soon go stale.
 */
const CORRECTIONS = { most: 2, gain: 0.8 };

/**
 * Levenberg–Marquardt on all coefficients of the state and output equations, for the error from rest and that of the
 * frequency response. Y_1 is matched again after each step.
 * Yields models, each better than the last, with their runs.
 */
export function* tuneProjected(
  start: LinearlyMatched,
  runs: readonly ReferenceRun[],
  response: FrequencyResponse,
  spec: Specification,
  match: (model: Projected) => LinearlyMatched | undefined,
): Generator<{ matched: LinearlyMatched; error: number }> {
  const measured = (matched: LinearlyMatched | undefined, cutoff: number) => {
    const model = matched && projectedModel(matched.model);
    const trajectories = model && trajectoriesOf(model.dynamics(), runs, cutoff);
    if (!matched || !model || !trajectories) return undefined;
    const space = linearisation(matched.model);
    const errors = [frequencyError(space, response).error, ...trajectories.map(worstOutput)];
    const linear = once(() => [
      ...frequencyEquations(space, response),
      ...momentEquations(space, spec.target, response),
    ]);
    return { matched, linear, trajectories, merit: meritOf(errors), error: Math.max(...errors) };
  };
  type Measured = NonNullable<ReturnType<typeof measured>>;
  const first = measured(start, Infinity);
  if (!first) return;
  let now: Measured = first;
  const units = unitsOf(start.model, now.trajectories, spec);
  for (let damping = FIRST_DAMPING; ; damping *= EASED) {
    const from: Measured = now;
    const { model } = from.matched;
    const samples = from.trajectories.map((each) => fittedSamples(each, importanceOf(each, from.error)));
    const slopes = transpose(slopesAtRest(model));
    const rows: Float64Array[] = [];
    const add = (row: Float64Array): void => void rows.push(units.reduce(row));
    const local = localModel(model);
    from.trajectories.forEach((trajectory, k) => runSensitivity(local, trajectory, samples[k], add));
    for (const equation of from.linear()) add(multiply(equation.slopes, slopes).data);
    const errorsOf = ({ trajectories, linear }: Measured): Float64Array =>
      Float64Array.from([
        ...trajectories.flatMap((each, k) => sampledErrors(each, samples[k])),
        ...linear().map(({ error }) => error),
      ]);
    const solverFor = ridgeSolver(fromRows(rows));

    for (let retry = 0; now === from; retry++) {
      if (retry > RETRIES) return;
      if (retry > 0) damping *= TIGHTENED;
      const solve = solverFor(damping * Math.sqrt(from.merit));
      // What a step's curvature leaves of Y_1 is put back by all coefficients, as C and D alone would pay dearly for it.
      const restored = (changed: Projected): Projected =>
        integers(1, RESTORATIONS).reduce((current) => {
          const off = momentEquations(linearisation(current), spec.target, response).map(({ error }) => error);
          const errors = new Float64Array(rows.length);
          errors.set(off, rows.length - off.length);
          return units.changed(current, solve(errors));
        }, changed);
      for (let step = 0, last = from; step <= CORRECTIONS.most; step++) {
        const errors = errorsOf(last);
        const changed = errors.length === rows.length ? units.changed(last.matched.model, solve(errors)) : undefined;
        const next = changed && measured(match(restored(changed)), step === 0 ? OVERSHOOT * from.merit : last.merit);
        if (next && next.merit < now.merit) now = next;
        if (!next || (next.merit > CORRECTIONS.gain * last.merit && (step > 0 || next.merit < from.merit))) break;
        last = next;
      }
    }
    yield now;
  }
}

/** The floating-point operations of one step, roughly. */
export function projectedTuningWork(
  { rate, output }: Projected,
  runs: readonly ReferenceRun[],
  response: FrequencyResponse,
): number {
  const unknowns = (rate.rows + output.rows) * rate.cols;
  const perRun = 1.4 * SAMPLES_PER_RUN * Math.min(output.rows, OUTPUTS_PER_SAMPLE);
  const equations =
    runs.length * perRun + 2 * response.frequencies.length * response.samples.inputSizes.length * output.rows;
  const samples = total(runs.map(({ expected }) => expected.rows));
  return (
    unknowns * equations * (Math.min(unknowns, equations) + 2 * rate.cols) +
    samples * (20 * rate.rows ** 3 + (perRun + 100) * rate.data.length)
  );
}

function localModel(model: Projected): LocalModel {
  const evaluator = evaluatorOf(model);
  const { states } = model;
  const both = stack(model.rate, model.output);
  const along = (signals: Matrix, features: Matrix): Matrix => {
    const jacobians = zeros(signals.rows, both.rows * states);
    rowsOf(signals).forEach((z, k) => {
      features.data.set(evaluator.features(z, z.subarray(states)), k * both.cols);
      const slopes = block(evaluator.slopes(), 0, 0, both.cols, states);
      multiply(both, slopes, { rows: both.rows, cols: states, data: rowOf(jacobians, k) });
    });
    return jacobians;
  };
  return { states, features: both.cols, along };
}
