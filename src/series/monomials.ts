import type { Matrix } from '../numerics/dense/matrix';
import { zeroVector } from '../numerics/dense/slab';
import { integers } from '../numerics/grids';
import { perObject } from '../numerics/lazy';

/**
 * The monomials of some variables up to a degree, numbered by degree and then as in the paper's v^[l]:
 * 1; v1, v2, …; v1², v1·v2, …, v2², …. So variable j is monomial j + 1, and a lower degree's list is a prefix.
 */
export interface Monomials {
  readonly variables: number;
  readonly degree: number;
  readonly count: number;
  /** Those of degree l are first[l] … first[l + 1] − 1. */
  readonly first: readonly number[];
  /** The ascending variables whose product each monomial is. */
  readonly factors: readonly (readonly number[])[];
  /** Monomial k is monomial parent[k] times variable last[k]. */
  readonly parent: Int32Array;
  readonly last: Int32Array;
  /** raised[k · variables + j] is monomial k times variable j, for k below the top degree. */
  readonly raised: Int32Array;
}

const CACHE_SIZE = 32;
const cache = new Map<string, Monomials>();

/** C(variables + degree − 1, degree): the monomials of exactly this degree. */
export function monomialCount(variables: number, degree: number): number {
  let count = 1;
  for (let k = 1; k <= degree; k++) count = (count * (variables + k - 1)) / k;
  return Math.round(count);
}

export function monomials(variables: number, degree: number): Monomials {
  const key = `${variables} ${degree}`;
  const basis = cache.get(key) ?? enumerate(variables, degree);
  if (cache.size === CACHE_SIZE) cache.clear();
  cache.set(key, basis);
  return basis;
}

export function ofDegree(basis: Monomials, degree: number): number[] {
  return integers(basis.first[degree], basis.first[degree + 1] - 1);
}

/** The number of the product of these variables, in any order. */
export function monomialOf(basis: Monomials, factors: readonly number[]): number {
  return factors.reduce((k, variable) => basis.raised[k * basis.variables + variable], 0);
}

/** The ways to order a monomial's factors. */
export function multinomial(factors: readonly number[]): number {
  let ways = 1;
  for (let k = 1, run = 1; k < factors.length; k++) {
    run = factors[k] === factors[k - 1] ? run + 1 : 1;
    ways *= (k + 1) / run;
  }
  return ways;
}

export type Pair = readonly [number, number];

const knownPairs = perObject<Monomials, (readonly Pair[] | undefined)[]>(() => []);

/** Every ordered pair of monomials whose product is monomial k. The first is (k, 1) and the last (1, k). */
export function divisorPairs(basis: Monomials, k: number): readonly Pair[] {
  // Every model shares these lists, and relies on their order.
  return (knownPairs(basis)[k] ??= Object.freeze(listPairs(basis, k)));
}

function listPairs(basis: Monomials, k: number): Pair[] {
  const { raised, variables } = basis;
  let pairs: { left: number; right: number; closed: boolean }[] = [{ left: 0, right: 0, closed: false }];
  basis.factors[k].forEach((variable, position, factors) => {
    // Of equal factors, the left takes the first few and the right the rest: otherwise pairs would repeat.
    const repeats = factors[position - 1] === variable;
    const next: typeof pairs = [];
    for (const { left, right, closed } of pairs) {
      if (!(repeats && closed)) next.push({ left: raised[left * variables + variable], right, closed: false });
      next.push({ left, right: raised[right * variables + variable], closed: true });
    }
    pairs = next;
  });
  return pairs.map(({ left, right }) => [left, right]);
}

/** out[k] = monomial k at the point, for as many monomials as `out` holds. */
export function monomialValues(basis: Monomials, point: Float64Array, out = zeroVector(basis.count)): Float64Array {
  const { parent, last } = basis;
  out[0] = 1;
  for (let k = 1; k < out.length; k++) out[k] = out[parent[k]] * point[last[k]];
  return out;
}

/** For each row of the points, fills a row with the monomials there from number `first` on, which is 0 or 1. */
export function monomialRows({ variables, parent, last }: Monomials, points: Matrix, out: Matrix, first = 0): Matrix {
  const { cols, data } = out;
  for (let i = 0; i < points.rows; i++) {
    const row = i * cols - first;
    if (first === 0) data[row] = 1;
    for (let k = 1; k < cols + first; k++)
      data[row + k] = points.data[i * variables + last[k]] * (k > variables ? data[row + parent[k]] : 1);
  }
  return out;
}

function enumerate(variables: number, degree: number): Monomials {
  const count = monomialCount(variables + 1, degree);
  const factors: number[][] = [[]];
  const first = [0, 1];
  const [parent, last] = [new Int32Array(count), new Int32Array(count)];
  const raised = new Int32Array((degree > 0 ? monomialCount(variables + 1, degree - 1) : 0) * variables);
  for (let l = 1; l <= degree; l++) {
    for (let k = first[l - 1]; k < first[l]; k++) {
      for (let j = last[k]; j < variables; j++) {
        [parent[factors.length], last[factors.length], raised[k * variables + j]] = [k, j, factors.length];
        factors.push([...factors[k], j]);
      }
    }
    for (let k = first[l - 1]; k < first[l]; k++) {
      for (let j = 0; j < last[k]; j++)
        raised[k * variables + j] = raised[raised[parent[k] * variables + j] * variables + last[k]];
    }
    first.push(factors.length);
  }
  return { variables, degree, count, first, factors, parent, last, raised };
}

/** Monomials `first` … `end` − 1 as products of two earlier ones, by their places in a list without the constant. */
export function productFactors({ parent, last }: Monomials, first: number, end: number) {
  return { left: parent.slice(first, end).map((k) => k - 1), right: last.slice(first, end) };
}
