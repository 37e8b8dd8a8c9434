import { inverse } from '../../../numerics/dense/inverse';
import {
  addScaled,
  apply,
  fromRows,
  type Matrix,
  multiply,
  peak,
  rowsOf,
  scaleInPlace,
  stack,
  transpose,
  zeros,
} from '../../../numerics/dense/matrix';
import { spread } from '../../../numerics/grids';
import { applyToRows } from '../../../numerics/sparse/algebra';
import { type Sparse, transposeSparse } from '../../../numerics/sparse/sparse';
import { evaluateAffine } from '../../../system/affine';
import { restingOff, type System, valuesAt } from '../../../system/system';
import { timesMass } from '../../validation/projection';
import { componentsIn } from '../balancing';
import type { Projected } from '../projected/model';
import type { Projection } from '../projected/projection';
import { sampledProjection, type Sampling } from '../projected/sampling';
import type { WeightedSnapshot } from '../projected/snapshots';
import type { OriginalTerms } from '../projected/terms';
import type { FieldBasis } from './fields';

export const SAMPLING_POINTS = 80;
const RESIDUAL_POINTS = 60;

/**
 * The projection on a basis, whose `lift` has no rows for the inputs, with the mass that its equations were divided by.
 * @param weights those of the original's energy, which the projection then keeps
 */
export function projectionOn(basis: FieldBasis, system: System, weights?: Sparse): Projection & { mass: Matrix } {
  const lift = basis.lift();
  const weighted = applyToRows(weights && transposeSparse(weights), lift);
  const mass = multiply(timesMass(weighted, system), transpose(lift));
  return { lift, mass, test: multiply(inverse(mass), weighted) };
}

/** The projected model, with its terms sampled on the snapshots of a smaller one. */
export function sampledOn(
  terms: OriginalTerms,
  { lift, test }: Projection,
  snapshots: readonly WeightedSnapshot[],
  accuracy: Pick<Sampling, 'slowest' | 'tolerance'>,
): Projected {
  const { inputs } = terms.system;
  const chosen = spread(snapshots, SAMPLING_POINTS);
  const points = chosen.map(({ x, u }) => [...x, ...new Float64Array(lift.rows - x.length), ...u]);
  return sampledProjection(
    terms,
    { lift: stack(lift, zeros(inputs, lift.cols)), test },
    {
      ...accuracy,
      points: fromRows(points, lift.rows + inputs),
      weights: Float64Array.from(chosen, ({ weight }) => weight),
      most: 4 * lift.rows,
    },
  );
}

/** The leading directions of what a projection leaves out of the full equations, each field beside its own rates. */
export function residualsOf(
  system: System,
  basis: FieldBasis,
  { lift, test }: Projection,
  snapshots: readonly WeightedSnapshot[],
  most: number,
): Float64Array[] {
  const lifted = (points: readonly Float64Array[]) => multiply(fromRows(points, lift.rows), lift);
  const chosen = spread(snapshots, RESIDUAL_POINTS);
  const states = rowsOf(lifted(chosen.map(({ x }) => x)));
  const rates = chosen.flatMap(({ u, weight }, k) => {
    const rate = evaluateAffine(system.rate, valuesAt(system, restingOff(system, states[k], u).rest));
    return peak(rate) < Infinity ? [scaleInPlace(rate, weight)] : [];
  });
  const units = basis.perSize(basis.sizesIn(rates));
  const kept = applyToRows(system.mass, lifted(rates.map((rate) => apply(test, rate))));
  rowsOf(kept).forEach((x, k) => addScaled(rates[k], -1, x));
  return componentsIn(units, rates, most);
}
