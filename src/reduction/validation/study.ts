import { integers } from '../../numerics/grids';
import { memoised, once } from '../../numerics/lazy';
import { norm, peak, plus, rowsOf } from '../../numerics/matrix';
import { type Linear, linearPart, type Response, responseAt } from '../../system/linearise';
import { inputPeaks, scaledSignal } from '../../system/simulate';
import { outputCount, type System } from '../../system/system';
import type { Samples } from '../matching/least-squares';
import type { Band } from '../matching/settings';
import { sideBySide, spectrumOf } from '../matching/spectrum';
import type { Generator } from '../moments/drive';
import { type ReferenceRun, referenceRunOf, rootMeanSquares } from './comparison';
import { type Original, originalFor } from './original';
import { Reference, RUN_WORK } from './reference';
import { generatorTrial, middleTones, probes, type Trial } from './trials';

/** The frequency response is sampled this densely, but within these counts and this many operations. */
const POINTS_PER_DECADE = 10;
const FEWEST_POINTS = 10;
const MOST_POINTS = 160;
const SAMPLING_WORK = 4e9;
const SMOOTH = 0.2;
/** A probe that the original cannot bear is halved this often before it is given up. */
const PROBE_HALVINGS = 3;

/** The inputs that a generator and a band call for. */
export interface Conditions {
  readonly band: Band;
  /** The generator's largest value in each input; for one that it never drives, in any. */
  readonly peaks: Float64Array;
  /** The generator's input, if it stays bounded, then the file's. */
  readonly given: readonly Trial[];
}

/** What is learnt of a model under these conditions, whatever the reduction's other settings. */
export interface Study extends Conditions {
  /** Those of the design, and last one that it never sees. */
  readonly trials: () => readonly Trial[];
  /** Absent where only moments are known. */
  readonly model?: ModelStudy;
}

interface Sampled {
  readonly samples: Samples;
  readonly responses: readonly Response[];
}

export interface ModelStudy {
  readonly original: Original;
  readonly reference: Reference;
  readonly sampled: () => Sampled;
  /** The design's trials, as far as the original could be run on them. */
  readonly benchmarks: () => ReferenceRun[];
  /** The original's responses to a further set of probes, 1, 2, …, if it is quick to run. */
  readonly further: (set: number) => ReferenceRun[];
  /** The original's response to a trial, at a multiple of its size. */
  benchmark(trial: Trial, scale?: number): ReferenceRun | undefined;
}

export function conditionsOf(
  generator: Generator,
  initial: Float64Array,
  band: Band,
  fromFile: readonly Trial[],
): Conditions {
  const own = generatorTrial(generator, initial, band);
  const inputs = outputCount(generator.system);
  const reached = own ? inputPeaks(own.signal, inputs) : new Float64Array(inputs);
  const peaks = reached.map((size) => (size > 1e-12 * peak(reached) ? size : peak(reached) || norm(initial)));
  return { band, peaks, given: [...(own ? [own] : []), ...fromFile] };
}

/** The spectrum alone, for where no response is known or wanted. */
export function bareSamples({ band, peaks }: Conditions, outputs: number): Samples {
  return { ...spectrumOf(band, FEWEST_POINTS, peaks), outputSizes: new Float64Array(outputs).fill(1) };
}

