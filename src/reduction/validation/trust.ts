import { operationCount } from '../../system/forms/cost';
import type { ReducedModel } from '../../system/forms/reduced-model';
import { isLinearSystem } from '../../system/system';
import type { Band } from '../matching/settings';
import { type Comparison, comparisonOf, type ReferenceRun } from './comparison';
import { hasManyCoordinates, isSearched } from './conditions';
import { audibleBand } from './frequency-response';
import { type Horizon, horizonOf } from './horizon';
import type { Conditions } from './inputs';
import { RUN_WORK } from './original-runs';
import { judgedTrials } from './own-trials';
import { isLinearOriginal, type Reference } from './reference';
import { probeRun, runOf } from './reference-runs';
import { isExcused, type WorstInputs } from './search/attempts';
import { worstInputs } from './search/worst-input';
import { fileTrials } from './variations';

/**
 * The multiples of the inputs at which a claim is tried, going up from their own size and going down. They are few and
 * round, as each takes a whole search.
 */
const LARGER = [1.5, 2, 3, 4];
const SMALLER = [1 / 2, 1 / 4, 1 / 10];
/**
 * Where the original runs away under inputs of their own size, a claim without that limit is tried at these. A smaller
 * one is no longer what the user asked for.
 */
const BELOW_RUNAWAY = [3 / 4, 1 / 2];
/** Other multiples are screened on this many of the hardest inputs, which are the likeliest to fail there too. */
const SCREENED = 3;
/**
 * Another multiple takes all runs of the original again, so it is tried only if those have taken less than half a
 * budget.
 */
const SWEEP_WORK = 5e10;
/**
 * Larger multiples are a bonus, worth a second or so. These bound the original's runs so far, and one evaluation of the
 * reduced model.
 */
const BONUS_WORK = { runs: 2e9, evaluation: 5000 };

/** The inputs on which a reduced model was found to stay within its tolerance. */
export interface Claim {
  /** The multiple of the conditions' ranges. */
  readonly scale: number;
  /** For how long from rest: the longest time for which a step was held, and a tone was followed or had settled. */
  readonly duration: number;
  /** What ends the claim, where it is not just the end of the runs. */
  readonly limit?: Horizon['cause'] | 'undefined' | 'inexact' | 'unsettled';
  /** With the limit `undefined`: the shortest run that ended because the original fails. */
  readonly failure?: number;
  /** The scale is below 1 only because the original runs away at 1. */
  readonly avoidsRunaway?: boolean;
}

/** A reduced model beside the original, on inputs of their own size and at other multiples. */
export interface Validation {
  /** On the reference's trials that are judged, as far as the original could be run on them. */
  readonly comparisons: readonly Comparison[];
  readonly worst: WorstInputs;
  /** The worst error at each multiple that was tried. Above the tolerance, it is that of the first input to fail. */
  readonly errors: ReadonlyMap<number, number>;
  readonly claim?: Claim;
  /** The part of the band that the claim covers. */
  readonly band: Band;
}

/** One model's way through the multiples. */
interface Sweep {
  readonly model: ReducedModel;
  readonly reference: Reference;
  readonly tolerance: number;
  readonly worst: WorstInputs;
  /** The runs that were worst at their own size. */
  readonly hardest: readonly ReferenceRun[];
  readonly errors: Map<number, number>;
}

/** The multiple of the ranges, beside 1, that the design also serves: the largest under which the original does not run away. */
export function scaleBelowRunaway(reference: Reference): number | undefined {
  if (reference.conditions.isDeclared || horizonOf(reference, 1).cause !== 'runaway') return undefined;
  return BELOW_RUNAWAY.find((scale) => !horizonOf(reference, scale).cause);
}

