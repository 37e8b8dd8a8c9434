import { modulus } from '../../../numerics/complex';
import { eigenvalues } from '../../../numerics/dense/eigenvalues';
import { divide } from '../../../numerics/dense/inverse';
import {
  at,
  columnOf,
  copy,
  dot,
  fromRows,
  type Matrix,
  multiply,
  norm,
  peak,
  plus,
  rowOf,
  rowRange,
  rowsOf,
  scaled,
  scaleInPlace,
  transpose,
} from '../../../numerics/dense/matrix';
import { deflate } from '../../../numerics/dense/subspace';
import { svd } from '../../../numerics/dense/svd';
import { integers } from '../../../numerics/grids';
import { randomVector } from '../../../numerics/random';
import { applyToRows } from '../../../numerics/sparse/algebra';
import { type Sparse, transposeSparse } from '../../../numerics/sparse/sparse';
import { linearPart, massOf } from '../../../system/linear/linearise';
import type { System } from '../../../system/system';
import { timesMass } from '../../validation/projection';
import type { Reference } from '../../validation/reference';
import type { Directions } from './bases/basis';
import { evaluatorOf, slopesAtRest } from './evaluate';
import type { Projected } from './model';

/** The shift of the inverse iteration, as a share of the slowest rate. Each pass then gains that factor. */
const SHIFT = 1e-3;
const PASSES = 6;
/** A pole below this share of the band is too near to 0 to be told from it by that iteration. */
const STILL = 1e-5;
/** Where not all poles are known, so many more at 0 are looked for: as many as a rigid body has freedoms. */
const SPARE = 6;
/** A coupling between these modes, or a nonlinear drive, is rounding below this share of the slowest rate. */
const ROUNDING = 1e-7;

/** The modes of the poles at 0: conserved quantities, integrators and rigid motions. test·E·trialᵀ is the identity. */
export interface Conserved extends Directions {
  /** So many of the first are the positions of rigid bodies, which the others drive. */
  readonly driven: number;
}

/** @param away the original at a state far from rest */
export function conservedModes(
  { original: { system }, poles, conditions }: Reference,
  away: System,
): Conserved | undefined {
  const known = poles.filter((pole) => modulus(pole) === 0).length;
  if (known === 0) return undefined;
  const linear = linearPart(system);
  const mass = massOf(linear);
  const slowest = Math.min(
    conditions.band[0],
    ...poles.map(modulus).filter((rate) => rate > STILL * conditions.band[0]),
  );
  const factor = linear.pencil.factor({ re: SHIFT * slowest, im: 0 });
  const pass = (rows: Matrix, transposed = false): Matrix => {
    const images = applyToRows(transposed ? transposeSparse(mass) : mass, rows);
    for (const row of rowsOf(images)) factor.solve(row, undefined, transposed);
    return scaled(images, SHIFT * slowest);
  };
  const dominant = (count: number, transposed = false): Matrix =>
    integers(1, PASSES).reduce(
      (rows) => orthonormal(pass(rows, transposed)),
      fromRows(integers(1, count).map((seed) => randomVector(system.states, seed))),
    );
  const wide = dominant(Math.min(poles.filter((pole) => modulus(pole) < slowest).length + SPARE, system.states));
  const count = (eigenvalues(multiply(pass(wide), transpose(wide))) ?? []).filter(
    ({ re, im }) => Math.hypot(re - 1, im) < 1 / 2,
  ).length;
  const [right, left] = count > 0 ? [dominant(count), dominant(count, true)] : [];
  factor.free();
  if (!right || !left || right.rows !== left.rows) return undefined;

  // A mode may be nearly still by chance, as on the flat part of a curve. What is conserved is so away from rest too.
  const wanted = poles.filter((pole) => modulus(pole) < slowest).length > known ? known : count;
  const weights = leastChanged(left, transposeSparse(linearPart(away).a), wanted);
  const modes = leastChanged(right, linear.a, wanted);
  const test = divide(multiply(weights, transpose(applyToRows(mass, modes))), weights);
  const { left: turn, values } = svd(multiply(test, transpose(applyToRows(linear.a, modes))));
  const driven = values.filter((value) => value > ROUNDING * slowest).length;
  return { trial: multiply(turn, modes), test: multiply(turn, test), driven };
}

/** Takes the conserved modes out of some states, whose drift would swamp all else. */
export function withoutConserved(rows: Matrix, conserved: Directions | undefined, system: System): Matrix {
  if (!conserved) return rows;
  return plus(rows, multiply(multiply(rows, transpose(timesMass(conserved.test, system))), conserved.trial), -1);
}

/** Puts the poles of a model's first states exactly at 0, and removes the terms that drive them only by rounding. */
export function withExactPoles(
  model: Projected,
  { trial, driven }: Conserved,
  { points, slowest }: { points: Matrix; slowest: number },
): Projected {
  const { states, inputs } = model;
  const [count, variables] = [trial.rows, states + inputs];
  const evaluator = evaluatorOf(model);
  const features = fromRows(
    rowsOf(points)
      .map((z) => evaluator.features(z, z.subarray(states)).slice())
      .filter((row) => peak(row) < Infinity),
    model.rate.cols,
  );
  const linear = multiply(model.rate, slopesAtRest(model));
  const rate = copy(model.rate);
  for (let i = 0; i < count; i++) {
    const row = rowOf(rate, i);
    const drives = rowsOf(features).map((values) => dot(row, values) - dot(rowOf(linear, i), values));
    if (Math.hypot(...drives) <= ROUNDING * slowest * norm(columnOf(features, i)))
      row.fill(0, variables).set(rowOf(linear, i));
    for (let j = 0; j < states; j++) if (i >= driven || j < driven || j >= count) row[j] -= at(linear, i, j);
  }
  return { ...model, rate };
}

/** So many combinations of orthonormal rows that a matrix takes nearest to zero. */
function leastChanged(rows: Matrix, matrix: Sparse, count: number): Matrix {
  if (count >= rows.rows) return rows;
  return multiply(rowRange(svd(applyToRows(matrix, rows)).left, rows.rows - count, rows.rows), rows);
}

function orthonormal(rows: Matrix): Matrix {
  const basis: Float64Array[] = [];
  for (const row of rowsOf(rows)) if (norm(deflate(row, basis)) > 0) basis.push(scaleInPlace(row, 1 / norm(row)));
  return fromRows(basis, rows.cols);
}
