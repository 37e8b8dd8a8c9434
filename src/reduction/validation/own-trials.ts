import { integers } from '../../numerics/grids';
import { scaledSignal } from '../../system/runs/simulate';
import { isJudged } from './conditions';
import { type Experiment, experimentOf } from './experiment';
import { settlingTime, unstableHorizon } from './horizon';
import type { Conditions, Trial } from './inputs';
import { atParameters, parameterCorners } from './parameters';
import { pointsOf } from './points';
import { perReference, type Reference } from './reference';
import { middleTones, mixedTrials } from './trials';
import { fileTrials, variationOf } from './variations';

/**
 * A mixed input that the original cannot bear is halved this often before it is given up. Smaller, it would say nothing
 * of the claim.
 */
const HALVINGS = 3;
/** The seeds of the mixed inputs that only the search for the worst one sees. The design draws on lower ones. */
const MIXED_SETS = [3, 4];
/**
 * For each of the file's inputs, so many like it are in the design, and so many more are held out of it. Those cost no
 * tuning, so there are more of them.
 */
const VARIATIONS = { fitted: 4, heldOut: 8, most: 40 };
/**
 * An output may be this many times smaller than its terms before it uses up the margin in the integrator's tolerance.
 * That is tightened by this factor at most, which takes five times the steps.
 */
const CANCELLING = { harmless: 10, tightest: 1e-3 };
/**
 * The generator's input is run for at most this many of its usual durations, so that the model can settle. Each costs a
 * whole run.
 */
const MOST_WINDOWS = 4;

/** The tool's own inputs that are always shown, and last one that is held out of the design. */
export function ownTrials(conditions: Conditions): Trial[] {
  if (conditions.judge !== 'given')
    return [...mixedTrials(conditions, 0), { ...middleTones(conditions, 0), source: 'held-out' }];
  const count = variationCount(conditions, VARIATIONS.fitted);
  const fitted = integers(0, count - 1).map((seed) => variationOf(conditions, seed));
  return [...fitted, { ...variationOf(conditions, count), source: 'held-out' }];
}

/** How long those and the given ones last. */
export function longestTrial(conditions: Conditions): number {
  return Math.max(...[...conditions.given, ...ownTrials(conditions)].map(({ signal }) => signal.duration));
}

/** The given inputs and then the tool's own, as far as the original bears them. */
export const trialsOf = perReference((reference): readonly Trial[] => {
  const { conditions, runs } = reference;
  const given = conditions.given.map((trial) => beforeInstability(reference, trial));
  for (const trial of given) runs.recorded(experimentFor(reference, trial));
  return [
    ...given,
    ...ownTrials(conditions).map((trial) => halvedUntilBounded(reference, beforeInstability(reference, trial))),
  ];
});

/** Those of them that the verdict rests on. */
export function judgedTrials(reference: Reference): readonly Trial[] {
  const { conditions } = reference;
  return conditions.judge === 'steady'
    ? settlingTrials(reference)
    : trialsOf(reference).filter((trial) => isJudged(trial, conditions));
}

/** Mixed inputs that the design does not start with. */
export const unseenTrials = perReference((reference): readonly Trial[] => {
  const { conditions } = reference;
  if (conditions.judge === 'steady') return [];
  const first = variationCount(conditions, VARIATIONS.fitted) + 1;
  const further =
    conditions.judge === 'given'
      ? integers(first, first + variationCount(conditions, VARIATIONS.heldOut)).map((seed) =>
          variationOf(conditions, seed),
        )
      : MIXED_SETS.map((seed) => middleTones(conditions, seed));
  const heldOut = trialsOf(reference).filter(({ source }) => source === 'held-out');
  return [...heldOut, ...further.map((trial) => beforeInstability(reference, trial))];
});

/** The generator's input, also at the corners of the params, counted once the original has settled. */
const settlingTrials = perReference((reference): readonly Trial[] => {
  const { settled, parameters, given } = reference.conditions;
  if (!settled) return [];
  const windows = Math.min(MOST_WINDOWS, 1 + Math.ceil(settlingTime(reference.poles) / given[0].signal.duration));
  const signal = settled(windows);
  if (!signal) return [];
  const trial: Trial = { name: 'generator, after its transient', source: 'probe', signal, transient: 1 - 1 / windows };
  const all = [trial, ...parameterCorners(parameters).map((values) => atParameters(trial, parameters, values))];
  for (const each of all) reference.runs.recorded(experimentFor(reference, each));
  return all;
});

export const experimentFor = perReference((reference, trial: Trial): Experiment => {
  const experiment = experimentOf(trial, reference.original, reference.conditions);
  return { ...experiment, tolerance: tighteningOf(reference) * experiment.tolerance };
});

/**
 * The factor on the integrator's tolerance, which is for the states. It is below 1 where a response is a small difference
 * of large states, as a shaft's twist is, or is small beside the move that the params give the operating point.
 */
export const tighteningOf = perReference((reference): number => {
  const { terms, samples } = reference.frequencyResponse();
  const moves = pointsOf(reference).map(({ offset }) => offset);
  const shares = samples.outputSizes.map(
    (size, i) => size / Math.max(terms[i] / CANCELLING.harmless, ...moves.map((offset) => Math.abs(offset[i]))) || 1,
  );
  return Math.min(1, Math.max(CANCELLING.tightest, Math.min(...shares)));
});

export function cutTo(trial: Trial, duration: number): Trial {
  const { signal } = trial;
  return { ...trial, signal: { ...signal, duration, jumps: signal.jumps.filter((t) => t < duration) } };
}

function variationCount(conditions: Conditions, each: number): number {
  return Math.min(VARIATIONS.most, each * fileTrials(conditions).length);
}

function beforeInstability({ poles }: Reference, trial: Trial): Trial {
  const unstable = unstableHorizon(poles);
  return unstable && trial.source !== 'file' ? cutTo(trial, Math.min(trial.signal.duration, unstable.duration)) : trial;
}

function halvedUntilBounded(reference: Reference, trial: Trial): Trial {
  for (let halvings = 0; halvings <= HALVINGS; halvings++) {
    const name = `${trial.name}, at 1/${2 ** halvings} of the size`;
    const halved = halvings === 0 ? trial : { ...trial, name, signal: scaledSignal(trial.signal, 0.5 ** halvings) };
    if (reference.runs.recorded(experimentFor(reference, halved))?.ending !== 'blew-up') return halved;
  }
  return trial;
}
