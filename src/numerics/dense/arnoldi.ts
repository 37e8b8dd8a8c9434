import { type Complex, distance, modulus } from '../complex';
import { randomVector } from '../random';
import { eigenvalues } from './eigenvalues';
import { addScaled, block, dot, norm, scaleInPlace, zeros } from './matrix';

/** The Ritz values after some steps of Arnoldi's method, and those after three quarters of them. Both are the same once they are exact. */
interface RitzValues {
  readonly latest: Complex[];
  readonly earlier: Complex[];
}

/** The eigenvalues of largest modulus that Arnoldi's method finds to six digits in a number of steps. It may miss some. */
export function dominantEigenvalues(
  size: number,
  operator: (x: Float64Array) => Float64Array,
  steps: number,
): Complex[] {
  const [{ latest, earlier }] = ritzValues(randomVector(size, 1), operator, [steps]);
  return latest.filter((z) => earlier.some((w) => distance(z, w) <= 1e-6 * modulus(z)));
}

/** @param stops the ascending numbers of steps after which they are given */
export function* ritzValues(
  first: Float64Array,
  operator: (x: Float64Array) => Float64Array,
  stops: readonly number[],
): Generator<RitzValues> {
  const steps = Math.max(...stops);
  const hessenberg = zeros(steps + 1, steps);
  const after = (k: number): Complex[] => eigenvalues(block(hessenberg, 0, 0, k, k)) ?? [];
  const start = operator(first);
  const basis = [scaleInPlace(start, 1 / norm(start))];
  for (let j = 0; j < steps; j++) {
    const next = operator(basis[j]);
    const length = norm(next);
    for (let pass = 0; pass < 2; pass++) {
      basis.forEach((vector, i) => {
        const overlap = dot(vector, next);
        hessenberg.data[i * steps + j] += overlap;
        addScaled(next, -overlap, vector);
      });
    }
    const remainder = norm(next);
    if (!(remainder > 1e-13 * length)) {
      yield { latest: after(j + 1), earlier: after(j + 1) };
      return;
    }
    hessenberg.data[(j + 1) * steps + j] = remainder;
    basis.push(scaleInPlace(next, 1 / remainder));
    if (stops.includes(j + 1)) yield { latest: after(j + 1), earlier: after(Math.floor(0.75 * (j + 1))) };
  }
}
