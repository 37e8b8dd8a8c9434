import { integers, logSpaced } from '../../numerics/grids';
import { seededRandom } from '../../numerics/random';
import { shortFigure } from '../../numerics/rounding';
import { inputPeaks, type Signal } from '../../system/runs/simulate';
import type { Band } from '../matching/settings';
import type { Generator } from '../moments/drive';
import { generatorSignal, tonesOf } from '../moments/generator-signal';
import { withOnset } from './edges';
import type { Conditions, InputRange, Trial } from './inputs';
import { atParameters, innerPoints } from './parameters';

/** The integrator's tolerance for runs from rest. Their true error is about a millionth. */
export const TRIAL_TOLERANCE = 1e-4;

/** For the simple probes, where the tolerance is at least ten times this. Their true error is about 1e-5. */
export const PROBE_TOLERANCE = 1e-3;
/** That resolves the third harmonic too. */
const SAMPLES_PER_PERIOD = 12;
/** So that a transient has several samples. The most keep a run affordable. */
const FEWEST_INTERVALS = 150;
const MOST_INTERVALS = 2400;
/**
 * The generator's own run covers this many periods of its slowest tone, so that both its start and its steady state
 * count.
 */
const GENERATOR_PERIODS = 4;
/** One probe covers at most this ratio of frequencies, so that a wide band does not need a fine grid for a long time. */
const PROBE_RATIO = 12;
/** So many cover six decades. */
const MOST_TONE_PROBES = 6;
/** Enough for their products to mix, and few enough for each to be large. */
const TONES_PER_PROBE = 4;
/** Steps hold their level, which tones only touch, so they stay below the peak. */
const STEP_LEVEL = 0.7;

/** A fifth of the lowest non-zero frequency to five times the highest; about `typicalRate` where all are zero. */
export function defaultBand(generator: Generator, typicalRate: () => number): Band {
  const tones = tonesOf(generator);
  const [low, high] = tones.length > 0 ? [tones[0], tones[tones.length - 1]] : [typicalRate(), typicalRate()];
  return [low / 5, 5 * high];
}

/** What sets the time scale of a run under the generator: its tones, or for a constant input the band's middle. */
export function tonesOrMiddle(generator: Generator, [low, high]: Band): number[] {
  const tones = tonesOf(generator);
  return tones.length > 0 ? tones : [Math.sqrt(low * high)];
}

export function generatorTrial(generator: Generator, initial: Float64Array, band: Band): Trial | undefined {
  const tones = tonesOrMiddle(generator, band);
  const spacing = (2 * Math.PI) / tones[tones.length - 1] / (1.5 * SAMPLES_PER_PERIOD);
  const duration = Math.min((2 * Math.PI * GENERATOR_PERIODS) / tones[0], MOST_INTERVALS * spacing);
  const signal = generatorSignal(
    generator,
    initial,
    duration,
    Math.max(FEWEST_INTERVALS, Math.round(duration / spacing)),
  );
  return signal && { name: 'generator', source: 'generator', signal };
}

/** Steps, and tones across the band, as large in each input as the generator's. Each seed gives others. */
export function mixedTrials(conditions: Conditions, seed: number): Trial[] {
  const { band, ranges, parameters } = conditions;
  const parts = Math.min(MOST_TONE_PROBES, Math.max(1, Math.ceil(Math.log(band[1] / band[0]) / Math.log(PROBE_RATIO))));
  const edges = logSpaced(band[0], band[1], parts + 1);
  const random = seededRandom(seed);
  const suffix = seed === 0 ? '' : ` (set ${seed + 1})`;
  const tones = integers(1, parts).map((k) => {
    const [low, high] = [edges[k - 1], edges[k]].map((edge) => shortFigure(edge));
    return { name: `tones ${low}–${high} rad/s${suffix}`, signal: multitone([edges[k - 1], edges[k]], ranges, random) };
  });
  const points = innerPoints(parameters, seed);
  return [{ name: `steps${suffix}`, signal: staircase(conditions, random) }, ...tones].map((trial, k) =>
    atParameters(
      { name: trial.name, source: 'probe', signal: withOnset(trial.signal, conditions) },
      parameters,
      points[k % points.length],
    ),
  );
}

