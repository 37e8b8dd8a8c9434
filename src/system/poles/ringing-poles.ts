import { type Complex, distance, withConjugates } from '../../numerics/complex';
import { eigenvalues } from '../../numerics/dense/eigenvalues';
import { at, beside, type Matrix, peak, rowsOf, stack, tabulate, transpose } from '../../numerics/dense/matrix';
import { loewnerInterpolant, type Sample } from '../../numerics/fit/loewner';
import { logSpaced } from '../../numerics/grids';
import { type Linear, responseAt } from '../linear/linearise';
import { nearestPole, poleFrom } from './poles';
import { rightmostFirst, type Stability } from './stability';

/** The samples reach to this many times the top of the band, as a tone's third harmonic does. */
const HARMONIC = 3;
/** Two samples can show one resonance, and their gains are good to about this share. */
const SAMPLES_PER_DECADE = 16;
const NOISE = 1e-9;
/** Enough for the strongest few dozen resonances. */
const MOST_POLES = 60;

/**
 * The known poles, rightmost first. Of a large model only the slowest are known, so those that ring in a band are added:
 * the poles of an interpolant of its frequency response, where a factorisation finds a true one within their half-width.
 */
export function withRingingPoles(
  linear: Linear,
  { basis, poles }: Pick<Stability, 'basis' | 'poles'>,
  [low, high]: readonly [number, number],
): readonly Complex[] {
  if (basis === 'all poles') return poles;
  const [top, shift] = [HARMONIC * high, Math.sqrt(low * high)];
  const frequencies = logSpaced(low, top, Math.ceil(SAMPLES_PER_DECADE * Math.log10(top / low)));
  const samples = atPeakOne(
    frequencies.flatMap((frequency) => {
      const gain = responseAt(linear, { re: 0, im: frequency })?.gain;
      return gain ? [{ frequency, gain, weight: 1 }] : [];
    }),
  );
  const found =
    samples.length > 1 ? eigenvalues(loewnerInterpolant(samples, shift, NOISE, MOST_POLES).realise().a) : [];
  const ringing = (found ?? [])
    .map((value) => poleFrom(value, shift))
    .filter(({ re, im }) => re < 0 && im > -re && im >= low && im <= top)
    .filter((pole) => poles.every((known) => distance(known, pole) > -pole.re) && isNearPole(linear, pole));
  return rightmostFirst([...poles, ...withConjugates(ringing)]);
}

function isNearPole(linear: Linear, estimate: Complex): boolean {
  const factor = linear.pencil.factor(estimate);
  const isNear = nearestPole(linear, estimate, factor).distance <= -estimate.re;
  factor.free();
  return isNear;
}

/** In the units in which the gain to each output peaks at 1, and then that from each input. */
function atPeakOne(samples: readonly Sample[]): Sample[] {
  const parts = samples.flatMap(({ gain }) => [gain.re, gain.im]);
  if (parts.length === 0) return [];
  const outputs = rowsOf(beside(...parts)).map((row) => peak(row) || 1);
  const perOutput = (part: Matrix): Matrix => tabulate(part.rows, part.cols, (i, j) => at(part, i, j) / outputs[i]);
  const inputs = rowsOf(transpose(stack(...parts.map(perOutput)))).map((column) => peak(column) || 1);
  const inUnits = (part: Matrix): Matrix =>
    tabulate(part.rows, part.cols, (i, j) => at(part, i, j) / outputs[i] / inputs[j]);
  return samples.map((sample) => ({ ...sample, gain: { re: inUnits(sample.gain.re), im: inUnits(sample.gain.im) } }));
}
