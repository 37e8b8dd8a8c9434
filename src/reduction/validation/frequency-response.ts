import type { Complex, ComplexVector } from '../../numerics/complex';
import {
  beside,
  columnOf,
  fromRows,
  type Matrix,
  norm,
  peak,
  plus,
  rowsOf,
  tabulate,
  transpose,
} from '../../numerics/dense/matrix';
import { logSpaced } from '../../numerics/grids';
import { memoised, once } from '../../numerics/lazy';
import type { Sparse } from '../../numerics/sparse/sparse';
import type { StateSpace } from '../../system/forms/polynomial';
import { type Linear, linearPart, type Response, responseAt } from '../../system/linear/linearise';
import type { System } from '../../system/system';
import type { Samples } from '../matching/least-squares';
import { mapRows } from '../matching/omega';
import type { Band } from '../matching/settings';
import { type ComplexMatrix, sideBySide, signalResponse, spectrumOf } from '../matching/spectrum';
import { withFields } from '../moments/fields';
import { QUIET_OUTPUT } from './comparison';
import { inputSizesOf, isSearched } from './conditions';
import type { Conditions } from './inputs';

/**
 * The frequency response is sampled this densely, which resolves every pole that does not ring, but within these counts
 * and about a second's operations.
 */
const POINTS_PER_DECADE = 10;
const FEWEST_POINTS = 10;
const MOST_POINTS = 160;
const SAMPLING_WORK = 4e9;
/**
 * The samples are dense enough when each misses the mean of its neighbours by less than this. They guide the fit, and
 * the resonances are judged apart.
 */
const SMOOTH = 0.2;
/**
 * Where the frequency response is not judged, the design keeps it within this many tolerances of its peak: the more
 * loosely, the less the judged inputs say of it.
 */
const SLACK = { any: 1, smooth: 1, given: 10, steady: 100 };
/** A gain below this share of the terms that it adds up is rounding noise, as where a symmetry cancels them. */
export const CANCELLED = 1e-11;

/** The original's linear part, sampled for the design and for judging. */
export interface FrequencyResponse {
  readonly samples: Samples;
  /** At the points of the samples. */
  readonly responses: readonly Response[];
  /** How much of the outputs each input drives at its peak: 1 for the strongest, and for one without a linear effect. */
  readonly strengths: Float64Array;
  /** For each output, the size of the terms that it adds up, under inputs at their peaks. */
  readonly terms: Float64Array;
  /** The frequencies in the band at which a reduced model is compared, the original's resonances among them. */
  readonly frequencies: readonly number[];
  /** For each output, its largest settled amplitude under a tone in one input. */
  readonly peakResponses: () => Float64Array;
  /** The gain at iω, and what the error in each of its entries counts against. Undefined at a pole. */
  readonly at: (frequency: number) => { gain: ComplexMatrix; sizes: Matrix } | undefined;
}

/** The spectrum alone, for where no response is known or wanted. */
export function bareSamples(conditions: Conditions, outputs: number): Samples {
  return {
    ...spectrumOf(conditions.band, FEWEST_POINTS, inputSizesOf(conditions)),
    outputSizes: new Float64Array(outputs).fill(1),
  };
}

/** @param leastSizes for each output, the least that its usual size is taken to be */
export function frequencyResponseOf(
  system: System,
  conditions: Conditions,
  poles: readonly Complex[],
  leastSizes: readonly number[] = [],
): FrequencyResponse {
  const linear = linearPart(system);
  const { band } = conditions;
  const { factorWork, solveWork } = linear.pencil;
  const affordable =
    SAMPLING_WORK / (4 * factorWork + (linear.d.rows + linear.d.cols) * (8 * solveWork + 2000 * system.states));
  const most = Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, affordable));
  const decades = Math.log10(band[1] / band[0]);
  let count = Math.max(FEWEST_POINTS, Math.min(most, POINTS_PER_DECADE * (decades + Math.log10(20))));
  let sampled = sampleAt(linear, conditions, Math.round(count), leastSizes);
  // Sharp resonances get more points, since a model that is fitted only between them misses them.
  while (2 * count <= most && roughness(sampled.samples) >= SMOOTH)
    sampled = sampleAt(linear, conditions, Math.round((count *= 2)), leastSizes);

  const grid = logSpaced(band[0], band[1], Math.max(3, Math.round((count * decades) / (decades + Math.log10(20)))));
  const frequencies = [...grid, ...resonancesIn(band, poles).slice(0, most)];
  const gainAt = (frequency: number) => responseAt(linear, { re: 0, im: frequency })?.gain;
  return withGains({ ...sampled, frequencies }, gainAt, conditions);
}