/** Whether a held input of the sign that the file's never take makes the original fail sooner than those last, as charging does a full battery. */
export function failsBeforeFileInputs(reference: Reference | undefined): boolean {
  const { oneSided = [], ranges = [] } = reference?.conditions ?? {};
  const duration = reference ? longestFileInput(reference.conditions) : 0;
  if (!reference || duration === 0 || reference.runs.work({ intervals: 200 }) > RUN_WORK.detail) return false;
  const signs = ranges.map((range, j) => (oneSided[j][0] !== range[0] ? -1 : Number(oneSided[j][1] !== range[1])));
  return (
    probeRun(reference, { shape: 'held', signs, level: 1, frequency: (2 * Math.PI) / duration }, 1)?.isCut === true
  );
}

function longestFileInput(conditions: Conditions): number {
  return Math.max(0, ...fileTrials(conditions).map(({ signal }) => signal.duration));
}

/** @param known what the design's last search for the worst input found */
export function validate(
  model: ReducedModel,
  reference: Reference,
  tolerance: number,
  known?: WorstInputs,
): Validation {
  const { conditions } = reference;
  const all = judgedRuns(reference, 1).map((run) => reference.compare(model, run));
  const comparisons = all.filter((comparison) => !isExcused(reference, comparison, tolerance));
  const own = Math.max(0, ...comparisons.map(({ error }) => error));
  const found =
    known ?? worstInputs(model, reference, { scale: 1, tolerance, enough: own < Infinity ? Number.MAX_VALUE : -1 });
  const excused = all.filter((comparison) => !comparisons.includes(comparison));
  const worst = { ...found, sensitive: [...new Set([...excused, ...found.sensitive])] };
  if (all.length === 0) return { comparisons, worst, errors: new Map(), band: conditions.band };

  const errors = new Map([[1, Math.max(own, worst.error)]]);
  const ranked = [...comparisons, ...worst.comparisons].sort((a, b) => b.error - a.error || 0);
  const hardest = ranked.slice(0, SCREENED).map(({ run }) => run);
  const claim = bestClaim({ model, reference, tolerance, worst, hardest, errors });
  const mayFade = claim && isSearched(conditions) && conditions.measure === 'relative' && !conditions.fields?.length;
  const band = mayFade
    ? audibleBand(model.space, reference.frequencyResponse(), conditions.band, 2 * tolerance)
    : conditions.band;
  return { comparisons, worst, errors, claim, band };
}

function judgedRuns(reference: Reference, scale: number): ReferenceRun[] {
  return judgedTrials(reference).flatMap((trial) => runOf(reference, trial, scale) ?? []);
}

/** Goes up from the inputs' own size while the tolerance holds, or else down until it does. */
function bestClaim(sweep: Sweep): Claim | undefined {
  const { model, reference, tolerance, worst, errors } = sweep;
  const { conditions } = reference;
  const atOwnSize = (errors.get(1) ?? Infinity) <= tolerance ? claimOf(reference, 1, worst, tolerance) : undefined;
  const isLinear = isLinearSystem(reference.original.system) && isLinearSystem(model.system());
  if (isLinear || reference.runs.spent > SWEEP_WORK) return atOwnSize;
  if (!atOwnSize) return passesScreen(sweep, SMALLER[SMALLER.length - 1]) ? firstClaim(sweep, SMALLER) : undefined;
  const lower = scaleBelowRunaway(reference);
  const belowRunaway = lower ? firstClaim(sweep, [lower]) : undefined;
  if (belowRunaway) return { ...belowRunaway, avoidsRunaway: true };
  const isOpenEnded =
    isSearched(conditions) && !conditions.isDeclared && (atOwnSize.limit ?? 'unsettled') === 'unsettled';
  const isQuick = reference.runs.spent <= BONUS_WORK.runs && operationCount(model.system()) <= BONUS_WORK.evaluation;
  // The design has seen no larger input, so a larger claim rests on the probes alone.
  if (!isOpenEnded || !isQuick || isLinearOriginal(reference) || hasManyCoordinates(conditions)) return atOwnSize;
  const failing = LARGER.findIndex((scale) => horizonOf(reference, scale).cause || !passesScreen(sweep, scale));
  const passing = failing < 0 ? LARGER : LARGER.slice(0, failing);
  // A larger amplitude is not worth a shorter claim.
  return firstClaim(sweep, passing.toReversed(), atOwnSize.duration) ?? atOwnSize;
}

