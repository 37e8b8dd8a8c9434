import { apply } from '../../numerics/dense/matrix';
import { total } from '../../numerics/grids';
import { memoised } from '../../numerics/lazy';
import type { ReducedDynamics } from '../../system/forms/reduced-model';
import { scaledSignal, timeOf } from '../../system/runs/simulate';
import { errorOf, type ReferenceRun } from './comparison';
import { heldEquilibrium } from './equilibria';
import { errorNorms } from './error-norms';
import { heldInput } from './experiment';
import { horizonOf } from './horizon';
import type { Probe, Trial } from './inputs';
import { cutTo, experimentFor, tighteningOf } from './own-trials';
import { probeTrial } from './probes';
import { projectionOf } from './projection';
import { isLinearOriginal, perReference, type Reference } from './reference';
import { TRIAL_TOLERANCE } from './trials';

/**
 * A run that the original does not finish is cut to this share of the time that it lasted, since its last part is
 * already the failure.
 */
const CUT = 0.8;
/** A shorter run has other samples, and may fail again. */
const MOST_CUTS = 4;
/** Runs of fewer operations than this in all are over before a second thread is up to speed. */
const SHARED_WORK = 2e9;
/**
 * The tiny change of an input, well above the integrator's error. A smooth response changes about as much, so one that
 * changes this many times more jumps.
 */
export const NUDGE = 1e-3;
const AMPLIFICATION = 10;

/** The response to a multiple of a trial. Undefined where the original is too costly to run, or fails at once. */
export function runOf(reference: Reference, trial: Trial, scale = 1): ReferenceRun | undefined {
  return multiplesOf(reference, trial)(scale);
}

const multiplesOf = perReference((reference, trial: Trial) =>
  memoised((scale: number) => {
    const probe = trial.probe && { ...trial.probe, level: scale * trial.probe.level };
    return followed(
      reference,
      scale === 1 ? trial : { ...trial, probe, signal: scaledSignal(trial.signal, scale) },
      scale,
    );
  }),
);

/** The same for a probe of a claim of this multiple of the ranges, which ends at that claim's horizon. */
export function probeRun(
  reference: Reference,
  probe: Probe,
  scale: number,
  withSnapshots = false,
): ReferenceRun | undefined {
  const trial = trialFor(reference, probe, scale);
  if (trial && withSnapshots) reference.runs.recorded(experimentFor(reference, trial));
  return trial && inClaims(reference, trial)(scale);
}

const inClaims = perReference((reference, trial: Trial) =>
  memoised((scale: number) => followed(reference, trial, scale)),
);

/** Lets a second core, if there is one, begin on probes that will be asked for. */
export function expectProbes(reference: Reference, probes: readonly Probe[], scale: number): void {
  const { original, conditions, runs, secondCore } = reference;
  // The trials are named whether or not there is a second core, so that the result does not depend on it.
  const trials = [...new Set(probes.flatMap((probe) => trialFor(reference, probe, scale) ?? []))];
  if (!secondCore || original.isPart || original.standIn) return;
  const fresh = trials.filter(
    (trial) => !runs.isKnown(experimentFor(reference, trial)) && runs.work(trial.signal) <= runs.workLeft(),
  );
  if (total(fresh.map(({ signal }) => runs.work(signal))) <= SHARED_WORK) return;
  const take = secondCore({
    system: original.system,
    conditions: {
      ...conditions,
      given: [],
      probeTolerance: tighteningOf(reference) * (conditions.probeTolerance ?? TRIAL_TOLERANCE),
    },
    probes: fresh.flatMap((trial) => trial.probe ?? []),
    horizon: horizonOf(reference, scale).duration,
    withSnapshots: scale === 1 && runs.hasRoomFor(fresh.length),
  });
  fresh.forEach((trial, index) => runs.expect(experimentFor(reference, trial), () => take(index)));
}

/** Whether the original itself changes by more than the tolerance for a tiny change of the input, as at a jump. */
export function isSensitive(reference: Reference, run: ReferenceRun, tolerance: number): boolean {
  if (isLinearOriginal(reference)) return false;
  const nudged = runOf(reference, run.trial, 1 - NUDGE)?.expected;
  return nudged?.rows === run.expected.rows && errorOf(nudged, run) > Math.max(tolerance, AMPLIFICATION * NUDGE);
}

/** Probes that differ only in how long they would last beyond the horizon are one trial. */
function trialFor(reference: Reference, probe: Probe, scale: number): Trial | undefined {
  const trial = probeTrial(probe, reference.conditions, horizonOf(reference, scale).duration);
  return trial && firstAlike(reference, trial);
}

const firstAlike = perReference(
  (_, trial: Trial) => trial,
  ({ probe, signal }) => {
    const { shape, signs, phases, level, bias, frequency, seed, parameters } = probe ?? {};
    return [
      shape,
      signs,
      phases,
      level,
      bias,
      shape === 'held' ? 0 : frequency,
      seed,
      parameters,
      signal.duration,
    ].join(' ');
  },
);

function followed(reference: Reference, trial: Trial, scale: number, cuts = 0): ReferenceRun | undefined {
  const signal = experimentFor(reference, trial);
  const run = reference.runs.response(signal);
  if (run?.ending !== 'finished') {
    const lasted = run && timeOf(signal, Math.max(1, run.outputs.rows - 1));
    const mayCut = lasted && trial.probe && cuts < MOST_CUTS;
    return mayCut ? followed(reference, cutTo(trial, CUT * lasted), scale, cuts + 1) : undefined;
  }
  return {
    ...trial,
    trial,
    signal,
    start: (dynamics) => startOf(reference, trial, dynamics),
    expected: run.outputs,
    norms: errorNorms(reference, trial, run.outputs, scale),
    isCut: cuts > 0,
  };
}

function startOf(reference: Reference, trial: Trial, dynamics: ReducedDynamics): Float64Array | undefined {
  const { system } = reference.original;
  const { initial } = experimentFor(reference, trial);
  const held = heldInput(trial, reference.conditions);
  if (!trial.initial || !initial) return held && heldEquilibrium(dynamics, held);
  // A stored model's projection reads the original's own states, also where a stand-in runs.
  const projection = projectionOf(dynamics, reference.frequencyResponse(), system);
  return apply(projection, projection.cols === system.states ? initial : trial.initial);
}
