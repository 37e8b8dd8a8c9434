import { type Complex, modulus } from '../../numerics/complex';
import { at, block, type Matrix, peak, plus, scaled, tabulate } from '../../numerics/dense/matrix';
import { loewnerInterpolant, type Sample } from '../../numerics/fit/loewner';
import { logSpaced } from '../../numerics/grids';
import { memoised } from '../../numerics/lazy';
import type { StateSpace } from '../../system/forms/polynomial';
import { IMPROPER, type Linear, linearPart, responseAt } from '../../system/linear/linearise';
import type { Band } from '../matching/settings';
import type { ComplexMatrix } from '../matching/spectrum';
import { QUIET_OUTPUT } from '../validation/comparison';
import { resonancesIn } from '../validation/frequency-response';
import { fittedOutputs } from './fit';
import { type Split, splitOf } from './interpolant';
import { inParallel, inUnits } from './modal';
import type { LinearOriginal } from './reference';
import { gainOf, magnitudes, polesOf } from './response';

/**
 * The samples reach beyond the band by the first factor, where the jumps of a step still have energy, and up to the
 * second where known poles lie there.
 */
const REACH = { least: 1e3, most: 1e7 };
/** The first grid is coarse, as the checks add samples where they are needed. */
const POINTS_PER_DECADE = 3;
/** Enough for the most states, whose dense eigenvectors take about a second. */
const MOST_POINTS = 640;
const MOST_STATES = 320;
/** Samples that show more than this share of the order that they could show may hide more. */
const SATURATED = 0.85;
/** What is smaller than this is left out of the interpolant, as is what is within this multiple of the samples' noise. */
const FLOOR = 1e-11;
const ABOVE_NOISE = 10;
/** The operations that all samples may take, and those that are spent on samples without a second thought. */
const WORK = { most: 3e11, cheap: 1e10 };
/** Fewer say too little of a response, however costly each is. */
const FEWEST = { samples: 50, checks: 12 };
/** Each round adds all frequencies that fail, so a stand-in that is still off then needs more states. */
const ROUNDS = 6;
const NONE = new Float64Array(0);
/**
 * The stand-in's error should be the first share of the tolerance, to vanish in the two digits of a result, and must be
 * the second, to leave the verdict true.
 */
const SHARE = { goal: 1e-3, most: 0.1 };

/** A modal model of ample order that takes the place of a linear original. */
export interface StandIn extends Split {
  /** Both parts together. */
  readonly space: StateSpace;
  /** Its largest relative error, on frequencies that it was not made from. Above the band it counts as a step's spectrum does. */
  readonly error: number;
}

/**
 * Interpolates the original's frequency response, checks the result between the samples and on its own resonances, and
 * adds those where it is off. Undefined where no model of moderate order will do, or the samples are too costly.
 */
export function modalStandIn(
  { system, conditions, poles, sampled }: LinearOriginal,
  tolerance: number,
): StandIn | undefined {
  const linear = linearPart(system);
  const { band } = conditions;
  const span = spanOf(band, poles);
  const { factorWork, solveWork } = linear.pencil;
  const work = 4 * factorWork + linear.d.cols * (8 * solveWork + 2000 * linear.a.rows);
  if (FEWEST.samples * work > WORK.most || poles.some((pole) => pole.re >= 0 && modulus(pole) > span[1]))
    return undefined;

  const ports = sampled().samples;
  const scaledGain = (s: Complex): ComplexMatrix | undefined => {
    const gain = responseAt(linear, s)?.gain;
    const inSizes = (part: Matrix): Matrix =>
      tabulate(part.rows, part.cols, (i, j) => (at(part, i, j) * ports.inputSizes[j]) / ports.outputSizes[i]);
    return gain && { re: inSizes(plus(gain.re, linear.d, -1)), im: inSizes(gain.im) };
  };
  let spent = 0;
  const sampleAt = memoised((frequency: number): Sample[] => {
    const gain = scaledGain({ re: 0, im: frequency });
    spent += work;
    return gain ? [{ frequency, gain, weight: Math.min(1, band[1] / frequency) }] : [];
  });
  const [fast, faster] = [span[1], 10 * span[1]].map((rate) => peak(scaledGain({ re: rate, im: 0 })?.re.data ?? NONE));
  if (faster > IMPROPER * Math.max(1, fast)) return undefined;
  // No round number, so that it is no pole.
  const shift = Math.sqrt((band[0] * band[1] * Math.E) / Math.PI);
  const floor = Math.max(FLOOR, ABOVE_NOISE * noiseOf(scaledGain, band[0]));
  const grid = logSpaced(...span, Math.ceil(POINTS_PER_DECADE * Math.log10(span[1] / span[0])));
  // What lies far above the band seldom counts, so it is only checked at first, against the response to a step.
  const candidates = merged(grid, peaksIn(span, poles));
  const isFar = (frequency: number): boolean => frequency > 1.01 * REACH.least * band[1];
  const far = candidates.filter(isFar);
  let frequencies = candidates.filter((frequency) => !isFar(frequency));
  const near = frequencies.flatMap(sampleAt).map(({ gain, weight }) => scaled(magnitudes(gain), weight).data);
  const nearPeaks = near[0]?.map((_, k) => Math.max(...near.map((sizes) => sizes[k])));
  let best: StandIn | undefined;
  for (let round = 0; round < ROUNDS;) {
    const samples = frequencies.flatMap(sampleAt);
    if (samples.length < 2) return undefined;
    const interpolant = loewnerInterpolant(samples, shift, floor, MOST_STATES);
    const between = frequencies.slice(1).map((frequency, k) => Math.sqrt(frequency * frequencies[k]));
    const isSaturated = interpolant.order > SATURATED * interpolant.room;
    if (isSaturated && 2 * frequencies.length <= Math.min(MOST_POINTS, WORK.cheap / work)) {
      frequencies = merged(frequencies, between);
      continue;
    }
    round++;
    const split = splitOf(interpolant, { shift, span, band }, linear, poles);
    if (!split) break;
    const joined = inParallel([split.kept, split.stable], split.stable.d);
    const space = split.isMirrored ? refitted(joined, samples) : joined;
    const stride = Math.ceil(between.length / Math.max(FEWEST.checks, WORK.cheap / work));
    const checks = [...between.filter((_, k) => (k + round) % stride === 0), ...far, ...peaksIn(span, polesOf(space))];
    const misses = [...checks.flatMap(sampleAt), ...samples].map((sample) => ({
      ...sample,
      miss: missOf(space, sample, isFar(sample.frequency) ? nearPeaks : undefined),
    }));
    const error = Math.max(...misses.map(({ miss }) => miss));
    const hasGained = error < (best?.error ?? Infinity) / 2;
    if (error < (best?.error ?? Infinity))
      best = inOwnUnits(inUnits(space, ports, -1), split.kept.a.rows, linear, error);
    const goal = SHARE.goal * tolerance;
    if (error <= goal || (!hasGained && (interpolant.order === MOST_STATES || error <= SHARE.most * tolerance))) break;
    const failing = misses.filter(({ miss }) => miss > goal).map(({ frequency }) => frequency);
    const count = frequencies.length;
    frequencies = merged(frequencies, failing);
    if (frequencies.length === count || frequencies.length > 2 * MOST_POINTS || spent > WORK.most) break;
  }
  return best && best.error <= SHARE.most * tolerance ? best : undefined;
}

