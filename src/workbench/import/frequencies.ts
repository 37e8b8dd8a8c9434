/** Proposes a band, tones and amplitudes from the frequency response of a linear model. */
import { FormatError } from '../../formats/errors';
import { peak } from '../../numerics/dense/matrix';
import { integers, logSpaced } from '../../numerics/grids';
import { rounded } from '../../numerics/rounding';
import { analysePencil } from '../../numerics/sparse/lu/pencil';
import type { Pencil } from '../../numerics/sparse/lu/types';
import type { Band } from '../../reduction/matching/settings';
import { type LinearModel, resonances, type Sample, sampler } from './response';

interface Proposal {
  readonly band: Band;
  readonly frequencies: number[];
  /** For each input, in inverse proportion to its peak gain. The largest is 1. */
  readonly amplitudes: number[];
}

/** The largest difference between two responses, or the size of one, with each input and output scaled to peak 1. */
type Distance = (sample: Sample, from?: Sample) => number;

/** The first scan takes these powers of ten, in rad/s. */
const DECADES = integers(-13, 17);
/** The second takes as many frequencies as fit in this many floating-point operations, within bounds. */
const SCAN_WORK = 1e9;
const SCAN_POINTS = { fewest: 12, most: 240 };
/** The band is where the response differs by this share of its peak from both its low and its high limit. */
const SIGNIFICANT = 0.1;
/** A mode is told from the high limit only this far below it in frequency, and above this share of the peak. */
const SETTLING = 1e3;
const FAINTEST = 1e-6;
/** An input or output whose gain is below this share of the largest is dead, and is not scaled up. */
const DEAD = 1e-13;
/** Tones closer than this ratio tell little more than one of them. */
const TONE_SPACING = 1.5;

export function proposeFrequencies(model: LinearModel): Proposal {
  try {
    return proposalFor(model, analysePencil(model.A, model.E));
  } catch (error) {
    // The solver's way of saying that the factors do not fit in memory.
    throw error instanceof RangeError ? new FormatError(`${error.message} Use a coarser model.`) : error;
  }
}

function proposalFor(model: LinearModel, pencil: Pencil): Proposal {
  const sampleAt = sampler(model, pencil);
  const coarse = withoutTails(DECADES.flatMap((power) => sampleAt(rounded(10 ** power, 3))));
  if (coarse.length === 0) {
    throw new FormatError(
      'The matrix s·E − A is singular at every frequency, or the response is lost in rounding, so the matrices define no model. Look for a row or column of zeros.',
    );
  }
  if (coarse.every((sample) => gainOf(sample) === 0)) {
    throw new FormatError('The output does not respond to the input at any frequency. Check B and C.');
  }
  const [from, to] = significantRange(coarse, scaling(coarse).distance);
  const work = 4 * pencil.factorWork + (model.B.cols + 2) * (8 * pencil.solveWork + 100 * pencil.size);
  const points = Math.min(SCAN_POINTS.most, Math.max(SCAN_POINTS.fewest, Math.floor(SCAN_WORK / work)));
  const [lowest, highest] = [coarse[0].frequency, coarse[coarse.length - 1].frequency];
  const peaks = resonances(model, pencil, Math.sqrt(from * to)).filter((peak) => peak > lowest && peak < highest);
  const fine = new Set([...logSpaced(from, to, points), ...peaks].map((frequency) => rounded(frequency, 3)));
  for (const { frequency } of coarse) fine.delete(frequency);
  const samples = [...coarse, ...[...fine].flatMap(sampleAt)].sort((a, b) => a.frequency - b.frequency);

  const { distance, gains } = scaling(samples);
  const band = significantRange(samples, distance);
  const [first] = samples;
  const passesConstants = sampleAt(0).some(
    (still) => distance(still) >= SIGNIFICANT && distance(still, first) < SIGNIFICANT,
  );
  // The generator needs more states than there are inputs. A tone gives two, and a constant one.
  const count = Math.max(1, Math.ceil((model.B.cols + 1 - Number(passesConstants)) / 2));
  const tones = chooseTones(samples, distance, band, count);
  const least = Math.min(...gains);
  return {
    band,
    frequencies: passesConstants ? [0, ...tones] : tones,
    amplitudes: gains.map((gain) => rounded(least / gain, 2)),
  };
}

