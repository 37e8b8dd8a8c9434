import { constrainedFit } from '../../../numerics/constrained-fit';
import { type DampedSolve, dampedSolver } from '../../../numerics/damped-solve';
import { integers, total } from '../../../numerics/grids';
import { beside, type Matrix, norm, rowsOf, scaled, transpose, zeros } from '../../../numerics/matrix';
import { polynomialDynamics } from '../../../system/dynamics';
import { type Polynomial, stateSpaceOf } from '../../../system/polynomial';
import { equationsOf, shortfall } from '../../matching/correction';
import { metricOf } from '../../matching/higher-degree';
import { isHurwitz } from '../../matching/match';
import { reducedSteadyState, SLACK } from '../../matching/refinement';
import type { Specification } from '../../matching/specification';
import { typicalSignals } from '../../matching/spectrum';
import { outputSizes } from '../../moments/target';
import type { ReferenceRun } from '../../validation/comparison';
import { momentSensitivity } from './moment-sensitivity';
import { changed, parameterCount, type Parameters, parametersOf, tunedDegree } from './parameters';
import { fittedSamples, type Trajectory, trajectoryOf, writeRunSensitivity } from './run-sensitivity';

/** The first damping, in units of the square root of the error; its factors after a step that helped, and that did not. */
const FIRST_DAMPING = 0.6;
const EASED = 1 / 2;
const TIGHTENED = 4;
const ITERATIONS = 24;
const SAMPLES_PER_RUN = 40;
/** A start need not match, but its moments must be no further off than this for Newton's method to bring them in. */
const FARTHEST_START = 0.5;
const MAX_RESTORATIONS = 7;
/** After a change this small, the sensitivity of the moments is not computed again. */
const SAME_SENSITIVITY = 2e-4;
/** The runs' errors are added up to this power, so that the worst counts most. */
const NORM = 3;
/** Tuning ends after a step that leaves more than this share of the error. */
const STALLED = 0.8;
/** The weight of the linear response across the spectrum, beside the runs, in what counts as a typical z. */
const SPECTRUM_WEIGHT = 1;

/**
 * Spends the freedom that the match leaves on the error from rest. Each step is one of Gauss–Newton on the runs, within
 * the changes that keep the moments to first order, followed by Newton's method to restore them in full.
 * Yields matched models, each better than the last, with their error on each benchmark.
 */
export function* tune(
  start: Polynomial,
  spec: Specification,
  benchmarks: readonly ReferenceRun[],
  steps: number,
): Generator<{ model: Polynomial; errors: number[] }> {
  const { degree } = spec.settings;
  const distance = norm(shortfallOf(start, spec, degree)?.missing ?? Float64Array.of(Infinity));
  let model = start;
  let runs = distance <= FARTHEST_START ? runsOf(model, benchmarks) : [];
  if (runs.length === 0) return;
  const weight = (run: Trajectory): number => Math.sqrt(2 / runs.length / run.signals.rows);
  const linear = scaled(typicalSignals(stateSpaceOf(model), spec.samples), SPECTRUM_WEIGHT);
  const metric = metricOf(model, beside(linear, ...runs.map((run) => scaled(transpose(run.signals), weight(run)))));
  let parameters = parametersOf(model, spec, metric);
  let [damping, toBeat] = [FIRST_DAMPING, isMet(distance, degree) ? meritOf(runs, benchmarks) : Infinity];

  for (let step = 0; step < steps && parameters.count > 0; step++) {
    const off = shortfallOf(model, spec, parameters.basis.degree);
    if (!off) return;
    const constraint = off.sensitivity(parameters);
    const { matrix, errors } = runEquations(model, parameters, runs);
    const least = isMet(norm(off.missing), degree)
      ? new Float64Array(parameters.count)
      : dampedSolver(constraint)(off.missing, SLACK);
    const change = constrainedFit(matrix, errors, constraint, least, damping * Math.sqrt(norm(errors)), ITERATIONS);
    const next = restored(changed(model, parameters, change), spec, parameters);
    const nextRuns = next ? runsOf(next, benchmarks) : [];
    const merit = meritOf(nextRuns, benchmarks);
    if (next && merit < toBeat) {
      yield { model: next, errors: nextRuns.map(worstOutput) };
      if (merit > STALLED * toBeat) return;
      [model, runs, toBeat, damping] = [next, nextRuns, merit, damping * EASED];
    } else if (!next && parameters.movesPoles) {
      // The moments depend steeply on a pole that lies near a matched frequency, and hardly curve in the rest.
      parameters = parametersOf(model, { ...spec, settings: { ...spec.settings, a: stateSpaceOf(model).a } }, metric);
    } else {
      damping *= TIGHTENED;
    }
  }
}

