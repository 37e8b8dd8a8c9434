import { integers } from '../../../numerics/grids';
import { seededRandom } from '../../../numerics/random';
import { rounded } from '../../../numerics/rounding';
import type { Conditions, Probe } from '../inputs';
import { drawnPoint } from '../parameters';
import { restsAtZero } from '../points';
import type { Reference } from '../reference';
import { toneSettling } from './resonances';

/** Taken in turn. Their number is prime to `SMALL_EVERY`, so that each comes at every level. */
const SHAPES = ['tone', 'noise', 'held', 'rising chirp', 'tone', 'pulse', 'square', 'falling chirp'] as const;
const SMALL_EVERY = 3;
/**
 * So many are drawn: each shape twice, and so many more for each further input and each param, up to about what the
 * extremes take.
 */
const DRAWS = { least: 16, each: 4, most: 48 };
/** The smallest level. Where the params move the operating point, an error at rest would swamp smaller inputs. */
export const LEAST_LEVEL = { atZero: 3e-3, moved: 0.1 };
/** The chance that one of several inputs stays at rest. It is small, as the extremes try each input alone. */
const IDLE = 0.2;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export function leastLevel(reference: Reference): number {
  return restsAtZero(reference) ? LEAST_LEVEL.atZero : LEAST_LEVEL.moved;
}

/** A seeded sample of the claimed set, even in its shapes and in the logarithm of its frequencies. */
export function drawnProbes(reference: Reference, scale: number): Probe[] {
  const { conditions, poles } = reference;
  const { band, ranges, parameters } = conditions;
  const count = Math.min(DRAWS.most, DRAWS.least + DRAWS.each * (ranges.length - 1 + parameters.length));
  return integers(0, count - 1).map((seed): Probe => {
    const random = seededRandom(4000 + seed);
    const shape = SHAPES[seed % SHAPES.length];
    const spot = (GOLDEN * (seed + 1)) % 1;
    const frequency = shape.endsWith('chirp') ? band[1] : band[0] * (highestOf(shape, conditions) / band[0]) ** spot;
    const driven = Math.floor(random() * ranges.length);
    const hasPhases = ranges.length > 1 && (shape === 'tone' || shape === 'square');
    return {
      shape,
      signs: ranges.map((_, j) => (j !== driven && random() < IDLE ? 0 : random() < 0.5 ? 1 : -1)),
      level: scale * (seed % SMALL_EVERY === SMALL_EVERY - 1 ? rounded(leastLevel(reference) ** random(), 2) : 1),
      frequency,
      parameters: drawnPoint(parameters, random),
      mayCancel: true,
      ...(hasPhases && { phases: ranges.map(() => rounded(2 * Math.PI * random(), 3)) }),
      ...(shape === 'tone' && { settling: toneSettling(poles, frequency) }),
      ...(shape === 'tone' && seed % SHAPES.length > 0 && { bias: rounded(1.6 * random() - 0.8, 2) }),
      ...(shape === 'noise' && { seed }),
    };
  });
}

/** The highest frequency at which a shape is claimed. A wave that switches keeps three harmonics in the band. */
export function highestOf(shape: Probe['shape'], { band: [low, high] }: Conditions): number {
  if (shape === 'held') return Math.sqrt(low * high);
  return shape === 'square' || shape === 'noise' ? Math.max(low, high / 5) : high;
}
