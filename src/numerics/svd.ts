import { factorLq, unreflect } from './householder';
import {
  dot,
  fromRows,
  identity,
  type Matrix,
  multiply,
  norm,
  rowsOf,
  scaleInPlace,
  transpose,
  tabulate,
  at,
  copy,
} from './matrix';

const MAX_SWEEPS = 40;

/** A = leftᵀ·diag(values)·right: the singular vectors are the rows of `left` and `right`, largest value first. */
export interface Svd {
  readonly left: Matrix;
  readonly values: number[];
  readonly right: Matrix;
}

/** One-sided Jacobi, which keeps small singular values of scaled matrices accurate. */
export function svd(a: Matrix): Svd {
  if (a.rows > a.cols) {
    const { left, values, right } = svd(transpose(a));
    return { left: right, values, right: left };
  }
  // A = L·Q. Rotating the rows of Lᵀ until they are orthogonal gives J·Lᵀ = Σ·Uᵀ, so A = U·Σ·(J·Q).
  const { lower, reflectors } = factorLq(a);
  const rows = rowsOf(transpose(lower));
  const rotations = rowsOf(identity(a.rows));
  orthogonalise(rows, rotations);
  const values = rows.map(norm);
  const order = values.map((_, k) => k).sort((p, q) => values[q] - values[p]);
  return {
    left: fromRows(
      order.map((k) => scaleInPlace(rows[k], values[k] > 0 ? 1 / values[k] : 0)),
      a.rows,
    ),
    values: order.map((k) => values[k]),
    right: fromRows(
      order.map((k) => unreflect(reflectors, rotations[k], a.cols)),
      a.cols,
    ),
  };
}

export function singularValues(a: Matrix): number[] {
  const rows = rowsOf(transpose(factorLq(a.rows > a.cols ? transpose(a) : a).lower));
  orthogonalise(rows);
  return rows.map(norm).sort((p, q) => q - p);
}

/** How many singular values exceed `tolerance` times the largest. */
export function rankOf(values: readonly number[], tolerance: number): number {
  return values.filter((value) => value > tolerance * values[0]).length;
}

export function pseudoInverse(a: Matrix, tolerance = 1e-14): Matrix {
  const { left, values, right } = svd(a);
  const rank = rankOf(values, tolerance);
  return multiply(
    tabulate(a.cols, values.length, (i, k) => (k < rank ? at(right, k, i) / values[k] : 0)),
    left,
  );
}

/** Scales each non-zero row to length 1, so that a rank does not depend on units. */
export function withUnitRows(a: Matrix): Matrix {
  const out = copy(a);
  for (const row of rowsOf(out)) scaleInPlace(row, 1 / (norm(row) || 1));
  return out;
}

function orthogonalise(rows: Float64Array[], companions?: Float64Array[]): void {
  for (let sweep = 0, rotated = true; rotated && sweep < MAX_SWEEPS; sweep++) {
    rotated = false;
    const squares = rows.map((row) => dot(row, row));
    for (let p = 0; p < rows.length; p++) {
      for (let q = p + 1; q < rows.length; q++) {
        const overlap = dot(rows[p], rows[q]);
        if (!(Math.abs(overlap) > 1e-15 * Math.sqrt(squares[p]) * Math.sqrt(squares[q]) + 1e-290)) continue;
        rotated = true;
        const cotangent = (squares[q] - squares[p]) / (2 * overlap);
        const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
        rotate(rows[p], rows[q], tangent);
        if (companions) rotate(companions[p], companions[q], tangent);
        squares[p] = Math.abs(squares[p] - tangent * overlap);
        squares[q] = Math.abs(squares[q] + tangent * overlap);
      }
    }
  }
}

function rotate(x: Float64Array, y: Float64Array, tangent: number): void {
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  const sine = cosine * tangent;
  for (let k = 0; k < x.length; k++) {
    const first = x[k];
    x[k] = cosine * first - sine * y[k];
    y[k] = sine * first + cosine * y[k];
  }
}