/** The floating-point operations of one step, roughly. */
export function tuningWork(model: Polynomial, spec: Specification, benchmarks: readonly ReferenceRun[]): number {
  const outputs = model.output[1].rows;
  const parameters = parameterCount(model, spec);
  const equations = outputs * spec.target.drive.basis.first[tunedDegree(model, spec) + 1];
  const samples = total(benchmarks.map(({ expected }) => expected.rows));
  const fitting = 4 * ITERATIONS * outputs * benchmarks.length * 1.4 * SAMPLES_PER_RUN;
  return parameters * (fitting + samples * (20 + 2 * outputs * model.states) + 12 * equations ** 2) + 5000 * samples;
}

function runsOf(model: Polynomial, benchmarks: readonly ReferenceRun[]): Trajectory[] {
  const dynamics = polynomialDynamics(model);
  return benchmarks.flatMap((benchmark) => trajectoryOf(dynamics, benchmark) ?? []);
}

function worstOutput({ errors }: Trajectory): number {
  return Math.max(...rowsOf(transpose(errors)).map(norm));
}

/** A mean of the runs' errors that leans to the worst. */
function meritOf(runs: readonly Trajectory[], benchmarks: readonly ReferenceRun[]): number {
  return runs.length < benchmarks.length
    ? Infinity
    : total(runs.map(({ errors }) => norm(errors.data) ** NORM)) ** (1 / NORM);
}

function runEquations(
  model: Polynomial,
  parameters: Parameters,
  runs: readonly Trajectory[],
): { matrix: Matrix; errors: Float64Array } {
  const worst = Math.max(...runs.map(({ errors }) => norm(errors.data)));
  const samples = runs.map((run) => fittedSamples(run, SAMPLES_PER_RUN, (norm(run.errors.data) / worst) ** (NORM - 2)));
  const outputs = model.output[1].rows;
  const rows = outputs * total(samples.map(({ size }) => size));
  const equations = { matrix: zeros(rows, parameters.count), errors: new Float64Array(rows) };
  let firstRow = 0;
  runs.forEach((run, k) => {
    writeRunSensitivity(model, parameters, run, samples[k], equations, firstRow);
    firstRow += outputs * samples[k].size;
  });
  return equations;
}

function restored(start: Polynomial, spec: Specification, parameters: Parameters): Polynomial | undefined {
  const { degree } = parameters.basis;
  let solve: DampedSolve | undefined;
  for (let round = 0, model = start, last = Infinity; round < MAX_RESTORATIONS; round++) {
    const off = shortfallOf(model, spec, degree);
    if (!off) return undefined;
    if (isMet(norm(off.missing), degree)) return model;
    if (!solve || last > SAME_SENSITIVITY) solve = dampedSolver(off.sensitivity(parameters));
    const least = solve(off.missing, SLACK);
    if (!(norm(least) < last)) return undefined;
    [model, last] = [changed(model, parameters, least), norm(least)];
  }
  return undefined;
}

function isMet(shortfall: number, degree: number): boolean {
  return shortfall <= 2 * SLACK * Math.sqrt(degree);
}

/** How far the moments up to a degree are off. Undefined for a model that is not stable. */
function shortfallOf(model: Polynomial, { target }: Specification, degree: number) {
  const { drive } = target;
  const state = isHurwitz(stateSpaceOf(model).a) ? reducedSteadyState(model, drive, degree) : undefined;
  if (!state) return undefined;
  const shapes = integers(1, degree).map((l) => ({ drive, degree: l, sizes: outputSizes(target, l) }));
  const missing = Float64Array.from(shapes.flatMap((shape) => [...shortfall(shape, target.modal, state.outputs)]));
  return {
    missing,
    sensitivity: (parameters: Parameters) =>
      momentSensitivity(model, state, drive, parameters, shapes.flatMap(equationsOf)),
  };
}
