import type { Complex } from '../../../numerics/complex';
import { peak, tabulate } from '../../../numerics/dense/matrix';
import { entrySize, resonancesIn } from '../frequency-response';
import { settlingTime } from '../horizon';
import type { Reference } from '../reference';

/**
 * A pole with less damping than this makes a peak that the other tones could miss, and gets its own. Those are long, so
 * only the strongest few do.
 */
const LIGHT_DAMPING = 0.2;
export const MOST_RESONANCES = 4;
/** Tones at these multiples of a pole's half-width from it: a stiffening spring moves the peak up, a softening one down. */
export const DETUNINGS = [0, 1.5, 4, -1.5];
/**
 * A tone away from a resonance is followed for at most this many periods. What takes longer to settle is left to the
 * long tones.
 */
export const TONE_PERIODS = 25;

export function ringingPoles(poles: readonly Complex[]): Complex[] {
  return poles.filter((pole) => pole.re < 0 && -pole.re < LIGHT_DAMPING * pole.im);
}

/**
 * The ringing poles in the band that show most in the outputs.
 * @param share the least height of one, beside the highest
 */
export function strongestResonances(
  { conditions: { band }, frequencyResponse }: Reference,
  poles: readonly Complex[],
  share = 0,
): Complex[] {
  const { at, samples } = frequencyResponse();
  const { inputSizes, outputSizes } = samples;
  const height = ({ im }: Complex): number => {
    const gain = at(im)?.gain;
    const entry = (i: number, j: number): number =>
      gain ? (entrySize(gain, i, j) * inputSizes[j]) / outputSizes[i] : 0;
    return peak(tabulate(outputSizes.length, inputSizes.length, entry).data);
  };
  return ringingPoles(poles)
    .filter((pole) => resonancesIn(band, [pole]).length > 0)
    .map((pole) => ({ pole, height: height(pole) }))
    .sort((a, b) => b.height - a.height)
    .filter(({ height }, k, all) => k < MOST_RESONANCES && height >= share * all[0].height)
    .map(({ pole }) => pole);
}

/** How long to follow a tone: until the modes that it rings have settled, and the others for some periods. */
export function toneSettling(poles: readonly Complex[], frequency: number): number {
  const rung = ringingPoles(poles).filter(({ re, im }) => Math.abs(frequency - im) <= -5 * re);
  return Math.max(settlingTime(rung), Math.min(settlingTime(poles), (2 * Math.PI * TONE_PERIODS) / frequency));
}
