import { type Complex, modulus } from '../../../numerics/complex';
import { total } from '../../../numerics/grids';
import { rounded } from '../../../numerics/rounding';
import { pickRows } from '../../../numerics/sparse/algebra';
import { applySparse } from '../../../numerics/sparse/sparse';
import { formAtRest, type System } from '../../../system/system';
import type { Conditions, Probe } from '../inputs';
import { endsOf, type Point } from '../points';
import { isLinearOriginal, perReference, type Reference } from '../reference';
import { bothSigns } from '../signs';
import { combinationProbes } from './combinations';
import { highestOf } from './draw';
import { toneSettling } from './resonances';
import { movesAt, targetsOf, type Watched } from './targets';

/** The inputs and the params that drive a target furthest, by linear theory. */
export interface Aim {
  readonly kind: Watched['kind'];
  /** For a held input. */
  readonly signs: readonly number[];
  /** For a tone. */
  readonly frequency: number;
  readonly phases?: readonly number[];
  readonly parameters?: readonly number[];
}

export const aimsOf = perReference((reference): Aim[] => {
  const { conditions, original } = reference;
  const aims = targetsOf(reference).map((target): Aim => {
    const [held, swinging] = [0, target.frequency].map((frequency) =>
      gainsOf(conditions, original.system, target, frequency),
    );
    const angles = swinging.map(({ re, im }) => Math.atan2(im, re));
    const flip = held[0].re < 0 ? -1 : 1;
    return {
      kind: target.kind,
      signs: held.map(({ re }) => (re < 0 ? -flip : flip)),
      frequency: target.frequency,
      phases: angles.length > 1 ? angles.map((angle) => rounded(angles[0] - angle, 3)) : undefined,
      parameters: hardestCorner(reference, target),
    };
  });
  const keys = aims.map((aim) => JSON.stringify(aim));
  return aims.filter((_, k) => keys.indexOf(keys[k]) === k);
});

/**
 * Held steps of both signs and a tone for each aim, and for a kink a square wave, which swings further still.
 * Then the tones that reach ringing modes through nonlinear terms.
 */
export function aimedProbes(reference: Reference, level: number, hold: number): Probe[] {
  const { conditions, poles } = reference;
  const aimed = aimsOf(reference).flatMap(({ kind, signs, frequency, phases, parameters }): Probe[] => {
    const common = { level, parameters, mayCancel: true };
    const wave = { ...common, signs: signs.map(() => 1), frequency, phases, settling: toneSettling(poles, frequency) };
    return [
      ...bothSigns(signs).map((each): Probe => ({ ...common, shape: 'held', signs: each, frequency: hold })),
      { ...wave, shape: 'tone' },
      ...(kind === 'kink' && frequency <= highestOf('square', conditions)
        ? [{ ...wave, shape: 'square' as const }]
        : []),
    ];
  });
  return isLinearOriginal(reference)
    ? aimed
    : [...aimed, ...combinationProbes(reference, level, aimsOf(reference).at(0))];
}

function gainsOf(conditions: Conditions, system: System, { form, row }: Watched, frequency: number): Complex[] {
  const own = pickRows(form.matrix, Int32Array.of(row));
  return movesAt(conditions, system, frequency).map(({ re, im }) => ({
    re: applySparse(own, re)[0],
    im: applySparse(own, im)[0],
  }));
}

/** Each param at the end of its range where the target swings further, or nearer to its kink. */
function hardestCorner(reference: Reference, target: Watched): number[] | undefined {
  const swingAt = ({ system }: Point): number => {
    if (!system) return 0;
    const reach = total(gainsOf(reference.conditions, system, target, target.frequency).map(modulus));
    return target.kind === 'kink' ? reach / Math.abs(formAtRest(system, target.form)[target.row]) : reach;
  };
  const corner = reference.conditions.parameters.map(({ low, high }, k) => {
    const [atLow, atHigh] = endsOf(reference, k).map(swingAt);
    return atLow > atHigh ? low : high;
  });
  return corner.length > 0 ? corner : undefined;
}