/** Completes a frequency response with its gains, and with what the error in each of their entries counts against. */
export function withGains(
  response: Omit<FrequencyResponse, 'at' | 'peakResponses'>,
  compute: (frequency: number) => ComplexMatrix | undefined,
  conditions: Conditions,
): FrequencyResponse {
  const { peaks, measure, judge } = conditions;
  const { outputSizes, inputSizes } = response.samples;
  const gainAt = memoised(compute);
  const peakResponses = once(() => {
    const gains = response.frequencies.flatMap((frequency) => gainAt(frequency) ?? []);
    const largest = (i: number, gain: ComplexMatrix): number =>
      peak(peaks.map((size, j) => size * entrySize(gain, i, j)));
    return outputSizes.map((usual, i) => Math.max(QUIET_OUTPUT * usual, ...gains.map((gain) => largest(i, gain))));
  });
  const floor = (i: number, j: number): number =>
    measure === 'relative' && isSearched(conditions)
      ? (QUIET_OUTPUT * outputSizes[i]) / inputSizes[j]
      : (SLACK[judge] * peakResponses()[i]) / peaks[j];
  const at = memoised((frequency: number) => {
    const gain = gainAt(frequency);
    if (!gain) return undefined;
    // A param does not vary in time, so its frequency response does not count.
    const size = (j: number, i: number): number =>
      j < peaks.length ? Math.max(entrySize(gain, i, j), floor(i, j)) : Infinity;
    const columns = rowsOf(tabulate(gain.re.cols, gain.re.rows, size));
    return { gain, sizes: transpose(fromRows(columns.map((column) => withFields(conditions, column)))) };
  });
  return { ...response, at, peakResponses };
}

/** The frequencies of the oscillating poles within a band. */
export function resonancesIn([low, high]: Band, poles: readonly Complex[]): number[] {
  return poles.flatMap(({ re, im }) => (im >= low && im <= high && im > Math.abs(re) && re !== 0 ? [im] : []));
}

export function entrySize({ re, im }: ComplexMatrix, i: number, j: number): number {
  return Math.hypot(re.data[i * re.cols + j], im.data[i * re.cols + j]);
}

/** The largest relative error of a linearisation from one input to one output: that of a small tone, once settled. */
export interface FrequencyError {
  readonly error: number;
  readonly frequency: number;
  readonly input: number;
}

export function frequencyError(
  space: StateSpace,
  response: FrequencyResponse,
  frequencies = response.frequencies,
): FrequencyError {
  const outputMap = beside(space.c, space.d);
  let worst = { error: 0, frequency: frequencies[0], input: 0 };
  for (const frequency of frequencies) {
    const original = response.at(frequency);
    if (!original) continue;
    const { re, im } = mapRows(outputMap, signalResponse(space, { re: 0, im: frequency }));
    original.sizes.data.forEach((size, k) => {
      const error = Math.hypot(re.data[k] - original.gain.re.data[k], im.data[k] - original.gain.im.data[k]) / size;
      if (!(error <= worst.error)) worst = { error: error || Infinity, frequency, input: k % re.cols };
    });
  }
  return worst;
}

/** By how much the response misses the mean of its two neighbours, beside its size. */
function roughness({ gains, weights, inputSizes, outputSizes }: Samples): number {
  if (!gains || gains.length < 3) return 0;
  const shifted = (first: number) =>
    sideBySide(gains.slice(first, gains.length - 2 + first), weights.slice(1), inputSizes);
  const misses = plus(shifted(1), plus(shifted(0), shifted(2)), -1 / 2);
  return Math.max(...rowsOf(misses).map((row, i) => norm(row) / outputSizes[i]));
}