function spanOf([low, high]: Band, poles: readonly Complex[]): Band {
  const rates = poles.map(modulus).filter((rate) => rate > 0);
  return [
    Math.max(low / REACH.most, Math.min(low / REACH.least, Math.min(...rates) / 10)),
    Math.min(high * REACH.most, Math.max(high * REACH.least, 10 * Math.max(...rates))),
  ];
}

/** The frequency of each resonance; beside it, for one that has no finite peak. */
function peaksIn(span: Band, poles: readonly Complex[]): number[] {
  return resonancesIn(
    span,
    poles.map(({ re, im }) => (re === 0 ? { re: 1e-3 * im, im: 1.001 * im } : { re, im })),
  );
}

/** Ascending, and without frequencies so close that their difference quotient would be noise. */
function merged(some: readonly number[], others: readonly number[]): number[] {
  const all = [...some, ...others].sort((a, b) => a - b);
  return all.filter((frequency, k) => k === 0 || frequency > 1.0001 * all[k - 1]);
}

/** The second difference of the response over a step so short that only rounding is left of it. */
function noiseOf(gainAt: (s: Complex) => ComplexMatrix | undefined, rate: number): number {
  const [before, middle, after] = [-1e-8, 0, 1e-8].map((step) => gainAt({ re: rate * (1 + step), im: rate })?.re);
  return before && middle && after ? peak(plus(plus(before, after), middle, -2).data) : 0;
}

/** @param least for each entry, a size that its miss counts against if its own is smaller */
function missOf(space: StateSpace, { frequency, gain, weight }: Sample, least?: Float64Array): number {
  const sizes = magnitudes(gain).data;
  const misses = magnitudes(gain, gainOf(space, frequency)).data.map(
    (miss, k) => miss / Math.max(sizes[k], least?.[k] ?? 0, QUIET_OUTPUT),
  );
  return weight * peak(misses);
}

function refitted(space: StateSpace, samples: readonly Sample[]): StateSpace {
  return fittedOutputs(
    space,
    {
      points: samples.map(({ frequency }) => ({ re: 0, im: frequency })),
      gains: samples.map(({ gain }) => gain),
      weights: samples.map(({ gain, weight }) => weight / Math.max(QUIET_OUTPUT, peak(magnitudes(gain).data))),
      inputSizes: new Float64Array(space.d.cols).fill(1),
      outputSizes: new Float64Array(space.d.rows).fill(1),
    },
    true,
  ).space;
}

function inOwnUnits({ a, b, c, d }: StateSpace, kept: number, original: Linear, error: number): StandIn {
  const part = (first: number, size: number, direct: Matrix): StateSpace => ({
    a: block(a, first, first, size, size),
    b: block(b, first, 0, size, b.cols),
    c: block(c, 0, first, c.rows, size),
    d: direct,
  });
  const whole = plus(d, original.d);
  return {
    space: { a, b, c, d: whole },
    kept: part(0, kept, plus(d, d, -1)),
    stable: part(kept, a.rows - kept, whole),
    error,
  };
}
