/** Proposes a band and generator frequencies from the frequency response of a linear model. */
import { FormatError } from '../../formats/errors';
import { logSpaced } from '../../numerics/grids';
import { analysePencil } from '../../numerics/lu/pencil';
import type { Pencil } from '../../numerics/lu/types';
import { norm, peak } from '../../numerics/matrix';
import { randomVector } from '../../numerics/random';
import { applySparse, type Sparse } from '../../numerics/sparse';

/** E x' = A x + B u, y = C x. */
export interface LinearModel {
  readonly A: Sparse;
  readonly E?: Sparse;
  readonly B: Sparse;
  readonly C: Sparse;
  /** A rate in rad/s near that of the fast modes. */
  readonly rate: number;
}

interface Proposal {
  readonly band: [number, number];
  readonly frequencies: number[];
}

interface Sample {
  readonly frequency: number;
  /** The real parts of the outputs, then their imaginary parts. */
  readonly response: Float64Array;
  readonly gain: number;
}

/** The first scan takes one frequency a decade, this far below and above the model's rate. */
const DECADES = { below: 12, above: 4 };
/** The second takes as many as fit in this many floating-point operations, within bounds. */
const SCAN_WORK = 1e9;
const SCAN_POINTS = { fewest: 12, most: 240 };
/** The band is where the response differs by this share of its peak from both its low and its high limit. */
const SIGNIFICANT = 0.1;
/** A wider band would need a high order, and long simulations. */
const WIDEST_BAND = 1e3;
const FEWEST_TONES = 3;
/** Tones closer than this ratio tell little more than one of them. */
const TONE_SPACING = 1.5;
/** A larger backward error means that the frequency is a pole. */
const SOLVED = 1e-8;
const SMALLEST_PIVOT = 1e-14;

export function proposeFrequencies(model: LinearModel): Proposal {
  try {
    return proposalFor(model, analysePencil(model.A, model.E));
  } catch (error) {
    // The solver's way of saying that the factors do not fit in memory.
    throw error instanceof RangeError ? new FormatError(`${error.message} Use a coarser model.`) : error;
  }
}

function proposalFor(model: LinearModel, pencil: Pencil): Proposal {
  const scan = (frequencies: number[]) =>
    frequencies.flatMap((frequency) => sampleAt(model, pencil, rounded(frequency)));
  const { below, above } = DECADES;
  const coarse = withoutTails(scan(logSpaced(model.rate / 10 ** below, model.rate * 10 ** above, below + above + 1)));
  if (coarse.length === 0) {
    throw new FormatError(
      'The matrix s·E − A is singular at every frequency, so the matrices define no model. Look for a row or column of zeros.',
    );
  }
  if (coarse.every(({ gain }) => gain === 0)) {
    throw new FormatError('The output does not respond to the input at any frequency. Check B and C.');
  }
  const [from, to] = significantRange(coarse);
  const points = Math.min(
    SCAN_POINTS.most,
    Math.max(SCAN_POINTS.fewest, Math.floor(SCAN_WORK / (4 * pencil.factorWork + 100 * pencil.size))),
  );
  const samples = [...coarse, ...scan(logSpaced(from, to, points))].sort((a, b) => a.frequency - b.frequency);
  const [low, high] = significantRange(samples);
  const band: [number, number] = [low, rounded(Math.min(high, low * WIDEST_BAND))];

  // Each tone adds two generator states, and there must be more of those than inputs.
  const tones = chooseTones(samples, band, Math.max(FEWEST_TONES, Math.ceil((model.B.cols + 1) / 2)));
  const passesConstants = sampleAt(model, pencil, 0).some(({ gain }) => gain >= SIGNIFICANT * peakGain(samples));
  return { band, frequencies: passesConstants ? [0, ...tones] : tones };
}

/** The response to one fixed mixture of the inputs, which costs one solve. At a pole there is none. */
function sampleAt({ B, C }: LinearModel, pencil: Pencil, frequency: number): Sample[] {
  const mixture = randomVector(B.cols, 1).map((weight) => weight + Math.sign(weight));
  const [re, im] = [applySparse(B, mixture), new Float64Array(B.rows)];
  const factor = pencil.factor({ re: 0, im: frequency });
  const solved = factor.smallestPivot > SMALLEST_PIVOT && factor.solve(re, im) < SOLVED;
  factor.free();
  const response = Float64Array.from([...applySparse(C, re), ...applySparse(C, im)]);
  return solved && Number.isFinite(peak(response)) ? [{ frequency, response, gain: norm(response) }] : [];
}

/** Drops the ends along which the gain grows as a power of the frequency, as that of an integrator or an improper model does. */
function withoutTails(decades: Sample[]): Sample[] {
  const tailLength = (samples: Sample[]) => {
    const growth = samples.slice(1).map(({ gain }, k) => samples[k].gain / gain);
    return growth.findIndex((factor) => !(factor > 5 && factor < 1.25 * growth[0]));
  };
  const [first, dropped] = [tailLength(decades), tailLength(decades.toReversed())];
  const isOnePower = first < 0 || dropped < 0 || first + dropped >= decades.length;
  return isOnePower ? decades.slice(-DECADES.above - 1).slice(0, 1) : decades.slice(first, decades.length - dropped);
}

function significantRange(samples: Sample[]): [number, number] {
  const threshold = SIGNIFICANT * peakGain(samples);
  const differsFrom = (limit: Sample) => (sample: Sample) =>
    norm(sample.response.map((value, k) => value - limit.response[k])) >= threshold;
  const first = samples.findIndex(differsFrom(samples[0]));
  const last = samples.findLastIndex(differsFrom(samples[samples.length - 1]));
  const middle = samples[samples.length >> 1].frequency;
  const [low, high] =
    first < 0 || last < 0 ? [middle, middle] : [samples[first - 1].frequency, samples[last + 1].frequency];
  const margin = Math.max(1, Math.sqrt((10 * low) / high));
  return [rounded(low / margin), rounded(high * margin)];
}

/** The highest resonances in the band, and then frequencies as far as can be from those already taken. */
function chooseTones(samples: Sample[], [low, high]: [number, number], count: number): number[] {
  const isPeak = ({ frequency, gain }: Sample, k: number) =>
    frequency > low && frequency < high && gain > samples[k - 1]?.gain && gain >= samples[k + 1]?.gain;
  const tones: number[] = [];
  const clearance = (frequency: number, taken: number[]) =>
    Math.min(...taken.map((tone) => Math.max(tone / frequency, frequency / tone)));
  for (const { frequency } of samples.filter(isPeak).sort((a, b) => b.gain - a.gain)) {
    if (tones.length < count && clearance(frequency, tones) >= TONE_SPACING) tones.push(frequency);
  }
  const grid = logSpaced(low, high, 4 * count + 5).map(rounded);
  while (tones.length < count) {
    const room = grid.map((frequency) => clearance(frequency, [low, high, ...tones]));
    tones.push(grid[room.indexOf(Math.max(...room))]);
  }
  return [...new Set(tones)].sort((a, b) => a - b);
}

function peakGain(samples: Sample[]): number {
  return Math.max(...samples.map(({ gain }) => gain));
}

function rounded(value: number): number {
  return Number(value.toPrecision(3));
}
