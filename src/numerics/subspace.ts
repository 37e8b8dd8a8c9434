import { addScaled, dot, fromRows, multiply, norm, rowsOf, scaleInPlace } from './matrix';
import { svd } from './svd';

/** Takes out of x, in place, its parts along orthonormal vectors. Twice is enough for full accuracy. */
export function deflate(x: Float64Array, basis: readonly Float64Array[]): Float64Array {
  for (let pass = 0; pass < 2; pass++) for (const q of basis) addScaled(x, -dot(q, x), q);
  return x;
}

/**
 * The dimensions of span{v}, span{v, Tv}, span{v, Tv, T²v}, … for as long as they grow (block Arnoldi).
 * T should have norm about 1: a new direction counts when it is longer than `tolerance`.
 */
export function krylovRanks(
  vectors: readonly Float64Array[],
  operator: (x: Float64Array) => Float64Array,
  tolerance: number,
): number[] {
  const basis: Float64Array[] = [];
  const ranks: number[] = [];
  for (let next = vectors.map((x) => scaleInPlace(x.slice(), 1 / (norm(x) || 1))); next.length > 0;) {
    const before = basis.length;
    for (const x of next) {
      if (basis.length === x.length) break;
      const length = norm(deflate(x, basis));
      if (length > tolerance) basis.push(scaleInPlace(x, 1 / length));
    }
    if (basis.length > before) ranks.push(basis.length);
    next = basis.slice(before).map(operator);
  }
  return ranks;
}

/**
 * The leading principal components of some long vectors: orthogonal, longest first, and with the same sum of outer
 * products but for what falls below `tolerance` times the longest. Pivoted Gram–Schmidt first makes the SVD small.
 */
export function principalComponents(vectors: readonly Float64Array[], most: number, tolerance: number): Float64Array[] {
  const rest = vectors.map((x) => x.slice());
  const lengths = rest.map(norm);
  const floor = tolerance * lengths.reduce((a, b) => Math.max(a, b), 0);
  const basis: Float64Array[] = [];
  const overlaps: number[][] = [];
  while (basis.length < Math.min(most, rest[0]?.length ?? 0)) {
    const pivot = lengths.reduce((best, length, k) => (length > lengths[best] ? k : best), 0);
    if (!(lengths[pivot] > floor)) break;
    const q = deflate(rest[pivot].slice(), basis);
    basis.push(scaleInPlace(q, 1 / norm(q)));
    overlaps.push(
      rest.map((x, k) => {
        if (!(lengths[k] > floor)) return 0;
        const overlap = dot(q, x);
        addScaled(x, -overlap, q);
        lengths[k] = k === pivot ? 0 : norm(x);
        return overlap;
      }),
    );
  }
  if (basis.length === 0) return [];
  const { left, values } = svd(fromRows(overlaps));
  return rowsOf(multiply(left, fromRows(basis))).map((x, k) => scaleInPlace(x, values[k]));
}
