import { memoised } from '../../../numerics/lazy';
import { expansionSize } from '../../../system/expansion/expansion';
import type { Polynomial } from '../../../system/forms/polynomial';
import { isLinearSystem, outputCount, type System } from '../../../system/system';
import type { Method } from '../../matching/settings';
import type { Specification } from '../../matching/specification';
import type { ReferenceRun } from '../../validation/comparison';
import type { Conditions } from '../../validation/inputs';
import type { Reference } from '../../validation/reference';
import { basisOf, type Recipe, type Snapshots } from './bases';
import { levyPoles } from './levy';
import { polesNearTones, realPoles, startFromMatrices, startFromPoles } from './pole-starts';
import { projector } from './projection';

const PROJECTIONS: Recipe[][] = [['transient', 'interpolating'], ['galerkin']];
/**
 * One projection serves all orders up to the next of these. Its cost goes by a high power of the order, so they are
 * close.
 */
const PROJECTION_ORDERS = [6, 9, 13, 18, 26, 40, 64, 200];
/**
 * How far from the axis the poles beside the tones are tried, in units of the tones' spacing: for a smooth response,
 * and for one with peaks.
 */
const DAMPINGS = [1, 0.3];

/** Models to begin a match from. Each has a Hurwitz A. */
export type Starts = (order: number, method: Method) => Polynomial[];

/** The user's own poles or matrices, if there are any. */
export function givenStarts(spec: Specification): Starts | undefined {
  const { a, poles } = spec.settings;
  if (a) return (_, method) => [startFromMatrices(a, method, spec)];
  const fits = spec.samples.gains ? [true, false] : [false];
  return poles && ((_, method) => fits.map((fit) => startFromPoles(poles, method, spec, fit)));
}

/** Starts that need only the generator, chosen so that the match is well conditioned. */
export function plainStarts(spec: Specification, conditions: Conditions): Starts {
  return (order, method) =>
    DAMPINGS.map((damping) =>
      startFromPoles(polesNearTones(spec, order, conditions.band, damping), method, spec, false),
    );
}

/** Starts from the generator and Y_1, for where the moments are all that is known. */
export function momentStarts(spec: Specification, conditions: Conditions): Starts {
  const [low, high] = conditions.band;
  return (order, method) => {
    const fitted = levyPoles(spec.target, order, spec.settings.feedthrough).map((poles) => [
      ...poles,
      ...realPoles(order - poles.length, [5 * low, 2 * high]),
    ]);
    const spread = [
      realPoles(order, [low, high]),
      realPoles(order, [3 * low, 3 * high]),
      polesNearTones(spec, order, conditions.band, 2),
    ];
    return [...fitted, ...spread].map((poles) => startFromPoles(poles, method, spec, false));
  };
}

/** The original itself, projected: its nonlinear terms then need only a small correction. The better kind comes first. */
export function projectedStarts(
  spec: Specification,
  reference: Reference,
  highest: number,
  runs: readonly ReferenceRun[],
): Starts[] {
  const snapshots: Snapshots = { reference, target: spec.target, runs, vectors: {}, leading: {} };
  return PROJECTIONS.map((recipes) => {
    const projectors = memoised((top: number) =>
      recipes.map((recipe) => projector(reference.original.system, basisOf(snapshots, recipe, top), top, spec)),
    );
    return memoised((order: number) => {
      const top = Math.min(highest, projectionOrder(order));
      return projectors(Math.max(top, order)).flatMap((startAt) => startAt(order) ?? []);
    });
  });
}

/** The memory that projecting a system to an order holds at its largest: the expansion, the samples and the bases. */
export function projectionBytes(system: System, order: number, degree: number): number {
  const top = Math.min(projectionOrder(order), order + 4);
  const expansion = !isLinearSystem(system) ? expansionSize(system, { variables: top + system.inputs, degree }) : 0;
  const vectors = 60 * (system.inputs + outputCount(system)) + 20 * top + 100;
  return 8 * (expansion + vectors * system.states);
}

function projectionOrder(order: number): number {
  return PROJECTION_ORDERS.find((candidate) => candidate >= order) ?? order;
}
