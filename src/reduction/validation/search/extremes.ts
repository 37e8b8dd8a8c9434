import type { Complex } from '../../../numerics/complex';
import { isSearched } from '../conditions';
import { settlingTime } from '../horizon';
import type { Conditions, Probe, Trial } from '../inputs';
import { RUN_WORK } from '../original-runs';
import { INNER_POINTS } from '../parameters';
import { pointsOf } from '../points';
import { isLinearOriginal, type Reference } from '../reference';
import { alone, bothSigns, corners } from '../signs';
import { intervalsFor } from '../trials';
import { aimedProbes, aimsOf } from './aim';
import { drawnProbes, highestOf } from './draw';
import { DETUNINGS, strongestResonances, TONE_PERIODS, toneSettling } from './resonances';

/** A step is held for at most this many periods of a mode that still rings, since the integrator must follow each. */
const RINGING_PERIODS = 100;
/**
 * A tone is followed for at most this many periods, to see a slow state that only its square drives. That run costs as
 * much as all the others.
 */
const LONGEST_TONE = 1000;
/** Each takes a long run, and a fault that they find usually shows at all of them. */
const MOST_RESONANCES_OUTSIDE = 4;

/** The probes that do not depend on a reduced model. */
export interface Probes {
  /** Those that are most often the worst, which the design uses from the start. */
  readonly first: Probe[];
  readonly further: Probe[];
}

/**
 * The extremes of a claim of some multiple of the ranges, those that linear theory aims at, and a sample of the rest.
 * @param settling the time in which the reduced model settles
 */
export function probesOf(reference: Reference, scale: number, settling = 0): Probes {
  if (!isSearched(reference.conditions)) return { first: [], further: [] };
  const nominal = extremesAt(reference, reference.poles, scale, settling);
  const others = [
    ...aimedProbes(reference, scale, longestAimedHold(reference, reference.poles)),
    ...drawnProbes(reference, scale),
  ];
  const points = pointsOf(reference);
  if (points.length === 0) return { first: nominal.first, further: [...others, ...nominal.further] };
  // Every point of the params gets the first probes that drive all inputs, of which the design takes a few, and its share of the rest.
  const atPoints = points.map(({ parameters, poles }, k): Probes => {
    const all = extremesAt(reference, poles(), scale, settling);
    const first = all.first.filter(({ signs }) => signs.every(Boolean));
    const further = [...all.further, ...all.first.filter((probe) => !first.includes(probe))];
    const placed = (probes: readonly Probe[]): Probe[] => probes.map((probe) => ({ ...probe, parameters }));
    const isCorner = k < points.length - INNER_POINTS;
    return {
      first: placed(isCorner ? first.filter((_, j) => j >= first.length - 1 || (j + k) % 2 === 0) : []),
      further: placed([...first, ...further.filter((_, j) => j % points.length === k)]),
    };
  });
  return {
    first: atPoints.flatMap(({ first }) => first),
    further: [...others, ...atPoints.flatMap(({ further }) => further), ...nominal.first],
  };
}

/** The ends of the ranges, of the band and of the duration, and the resonances. */
function extremesAt(reference: Reference, poles: readonly Complex[], level: number, settling: number): Probes {
  const { band, ranges } = reference.conditions;
  const [low, high] = band;
  const middle = Math.sqrt(low * high);
  const together = corners(ranges.length);
  const apart = ranges.length > 1 ? ranges.map((_, j) => alone(j, ranges.length)) : [];
  const turn = (k: number): number[] => together[k % together.length];
  const steps = (shape: Probe['shape'], frequency: number, directions: number[][]): Probe[] =>
    directions.flatMap(bothSigns).map((signs) => ({ shape, signs, level, frequency }));
  const tone = (frequency: number, signs: number[]): Probe => ({
    shape: 'tone',
    signs,
    level,
    frequency,
    settling: toneSettling(poles, frequency),
  });
  const detuned = (pole: Complex, detuning: number, signs: number[]): Probe => ({
    ...tone(Math.min(high, Math.max(low, pole.im - detuning * pole.re)), signs),
    isResonant: true,
  });
  const resonances = strongestResonances(reference, poles);
  const holds = holdFrequencies(reference, poles, Math.max(settlingTime(poles), settling));
  const longest = longestAimedHold(reference, poles);
  return {
    first: [
      ...steps('pulse', high, [turn(0)]),
      ...steps('held', longest < low / 10 ? 10 * longest : middle, [turn(0)]),
      ...steps('held', longest, [turn(1)]),
      tone(high, turn(0)),
      ...resonances.map((pole, k) => detuned(pole, 0, turn(k))),
      ...resonances.slice(0, 1).map((pole) => detuned(pole, DETUNINGS[1], turn(0))),
      // No input within the ranges drives a resonance harder than a square wave does.
      ...resonances
        .slice(0, 1)
        .filter(({ im }) => im <= highestOf('square', reference.conditions))
        .map((pole): Probe => ({ ...detuned(pole, 0, turn(0)), shape: 'square' })),
      ...apart.map((signs) => tone(middle, signs)),
    ],
    further: [
      ...[middle, ...holds].flatMap((frequency) => steps('held', frequency, together)),
      ...[longest, middle].flatMap((frequency) => steps('held', frequency, apart)),
      ...apart.map((signs): Probe => ({ shape: 'pulse', signs, level, frequency: high })),
      ...[...together, ...apart].flatMap((signs) => [tone(high, signs), tone(low, signs)]),
      ...resonances.flatMap((pole, k) => DETUNINGS.map((by) => detuned(pole, by, turn(k)))),
    ],
  };
}

