import { type Complex, modulus } from '../../numerics/complex';
import { cached, once, perObject } from '../../numerics/lazy';
import type { ReducedModel } from '../../system/forms/reduced-model';
import { isLinearBut, isLinearSystem } from '../../system/system';
import { type Comparison, comparisonOf, type ReferenceRun, rootMeanSquares } from './comparison';
import { experimentOf } from './experiment';
import { type FrequencyResponse, frequencyResponseOf } from './frequency-response';
import type { Conditions } from './inputs';
import type { Original } from './original';
import { OriginalRuns, RUN_WORK, type RunLimits } from './original-runs';
import type { SecondCore } from './run-job';

/**
 * No step is held for more than this many of the band's longest periods. Each decade takes further runs, and slower
 * states lie far outside what the user asked for.
 */
const LONGEST_HOLD = 1000;

/** A linear response is seldom below this share of the whole one, unless the response starts at degree 2. */
const NONLINEAR_SHARE = 0.03;

/** The original under some conditions. All that is computed of it is computed once, through `perReference`. */
export interface Reference {
  readonly conditions: Conditions;
  readonly original: Original;
  /** As far as they are known, rightmost first. */
  readonly poles: readonly Complex[];
  readonly frequencyResponse: () => FrequencyResponse;
  readonly runs: OriginalRuns;
  /** The longest time for which an input is followed. */
  readonly longestHold: number;
  readonly secondCore?: SecondCore;
  /** Runs a reduced model beside a run of the original. */
  readonly compare: (model: ReducedModel, run: ReferenceRun) => Comparison;
  /** Of the modal model that stands in for a linear original: its poles that do not decay, and its Hankel singular values. */
  readonly linear?: { order: number; error: number; kept: number; hankel: readonly number[] };
}

export function referenceOf(
  original: Original,
  conditions: Conditions,
  poles: readonly Complex[],
  { limits, secondCore }: { limits: RunLimits; secondCore?: SecondCore },
): Reference {
  const period = (2 * Math.PI) / conditions.band[0];
  const runs = new OriginalRuns(original, limits);
  return {
    conditions,
    original,
    poles,
    frequencyResponse: once(() =>
      frequencyResponseOf(original.system, conditions, poles, leastSizes(original, conditions, runs)),
    ),
    runs,
    // A longer step would reach the states that a part leaves out, and under one an integrator only drifts on.
    longestHold: original.isPart || poles.some((pole) => modulus(pole) === 0) ? period : LONGEST_HOLD * period,
    secondCore,
    compare: (model, run) => comparisonOf(model.dynamics(), run),
  };
}

/** A share of each output's response to the generator, which stands in where the linear response is far smaller, or none. */
function leastSizes(original: Original, conditions: Conditions, runs: OriginalRuns): number[] {
  const [trial] = conditions.given;
  if (!trial || isLinearSystem(original.system) || runs.work(trial.signal) > RUN_WORK.detail) return [];
  const run = runs.response(experimentOf(trial, original, conditions));
  return run?.ending === 'finished' ? rootMeanSquares(run.outputs).map((size) => NONLINEAR_SHARE * size) : [];
}

/** A function of a reference, computed once for each argument, or for each key that the argument gives. */
export function perReference<Value, Argument = void>(
  compute: (reference: Reference, argument: Argument) => Value,
  keyOf: (argument: Argument) => unknown = (argument) => argument,
): (reference: Reference, argument: Argument) => Value {
  const storeOf = perObject<OriginalRuns, Map<unknown, Value>>(() => new Map());
  return (reference, argument) => cached(storeOf(reference.runs), keyOf(argument), () => compute(reference, argument));
}

/** Whether the original is linear at each value of its params, so that its response cannot jump, and scales with the input. */
export function isLinearOriginal({ original: { system }, conditions: { parameters } }: Reference): boolean {
  return [system.rate, system.output].every((form) => isLinearBut(system, parameters.length, form));
}
