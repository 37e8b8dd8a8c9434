import {
  columnOf,
  copy,
  fromRows,
  type Matrix,
  norm,
  peak,
  plus,
  rowRange,
  rowsOf,
  transpose,
  zeros,
} from '../../../numerics/dense/matrix';
import { addSparse, applyToRows, keepEntries, pickRows, scaleRows, toDense } from '../../../numerics/sparse/algebra';
import { isPositiveDefinite } from '../../../numerics/sparse/lu/definite';
import { analysePencil } from '../../../numerics/sparse/lu/pencil';
import type { Pencil } from '../../../numerics/sparse/lu/types';
import {
  applyMagnitudes,
  entryCount,
  sequence,
  type Sparse,
  sparseIdentity,
  sparseZeros,
  transposeSparse,
} from '../../../numerics/sparse/sparse';
import { gather } from '../../../system/affine';
import { type Linear, linearPart, responseAt } from '../../../system/linear/linearise';
import type { System } from '../../../system/system';
import type { Band } from '../../matching/settings';
import { countFor, partOf, placed, podOf, symmetricPart, type Unknowns } from './bases/basis';

/** With a smaller scaled pivot, the constraints do not determine their unknowns by themselves. */
const SINGULAR_PIVOT = 1e-11;
/**
 * The shares of the unknowns' nonlinear motion that may be left out, from the usual tolerance down. Each is a candidate
 * to run, so they are a decade apart.
 */
const SHARES = [1e-2, 1e-3, 1e-4];
/** Every evaluation of an exported model solves for them, at the cube of their number. */
const MOST_UNKNOWNS = 12;
/** A Jacobian is symmetric to this share if only rounding in its assembly parts it from its transpose. */
const SYMMETRIC = 1e-9;

/** The states without a derivative, where their own equations determine them: 0 = Gx·x + Gz·z + Gu·u + …, with a regular Gz. */
export interface Constraints {
  readonly linear: Linear;
  readonly places: Int32Array;
  readonly jacobian: Sparse;
  readonly pencil: Pencil;
}

/** Undefined where there are none, or where they are of a higher index, as incompressibility is. */
export function constraintsOf(system: System): Constraints | undefined {
  const places = algebraicStates(system);
  if (
    !system.mass ||
    places.length === 0 ||
    entryCount(keepEntries(pickRows(system.mass, places), (_i, _j, value) => value !== 0)) > 0
  )
    return undefined;
  const linear = linearPart(system);
  const jacobian = partOf(linear.a, places, places);
  const pencil = analysePencil(jacobian, sparseZeros(places.length, places.length));
  const factor = pencil.factor({ re: 0, im: 0 });
  const { smallestPivot } = factor;
  factor.free();
  return smallestPivot > SINGULAR_PIVOT ? { linear, places, jacobian, pencil } : undefined;
}

export function algebraicStates({ states, mass }: System): Int32Array {
  const inertia = mass && applyMagnitudes(transposeSparse(mass), new Float64Array(states).fill(1));
  return sequence(states).filter((i) => inertia?.[i] === 0);
}

/**
 * Gives each row the algebraic states that the linearised constraints ask for. Transposed, it gives weights of the
 * equations those of the constraints with which an error in the algebraic states cancels to first order.
 */
export function completed(rows: Matrix, constraints: Constraints | undefined, transposed = false): Matrix {
  if (!constraints) return rows;
  const { linear, places } = constraints;
  const residuals = applyToRows(pickRows(transposed ? transposeSparse(linear.a) : linear.a, places), rows);
  return plus(rows, placed(solved(residuals, constraints, transposed), places, rows.cols));
}

/** How the algebraic states follow each input at once, a row for each. */
export function directResponse(system: System, constraints: Constraints | undefined, band: Band): Matrix {
  const places = algebraicStates(system);
  const linear = linearPart(system);
  if (constraints)
    return placed(solved(transpose(toDense(pickRows(linear.b, places))), constraints), places, system.states);
  const response = places.length > 0 ? responseAt(linear, { re: 1e3 * band[1], im: 0 }) : undefined;
  if (!response) return zeros(system.inputs, system.states);
  return placed(fromRows(response.states.map(({ re }) => gather(re, places))), places, system.states);
}

/**
 * Ever larger sets of unknowns, for what the algebraic states do beyond their linear part. None where the constraints
 * are linear. A symmetric Gz is the inner product, and is kept definite by Galerkin's projection.
 * @param states weighted snapshots, without what follows the inputs at once
 */
export function unknownsFor(system: System, constraints: Constraints, states: Matrix): Unknowns[] {
  const { places, jacobian } = constraints;
  const first = system.states + system.inputs;
  if (system.helpers > 0 || !pickRows(system.rate.matrix, places).column.some((j) => j >= first)) return [];
  const own = rowsOf(plus(states, completed(states, constraints), -1)).map((x) => gather(x, places));
  const energy = symmetricPart(jacobian);
  const isSymmetric =
    peak(addSparse(jacobian, transposeSparse(jacobian), -1).values) <= SYMMETRIC * peak(jacobian.values) &&
    isPositiveDefinite(energy) === true;
  const sizes = Float64Array.from(places, (i) => norm(columnOf(states, i)));
  const product = isSymmetric
    ? energy
    : scaleRows(
        sparseIdentity(places.length),
        sizes.map((size) => (size > 0 ? size ** -2 : 1)),
      );
  const { directions, squares } = podOf(own, product, 2 * MOST_UNKNOWNS);
  const dual = applyToRows(product, directions);
  const test = isSymmetric ? directions : solved(dual, constraints, true);
  const counts = new Set(SHARES.map((share) => Math.min(MOST_UNKNOWNS, countFor(squares, share))));
  return [...counts].filter(Boolean).map((count) => {
    const whole = (rows: Matrix): Matrix => placed(rowRange(rows, 0, count), places, system.states);
    return { trial: whole(directions), test: whole(test), dual: whole(dual) };
  });
}

/** −Gz⁻¹ times each row. */
function solved(rows: Matrix, { pencil }: Constraints, transposed = false): Matrix {
  const [solutions, factor] = [copy(rows), pencil.factor({ re: 0, im: 0 })];
  for (const row of rowsOf(solutions)) factor.solve(row, undefined, transposed);
  factor.free();
  return solutions;
}