/**
 * Tones that outlast the usual ones, where those end before a nonlinear model has settled: at the top of the band, and
 * where its terms are driven hardest. Each is followed until both models have settled, or for as long as can be afforded.
 */
export function longTones(reference: Reference, level: number, settling: number): Probe[] {
  const { conditions, runs, longestHold } = reference;
  if (isLinearOriginal(reference)) return [];
  const slowest = Math.max(
    settlingTime(reference.poles),
    ...pointsOf(reference).map(({ poles }) => settlingTime(poles())),
  );
  // In powers of two, so that one run of the original serves many reduced models.
  const wanted = Math.min(longestHold, 2 ** Math.ceil(Math.log2(Math.max(slowest, settling))));
  const longestWork = runs.work({ intervals: intervalsFor(2 * Math.PI * LONGEST_TONE, 1, LONGEST_TONE) });
  const periods = Math.max(TONE_PERIODS, Math.floor(LONGEST_TONE * Math.min(1, RUN_WORK.detail / longestWork)));
  const {
    phases,
    parameters,
    frequency: aimed = conditions.band[1],
  } = aimsOf(reference).findLast(({ kind }) => kind !== 'kink') ?? {};
  const signs = conditions.ranges.map(() => 1);
  return [...new Set([conditions.band[1], aimed])]
    .filter((frequency) => Math.min(wanted, Math.max(slowest, settling)) > (2 * Math.PI * TONE_PERIODS) / frequency)
    .map((frequency) => ({
      shape: 'tone',
      signs,
      phases,
      level,
      frequency,
      parameters,
      settling: wanted,
      periods,
      isLong: true,
      mayCancel: true,
    }));
}

/** Tones above the band and at the reduced model's own resonances: there it may be inexact, but must stay bounded. */
export function outOfBand({ band, ranges }: Conditions, level: number, poles: readonly Complex[]): Probe[] {
  const ringing = poles.filter((pole) => pole.im > Math.max(0, -pole.re) && (pole.im > band[1] || pole.im < band[0]));
  return corners(ranges.length)
    .slice(0, 2)
    .flatMap((signs): Probe[] => [
      ...[1, 5].map((factor): Probe => ({ shape: 'square', signs, level, frequency: factor * band[1] })),
      ...ringing.slice(0, MOST_RESONANCES_OUTSIDE).map((pole): Probe => ({
        shape: 'tone',
        signs,
        level,
        frequency: pole.im,
        settling: settlingTime([pole]) / 2,
      })),
    ]);
}

/** Whether the design aims at accuracy for so long: always where the static response is matched, else up to a decade below the band. */
export function isAimedAt({ band, isStatic }: Conditions, duration: number): boolean {
  return isStatic || duration <= (1.01 * 20 * Math.PI) / band[0];
}

/** Whether a miss on a run only shortens the claim: it outlasts the band's longest period, and the static response is not matched. */
export function isBeyond({ band, isStatic }: Conditions, { probe, signal }: Trial): boolean {
  if (isStatic || !probe) return false;
  return probe.shape === 'held'
    ? probe.frequency < band[0]
    : probe.isLong === true && signal.duration > (2 * Math.PI) / band[0];
}

function longestAimedHold(reference: Reference, poles: readonly Complex[]): number {
  const frequencies = holdFrequencies(reference, poles, settlingTime(poles));
  return frequencies.filter((frequency) => isAimedAt(reference.conditions, (2 * Math.PI) / frequency))[0];
}

/** Steps last the band's longest period, then ten times as long and so on, until all has settled. The longest is first. */
function holdFrequencies(
  { conditions: { band }, longestHold }: Reference,
  poles: readonly Complex[],
  settling: number,
): number[] {
  const ringing = poles.flatMap((pole) => {
    const limit = (2 * Math.PI * RINGING_PERIODS) / Math.abs(pole.im);
    return settlingTime([pole]) > limit ? [limit] : [];
  });
  const limit = Math.min(longestHold, ringing.length > 0 ? Math.max(...ringing) : Infinity);
  const frequencies = [band[0]];
  const time = (): number => (2 * Math.PI) / frequencies[0];
  while (time() < 2 * settling && 10 * time() <= 1.01 * limit) frequencies.unshift(band[0] / 10 ** frequencies.length);
  return frequencies;
}
