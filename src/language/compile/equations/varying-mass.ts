import { scaleRows } from '../../../numerics/sparse/algebra';
import { scattering, sequence } from '../../../numerics/sparse/sparse';
import { addAffine, type Affine, gather, mapAffine, pickAffine, scaleAffine } from '../../../system/affine';
import type { SystemBuilder } from '../../../system/builder';
import { formAtRest, type System } from '../../../system/system';
import { fail } from '../context';
import type { Assembled } from './assemble';

/**
 * The system at a point of rest, with the mass that it has there: c(x)·x' = f becomes c₀·x' = f·c₀/c(x).
 * @param resting the system without the factors, which do not move its equilibrium
 */
export function withConstantMass(builder: SystemBuilder, rate: Assembled, output: Affine, resting: System): System {
  const { right, mass, factor } = rate;
  if (!mass || !factor) return resting;
  const { rest } = resting;
  const factors = { ...builder.finish(right, factor, mass), rest };
  const atRest = formAtRest(factors, factors.output);
  const { rows, start } = factor.matrix;
  const varies = (i: number): boolean => start[i] < start[i + 1];
  const [varying, fixed] = [sequence(rows).filter(varies), sequence(rows).filter((i) => !varies(i))];
  const lost = varying.find((i) => atRest[i] === 0);
  if (lost !== undefined)
    fail(
      'not-smooth',
      rate.leftRangeOf(lost),
      'This mass is 0 at the operating point but not beside it, so the equation has no Taylor series there. Choose another operating point with `around`, or add a constant to the mass.',
    );
  const placed = (list: Int32Array, form: Affine): Affine => mapAffine(scattering(list, rows), form);
  const ratio = scaleAffine(builder.step(-1, [pickAffine(factor, varying)]), gather(atRest, varying));
  const scaled = builder.step('product', [pickAffine(right, varying), ratio]);
  const rates = addAffine(placed(varying, scaled), placed(fixed, pickAffine(right, fixed)));
  return { ...builder.finish(rates, output, scaleRows(mass, atRest)), rest };
}
