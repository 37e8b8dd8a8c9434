import {
  at,
  beside,
  copy,
  fromRows,
  type Matrix,
  multiply,
  peak,
  plus,
  rowOf,
  rowRange,
  rowsOf,
  stack,
  tabulate,
  transpose,
  zeros,
} from '../../../numerics/dense/matrix';
import { rankOf, svd } from '../../../numerics/dense/svd';
import { integers } from '../../../numerics/grids';
import { seededRandom } from '../../../numerics/random';
import type { StateSpace } from '../../../system/forms/polynomial';
import type { Parameter } from '../../validation/inputs';
import { evaluatorOf, linearisation } from './evaluate';
import { inputDependence, type Projected } from './model';

/** Takes out of the output all that holds an input. */
export function withoutFeedthrough(model: Projected, parameters?: number): Projected {
  const { output, states } = model;
  const holdsInput = inputDependence(model, parameters);
  const kept = tabulate(output.rows, output.cols, (i, j) => (holdsInput[j] ? 0 : at(output, i, j)));
  const lost = plus(linearisation(model).c, linearisation({ ...model, output: kept }).c, -1);
  return { ...model, output: plus(kept, beside(lost, zeros(output.rows, output.cols - states))) };
}

/** So many points of the params are drawn for each feature that they move, which leaves no dependence to chance. */
const POINTS_PER_FEATURE = 2;

/** Makes a model rest at zero whatever its params are, and keeps tuning away from the features that would move it. */
export function withRestAtZero(model: Projected, parameters: readonly Parameter[]): Projected {
  const { states, inputs, fixed } = model;
  const evaluator = evaluatorOf(model);
  const featuresAt = (seed: number): Float64Array => {
    const random = seededRandom(seed);
    const u = new Float64Array(inputs);
    u.set(
      parameters.map(({ nominal, low, high }) => low + random() * (high - low) - nominal),
      inputs - parameters.length,
    );
    return evaluator.features(new Float64Array(states), u).slice();
  };
  const sizes = rowsOf(transpose(fromRows(integers(1, 2 ** Math.min(parameters.length + 2, 6)).map(featuresAt)))).map(
    peak,
  );
  const moved = integers(0, sizes.length - 1).filter((j) => sizes[j] > 0);
  const atRest = fromRows(
    integers(1, POINTS_PER_FEATURE * moved.length + 4).map((seed) =>
      featuresAt(seed).map((value, j) => value && value / sizes[j]),
    ),
  );
  const { right, values } = svd(atRest);
  const span = rowRange(right, 0, rankOf(values, 1e-12));
  const cleared = (coefficients: Matrix): Matrix => {
    const sized = tabulate(coefficients.rows, coefficients.cols, (i, j) => at(coefficients, i, j) * sizes[j]);
    const offset = multiply(multiply(sized, transpose(span)), span);
    return tabulate(
      sized.rows,
      sized.cols,
      (i, j) => at(coefficients, i, j) - (sizes[j] > 0 ? at(offset, i, j) / sizes[j] : 0),
    );
  };
  return {
    ...model,
    rate: cleared(model.rate),
    output: cleared(model.output),
    fixed: { rows: fixed?.rows ?? [], features: [...(fixed?.features ?? []), ...moved] },
  };
}

/**
 * Adds linear filters of the inputs, after the other states and before the unknowns. Where no input reaches the states
 * to first order, only they tell the output's correction the state of the generator.
 */
export function withFilters(model: Projected, { a, b }: Pick<StateSpace, 'a' | 'b'>): Projected {
  const { states, unknowns = 0, inputs, fixed } = model;
  const [order, added] = [states - unknowns, a.rows];
  const wider = (matrix: Matrix): Matrix =>
    tabulate(matrix.rows, matrix.cols + added, (i, j) =>
      j < order ? at(matrix, i, j) : j < order + added ? 0 : at(matrix, i, j - added),
    );
  const rate = wider(model.rate);
  const own = beside(
    zeros(added, order),
    a,
    zeros(added, unknowns),
    b,
    zeros(added, rate.cols - states - added - inputs),
  );
  const shifted = (places: readonly number[] = []): number[] => [
    ...places.map((j) => (j < order ? j : j + added)),
    ...integers(order, order + added - 1),
  ];
  return {
    ...model,
    states: states + added,
    sums: wider(model.sums),
    rate: stack(rowRange(rate, 0, order), own, rowRange(rate, order, states)),
    output: wider(model.output),
    projection: stack(model.projection, zeros(added, model.projection.cols)),
    fixed: { rows: shifted(fixed?.rows), features: shifted(fixed?.features) },
  };
}

/**
 * Takes the rounding out of the equations q' = c·v.
 * @param factor c, where it is known
 */
export function withExactPositions(model: Projected, pairs: Iterable<[number, number]>, factor?: number): Projected {
  const rate = copy(model.rate);
  for (const [q, v] of pairs) rowOf(rate, q).fill(0)[v] = factor ?? at(model.rate, q, v);
  return { ...model, rate };
}
