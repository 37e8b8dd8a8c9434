import type { Complex } from '../../../numerics/complex';
import { type Matrix, norm, plus } from '../../../numerics/dense/matrix';
import { chargeRun, simulate } from '../../../system/runs/simulate';
import { QUIET_OUTPUT, rootMeanSquares } from '../../validation/comparison';
import { experimentOf } from '../../validation/experiment';
import { CANCELLED, resonancesIn } from '../../validation/frequency-response';
import type { Conditions, Probe, Trial } from '../../validation/inputs';
import type { Original } from '../../validation/original';
import { type Snapshot, snapshotTaker } from '../../validation/original-runs';
import { parameterCorners } from '../../validation/parameters';
import { probeTrial } from '../../validation/probes';
import { ringingPoles } from '../../validation/search/resonances';
import { bothSigns, corners } from '../../validation/signs';
import { mixedTrials, TRIAL_TOLERANCE } from '../../validation/trials';
import type { WeightedSnapshot } from '../projected/snapshots';

/** A resonance is driven for so few periods that its frequency has no time to move. Only the slowest few are. */
const RESONANT = { periods: 4, most: 3 };

export interface StandInRun {
  /** As far as the run got. */
  readonly outputs: Matrix;
  readonly isFinished: boolean;
  readonly snapshots: WeightedSnapshot[];
}

/** The given inputs, the mixed ones, and the extremes of the claim: held steps, and a small and a large tone at the band's top. */
export function trainingTrials(conditions: Conditions): Trial[] {
  const { band, ranges, given, parameters } = conditions;
  const probes = corners(ranges.length).flatMap((signs): Probe[] => [
    ...bothSigns(signs).map((each): Probe => ({ shape: 'held', signs: each, level: 1, frequency: band[0] })),
    { shape: 'pulse', signs, level: 1, frequency: band[1] },
    ...[1, 0.1].map((level): Probe => ({ shape: 'tone', signs, level, frequency: band[1] })),
  ]);
  const points = parameterCorners(parameters);
  const own = probes.flatMap(
    (probe, k) => probeTrial({ ...probe, parameters: points[k % points.length] }, conditions, Infinity) ?? [],
  );
  return [...given, ...mixedTrials(conditions, 0), ...own];
}

/** Short tones, so strong that they take each resonance in the band as far as a tone of the full size does once it has settled. */
export function resonantTrials(conditions: Conditions, poles: readonly Complex[]): Trial[] {
  const { band, ranges } = conditions;
  const ringing = ringingPoles(poles).filter((pole) => resonancesIn(band, [pole]).length > 0);
  return ringing
    .sort((a, b) => a.im - b.im)
    .slice(0, RESONANT.most)
    .flatMap(({ re, im }) => {
      const settling = (2 * Math.PI * RESONANT.periods) / im;
      const level = 1 / (1 - Math.exp(re * settling));
      const probe: Probe = { shape: 'tone', signs: corners(ranges.length)[0], level, frequency: im, settling };
      return probeTrial(probe, conditions, Infinity) ?? [];
    });
}

export function standInRuns(
  original: Original,
  variant: 'dynamics' | 'linearDynamics',
  trials: readonly Trial[],
  conditions: Conditions,
): StandInRun[] {
  return trials.map((trial) => {
    const { initial, ...signal } = experimentOf(trial, original, conditions);
    const taken: Snapshot[] = [];
    const dynamics = original[variant]();
    const { outputs, ending, effort } = simulate(dynamics, signal, {
      tolerance: TRIAL_TOLERANCE,
      initial,
      watch: snapshotTaker(signal, taken),
    });
    chargeRun(dynamics, effort);
    // The last part of a run that blows up says nothing of the original.
    const sound = ending === 'finished' ? taken : taken.slice(0, taken.length / 2);
    const weight = 1 / (norm(Float64Array.from(sound, ({ x }) => norm(x))) || 1);
    return {
      outputs,
      isFinished: ending === 'finished',
      snapshots: sound.map((snapshot) => ({ ...snapshot, weight })),
    };
  });
}

/** The worst relative difference of an output, on the runs that both finish. Infinity if those are fewer than half. */
export function disagreement(before: readonly StandInRun[], after: readonly StandInRun[]): number {
  const pairs = after.flatMap((run, k) =>
    run.isFinished && before[k].isFinished ? [[before[k].outputs, run.outputs]] : [],
  );
  if (2 * pairs.length < after.length) return Infinity;
  const sizes = pairs.map(([, outputs]) => rootMeanSquares(outputs));
  const usual = sizes[0].map((_, i) => Math.max(...sizes.map((list) => list[i])));
  const floors = usual.map((size) => Math.max(QUIET_OUTPUT * size, CANCELLED * Math.max(...usual)));
  return Math.max(
    ...pairs.flatMap(([a, b], k) =>
      rootMeanSquares(plus(a, b, -1)).map((size, i) => size / (Math.max(sizes[k][i], floors[i]) || 1)),
    ),
  );
}
