import { type Complex, type ComplexVector, moduli, modulus, over } from '../../numerics/complex';
import { dot, peak, scaleInPlace } from '../../numerics/dense/matrix';
import { randomVector } from '../../numerics/random';
import { forEachEntry, sparseEntry } from '../../numerics/sparse/algebra';
import type { Factor } from '../../numerics/sparse/lu/types';
import { applyMagnitudes, applySparse, type Sparse, transposeSparse } from '../../numerics/sparse/sparse';
import { type Linear, massOf } from '../linear/linearise';

/** With a larger scaled pivot, a matrix is regular. A smaller one may stem from its scaling alone. */
const SUSPECT_PIVOT = 1e-6;
/** A point is a pole if it would be one after changing each coefficient by this share, or the point by the second. */
const ROUNDING = 8 * Number.EPSILON;
const SAME_POINT = 1e-10;
const PASSES = 3;

/** s·E − A, with its analysis. */
export type Dynamic = Pick<Linear, 'a' | 'e' | 'pencil'>;

/** Whether s is a pole, given the factor there. */
export function isPole(dynamic: Dynamic, s: Complex, factor: Factor): boolean {
  if (factor.smallestPivot >= SUSPECT_PIVOT) return false;
  const { distance, error } = nearestPole(dynamic, s, factor);
  return !(distance > error + SAME_POINT * modulus(s));
}

/**
 * The distance from s to the nearest pole, and how far rounding may move that pole. Inverse iteration finds its vectors
 * v and w. Then wᵀ(sE − A)v and the terms in it are compared with wᵀEv, which no change of units affects.
 */
export function nearestPole({ a, e }: Dynamic, s: Complex, factor: Factor): { distance: number; error: number } {
  if (!(factor.smallestPivot > 0)) return { distance: 0, error: 0 };
  const mass = massOf({ a, e });
  const [right, { x: w }] = [false, true].map((transposed) => inverseIteration(mass, factor, transposed));
  const [vSizes, wSizes] = [right.x, w].map(moduli);
  const terms = dot(wSizes, applyMagnitudes(a, vSizes)) + modulus(s) * dot(wSizes, applyMagnitudes(mass, vSizes));
  const slope = modulus(bilinear(w, mass, right.x));
  // Without any mass in reach, only the ratio of the two means something.
  const unit = slope || Number.MIN_VALUE ** 0.25;
  return { distance: modulus(plainProduct(w, right.image)) / unit, error: (ROUNDING * terms) / unit };
}

/** The right and the left eigenvector of the pole nearest to s, and wᵀEv. */
export function eigenvectorsNear(
  dynamic: Dynamic,
  s: Complex,
): { v: ComplexVector; w: ComplexVector; overlap: Complex } {
  const [mass, factor] = [massOf(dynamic), dynamic.pencil.factor(s)];
  const [v, w] = [false, true].map((transposed) => inverseIteration(mass, factor, transposed).x);
  factor.free();
  return { v, w, overlap: bilinear(w, mass, v) };
}

/** wᵀ·matrix·v, without conjugation. */
export function bilinear(w: ComplexVector, matrix: Sparse, v: ComplexVector): Complex {
  return plainProduct(w, { re: applySparse(matrix, v.re), im: applySparse(matrix, v.im) });
}

function plainProduct(w: ComplexVector, v: ComplexVector): Complex {
  return { re: dot(w.re, v.re) - dot(w.im, v.im), im: dot(w.re, v.im) + dot(w.im, v.re) };
}

/** The last solution x, and the right-hand side that gave it. */
function inverseIteration(
  mass: Sparse,
  factor: Factor,
  transposed: boolean,
): { x: ComplexVector; image: ComplexVector } {
  const matrix = transposed ? transposeSparse(mass) : mass;
  let image: ComplexVector = { re: randomVector(mass.rows, 1), im: new Float64Array(mass.rows) };
  for (let pass = 1; ; pass++) {
    const x = { re: image.re.slice(), im: image.im.slice() };
    factor.solveUnchecked(x.re, x.im, transposed);
    const [re, im] = [x.re, x.im].map((part) => applySparse(matrix, part));
    const size = Math.max(peak(re), peak(im));
    if (pass === PASSES || size === 0) return { x, image };
    image = { re: scaleInPlace(re, 1 / size), im: scaleInPlace(im, 1 / size) };
  }
}

/** A pole from its eigenvalue of (shift·E − A)⁻¹E, which is 1/(shift − pole). */
export function poleFrom(eigenvalue: Complex, shift: number): Complex {
  const offset = over({ re: 1, im: 0 }, eigenvalue);
  return { re: shift - offset.re, im: -offset.im };
}

/** The rate of the quickest loop of one or two states, which no change of units affects; 1 if there is no such loop. */
export function fastestRate({ a, e }: Pick<Linear, 'a' | 'e'>): number {
  const massAt = (i: number): number => (e ? Math.abs(sparseEntry(e, i, i)) : 1);
  let fastest = 0;
  forEachEntry(a, (i, j, value) => {
    const rate = j > i ? 0 : Math.sqrt(Math.abs((value / massAt(i)) * (sparseEntry(a, j, i) / massAt(j))));
    if (rate > fastest && rate < Infinity) fastest = rate;
  });
  return fastest || 1;
}
