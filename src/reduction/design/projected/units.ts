import { eigenvalues } from '../../../numerics/dense/eigenvalues';
import { shiftedDivide } from '../../../numerics/dense/inverse';
import {
  beside,
  block,
  columnOf,
  fromRows,
  identity,
  type Matrix,
  multiply,
  peak,
  plus,
  rowOf,
  rowRange,
  rowsOf,
  scaled,
  scaleInPlace,
  stack,
  tabulate,
  transpose,
} from '../../../numerics/dense/matrix';
import type { Specification } from '../../matching/specification';
import { typicalSignals, whitening } from '../../matching/spectrum';
import { type Trajectory, weightOf } from '../trajectory';
import { evaluatorOf, linearisation, slopesAtRest } from './evaluate';
import { inputDependence, type Projected } from './model';

/** Features that the others predict to within this share are too poorly known to be changed much. */
const LEAST_NOVELTY = 1e-3;
/** The units need only rough sizes. */
const POINTS_PER_RUN = 30;

/** The coefficients that tuning may change, in units in which a small step is a small change. */
export interface Units {
  /** From the slopes on [rate; output], row after row, to those on the parameters. */
  readonly reduce: (slopes: Float64Array) => Float64Array;
  readonly changed: (model: Projected, step: Float64Array) => Projected;
}

/**
 * A parameter multiplies a whitened feature. In the output, 1 is the output's usual size. In the state equation, 1
 * moves the whitened state by about 1, so a slow or resonant mode is changed as gently as a fast one.
 * The state equation takes no term that it does not have, and the output none that holds u without feedthrough.
 */
export function unitsOf(
  start: Projected,
  trajectories: readonly Trajectory[],
  { samples, settings, parameters }: Specification,
): Units {
  const { states, inputs, rate, output } = start;
  const evaluator = evaluatorOf(start);
  const fromRuns = trajectories.flatMap(({ signals, run }) => {
    const stride = Math.ceil(signals.rows / POINTS_PER_RUN);
    const chosen = rowsOf(signals).filter((_, k) => k % stride === 1 % stride);
    const weight = weightOf(run, samples) / Math.sqrt(chosen.length * trajectories.length);
    return chosen.map((z) => scaleInPlace(evaluator.features(z, z.subarray(states)).slice(), weight));
  });
  const space = linearisation(start);
  const typical = beside(
    transpose(fromRows(fromRuns, rate.cols)),
    multiply(slopesAtRest(start), typicalSignals(space, samples)),
  );
  const holdsInput = inputDependence(start, parameters);
  const whitened = (isKept: (feature: number) => boolean): Matrix => {
    const picked = fromRows(
      rowsOf(identity(rate.cols)).filter((_, j) => isKept(j)),
      rate.cols,
    );
    return multiply(whitening(multiply(picked, typical), LEAST_NOVELTY), picked);
  };
  const { rows: fixedRows = [], features: unused = [] } = start.fixed ?? {};
  const ofRate = whitened((j) => (j < states + inputs || peak(columnOf(rate, j)) > 0) && !unused.includes(j));
  const ofOutput = whitened((j) => (settings.feedthrough || !holdsInput[j]) && !unused.includes(j));

  // How a term in the state equation moves the whitened state: at rest across the band, and at the end of each run.
  const whiten = whitening(rowRange(typical, 0, states), LEAST_NOVELTY);
  const longest = Math.max(0, ...trajectories.map(({ run }) => run.signal.duration));
  const resonances = (eigenvalues(space.a) ?? []).filter(({ im }) => im > 0).map(({ im }) => ({ re: 1 / longest, im }));
  const responses = [
    ...[...samples.points.filter((_, k) => k % 4 === 0), ...resonances].map((s) =>
      shiftedDivide(space.a, s, identity(states)),
    ),
    ...trajectories.map(({ signals, run }) => {
      const z = rowOf(signals, signals.rows - 1);
      evaluator.features(z, z.subarray(states));
      const jacobian = block(multiply(rate, evaluator.slopes()), 0, 0, states, states);
      return shiftedDivide(jacobian, { re: 1 / run.signal.duration, im: 1 / run.signal.duration }, identity(states));
    }),
  ].flatMap(({ re, im }) => [re, im].map((part) => multiply(whiten, part)));
  const effects = scaled(
    stack(...responses.filter(({ data }) => peak(data) < Infinity)),
    Math.sqrt(2 / responses.length),
  );
  const tuned = fromRows(
    rowsOf(identity(states)).filter((_, i) => !fixedRows.includes(i)),
    states,
  );
  const ofRows = multiply(whitening(multiply(tuned, transpose(effects))), tuned);

  const onRate = ofRows.rows * ofRate.rows;
  const outputSizes = tabulate(output.rows, output.rows, (i, j) => (i === j ? samples.outputSizes[i] : 0));
  const [rateFeatures, outputFeatures] = [ofRate, ofOutput].map(transpose);
  return {
    reduce(slopes) {
      const out = new Float64Array(onRate + output.rows * ofOutput.rows);
      out.set(multiply(multiply(ofRows, { ...rate, data: slopes }), rateFeatures).data);
      const onOutput = multiply({ ...output, data: slopes.subarray(rate.data.length) }, outputFeatures);
      out.set(multiply(outputSizes, onOutput).data, onRate);
      return out;
    },
    changed(model, step) {
      const inRate = multiply(transpose(ofRows), { rows: ofRows.rows, cols: ofRate.rows, data: step });
      const inOutput = multiply(outputSizes, { rows: output.rows, cols: ofOutput.rows, data: step.subarray(onRate) });
      return {
        ...model,
        rate: plus(model.rate, multiply(inRate, ofRate)),
        output: plus(model.output, multiply(inOutput, ofOutput)),
      };
    },
  };
}
