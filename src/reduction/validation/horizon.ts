import type { Complex } from '../../numerics/complex';
import { peak } from '../../numerics/dense/matrix';
import type { Dynamics } from '../../system/runs/dynamics';
import { type RunOptions, type Signal, simulate } from '../../system/runs/simulate';
import { isLinearSystem } from '../../system/system';
import { isSearched } from './conditions';
import { heldEquilibrium } from './equilibria';
import { experimentOf } from './experiment';
import type { Probe } from './inputs';
import type { Original } from './original';
import { RUN_WORK } from './original-runs';
import { parameterCorners } from './parameters';
import { probeTrial } from './probes';
import { perReference } from './reference';
import { bothSigns, corners } from './signs';
import { PROBE_TOLERANCE } from './trials';

/** A mode has died out after this many time constants, when less than the usual tolerance is left of it. */
const TIME_CONSTANTS = 5;
/**
 * An unstable model is followed while its fastest mode grows by e to this power. By then it has magnified every error
 * twentyfold.
 */
const GROWTH = 3;
/**
 * A model that has lost its equilibrium has run away when its state is this multiple of its linear part's: clearly
 * beyond it, and well before it blows up.
 */
const RUNAWAY = 1.5;
/** A runaway at the first span's end still lies some samples into the next. */
const SPAN_RATIO = 30;
/** Enough to grow to the longest span, and to shrink from it again. */
const MOST_PASSES = 10;

/** How long the tool's own inputs may last, since beyond that the original itself leaves its operating point. */
export interface Horizon {
  readonly duration: number;
  readonly cause?: 'unstable' | 'runaway';
}

/** The time in which all modes with these poles die out; Infinity if one never does. */
export function settlingTime(poles: readonly Complex[]): number {
  return Math.max(0, ...poles.map(({ re }) => (re < 0 ? TIME_CONSTANTS / -re : Infinity)));
}

export function unstableHorizon(poles: readonly Complex[]): Horizon | undefined {
  const growth = Math.max(0, ...poles.map(({ re }) => re));
  return growth > 0 ? { duration: GROWTH / growth, cause: 'unstable' } : undefined;
}

/** That of a claim of some multiple of the ranges. */
export const horizonOf = perReference((reference, scale: number): Horizon => {
  const { original, conditions, poles, runs } = reference;
  const unstable = unstableHorizon(poles);
  if (unstable) return unstable;
  const isCostly = runs.work(conditions.given[0]?.signal ?? { intervals: 200 }) > RUN_WORK.detail;
  if (!isSearched(conditions) || settlingTime(poles) === Infinity || isCostly) return { duration: Infinity };
  const frequency = (2 * Math.PI) / reference.longestHold;
  const steps = [undefined, ...parameterCorners(conditions.parameters)].flatMap((parameters) =>
    corners(conditions.ranges.length)
      .flatMap(bothSigns)
      .map((signs): Probe => ({ shape: 'held', signs, level: scale, frequency, parameters })),
  );
  const trials = steps.flatMap((probe) => probeTrial(probe, { ...conditions, judge: 'any' }, Infinity) ?? []);
  return runawayHorizon(
    original,
    trials.map((trial) => experimentOf(trial, original, conditions)),
  );
});

/** The first time at which one of these held inputs, under which it has no equilibrium, makes a stable model run away. */
function runawayHorizon(original: Original, held: readonly Signal[]): Horizon {
  let duration = Infinity;
  for (const signal of !isLinearSystem(original.system) ? held : []) {
    const u = new Float64Array(original.system.inputs);
    signal.at(0, u);
    if (heldEquilibrium(original.dynamics(), u)) continue;
    duration = Math.min(duration, runawayTime(original, signal, Math.min(duration, signal.duration)));
  }
  return { duration, cause: duration < Infinity ? 'runaway' : undefined };
}

/** Spans grow, since a run that goes far past the runaway is slow. One that comes early in a span is looked at more finely. */
function runawayTime(original: Original, signal: Signal, longest: number): number {
  const { intervals } = signal;
  let [span, time] = [Math.min(longest, signal.duration / SPAN_RATIO ** 2), Infinity];
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const samples = samplesBeforeRunaway(original, { ...signal, duration: span });
    if (samples <= intervals) {
      time = span *= Math.max(1, samples) / intervals;
      if (samples > intervals / 10) break;
    } else {
      if (time < Infinity || span === longest) break;
      span = Math.min(longest, SPAN_RATIO * span);
    }
  }
  return time;
}

function samplesBeforeRunaway(original: Original, signal: Signal): number {
  const linear: number[] = [];
  const run = (dynamics: Dynamics, watch: RunOptions['watch']): number =>
    simulate(dynamics, signal, { tolerance: PROBE_TOLERANCE, watch }).outputs.rows;
  run(original.linearDynamics(), (_, x) => linear.push(Math.max(peak(x), linear.at(-1) ?? 0)) > 0);
  return run(original.dynamics(), (k, x) => !(peak(x) > RUNAWAY * linear[k]));
}
