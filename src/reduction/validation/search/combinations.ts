import { type Complex, withConjugates } from '../../../numerics/complex';
import { linearPart } from '../../../system/linear/linearise';
import { settlingTime } from '../horizon';
import type { Probe } from '../inputs';
import { POINT_WORK, pointAt, pointsOf } from '../points';
import { perReference, type Reference } from '../reference';
import { type Pumping, pumpingIn } from './pumping';
import { MOST_RESONANCES, ringingPoles } from './resonances';
import { IN_REACH } from './targets';

/** A mode that a tone pumps grows from next to nothing. Near the threshold that takes longest. */
const PUMPING_PERIODS = { usual: 300, most: 1000 };
/** Of each of the two kinds. Each takes a long run. */
const MOST_COMBINATIONS = 3;
/** The amplitude of each wave's fundamental. */
const FUNDAMENTAL = { tone: 1, square: 4 / Math.PI };

/** Two ringing poles, and how hard a tone at the difference of their frequencies pumps them. */
interface ModePair extends Pumping {
  readonly frequency: number;
  readonly settling: number;
}

/**
 * Tones in the band that reach ringing modes only through nonlinear terms: at the sum or the difference of two of their
 * frequencies, which pumps both, and at a half or a third of one, whose harmonic drives it.
 * @param aim the signs and the params of the tones, where nothing better is known
 */
export function combinationProbes(
  reference: Reference,
  level: number,
  aim?: Pick<Probe, 'signs' | 'parameters'>,
): Probe[] {
  const { band, ranges, judge } = reference.conditions;
  const { signs = ranges.map(() => 1), parameters: aimed } = aim ?? {};
  const common = { signs, level, mayCancel: true };
  const harmonic = leastDamped(aimed ? pointAt(reference, aimed).poles() : reference.poles)
    .flatMap((mode) => [2, 3].map((order) => ({ frequency: mode.im / order, settling: settlingTime([mode]) })))
    .filter(({ frequency }) => frequency >= band[0] && frequency <= band[1])
    .sort((a, b) => b.settling - a.settling)
    .slice(0, MOST_COMBINATIONS);
  const pumping = (shape: keyof typeof FUNDAMENTAL, parameters: Probe['parameters'], most: number): Probe[] =>
    modePairs(reference, parameters)
      .slice(0, most)
      .map((pair) => ({ ...common, ...pumpingWave(pair, level * FUNDAMENTAL[shape]), shape, parameters }));
  // Pumping sets in at a threshold, which may be lowest at any params.
  const points = judge === 'any' ? [aimed, ...pointsOf(reference).map(({ parameters }) => parameters)] : [];
  return [
    ...pumping('tone', aimed, MOST_COMBINATIONS),
    ...harmonic.map((tone): Probe => ({ ...common, ...tone, shape: 'tone', parameters: aimed })),
    ...points.flatMap((parameters) => pumping('square', parameters, 1)),
  ];
}

/**
 * At s times the threshold the modes grow s − 1 times as fast as they would decay, and the wave lasts that much longer.
 * @param size the multiple of a full-size tone
 */
function pumpingWave({ frequency, settling, strength, phases }: ModePair, size: number) {
  const slowing = Math.max(1, 2 / Math.abs(1 - 1 / (size * strength)));
  return {
    frequency,
    settling: slowing * settling,
    periods: Math.min(PUMPING_PERIODS.most, Math.round(slowing * PUMPING_PERIODS.usual)),
    ...(phases && { phases, signs: phases.map(() => 1) }),
  };
}

/** Those within reach of pumping come first, the hardest pumped in front, and then the least damped. */
const modePairs = perReference(
  (reference, parameters: Probe['parameters']): ModePair[] => {
    const { conditions, original } = reference;
    const [low, high] = conditions.band;
    const point = parameters && pointAt(reference, parameters);
    const modes = leastDamped(point?.poles() ?? reference.poles).sort((a, b) => b.im - a.im);
    const isQuick = linearPart(original.system).pencil.factorWork <= POINT_WORK;
    const pumpingOf = isQuick ? pumpingIn(point?.system ?? original.system, conditions) : undefined;
    // The difference from a conjugate is a sum.
    const pairs = modes.flatMap((first, k) =>
      withConjugates(modes.slice(k)).flatMap((second): ModePair[] => {
        const frequency = first.im - second.im;
        if (frequency < low || frequency > high) return [];
        const pumping = pumpingOf?.(first, second);
        const settling = settlingTime([first]) + settlingTime([second]);
        return [{ frequency, settling, ...(pumping && pumping.strength > IN_REACH ? pumping : { strength: 0 }) }];
      }),
    );
    return pairs.sort((a, b) => b.strength - a.strength || b.settling - a.settling);
  },
  (parameters) => parameters?.join(),
);

function leastDamped(poles: readonly Complex[]): Complex[] {
  return ringingPoles(poles)
    .sort((a, b) => b.re / b.im - a.re / a.im)
    .slice(0, 2 * MOST_RESONANCES);
}