/** Drops the ends along which the gain grows as a power of the frequency, as that of an integrator or an improper model does. */
function withoutTails(decades: Sample[]): Sample[] {
  const tailLength = (samples: Sample[]) => {
    const growth = samples.slice(1).map((sample, k) => gainOf(samples[k]) / gainOf(sample));
    // A pole just beyond the scan slows the growth at its very end.
    const steepest = 1.25 * 10 ** Math.ceil(Math.log10(growth[0] / 1.25));
    return growth.findIndex((factor) => !(factor > 3 && factor < steepest));
  };
  const [first, dropped] = [tailLength(decades), tailLength(decades.toReversed())];
  const isOnePower = first < 0 || dropped < 0 || first + dropped >= decades.length;
  if (!isOnePower) return decades.slice(first, decades.length - dropped);
  return decades.filter(({ frequency }) => frequency <= 1).slice(-1);
}

function scaling(samples: Sample[]): { distance: Distance; gains: number[] } {
  const [{ re: shape }] = samples;
  const peaks = shape.map((column, j) =>
    column.map((_, i) => Math.max(...samples.map(({ re, im }) => Math.hypot(re[j][i], im[j][i])))),
  );
  const alive = (gains: number[]) => {
    const largest = Math.max(...gains);
    return gains.map((gain) => (gain > DEAD * largest ? gain : largest));
  };
  const gains = alive(peaks.map(peak));
  const sizes = alive(Array.from(shape[0], (_, i) => Math.max(...peaks.map((column, j) => column[i] / gains[j]))));
  const distance: Distance = ({ re, im }, from) => {
    const apart = (j: number, i: number) =>
      Math.hypot(re[j][i] - (from?.re[j][i] ?? 0), im[j][i] - (from?.im[j][i] ?? 0));
    return Math.max(...gains.map((gain, j) => Math.max(...sizes.map((size, i) => apart(j, i) / gain / size))));
  };
  return { distance, gains };
}

/** A fast mode of low gain counts too, if it holds a share of the energy of the impulse response. */
function significantRange(samples: Sample[], distance: Distance): Band {
  const end = samples.length - 1;
  const remaining = samples.map((sample) => distance(sample, samples[end]));
  const energy = samples.map(({ frequency }, k) =>
    frequency * SETTLING < samples[end].frequency && remaining[k] > FAINTEST ? remaining[k] * Math.sqrt(frequency) : 0,
  );
  const isMode = (k: number) =>
    energy[k] >= SIGNIFICANT * Math.max(...energy) && energy[k] > energy[k - 1] && energy[k + 1] > 0;
  const first = samples.findIndex((sample) => distance(sample, samples[0]) >= SIGNIFICANT);
  const last = remaining.findLastIndex((size, k) => size >= SIGNIFICANT || isMode(k));
  const nearestOne = Math.min(Math.max(1, samples[0].frequency), samples[end].frequency);
  const [low, high] =
    first < 0 || last < 0 ? [nearestOne, nearestOne] : [samples[first - 1].frequency, samples[last + 1].frequency];
  const margin = Math.max(1, Math.sqrt((10 * low) / high));
  return [rounded(low / margin, 3), rounded(high * margin, 3)];
}

/** The highest resonances in the band, and then frequencies as far as can be from those already taken. */
function chooseTones(samples: Sample[], distance: Distance, [low, high]: Band, count: number): number[] {
  // Rounding must not choose between equal peaks, nor make one on a plateau.
  const curve = samples.map((sample) => ({ frequency: sample.frequency, gain: Number(distance(sample).toFixed(6)) }));
  const isPeak = ({ frequency, gain }: (typeof curve)[number], k: number) =>
    frequency > low && frequency < high && gain > curve[k - 1]?.gain && gain >= curve[k + 1]?.gain;
  const tones: number[] = [];
  const clearance = (frequency: number, taken: number[]) =>
    Math.min(...taken.map((tone) => Math.max(tone / frequency, frequency / tone)));
  for (const { frequency } of curve.filter(isPeak).sort((a, b) => b.gain - a.gain)) {
    if (tones.length < count && clearance(frequency, tones) >= TONE_SPACING) tones.push(frequency);
  }
  const grid = logSpaced(low, high, 4 * count + 5).map((frequency) => rounded(frequency, 3));
  while (tones.length < count) {
    const room = grid.map((frequency) => clearance(frequency, [low, high, ...tones]));
    tones.push(grid[room.indexOf(Math.max(...room))]);
  }
  return [...new Set(tones)].sort((a, b) => a - b);
}

function gainOf({ re, im }: Sample): number {
  return Math.hypot(...[...re, ...im].map(peak));
}
