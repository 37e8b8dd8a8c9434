import type { Complex } from '../../numerics/complex';
import { memoised, once } from '../../numerics/lazy';
import { columnOf, norm, peak } from '../../numerics/matrix';
import { scaledSignal, timeOf } from '../../system/simulate';
import type { System } from '../../system/system';
import { QUIET_OUTPUT, type ReferenceRun, rootMeanSquares } from './comparison';
import type { Conditions } from './conditions';
import { CANCELLED, type FrequencyResponse, frequencyResponseOf } from './frequency-response';
import { type Horizon, runawayHorizon, settlingTime, unstableHorizon } from './horizon';
import { type Original, originalFor, runWork } from './original';
import { OriginalRuns, RUN_WORK } from './original-runs';
import { bothSigns, corners, type Probe, probeTrial } from './probes';
import { middleTones, mixedTrials, type Trial, TRIAL_TOLERANCE } from './trials';

/** A mixed input that the original cannot bear is halved this often before it is given up. */
const HALVINGS = 3;
/** A run that the original does not finish is cut to this share of the time that it lasted. */
const CUT = 0.8;
const MOST_CUTS = 4;
/** No step is held for more than this many of the band's longest periods. */
const LONGEST_HOLD = 1000;

/** What is known of the original under some conditions, for the design and for validation. Each run is made once. */
export interface Reference {
  readonly conditions: Conditions;
  readonly original: Original;
  /** As far as they are known, rightmost first. */
  readonly poles: readonly Complex[];
  readonly frequencyResponse: () => FrequencyResponse;
  /** The given inputs, then mixed ones across the band, and last one that the design never sees. */
  readonly trials: () => readonly Trial[];
  /** The response to a multiple of a trial. Undefined where the original is too costly to run, or fails at once. */
  run(trial: Trial, scale?: number): ReferenceRun | undefined;
  /** The same for a probe of a claim of this multiple of the ranges, which ends at that claim's horizon. */
  probe(probe: Probe, scale: number, withSnapshots?: boolean): ReferenceRun | undefined;
  readonly horizon: (scale: number) => Horizon;
  /** The longest time for which a step is held. */
  readonly longestHold: number;
  readonly runs: OriginalRuns;
}

export function referenceOf(system: System, conditions: Conditions, poles: readonly Complex[]): Reference {
  const { band, given } = conditions;
  const period = (2 * Math.PI) / band[0];
  const unstable = unstableHorizon(poles);
  const short = (trial: Trial): Trial =>
    unstable && trial.source !== 'file' ? cutTo(trial, Math.min(trial.signal.duration, unstable.duration)) : trial;
  const own = ownTrials(conditions);
  const original = originalFor(system, Math.max(...[...given, ...own].map(({ signal }) => signal.duration)));
  // Only the states near the inputs are integrated, and a longer step would reach the others.
  const longestHold = original.whole ? period : LONGEST_HOLD * period;
  const runs = new OriginalRuns(original);
  const frequencyResponse = once(() => frequencyResponseOf(original.system, conditions, poles));

  const bearable = (trial: Trial): Trial => {
    for (let halvings = 0; halvings <= HALVINGS; halvings++) {
      const signal = scaledSignal(trial.signal, 0.5 ** halvings);
      const name = halvings === 0 ? trial.name : `${trial.name}, at 1/${2 ** halvings} of the size`;
      if (runs.recorded(signal)?.ending !== 'blew-up') return { ...trial, name, signal };
    }
    return trial;
  };
  const trials = once(() => {
    const first = given.map(short);
    for (const { signal } of first) runs.recorded(signal);
    return [...first, ...own.map(short).map(bearable)];
  });
  // Each output's root mean square on the inputs where it is largest. One that is only rounding takes the others'.
  const usual = once(() => {
    const finished = trials()
      .flatMap(({ signal }) => runs.response(signal) ?? [])
      .filter(({ ending }) => ending === 'finished');
    const all = finished.map(({ outputs }) => rootMeanSquares(outputs));
    const sizes = frequencyResponse().terms.map((terms, i) => {
      const size = Math.max(0, ...all.map((list) => list[i]));
      return size > CANCELLED * terms ? size : 0;
    });
    return Array.from(sizes, (size) => ({ size: size || peak(sizes) || 1, isSilent: size === 0 }));
  });

  const followed = (trial: Trial, size: number, cuts = 0): ReferenceRun | undefined => {
    const { signal, source } = trial;
    const run = runs.response(signal);
    if (run?.ending !== 'finished') {
      const lasted = run && timeOf(signal, Math.max(1, run.outputs.rows - 1));
      return lasted && trial.probe && cuts < MOST_CUTS
        ? followed(cutTo(trial, CUT * lasted), size, cuts + 1)
        : undefined;
    }
    const expected = run.outputs;
    const norms = usual().map((output, i) => {
      const share = source === 'probe' || source === 'held-out' || output.isSilent ? QUIET_OUTPUT : 1e-9;
      return Math.max(norm(columnOf(expected, i)), share * size * output.size * Math.sqrt(expected.rows));
    });
    return { ...trial, expected, norms, isCut: cuts > 0 };
  };
  const scaledRuns = memoised((trial: Trial) =>
    memoised((scale: number) => followed({ ...trial, signal: scaledSignal(trial.signal, scale) }, scale)),
  );
  const horizon = memoised((scale: number): Horizon => {
    if (unstable) return unstable;
    const settling = settlingTime(poles);
    if (
      settling === Infinity ||
      runWork(original, given[0]?.signal ?? own[0].signal, TRIAL_TOLERANCE) > RUN_WORK.detail
    )
      return { duration: Infinity };
    const held = corners(system.inputs)
      .flatMap(bothSigns)
      .flatMap((signs) => {
        const probe = { shape: 'held', signs, level: scale, frequency: (2 * Math.PI) / longestHold } as const;
        return probeTrial(probe, conditions, Infinity)?.signal ?? [];
      });
    return runawayHorizon(original, held);
  });
  const probeRuns = new Map<string, ReferenceRun | undefined>();
  const probe = (wanted: Probe, scale: number, withSnapshots = false): ReferenceRun | undefined => {
    const trial = probeTrial(wanted, conditions, horizon(scale).duration);
    if (!trial) return undefined;
    const { shape, signs, level, frequency } = wanted;
    const key = [shape, signs, level, shape === 'held' ? 0 : frequency, trial.signal.duration].join(' ');
    const strength = peak(frequencyResponse().strengths.map((value, j) => value * signs[j]));
    if (withSnapshots && !probeRuns.has(key)) runs.recorded(trial.signal);
    if (!probeRuns.has(key)) probeRuns.set(key, followed(trial, level * strength));
    return probeRuns.get(key);
  };
  const run = (trial: Trial, scale = 1) => scaledRuns(trial)(scale);
  return { conditions, original, poles, frequencyResponse, trials, run, probe, horizon, longestHold, runs };
}

/** Mixed inputs across the band, and last the one that is held out of the design. */
export function ownTrials(conditions: Conditions): Trial[] {
  return [...mixedTrials(conditions, 0), { ...middleTones(conditions, 0), source: 'held-out' }];
}

function cutTo(trial: Trial, duration: number): Trial {
  const { signal } = trial;
  return { ...trial, signal: { ...signal, duration, jumps: signal.jumps.filter((t) => t < duration) } };
}
