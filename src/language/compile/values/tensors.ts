import { integers } from '../../../numerics/grids';
import { cached } from '../../../numerics/lazy';
import { forEachEntry } from '../../../numerics/sparse/algebra';
import { entryCount, fromTriplets, sparseZeros } from '../../../numerics/sparse/sparse';
import { fail, type Site, spend } from '../context';
import { wholeNumber } from '../expressions/frame';
import { LIMITS } from '../limits';
import type { Argument } from './constructors';
import { multiplyEntries } from './elementwise';
import { mapEntries } from './products';
import type { Constant, Value } from './types';
import { asSparse, columnOf, isVector, picked, rearranged, shapeText, sizeOf, sparseValue } from './value';
import { wideOf } from './wide';

/* Polynomial terms that are given by a matrix of coefficients. */

/** Whether `contract` can take the product of a matrix with the Kronecker product of these factors. */
export function canContract(matrix: Value, factors: readonly Value[]): matrix is Constant {
  const fits = factors.reduce((length, { rows }) => length * rows, 1) === matrix.cols && matrix.cols > 1;
  const areColumns = factors.every(({ cols, batch }) => cols === 1 && batch === 1);
  return matrix.kind !== 'varying' && matrix.batch === 1 && areColumns && fits;
}

/** matrix · (a ⊗ b ⊗ …), with one product for each monomial that has a coefficient. */
export function contract(site: Site, matrix: Constant, factors: readonly Value[]): Value {
  const wide = wideOf(matrix);
  const stored = wide?.packed ?? asSparse(matrix);
  spend(site, entryCount(stored) * factors.length);
  const monomials = new Map<number, number>();
  const [row, column] = [new Int32Array(entryCount(stored)), new Int32Array(entryCount(stored))];
  const values = new Float64Array(entryCount(stored));
  const monomialOf = new Map<number, number>();
  const numbered = (place: number): number => cached(monomials, sortedPlace(place, factors), () => monomials.size);
  let count = 0;
  forEachEntry(stored, (i, j, value) => {
    if (value === 0) return;
    row[count] = i;
    column[count] = cached(monomialOf, wide ? wide.used[j] : j, numbered);
    values[count++] = value;
  });
  if (count === 0) return sparseValue(sparseZeros(matrix.rows, 1));
  const coefficients = fromTriplets(matrix.rows, monomials.size, row, column, values.subarray(0, count));
  return mapEntries(site, coefficients, entriesOfKron(site, factors, [...monomials.keys()]), columnOf(matrix.rows));
}

/** The first place in a Kronecker product that holds the same monomial as this one. */
function sortedPlace(place: number, factors: readonly Value[]): number {
  const digits = new Array<number>(factors.length);
  for (let d = factors.length - 1, rest = place; d >= 0; d--) {
    digits[d] = rest % factors[d].rows;
    rest = (rest - digits[d]) / factors[d].rows;
  }
  for (let d = 0; d < digits.length; d++)
    for (let e = d + 1; e < digits.length; e++)
      if (factors[d] === factors[e] && digits[e] < digits[d]) [digits[d], digits[e]] = [digits[e], digits[d]];
  return digits.reduce((sum, digit, d) => sum * factors[d].rows + digit, 0);
}

/** Some entries of a Kronecker product. Those that begin with the same factors share their product. */
function entriesOfKron(site: Site, factors: readonly Value[], wanted: readonly number[]): Value {
  const last = factors[factors.length - 1];
  const extent = columnOf(wanted.length);
  const tails = picked(site, last, extent, (k) => wanted[k] % last.rows);
  if (factors.length === 1) return tails;
  const headOf = (entry: number): number => (entry - (entry % last.rows)) / last.rows;
  const heads = new Map<number, number>();
  for (const entry of wanted) cached(heads, headOf(entry), () => heads.size);
  const products = entriesOfKron(site, factors.slice(0, -1), [...heads.keys()]);
  const fronts = picked(site, products, extent, (k) => heads.get(headOf(wanted[k])) ?? 0);
  return multiplyEntries(site, fronts, tails);
}

/** The monomials of one degree, ordered by their last variable: x₁², x₂x₁, x₂², x₃x₁, …. */
export function ckron(site: Site, [x, power]: readonly Argument[]): Value {
  const { value } = x;
  if (!isVector(value))
    fail('shape', x.range, `\`ckron\` takes a vector, but this is ${shapeText(value)}. Write \`x[:]\`.`);
  const [n, { batch }] = [sizeOf(value), value];
  let products: Value = picked(site, value, { rows: n, cols: 1, batch }, (k) => k);
  // ends[i] counts the monomials so far that hold no variable after the i-th.
  let ends = integers(1, n);
  for (let degree = power ? wholeNumber(power, power.value, 'The degree', 1, LIMITS.degree) : 2; degree > 1; degree--) {
    const rows = ends.reduce((sum, end) => sum + end, 0);
    spend(site, rows * batch);
    const [heads, tails] = [new Int32Array(rows * batch), new Int32Array(rows * batch)];
    for (let iteration = 0, k = 0; iteration < batch; iteration++)
      for (let i = 0; i < n; i++)
        for (let j = 0; j < ends[i]; j++, k++)
          [heads[k], tails[k]] = [iteration * products.rows + j, iteration * n + i];
    const extent = { rows, cols: 1, batch };
    products = multiplyEntries(site, rearranged(site, products, extent, heads), rearranged(site, value, extent, tails));
    let total = 0;
    ends = ends.map((end) => (total += end));
  }
  return products;
}