/** The first of some multiples at which the whole search finds nothing, for at least so long. */
function firstClaim(sweep: Sweep, scales: readonly number[], duration = 0): Claim | undefined {
  const { model, reference, tolerance } = sweep;
  for (const scale of scales) {
    if (!passesScreen(sweep, scale) || !judgedRuns(reference, scale).every((run) => passes(sweep, scale, run)))
      continue;
    const found = worstInputs(model, reference, { scale, tolerance, enough: tolerance });
    const claim = note(sweep, scale, found.error) ? claimOf(reference, scale, found, tolerance) : undefined;
    if (claim && claim.duration >= duration) return claim;
  }
  return undefined;
}

function passesScreen(sweep: Sweep, scale: number): boolean {
  const { reference, worst, hardest } = sweep;
  if (isSearched(reference.conditions) && !note(sweep, scale, worst.frequency.error)) return false;
  return hardest.every(({ probe, trial }) => {
    const run = probe
      ? probeRun(reference, { ...probe, level: probe.level * scale }, scale)
      : runOf(reference, trial, scale);
    return run !== undefined && passes(sweep, scale, run);
  });
}

function passes(sweep: Sweep, scale: number, run: ReferenceRun): boolean {
  const comparison = comparisonOf(sweep.model.dynamics(), run);
  return isExcused(sweep.reference, comparison, sweep.tolerance) || note(sweep, scale, comparison.error);
}

/** Records an error, and tells whether it is within the tolerance. */
function note({ errors, tolerance }: Sweep, scale: number, error: number): boolean {
  errors.set(scale, Math.max(errors.get(scale) ?? 0, error));
  return error <= tolerance;
}

function claimOf(reference: Reference, scale: number, { comparisons, beyond }: WorstInputs, tolerance: number): Claim {
  const { conditions } = reference;
  if (conditions.judge === 'given') return { scale, duration: longestFileInput(conditions) };
  const all = [...comparisons, ...beyond];
  const durations = (isCounted: (comparison: Comparison) => boolean): number[] =>
    all.filter(isCounted).map(({ run }) => run.signal.duration);
  const period = (2 * Math.PI) / conditions.band[0];
  const firstMiss = Math.min(...durations(({ error }) => error > tolerance));
  // A step on which the original fails was followed for as long as there is anything to follow.
  const held = all.flatMap(({ run }) =>
    run.probe?.shape !== 'held' ? [] : Math.max(run.signal.duration, run.isCut ? period : 0),
  );
  const longest = Math.max(0, ...(held.length > 0 ? held : durations(() => true)).filter((time) => time < firstMiss));
  const missesTone = all.some(({ run, error }) => run.probe?.isLong && error > tolerance);
  const failure = Math.min(...durations(({ run }) => run.isCut));
  const horizon = horizonOf(reference, scale);
  const ends: Omit<Claim, 'scale'>[] = [
    { duration: Math.max(failure, Math.min(longestFileInput(conditions), longest)), limit: 'undefined', failure },
    { duration: horizon.duration, limit: horizon.cause },
    { duration: missesTone ? period : longest || period, limit: firstMiss < Infinity ? 'inexact' : undefined },
    { duration: Math.min(...durations(({ run }) => isUnsettled(run))), limit: 'unsettled' },
  ];
  return { scale, ...ends.reduce((first, end) => (end.duration < first.duration ? end : first)) };
}

function isUnsettled({ probe, signal, isCut }: ReferenceRun): boolean {
  return probe?.isLong === true && !isCut && signal.duration < (probe.settling ?? 0);
}

/** All on which both models were compared at the inputs' own size. */
export function comparedRuns({ comparisons, worst }: Validation): ReferenceRun[] {
  return [...new Set([...comparisons, ...worst.comparisons, ...worst.beyond].map(({ run }) => run))];
}
