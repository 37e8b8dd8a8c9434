import { describe, expect, it } from 'vitest';
import { fromRows, toRows } from '../../src/numerics/dense/matrix';
import { ELEMENTARY, taylorCoefficients } from '../../src/series/elementary';
import {
  divisorPairs,
  monomialCount,
  monomialOf,
  monomials,
  monomialValues,
  multinomial,
} from '../../src/series/monomials';
import { substitute } from '../../src/series/substitute';
import { uniform } from '../reduction/models';
import { distance, dot, powers, range, table } from '../reduction/oracle';

const valuesOf = (point, degree) =>
  powers(point.length, degree).map((factors) => factors.reduce((value, j) => value * point[j], 1));

describe.each([
  [1, 5],
  [2, 4],
  [4, 3],
])('the monomials of %i variables up to degree %i', (variables, degree) => {
  const basis = monomials(variables, degree);

  it("come in the paper's order, with their values", () => {
    const point = range(variables).map((j) => j + 2);
    expect(basis.factors).toEqual(range(degree + 1).flatMap((l) => powers(variables, l)));
    expect([...monomialValues(basis, Float64Array.from(point))]).toEqual(
      range(degree + 1).flatMap((l) => valuesOf(point, l)),
    );
    expect(monomialCount(variables, degree)).toBe(powers(variables, degree).length);
  });

  it('obey the multinomial theorem', () => {
    expect(powers(variables, degree).reduce((sum, factors) => sum + multinomial(factors), 0)).toBe(variables ** degree);
  });

  it('are found from their factors, and split into every pair of divisors once', () => {
    basis.factors.forEach((factors, k) => {
      expect(monomialOf(basis, factors.toReversed())).toBe(k);
      const pairs = basis.factors.flatMap((a, i) =>
        basis.factors.flatMap((b, j) => ([...a, ...b].sort().join() === factors.join() ? [[i, j]] : [])),
      );
      expect(divisorPairs(basis, k).toSorted()).toEqual(pairs.sort());
      expect(divisorPairs(basis, k)).toSatisfy(Object.isFrozen);
    });
  });
});

describe('substitute', () => {
  it.each([1, 2, 3, 4])('keeps the values of polynomials of degree %i', (degree) => {
    const random = uniform(degree);
    const [rows, map, w] = [table(2, powers(3, degree).length, random), table(3, 4, random), range(4).map(random)];
    const rewritten = toRows(substitute({ re: fromRows(rows) }, { re: fromRows(map) }, degree));
    const z = map.map((row) => dot(row, w));
    expect(
      distance(
        rewritten.map((row) => dot(row, valuesOf(w, degree))),
        rows.map((row) => dot(row, valuesOf(z, degree))),
      ),
    ).toBeLessThan(1e-13);
  });

  it('gives the real part of a complex result', () => {
    // Re (1 + 2i)(a + ib)³ = a³ − 6a²b − 3ab² + 2b³.
    const cube = substitute(
      { re: fromRows([[1]]), im: fromRows([[2]]) },
      { re: fromRows([[1, 0]]), im: fromRows([[0, 1]]) },
      3,
    );
    expect(toRows(cube)).toEqual([[1, -6, -3, 2]]);
  });
});

describe('Taylor coefficients', () => {
  it.each([...Object.keys(ELEMENTARY), -2, -1, 0.5, 2.5, 3])('of %s sum to the function nearby', (fn) => {
    const exact = typeof fn === 'number' ? (x) => x ** fn : (Math[fn] ?? ELEMENTARY[fn]);
    // These three have a branch point at 1.
    const centre = ['asin', 'acos', 'atanh'].includes(String(fn)) ? 0.3 : 0.8;
    const coefficients = taylorCoefficients(fn, centre, new Float64Array(30));
    for (const d of [-0.2, 0.2])
      expect(coefficients.reduceRight((sum, c) => sum * d + c, 0)).toBeCloseTo(exact(centre + d), 13);
  });

  it.each([
    [1e-9, 1.1283791670955127e-9],
    [0.3, 0.3286267594591274],
    [-1.1, -0.8802050695740817],
    [2.7, 0.9998656672600594],
    [5.2, 0.9999999999998075],
    [7, 1.0],
  ])('start from erf(%f) as the C library has it', (x, value) => {
    expect(ELEMENTARY.erf(x) / value).toBeCloseTo(1, 14);
  });

  it('at zero exist for whole powers, and not for a root, a reciprocal or a logarithm', () => {
    const atZero = (fn) => [...taylorCoefficients(fn, 0, new Float64Array(4))];
    expect(atZero(2)).toEqual([0, 0, 1, 0]);
    for (const fn of [0.5, 3.5, -1, 'log']) expect(atZero(fn).every(Number.isFinite)).toBe(false);
  });
});
