import type { Complex } from '../../numerics/complex';
import { peak } from '../../numerics/dense/matrix';
import { once } from '../../numerics/lazy';
import { type Linear, linearPart } from '../../system/linear/linearise';
import { withRingingPoles } from '../../system/poles/ringing-poles';
import { stabilityOf } from '../../system/poles/stability';
import { outputCount, restingOff, type System } from '../../system/system';
import { heldEquilibrium } from './equilibria';
import { heldInput } from './experiment';
import { innerPoints, parameterCorners } from './parameters';
import { perReference, type Reference } from './reference';

/** Where a factorisation takes more operations than this, the nominal poles stand for those at other params. */
export const POINT_WORK = 1e7;
/** The edge of an instability is found to a thousandth of the way from the nominal values. */
const BISECTIONS = 10;

/** The original at rest, at some values of the params. */
export interface Point {
  readonly parameters: readonly number[];
  /** The inputs at rest, then the params' deviations. */
  readonly held: Float64Array;
  /** With its operating point there. Absent where the params take its equilibrium away. */
  readonly system?: System;
  /** Whether the params move the operating point, and by how much they move each output. */
  readonly isMoved: boolean;
  readonly offset: Float64Array;
  readonly poles: () => readonly Complex[];
}

export const pointAt = perReference(
  ({ original, conditions, poles }, parameters: readonly number[]): Point => {
    const held = heldInput({ parameters }, conditions) ?? new Float64Array(original.system.inputs);
    const x = heldEquilibrium(original.dynamics(), held);
    const system = x && restingOff(original.system, x, held);
    const offset = new Float64Array(outputCount(original.system));
    original.dynamics().output(x ?? new Float64Array(original.system.states), held, offset);
    const isQuick = linearPart(original.system).pencil.factorWork <= POINT_WORK;
    const declared = x?.subarray(0, x.length - original.system.helpers);
    const polesAt = (linear: Linear): readonly Complex[] => {
      const stability = stabilityOf(linear);
      return poles.some(({ im }) => im !== 0) ? withRingingPoles(linear, stability, conditions.band) : stability.poles;
    };
    return {
      parameters,
      held,
      system,
      isMoved: !declared || peak(declared) > 0 || peak(offset) > 0,
      offset,
      poles: once(() => (system && isQuick ? polesAt(linearPart(system)) : poles)),
    };
  },
  (parameters) => parameters.join(),
);

/** Corners of the params' ranges, and then some points inside. */
export function pointsOf(reference: Reference): Point[] {
  const { parameters } = reference.conditions;
  return [...parameterCorners(parameters), ...innerPoints(parameters, 1)].map((values) => pointAt(reference, values));
}

/** The low and the high end of one param, with the others at their nominal values. */
export function endsOf(reference: Reference, k: number): Point[] {
  const { parameters } = reference.conditions;
  const nominal = parameters.map((parameter) => parameter.nominal);
  return [parameters[k].low, parameters[k].high].map((value) => pointAt(reference, nominal.with(k, value)));
}

/** Whether the original rests at zero, whatever its params are. */
export function restsAtZero(reference: Reference): boolean {
  return pointsOf(reference).every(({ isMoved }) => !isMoved);
}

export function isUnstable({ system, poles }: Point): boolean {
  return !system || poles().some(({ re }) => re > 0);
}

/** Where an original that is stable at its nominal params first loses that, or its equilibrium, on the way to an end. */
export function edgeOfStability(reference: Reference): { parameters: number[]; isLost: boolean } | undefined {
  const { conditions, poles } = reference;
  if (poles.some(({ re }) => re > 0)) return undefined;
  const ends = conditions.parameters.flatMap((_, k) => endsOf(reference, k));
  const end = [...ends, ...pointsOf(reference)].find(isUnstable);
  if (!end) return undefined;
  const along = (share: number): number[] =>
    conditions.parameters.map(({ nominal }, k) => nominal + share * (end.parameters[k] - nominal));
  let [stable, unstable] = [0, 1];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (stable + unstable) / 2;
    [stable, unstable] = isUnstable(pointAt(reference, along(middle))) ? [stable, middle] : [middle, unstable];
  }
  return { parameters: along((stable + unstable) / 2), isLost: !pointAt(reference, along(unstable)).system };
}
