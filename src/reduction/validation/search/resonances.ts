import type { Complex } from '../../../numerics/complex';
import { peak, tabulate } from '../../../numerics/dense/matrix';
import type { Band } from '../../matching/settings';
import { entrySize, resonancesIn } from '../frequency-response';
import { settlingTime } from '../horizon';
import type { Probe } from '../inputs';
import type { Reference } from '../reference';

/** A pole with less damping than this rings, and gets tones of its own. Only the strongest few do. */
const LIGHT_DAMPING = 0.2;
const MOST_RESONANCES = 4;
/** Tones at these multiples of a pole's half-width from it: a stiffening spring moves the peak up, a softening one down. */
export const DETUNINGS = [0, 1.5, 4, -1.5];
/** A tone away from a resonance is followed for at most this many periods. */
export const TONE_PERIODS = 25;
/** A mode that a tone pumps grows from next to nothing, which takes longer than settling does. */
const PUMPING_PERIODS = 300;
/** Of each of the two kinds. */
const MOST_COMBINATIONS = 3;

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

/**
 * Tones in the band that reach ringing modes only through nonlinear terms, the least damped first: at the sum or the
 * difference of two of their frequencies, which pumps both, and at a half or a third of one, whose harmonic drives it.
 */
export function combinationTones(
  band: Band,
  poles: readonly Complex[],
): Pick<Probe, 'frequency' | 'settling' | 'periods'>[] {
  const modes = ringingPoles(poles)
    .sort((a, b) => b.re / b.im - a.re / a.im)
    .slice(0, 2 * MOST_RESONANCES);
  const pumping = modes.flatMap((first, k) =>
    modes.slice(k).flatMap((second) => {
      const settling = settlingTime([first]) + settlingTime([second]);
      return [first.im + second.im, Math.abs(first.im - second.im)].map((frequency) => ({
        frequency,
        settling,
        periods: PUMPING_PERIODS,
      }));
    }),
  );
  const harmonic = modes.flatMap((mode) =>
    [2, 3].map((order) => ({ frequency: mode.im / order, settling: settlingTime([mode]) })),
  );
  return [pumping, harmonic].flatMap((tones) =>
    tones
      .filter(({ frequency }) => frequency >= band[0] && frequency <= band[1])
      .sort((a, b) => b.settling - a.settling)
      .slice(0, MOST_COMBINATIONS),
  );
}
