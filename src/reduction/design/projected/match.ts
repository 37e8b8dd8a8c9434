import { lowerInverse } from '../../../numerics/dense/inverse';
import {
  addScaled,
  at,
  beside,
  block,
  fromRows,
  identity,
  type Matrix,
  multiply,
  norm,
  peak,
  plus,
  rowOf,
  rowsOf,
  stack,
  tabulate,
  transpose,
  zeros,
} from '../../../numerics/dense/matrix';
import { pseudoInverse } from '../../../numerics/dense/svd';
import { integers } from '../../../numerics/grids';
import { monomials, monomialValues } from '../../../series/monomials';
import { withStateSpace, zeroPolynomial } from '../../../system/forms/polynomial';
import { reducedSteadyState, SLACK } from '../../matching/refinement';
import type { Specification } from '../../matching/specification';
import { whitening } from '../../matching/spectrum';
import { toGeneratorBasis } from '../../moments/drive';
import { fullSteadyState } from '../../moments/steady-state';
import { EXACT_MATCH, mismatchOf, outputSizes } from '../../moments/target';
import type { OutputCorrection } from './correction';
import { linearisation } from './evaluate';
import type { Projected } from './model';
import { projectedSystem } from './system';

/** Directions of Ω_1 weaker than this are rounding: the reduced states do not tell those modes apart. */
const FULL_RANK = 1e-10;
/** The second round takes out what rounding left of the first. */
const ROUNDS = 2;

/** A projected model whose Y_1 matches, with the map from z to the generator's state on its steady state. */
export interface LinearlyMatched {
  readonly model: Projected;
  /** A left inverse of Ω_1. */
  readonly inverse: Matrix;
  /** False where Y_1 is left to the correction, or Ω_1 lacks the rank. */
  readonly isExact: boolean;
}

/**
 * Method I at degree 1 (Algorithm 1): adds to [C D] the change that matches Y_1 and varies least over typical z.
 * @param whiten makes typical values of z white, and is lower triangular
 */
export function matchProjectedLinear(
  start: Projected,
  { target, settings, parameters = 0 }: Specification,
  whiten: Matrix,
): LinearlyMatched | undefined {
  const { drive } = target;
  const space = linearisation(start);
  const linear = withStateSpace(zeroPolynomial(start.states, start.inputs, space.d.rows, 1), space);
  const state = reducedSteadyState(linear, drive, 1);
  if (!state) return undefined;
  const omega = stack(toGeneratorBasis(drive, state.states, 1), toGeneratorBasis(drive, drive.input, 1));
  const usable = settings.feedthrough ? whiten : withoutInputs(whiten, start.states, parameters);
  const whitened = multiply(usable, omega);
  if (!Number.isFinite(peak(whitened.data))) return undefined;
  const lengths = rowsOf(transpose(whitened)).map((column) => norm(column) || 1);
  const unit = pseudoInverse(
    tabulate(whitened.rows, whitened.cols, (i, j) => at(whitened, i, j) / lengths[j]),
    FULL_RANK,
  );
  const inverse = multiply(
    tabulate(unit.rows, unit.cols, (i, j) => at(unit, i, j) / lengths[i]),
    usable,
  );
  let map = linear.output[1];
  for (let round = 0; round < ROUNDS; round++)
    map = plus(map, multiply(plus(target.moments[1], multiply(map, omega), -1), inverse));
  const change = beside(plus(map, linear.output[1], -1), zeros(map.rows, start.terms.length));
  const isExact = mismatchOf(target, 1, multiply(map, omega)) <= EXACT_MATCH;
  return { model: { ...start, output: plus(start.output, change) }, inverse, isExact };
}

/** The whitening of the states and the params alone, as a map of z. */
function withoutInputs(whiten: Matrix, states: number, parameters: number): Matrix {
  const kept = rowsOf(identity(whiten.rows)).filter((_, j) => j < states || j >= whiten.rows - parameters);
  const picked = fromRows(kept, whiten.rows);
  return multiply(whitening(multiply(picked, lowerInverse(whiten))), picked);
}

/**
 * Algorithm 3 with F_l given. On the steady state inverse·z = v + …, so the shortfall in Y_l is itself the coefficient
 * of P. The result's ζ has length 1 at the generator's own amplitude, or at the end of a param's range. Undefined where the model needs no correction.
 */
export function outputCorrection(
  { model, inverse, isExact }: LinearlyMatched,
  { target, settings }: Specification,
  parameterSizes: Float64Array,
): OutputCorrection | undefined {
  const { drive, moments } = target;
  const basis = monomials(inverse.rows, settings.degree);
  const own = inverse.rows - parameterSizes.length;
  const sizes = target.initial.map((_, j) => (j < own ? norm(target.initial) : parameterSizes[j - own]));
  const units = monomialValues(basis, sizes);
  const coefficients = zeros(moments[1].rows, basis.count);
  const correction = {
    coordinates: tabulate(inverse.rows, inverse.cols, (i, j) => at(inverse, i, j) / sizes[i]),
    coefficients,
    degree: settings.degree,
    fades: false,
  };
  for (const l of integers(isExact ? 2 : 1, settings.degree)) {
    const cut = (): OutputCorrection => ({
      ...correction,
      degree: l,
      coefficients: block(coefficients, 0, 0, coefficients.rows, basis.first[l + 1]),
    });
    const wanted = outputSizes(target, l);
    for (let round = 0; round < ROUNDS; round++) {
      const state = fullSteadyState(projectedSystem(model, cut()), drive, l);
      if (!state) return undefined;
      const missing = rowsOf(plus(moments[l], toGeneratorBasis(drive, state.outputs, l), -1));
      const isOff = missing.map((row, i) => norm(row) > SLACK * wanted[i]);
      if (!isOff.includes(true)) break;
      missing.forEach(
        (row, i) =>
          isOff[i] &&
          addScaled(
            rowOf(coefficients, i).subarray(basis.first[l]),
            1,
            row.map((value, k) => value * units[basis.first[l] + k]),
          ),
      );
    }
  }
  return peak(coefficients.data) === 0 ? undefined : correction;
}