export function studyOf(system: System | undefined, conditions: Conditions): Study {
  const { band, peaks, given } = conditions;
  const own: Trial[] = [...probes(band, peaks, 0), { ...middleTones(band, peaks, 0), source: 'held-out' }];
  if (!system) return { ...conditions, trials: () => [...given, ...own] };

  const original = originalFor(system, Math.max(...[...given, ...own].map(({ signal }) => signal.duration)));
  const reference = new Reference(original);
  const bearable = (trial: Trial): Trial => {
    for (let halvings = 0; halvings <= PROBE_HALVINGS; halvings++) {
      const signal = scaledSignal(trial.signal, 0.5 ** halvings);
      const name = halvings === 0 ? trial.name : `${trial.name}, at 1/${2 ** halvings} of the size`;
      if (reference.response(signal)?.ending !== 'blew-up') return { ...trial, name, signal };
    }
    return trial;
  };
  const trials = once(() => {
    for (const { signal } of given) reference.response(signal);
    return [...given, ...own.map(bearable)];
  });
  const usual = once(() => {
    const runs = trials().flatMap(({ signal }) => reference.response(signal) ?? []);
    const sizes = runs.filter(({ ending }) => ending === 'finished').map(({ outputs }) => rootMeanSquares(outputs));
    return integers(0, outputCount(system) - 1).map((i) => Math.max(0, ...sizes.map((size) => size[i])));
  });
  const benchmark = (trial: Trial, scale = 1): ReferenceRun | undefined => {
    const sizes = usual().map((size) => size * scale);
    const run = reference.response(trial.signal, scale);
    return run?.ending === 'finished'
      ? referenceRunOf({ ...trial, signal: scaledSignal(trial.signal, scale) }, run.outputs, sizes)
      : undefined;
  };
  const benchmarks = once(() =>
    trials().flatMap((trial) => (trial.source === 'held-out' ? [] : (benchmark(trial) ?? []))),
  );
  const further = memoised((set: number) =>
    [...probes(band, peaks, set), middleTones(band, peaks, set)].flatMap((trial) =>
      reference.work(trial.signal) <= RUN_WORK.detail ? (benchmark(trial) ?? []) : [],
    ),
  );
  return {
    ...conditions,
    trials,
    model: {
      original,
      reference,
      sampled: once(() => sample(original.system, conditions)),
      benchmarks,
      further,
      benchmark,
    },
  };
}

/** Sharp resonances get more points, since a model that is fitted only between them misses them. */
function sample(system: System, conditions: Conditions): Sampled {
  const linear = linearPart(system);
  const { factorWork, solveWork } = linear.pencil;
  const affordable =
    SAMPLING_WORK / (4 * factorWork + (linear.d.rows + linear.d.cols) * (8 * solveWork + 2000 * system.states));
  const most = Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, affordable));
  const [low, high] = conditions.band;
  for (
    let count = Math.max(FEWEST_POINTS, Math.min(most, POINTS_PER_DECADE * Math.log10((20 * high) / low)));
    ;
    count *= 2
  ) {
    const sampled = sampleAt(linear, conditions, Math.round(count));
    if (2 * count > most || roughness(sampled.samples) < SMOOTH) return sampled;
  }
}

/** By how much the response misses the mean of its two neighbours, beside its size. */
function roughness({ gains, weights, inputSizes, outputSizes }: Samples): number {
  if (!gains || gains.length < 3) return 0;
  const shifted = (first: number) =>
    sideBySide(gains.slice(first, gains.length - 2 + first), weights.slice(1), inputSizes);
  const misses = plus(shifted(1), plus(shifted(0), shifted(2)), -1 / 2);
  return Math.max(...rowsOf(misses).map((row, i) => norm(row) / outputSizes[i]));
}

function sampleAt(linear: Linear, { band, peaks }: Conditions, count: number): Sampled {
  const spectrum = spectrumOf(band, count, peaks);
  const found = spectrum.points.flatMap((point, k) => {
    const response = responseAt(linear, point, true);
    return response ? [{ point, weight: spectrum.weights[k], response }] : [];
  });
  const [gains, weights] = [found.map(({ response }) => response.gain), found.map(({ weight }) => weight)];
  const sizes =
    found.length > 0
      ? Float64Array.from(rowsOf(sideBySide(gains, weights, peaks)), norm)
      : new Float64Array(linear.d.rows);
  const outputSizes = sizes.map((size) => size || peak(sizes) || 1);
  const samples =
    found.length > 0
      ? { points: found.map(({ point }) => point), weights, inputSizes: peaks, gains, outputSizes }
      : { ...spectrum, outputSizes };
  return { samples, responses: found.map(({ response }) => response) };
}
