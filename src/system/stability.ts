import { dominantEigenvalues } from '../numerics/arnoldi';
import { type Complex, modulus, over } from '../numerics/complex';
import { eigenvalues } from '../numerics/eigenvalues';
import { once } from '../numerics/lazy';
import { isPositiveDefinite } from '../numerics/lu/definite';
import type { Factor } from '../numerics/lu/types';
import { type Matrix, peak, rowsOf } from '../numerics/matrix';
import { applySparse, entryCount, type Sparse, transposeSparse } from '../numerics/sparse';
import { addSparse, forEachEntry, scaleRows, toDense } from '../numerics/sparse-algebra';
import { type Linear, massOf } from './linearise';

/** Up to this size all poles are computed at once; up to the second, where no cheaper argument decides. */
const DENSE_FIRST = 300;
const DENSE_LAST = 800;
const ARNOLDI_STEPS = 16;
/** A scaled pivot below this makes a matrix singular. */
const SINGULAR_PIVOT = 1e-13;
/** With a singular E, rounding brings infinite poles this close, relative to the nearest finite one. */
const INFINITE_POLE = 1e5;
/** A faster pole counts all the same if another shift finds it again, within this share of its real part. */
const SAME_POLE = 1e-4;
/** Beyond this, a pole may stem from the rounding of E itself. */
const FASTEST_POLE = 1e11;

export interface Stability {
  readonly status: 'stable' | 'unstable' | 'unchecked';
  /** What decided it. */
  readonly basis: 'all poles' | 'dominance' | 'definiteness' | 'nearest poles';
  /** The poles found, rightmost first. */
  readonly poles: readonly Complex[];
}

export function stabilityOf(linear: Linear): Stability {
  const size = linear.a.rows;
  const dense = size <= DENSE_FIRST ? fromAllPoles(linear) : undefined;
  if (dense) return dense;

  const atZero = linear.pencil.factor({ re: 0, im: 0 });
  const poles =
    atZero.smallestPivot < SINGULAR_PIVOT ? [{ re: 0, im: 0 }] : rightmostFirst(polesNearZero(linear, atZero));
  atZero.free();
  if (poles.some((pole) => pole.re >= 0 && modulus(pole) < INFINITE_POLE * nearest(poles) + Number.MIN_VALUE)) {
    return { status: 'unstable', basis: 'nearest poles', poles };
  }
  if (isDominant(linear)) return { status: 'stable', basis: 'dominance', poles };
  // Lyapunov's argument with xᵀEx: sufficient always, and necessary too where A is symmetric.
  if (!linear.e || (isSymmetric(linear.e) && isPositiveDefinite(linear.e))) {
    const dissipation = scaleRows(addSparse(linear.a, transposeSparse(linear.a)), -1);
    if (isPositiveDefinite(dissipation)) return { status: 'stable', basis: 'definiteness', poles };
    if (isSymmetric(linear.a) && size > DENSE_LAST) return { status: 'unstable', basis: 'definiteness', poles };
  }
  return (
    (size <= DENSE_LAST ? fromAllPoles(linear) : undefined) ?? { status: 'unchecked', basis: 'nearest poles', poles }
  );
}

/** Whether every pole is clear of the imaginary axis, by more than rounding could have moved it. */
export function areStable(poles: readonly Complex[]): boolean {
  const fastest = Math.max(0, ...poles.map(modulus));
  return poles.every((pole) => pole.re < -1e-12 * modulus(pole) - 4 * Number.EPSILON * fastest);
}

export function rightmostFirst(poles: readonly Complex[]): Complex[] {
  return poles.toSorted((a, b) => b.re - a.re || b.im - a.im);
}

function fromAllPoles(linear: Linear): Stability | undefined {
  const poles = linear.e ? pencilPoles(linear, linear.e) : eigenvalues(toDense(linear.a));
  return (
    poles && { status: areStable(poles) ? 'stable' : 'unstable', basis: 'all poles', poles: rightmostFirst(poles) }
  );
}

function pencilPoles({ a, pencil }: Linear, e: Sparse): Complex[] | undefined {
  const regular = solvedAgainst(pencil.factor({ re: 1, im: 0 }, new Float64Array(entryCount(a))), a);
  if (regular) return eigenvalues(regular);
  // The eigenvalues of (sE − A)⁻¹E are 1/(s − pole), and zero for the poles at infinity.
  const polesFrom = (shift: number): Complex[] | undefined => {
    const inverted = solvedAgainst(pencil.factor({ re: shift, im: 0 }), e);
    return inverted && eigenvalues(inverted)?.flatMap((value) => (modulus(value) > 0 ? poleOf(value, shift) : []));
  };
  for (const shift of [0, peak(a.values) / peak(e.values)]) {
    const poles = polesFrom(shift);
    if (!poles) continue;
    const reach = Math.min(...poles.map((pole) => distance(pole, { re: shift, im: 0 })));
    const again = once(() => polesFrom(shift + Math.SQRT2 * reach) ?? []);
    return poles.filter(
      (pole) =>
        distance(pole, { re: shift, im: 0 }) < INFINITE_POLE * reach ||
        (modulus(pole) < FASTEST_POLE * reach &&
          again().some((other) => distance(pole, other) < SAME_POLE * Math.abs(pole.re))),
    );
  }
  return undefined;
}

/** The transpose of factor⁻¹·matrix, unless the factor is singular. Frees the factor. */
function solvedAgainst(factor: Factor, matrix: Sparse): Matrix | undefined {
  const columns = factor.smallestPivot < SINGULAR_PIVOT ? undefined : toDense(transposeSparse(matrix));
  if (columns) for (const column of rowsOf(columns)) factor.solve(column);
  factor.free();
  return columns;
}

function polesNearZero(linear: Linear, atZero: Factor): Complex[] {
  const mass = massOf(linear);
  const operator = (x: Float64Array): Float64Array => {
    const y = applySparse(mass, x);
    atZero.solveUnchecked(y);
    return y;
  };
  return dominantEigenvalues(mass.rows, operator, ARNOLDI_STEPS)
    .filter((value) => modulus(value) > 0)
    .map((value) => poleOf(value, 0));
}

function poleOf(value: Complex, shift: number): Complex {
  const offset = over({ re: 1, im: 0 }, value);
  return { re: shift - offset.re, im: -offset.im };
}

function distance(a: Complex, b: Complex): number {
  return Math.hypot(a.re - b.re, a.im - b.im);
}

function nearest(poles: readonly Complex[]): number {
  return Math.min(...poles.map(modulus));
}

/** Gershgorin's discs of E⁻¹A, for a positive diagonal E, touch the imaginary axis at most in zero, which is no pole. */
function isDominant({ a, e }: Linear): boolean {
  if (e)
    for (let i = 0; i < e.rows; i++)
      if (e.start[i + 1] !== i + 1 || e.column[i] !== i || e.values[i] <= 0) return false;
  const excess = new Float64Array(a.rows);
  forEachEntry(a, (i, j, value) => (excess[i] += i === j ? value * (1 + 8 * Number.EPSILON) : Math.abs(value)));
  return excess.every((value) => value <= 0);
}

function isSymmetric(a: Sparse): boolean {
  return peak(addSparse(a, transposeSparse(a), -1).values) <= 1e-14 * peak(a.values);
}
