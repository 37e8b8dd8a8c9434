import { eigenvalues } from '../../../numerics/dense/eigenvalues';
import { type ReducedModel, systemModel } from '../../../system/forms/reduced-model';
import { linearPart } from '../../../system/linear/linearise';
import { restingOff } from '../../../system/system';
import { heldEquilibrium } from '../equilibria';
import { type FrequencyError, frequencyError, frequencyResponseOf } from '../frequency-response';
import type { Probe } from '../inputs';
import { isUnstable, type Point, POINT_WORK, pointsOf } from '../points';
import { perReference, type Reference } from '../reference';
import { alone } from '../signs';
import { leastLevel } from './draw';
import { toneSettling } from './resonances';

/** Tones are tried at so many points of the params. The climb goes on from them to the others. */
const SUSPECT_POINTS = 2;

/** A tone where the frequency responses differ most. */
export function toneAt({ frequency, input }: FrequencyError, { conditions, poles }: Reference, level: number): Probe {
  const signs = alone(input, conditions.ranges.length);
  return { shape: 'tone', signs, level, frequency, settling: toneSettling(poles, frequency) };
}

/**
 * Compares the rest, the poles and the frequency response of both models at each point of the params. Gives a small and
 * a full tone where they differ most, by more than `worth`.
 */
export function suspectTones(model: ReducedModel, reference: Reference, scale: number, worth: number): Probe[] {
  const { conditions, original } = reference;
  if (linearPart(original.system).pencil.factorWork > POINT_WORK) return [];
  const misses = pointsOf(reference).flatMap((point) => {
    const response = responseAtPoint(reference, point);
    if (!response) return [];
    const x = heldEquilibrium(model.dynamics(), point.held);
    const space = x && systemModel(restingOff(model.system(), x, point.held)).space;
    const isStable = space && eigenvalues(space.a)?.every(({ re }) => re <= 0);
    const miss = isStable
      ? frequencyError(space, response)
      : { error: Infinity, frequency: conditions.band[0], input: 0 };
    return [{ miss, point }];
  });
  return misses
    .filter(({ miss }) => miss.error > worth)
    .sort((a, b) => b.miss.error - a.miss.error || 0)
    .slice(0, SUSPECT_POINTS)
    .flatMap(({ miss, point: { parameters, poles } }) =>
      [leastLevel(reference), 1].map((share) => ({
        ...toneAt(miss, { ...reference, poles: poles() }, share * scale),
        // A sine's first half wave starts the slow modes, which can drown the settled tone and its error. A cosine's does not.
        phases: alone(miss.input, conditions.ranges.length).map((sign) => (sign * Math.PI) / 2),
        parameters,
      })),
    );
}

/** Undefined where the original has no stable rest. */
const responseAtPoint = perReference(({ conditions }, point: Point) =>
  point.system && !isUnstable(point) ? frequencyResponseOf(point.system, conditions, point.poles()) : undefined,
);
