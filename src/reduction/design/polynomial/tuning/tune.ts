import {
  beside,
  type Matrix,
  multiply,
  norm,
  rowOf,
  scaled,
  setBlock,
  transpose,
} from '../../../../numerics/dense/matrix';
import { withZeros } from '../../../../numerics/dense/resident';
import { constrainedFit } from '../../../../numerics/fit/constrained';
import { dampedSolver } from '../../../../numerics/fit/damped';
import { integers, total } from '../../../../numerics/grids';
import { monomialRows } from '../../../../series/monomials';
import { type Polynomial, polynomialJacobians, stateSpaceOf } from '../../../../system/forms/polynomial';
import { polynomialDynamics } from '../../../../system/runs/dense-dynamics';
import { equationsOf, shortfall } from '../../../matching/correction';
import { metricOf } from '../../../matching/higher-degree';
import { mayHavePoles } from '../../../matching/match';
import { reducedSteadyState, SLACK } from '../../../matching/refinement';
import type { Specification } from '../../../matching/specification';
import { typicalSignals } from '../../../matching/spectrum';
import { outputSizes } from '../../../moments/target';
import type { ReferenceRun } from '../../../validation/comparison';
import { frequencyError, type FrequencyResponse } from '../../../validation/frequency-response';
import { type FrequencyEquation, frequencyEquations } from '../../frequency-sensitivity';
import { type LocalModel, OUTPUTS_PER_SAMPLE, runSensitivity, sampledErrors } from '../../run-sensitivity';
import {
  fittedSamples,
  importanceOf,
  meritOf,
  SAMPLES_PER_RUN,
  trajectoriesOf,
  type Trajectory,
  worstOutput,
} from '../../trajectory';
import { momentSensitivity } from './moment-sensitivity';
import {
  changed,
  parameterCount,
  type Parameters,
  parametersOf,
  pickParameters,
  placesAmong,
  tunedDegree,
} from './parameters';

/**
 * The first damping, in units of the square root of the error, and its factors after a step that helped and one that
 * did not. A polynomial blows up more easily than a projected model, so its steps are more cautious.
 */
const FIRST_DAMPING = 0.6;
const EASED = 1 / 2;
const TIGHTENED = 4;
/** Of conjugate gradients. Stopping this early leaves alone the directions that the runs hardly see. */
const ITERATIONS = 24;
/** A start need not match, but its moments must be no further off than this for Newton's method to bring them in. */
const FARTHEST_START = 0.5;
/** Newton's method, where it converges, has all digits after so many steps. */
const MAX_RESTORATIONS = 7;
/** Tuning ends after this many steps in a row that did not help, when the damping has grown 64-fold. */
const FAILURES = 3;

/**
 * Spends the freedom that the match leaves on the error from rest. Each step is one of Gauss–Newton on the runs, within
 * the changes that keep the moments to first order, followed by Newton's method to restore them in full.
 * Yields matched models, each better than the last, with their worst error.
 */
export function* tunePolynomial(
  start: Polynomial,
  spec: Specification,
  runs: readonly ReferenceRun[],
  response: FrequencyResponse,
): Generator<{ model: Polynomial; error: number }> {
  const { degree } = spec.settings;
  const measured = (model: Polynomial, cutoff: number) => {
    const trajectories = trajectoriesOf(polynomialDynamics(model), runs, cutoff);
    const errors = [frequencyError(stateSpaceOf(model), response).error, ...(trajectories ?? []).map(worstOutput)];
    return trajectories && { model, trajectories, merit: meritOf(errors), error: Math.max(...errors) };
  };
  type Measured = NonNullable<ReturnType<typeof measured>>;
  const distance = norm(shortfallOf(start, spec, degree)?.missing ?? Float64Array.of(Infinity));
  let now = distance <= FARTHEST_START ? measured(start, Infinity) : undefined;
  if (!now) return;
  const typical = typicalSignals(stateSpaceOf(start), spec.samples);
  const alongRuns = now.trajectories.map(({ signals }) =>
    scaled(transpose(signals), Math.sqrt(2 / runs.length / signals.rows)),
  );
  const metric = metricOf(start, beside(typical, ...alongRuns));
  let parameters = parametersOf(start, spec, metric);
  let [damping, toBeat] = [FIRST_DAMPING, isMet(distance, degree) ? now.merit : Infinity];

  for (let failures = 0; failures < FAILURES && parameters.count > 0;) {
    const { model, trajectories }: Measured = now;
    const off = shortfallOf(model, spec, parameters.basis.degree);
    if (!off) return;
    const constraint = off.sensitivity(parameters);
    const least = isMet(norm(off.missing), degree)
      ? new Float64Array(parameters.count)
      : dampedSolver(constraint)(off.missing, SLACK);
    const linear = frequencyEquations(stateSpaceOf(model), response);
    // A step that fails is tried again from the same equations, with more damping.
    const next: Measured | undefined = withErrorEquations(model, parameters, trajectories, linear, (matrix, errors) => {
      for (; failures++ < FAILURES; damping *= TIGHTENED) {
        const change = constrainedFit(matrix, errors, constraint, least, damping * Math.sqrt(norm(errors)), ITERATIONS);
        const matched = restored(changed(model, parameters, change), spec, parameters);
        if (!matched && parameters.movesPoles) break;
        const tried = matched && measured(matched, toBeat);
        if (tried && tried.merit < toBeat) return tried;
      }
      return undefined;
    });
    if (next) {
      yield next;
      [now, toBeat, damping, failures] = [next, next.merit, damping * EASED, 0];
    } else if (failures < FAILURES) {
      // The moments depend steeply on a pole that lies near a matched frequency, and hardly curve in the rest.
      parameters = parametersOf(model, spec, metric, true);
    }
  }
}