function sampleAt(linear: Linear, conditions: Conditions, count: number, leastSizes: readonly number[]) {
  const { peaks } = conditions;
  const spectrum = spectrumOf(conditions.band, count, inputSizesOf(conditions));
  const found = spectrum.points.flatMap((point, k) => {
    const response = responseAt(linear, point, true);
    return response ? [{ point, weight: spectrum.weights[k], response }] : [];
  });
  const [weights, responses] = [found.map(({ weight }) => weight), found.map(({ response }) => response)];
  const rootMeanSquares = (size: (response: Response, i: number, j: number) => number): Matrix =>
    tabulate(linear.d.rows, peaks.length, (i, j) =>
      norm(Float64Array.from(responses, (response, k) => weights[k] * peaks[j] * size(response, i, j))),
    );
  const terms = rootMeanSquares(({ states }, i, j) => termSize(linear.c, i, states[j]));
  const all = rootMeanSquares(({ gain }, i, j) => entrySize(gain, i, j));
  const channels = { ...all, data: all.data.map((size, k) => (size > CANCELLED * terms.data[k] ? size : 0)) };
  const driven = rowsOf(channels).map(peak);
  const strengths = peaks.map((_, j) => peak(columnOf(channels, j).map((size, i) => size / (driven[i] || 1))) || 1);
  const sizes = Float64Array.from(rowsOf(channels), (row, i) => {
    const least = leastSizes[i] > CANCELLED * Math.max(...leastSizes) ? leastSizes[i] : 0;
    return Math.max(least, norm(row.map((size, j) => size / strengths[j])));
  });
  const outputSizes = withFields(conditions, sizes).map((size) => size || peak(sizes) || 1);
  // A weak input is magnified, so that it is fitted as well as the others.
  const inputSizes = spectrum.inputSizes.map((size, j) => size / (strengths[j] ?? 1));
  const samples: Samples =
    found.length > 0
      ? {
          points: found.map(({ point }) => point),
          weights,
          inputSizes,
          gains: responses.map(({ gain }) => gain),
          outputSizes,
        }
      : { ...spectrum, outputSizes };
  return { samples, responses, strengths, terms: Float64Array.from(rowsOf(terms), norm) };
}

/** Σ |c_ik·x_k|. */
function termSize({ start, column, values }: Sparse, i: number, { re, im }: ComplexVector): number {
  let sum = 0;
  for (let k = start[i]; k < start[i + 1]; k++)
    sum += Math.abs(values[k]) * (Math.abs(re[column[k]]) + Math.abs(im[column[k]]));
  return sum;
}

/**
 * The band without the ends at which a response has faded below its floor, and is off by more than `limit` of itself.
 * A channel that is that quiet everywhere does not count.
 */
export function audibleBand(space: StateSpace, response: FrequencyResponse, band: Band, limit: number): Band {
  const outputMap = beside(space.c, space.d);
  const points = response.frequencies
    .toSorted((a, b) => a - b)
    .flatMap((frequency) => {
      const original = response.at(frequency);
      if (!original) return [];
      const heights = original.sizes.data.map((_, k) => Math.hypot(original.gain.re.data[k], original.gain.im.data[k]));
      return [{ frequency, original, heights }];
    });
  const isAudible = points[0]?.heights.map((_, k) =>
    Number(points.some(({ heights, original }) => heights[k] >= original.sizes.data[k])),
  );
  const holds = ({ frequency, original, heights }: (typeof points)[number]): boolean => {
    const { re, im } = mapRows(outputMap, signalResponse(space, { re: 0, im: frequency }));
    const errorAt = (k: number) =>
      Math.hypot(re.data[k] - original.gain.re.data[k], im.data[k] - original.gain.im.data[k]);
    return heights.every((height, k) => !isAudible[k] || errorAt(k) <= limit * height);
  };
  const [first, last] = [points.find(holds), points.findLast(holds)];
  if (!first || !last || first === last) return band;
  return [first === points[0] ? band[0] : first.frequency, last === points.at(-1) ? band[1] : last.frequency];
}