/** Tones over the middle of the band, across the parts that the probes take one by one. */
export function middleTones(conditions: Conditions, seed: number): Trial {
  const { band, ranges, parameters } = conditions;
  const [low, high] = band;
  const middle = Math.sqrt(low * high);
  const reach = Math.min(Math.sqrt(high / low), 6);
  const signal = withOnset(multitone([middle / reach, middle * reach], ranges, seededRandom(1000 + seed)), conditions);
  return atParameters(
    { name: `other tones${seed === 0 ? '' : ` (set ${seed + 1})`}`, source: 'probe', signal },
    parameters,
    innerPoints(parameters, 1000 + seed)[0],
  );
}

/** @param periods how many periods must be resolved, where that is more than usual */
export function intervalsFor(duration: number, highest: number, periods = 0): number {
  return Math.max(
    FEWEST_INTERVALS,
    Math.min(
      Math.max(MOST_INTERVALS, SAMPLES_PER_PERIOD * periods),
      Math.round((SAMPLES_PER_PERIOD * duration * highest) / (2 * Math.PI)),
    ),
  );
}

/** One tone from each equal part of the band's logarithm, with other frequencies and phases in each input. */
function multitone([low, high]: Band, ranges: readonly InputRange[], random: () => number): Signal {
  const count = ranges.length * TONES_PER_PROBE;
  const frequencies = new Float64Array(count).map(
    (_, k) => low * (high / low) ** (((k % TONES_PER_PROBE) + random()) / TONES_PER_PROBE),
  );
  const phases = frequencies.map(() => 2 * Math.PI * random());
  const duration = Math.max((3 * Math.PI) / low, (24 * Math.PI) / high);
  const withSizes = (sizes: readonly number[], middles: readonly number[]): Signal => ({
    duration,
    intervals: intervalsFor(duration, high),
    jumps: [],
    at(t, out) {
      for (let j = 0, k = 0; j < out.length; j++) {
        let sum = 0;
        for (const end = k + TONES_PER_PROBE; k < end; k++) sum += Math.sin(frequencies[k] * t + phases[k]);
        out[j] = middles[j] + sizes[j] * sum;
      }
    },
  });
  const reached = inputPeaks(
    withSizes(
      ranges.map(() => 1),
      ranges.map(() => 0),
    ),
    ranges.length,
  );
  return withSizes(
    ranges.map(([least, greatest], j) => (greatest - least) / 2 / reached[j]),
    ranges.map(([least, greatest]) => (greatest + least) / 2),
  );
}

/** Each input rises to a level, holds it, and later moves towards the other end of its range. */
function staircase({ band: [low, high], ranges, judge }: Conditions, random: () => number): Signal {
  const rate = Math.min(Math.sqrt(low * high) * 2, 40 * low, judge === 'smooth' ? high / 2 : Infinity);
  const duration = (2 * Math.PI) / low;
  const moves = ranges.map(([least, greatest], j) => {
    const isUp = least === 0 || (greatest > 0 && (j === 0 || random() < 0.5));
    const [first, other] = (isUp ? [greatest, least] : [least, greatest]).map((end) => STEP_LEVEL * end);
    return {
      first,
      second: other * (0.3 + 0.4 * random()) - first,
      rise: 0.05 * random() * duration,
      fall: (0.55 + 0.2 * random()) * duration,
    };
  });
  const ramp = (t: number): number => (t > 0 ? 1 - Math.exp(-((rate * t) ** 2)) : 0);
  const at = (t: number, out: Float64Array): void => {
    for (let j = 0; j < out.length; j++)
      out[j] = moves[j].first * ramp(t - moves[j].rise) + moves[j].second * ramp(t - moves[j].fall);
  };
  return { duration, intervals: intervalsFor(duration, rate), jumps: [], at };
}