/** The floating-point operations of one step, roughly. */
export function tuningWork(model: Polynomial, spec: Specification, runs: readonly ReferenceRun[]): number {
  const outputs = model.output[1].rows;
  const parameters = parameterCount(model, spec);
  const equations = outputs * spec.target.drive.basis.first[tunedDegree(model, spec) + 1];
  const samples = total(runs.map(({ expected }) => expected.rows));
  const fitting = 4 * ITERATIONS * Math.min(outputs, OUTPUTS_PER_SAMPLE) * runs.length * 1.4 * SAMPLES_PER_RUN;
  return parameters * (fitting + samples * 40 + 12 * equations ** 2) + 5000 * samples;
}

/** The errors of the runs and of the frequency response, with how they change with each parameter. */
function withErrorEquations<T>(
  model: Polynomial,
  parameters: Parameters,
  trajectories: readonly Trajectory[],
  linear: readonly FrequencyEquation[],
  use: (matrix: Matrix, errors: Float64Array) => T,
): T {
  const { allowed, linearWhiten, places, units } = parameters;
  const worst = Math.max(...trajectories.map(worstOutput));
  const samples = trajectories.map((each) => fittedSamples(each, importanceOf(each, worst)));
  const errors = [
    ...trajectories.flatMap((each, k) => sampledErrors(each, samples[k])),
    ...linear.map(({ error }) => error),
  ];
  const linearPlaces = placesAmong(allowed, linearWhiten.rows);
  const local = localModel(model, parameters);
  return withZeros(errors.length, parameters.count, (matrix) => {
    let next = 0;
    const write = (slopes: Float64Array, among: Int32Array): void =>
      pickParameters(among, units, slopes, 1, rowOf(matrix, next++));
    trajectories.forEach((each, k) => runSensitivity(local, each, samples[k], (row) => write(row, places)));
    const toFeatures = transpose(linearWhiten);
    for (const { slopes } of linear) write(multiply(slopes, toFeatures).data, linearPlaces);
    return use(matrix, Float64Array.from(errors));
  });
}

/** Its features lack their weights. */
function localModel(model: Polynomial, { basis, whiten, linearWhiten }: Parameters): LocalModel {
  const jacobiansAt = polynomialJacobians(model);
  const along = (signals: Matrix, features: Matrix): Matrix => {
    monomialRows(basis, multiply(signals, transpose(whiten)), features, 1);
    setBlock(features, multiply(signals, transpose(linearWhiten)));
    return jacobiansAt(signals);
  };
  return { states: model.states, features: basis.count - 1, along };
}

/** Newton's method on the parameters, until the moments match. */
export function restored(start: Polynomial, spec: Specification, parameters: Parameters): Polynomial | undefined {
  const { degree } = parameters.basis;
  for (let round = 0, model = start, last = Infinity; round < MAX_RESTORATIONS; round++) {
    const off = shortfallOf(model, spec, degree);
    if (!off) return undefined;
    if (isMet(norm(off.missing), degree)) return model;
    const least = dampedSolver(off.sensitivity(parameters))(off.missing, SLACK);
    if (!(norm(least) < last)) return undefined;
    [model, last] = [changed(model, parameters, least), norm(least)];
  }
  return undefined;
}

function isMet(shortfall: number, degree: number): boolean {
  return shortfall <= 2 * SLACK * Math.sqrt(degree);
}

/** How far the moments up to a degree are off. Undefined for a model that is not stable. */
function shortfallOf(model: Polynomial, spec: Specification, degree: number) {
  const { target } = spec;
  const { drive } = target;
  const state = mayHavePoles(stateSpaceOf(model).a, spec) ? reducedSteadyState(model, drive, degree) : undefined;
  if (!state) return undefined;
  const shapes = integers(1, degree).map((l) => ({ drive, degree: l, sizes: outputSizes(target, l) }));
  const missing = Float64Array.from(shapes.flatMap((shape) => [...shortfall(shape, target.modal, state.outputs)]));
  return {
    missing,
    sensitivity: (parameters: Parameters) =>
      momentSensitivity(model, state, drive, parameters, shapes.flatMap(equationsOf)),
  };
}
