import { lowerInverse } from '../../../numerics/dense/inverse';
import { at, beside, fromRows, rowRange, rowsOf, tabulate } from '../../../numerics/dense/matrix';
import { integers } from '../../../numerics/grids';
import { monomialCount, monomialOf, monomials, ofDegree } from '../../../series/monomials';
import { taylorPolynomial } from '../../../system/forms/polynomial';
import { whitening } from '../../matching/spectrum';
import { type Argument, NO_ARGUMENT } from './model';
import type { Start } from './starts';
import { projectedSystem } from './system';

/** Static modes that the squares of the others drive add cubes to their forces. */
const DEGREE = 3;

/**
 * Static condensation: the unknowns are solved for as power series, which leaves a polynomial in all but the velocities.
 * Undefined for a model without unknowns, or where that has more coefficients than the model itself.
 */
export function condensed({ model, whiten, positions = [] }: Start): Start | undefined {
  const { inputs, unknowns = 0, fixed } = model;
  const states = model.states - unknowns;
  const read = integers(0, states + inputs - 1).filter((j) => !positions.includes(j - positions.length));
  const count = monomialCount(read.length + 1, DEGREE) - 1 - read.length;
  if (unknowns === 0 || fixed?.features.length || count * states > model.rate.data.length + model.sums.data.length)
    return undefined;

  const [own, all] = [read.length, states + inputs].map((variables) => monomials(variables, DEGREE));
  const first = own.first[2];
  const products = integers(first, own.count - 1);
  const factor = (k: number): Argument =>
    k < first ? { ...NO_ARGUMENT, sum: k - 1 } : { ...NO_ARGUMENT, terms: [k - first], weights: [1] };
  const columns = [
    ...ofDegree(all, 1),
    ...products.map((k) =>
      monomialOf(
        all,
        own.factors[k].map((j) => read[j]),
      ),
    ),
  ];
  const taylor = taylorPolynomial(projectedSystem(model), DEGREE);
  const [rate, output] = [taylor.rate, taylor.output].map((parts) => {
    const whole = beside(...parts);
    return tabulate(whole.rows, columns.length, (i, j) => at(whole, i, columns[j]));
  });
  return {
    model: {
      states,
      inputs,
      sums: tabulate(read.length, states + inputs, (k, j) => Number(j === read[k])),
      terms: products.map((k) => ({
        operation: 'product',
        args: [own.parent[k], own.last[k] + 1].map(factor),
        rest: 0,
      })),
      rate,
      output,
      fixed: fixed && { ...fixed, rows: fixed.rows.filter((i) => i < states) },
      projection: rowRange(model.projection, 0, states),
    },
    whiten: whitening(fromRows(rowsOf(lowerInverse(whiten)).filter((_, j) => j < states || j >= model.states))),
    positions: positions.length > 0 ? positions : undefined,
  };
}
