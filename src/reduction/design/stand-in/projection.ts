import { inverse } from '../../../numerics/dense/inverse';
import {
  addScaled,
  apply,
  applyTransposed,
  fromRows,
  identity,
  type Matrix,
  multiply,
  peak,
  plus,
  rowRange,
  rowsOf,
  scaled,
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

/** Each point takes an evaluation of the large original, and a copy of all its values. */
export const SAMPLING_POINTS = 80;
/** A few times as many as the directions that are wanted of them. */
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

/** The projected model, with its terms sampled on some snapshots. */
export function sampledOn(
  terms: OriginalTerms,
  { lift, test }: Projection,
  snapshots: readonly WeightedSnapshot[],
  accuracy: Pick<Sampling, 'slowest' | 'fastest' | 'tolerance'>,
): Projected {
  const { inputs } = terms.system;
  const points = snapshots.map(({ x, u }) => [...x, ...u]);
  return sampledProjection(
    terms,
    { lift: stack(lift, zeros(inputs, lift.cols)), test },
    {
      ...accuracy,
      points: fromRows(points, lift.rows + inputs),
      weights: Float64Array.from(snapshots, ({ weight }) => weight),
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
    const rate = rateAt(system, states[k], u);
    return peak(rate) < Infinity ? [scaleInPlace(rate, weight)] : [];
  });
  const units = basis.perSize(basis.sizesIn(rates));
  const kept = applyToRows(system.mass, lifted(rates.map((rate) => apply(test, rate))));
  rowsOf(kept).forEach((x, k) => addScaled(rates[k], -1, x));
  return componentsIn(units, rates, most);
}

/**
 * The snapshots of a smaller model, with the further states where they follow the others at some rate. Terms that were
 * sampled with those at zero would be arbitrary in them.
 */
export function withNewStates(
  system: System,
  a: Sparse,
  { lift, test }: Projection,
  snapshots: readonly WeightedSnapshot[],
  rate: number,
): WeightedSnapshot[] {
  const known = snapshots[0]?.x.length ?? lift.rows;
  if (known === lift.rows) return [...snapshots];
  const [oldLift, newLift] = [rowRange(lift, 0, known), rowRange(lift, known, lift.rows)];
  const newTest = rowRange(test, known, lift.rows);
  const own = multiply(newTest, transpose(applyToRows(a, newLift)));
  const response = inverse(plus(scaled(identity(own.rows), rate), own, -1));
  return snapshots.map(({ x, u, ...rest }) => {
    const added = apply(response, apply(newTest, rateAt(system, applyTransposed(oldLift, x), u)));
    return { ...rest, u, x: Float64Array.from([...x, ...(peak(added) < Infinity ? added : added.fill(0))]) };
  });
}

function rateAt(system: System, x: Float64Array, u: Float64Array): Float64Array {
  return evaluateAffine(system.rate, valuesAt(system, restingOff(system, x, u).rest));
}
