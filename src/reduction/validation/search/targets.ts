import { type ComplexVector, complexVector } from '../../../numerics/complex';
import { scaleInPlace } from '../../../numerics/dense/matrix';
import { integers, logSpaced, spread } from '../../../numerics/grids';
import { memoised } from '../../../numerics/lazy';
import { applySparse } from '../../../numerics/sparse/sparse';
import type { Affine } from '../../../system/affine';
import { localSeries, type Weights } from '../../../system/expansion/local-series';
import { linearPart, responseAt } from '../../../system/linear/linearise';
import { formAtRest, isKink, outputCount, type Step, type System } from '../../../system/system';
import type { Conditions } from '../inputs';
import type { Reference } from '../reference';
import { tangentFunction } from '../tangents';
import { strongestResonances } from './resonances';

/**
 * So many outputs, kinks and smooth terms are aimed at, with three or four runs each. Kinks get most, as no other probe
 * sees one that it does not reach.
 */
const MOST = { output: 3, kink: 4, term: 2 };
/** A kink or a threshold is out of reach if linear theory, which is seldom off by 4, goes less than this share of the way. */
export const IN_REACH = 0.25;
/** Apart from the resonances, which are added, a swing changes slowly with the frequency. */
const POINTS_PER_DECADE = 2;

/** A value that the inputs move: an output, or the argument of a kink or of a smooth term. */
export interface Watched {
  readonly kind: keyof typeof MOST;
  readonly form: Affine;
  readonly row: number;
  /** Where it swings furthest. */
  readonly frequency: number;
}

/** For each row of a form, the largest amplitude that tones in the band give it, and their frequency. */
interface Swings {
  readonly reaches: Float64Array;
  readonly frequencies: Float64Array;
}

/** Some outputs, the kinks that are nearest to being reached, and the smooth terms that bend most. */
export function targetsOf(reference: Reference): Watched[] {
  const { system } = reference.original;
  const swingsOf = largestSwings(reference, [system.output, ...system.steps.flatMap(({ args }) => args)]);
  const watched = (kind: Watched['kind'], form: Affine, row: number): Watched => ({
    kind,
    form,
    row,
    frequency: swingsOf(form).frequencies[row],
  });
  const ofSteps = system.steps.flatMap((step) => {
    const kind = isKink(step) ? 'kink' : 'term';
    const strengths = strengthsOf(
      system,
      step,
      step.args.map((form) => swingsOf(form).reaches),
    );
    return integers(0, strengths.length - 1)
      .filter((row) => strengths[row] > (kind === 'kink' ? IN_REACH : 0))
      .sort((a, b) => strengths[b] - strengths[a] || 0)
      .slice(0, kind === 'kink' ? MOST.kink : 1)
      .map((row) => ({ target: watched(kind, step.args[0], row), strength: strengths[row] }));
  });
  const ranked = ofSteps.sort((a, b) => b.strength - a.strength || 0).map(({ target }) => target);
  return [
    ...spread(integers(0, outputCount(system) - 1), MOST.output).map((row) => watched('output', system.output, row)),
    ...(['kink', 'term'] as const).flatMap((kind) =>
      ranked.filter((target) => target.kind === kind).slice(0, MOST[kind]),
    ),
  ].filter(({ frequency }) => frequency > 0);
}

/** How all values of a system move under each input at half its range: at a frequency, or for 0 under a long step. */
export function movesAt({ band, ranges }: Conditions, system: System, frequency: number): ComplexVector[] {
  const response = responseAt(linearPart(system), { re: frequency > 0 ? 0 : band[0] / 10, im: frequency });
  const along = tangentFunction(system);
  return ranges.map(([low, high], j) => {
    if (!response) return complexVector(system.width);
    const [re, im] = [along(response.states[j].re, j), along(response.states[j].im)];
    return { re: scaleInPlace(re, (high - low) / 2), im: scaleInPlace(im, (high - low) / 2) };
  });
}

function largestSwings(reference: Reference, forms: readonly Affine[]): (form: Affine) => Swings {
  const { original, conditions, poles } = reference;
  const [low, high] = conditions.band;
  const swingsOf = memoised(({ matrix: { rows } }: Affine) => ({
    reaches: new Float64Array(rows),
    frequencies: new Float64Array(rows),
  }));
  const grid = logSpaced(low, high, 2 + Math.ceil(POINTS_PER_DECADE * Math.log10(high / low)));
  for (const frequency of [...grid, ...strongestResonances(reference, poles).map(({ im }) => im)]) {
    const moves = movesAt(conditions, original.system, frequency);
    for (const form of new Set(forms)) {
      const { reaches, frequencies } = swingsOf(form);
      const reach = new Float64Array(reaches.length);
      for (const { re, im } of moves) {
        const [real, imaginary] = [re, im].map((part) => applySparse(form.matrix, part));
        for (let i = 0; i < reach.length; i++) reach[i] += Math.sqrt(real[i] ** 2 + imaginary[i] ** 2);
      }
      for (let i = 0; i < reach.length; i++)
        if (reach[i] > reaches[i]) [reaches[i], frequencies[i]] = [reach[i], frequency];
    }
  }
  return swingsOf;
}

/** For a kink, the share of the way to it that its argument swings. For a smooth term, how far it leaves its tangent. */
function strengthsOf(system: System, { operation, args }: Step, [reach, other]: Float64Array[]): Float64Array {
  if (operation === 'product') return reach.map((value, i) => value * other[i]);
  const rest = formAtRest(system, args[0]);
  if (isKink({ operation })) return reach.map((value, i) => value / Math.abs(rest[i]));
  const [, , second, third] = localSeries(operation, rest, 3);
  const sizeOf = (weights: Weights, i: number): number => Math.abs(typeof weights === 'number' ? weights : weights[i]);
  return reach.map((value, i) => value ** 2 * (sizeOf(second, i) + value * sizeOf(third, i)));
}
