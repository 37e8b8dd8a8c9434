import { scattering } from '../../../numerics/sparse/sparse';
import { type Site, spend } from '../context';
import { multiplyEntries } from './elementwise';
import { type Triplets, tripletsOf, valueOfTriplets } from './stored';
import type { Value } from './types';
import { columnOf, places, rearranged } from './value';

/* Arithmetic on sparse matrices that vary. None of the values here differs between the iterations of a loop. */

export function kronStored(site: Site, a: Value, b: Value): Value {
  const [left, right] = [tripletsOf(site, a), tripletsOf(site, b)];
  const size = right.row.length;
  const p = places(site, left.row.length * size, (k) => Math.floor(k / size));
  const q = places(site, p.length, (k) => k % size);
  const row = p.map((k, t) => left.row[k] * b.rows + right.row[q[t]]);
  const col = p.map((k, t) => left.col[k] * b.cols + right.col[q[t]]);
  const values = pairProducts(site, left, p, right, q);
  return valueOfTriplets(site, { rows: a.rows * b.rows, cols: a.cols * b.cols }, { row, col, values });
}

/** a · b, with a product for each pair of stored entries that meet. */
export function productStored(site: Site, a: Value, b: Value): Value {
  const [left, right] = [tripletsOf(site, a), tripletsOf(site, b)];
  const { start, column: byRow } = scattering(right.row, b.rows);
  const count = left.col.reduce((sum, j) => sum + start[j + 1] - start[j], 0);
  spend(site, count);
  const [p, q] = [new Int32Array(count), new Int32Array(count)];
  let next = 0;
  left.col.forEach((j, k) => {
    for (let l = start[j]; l < start[j + 1]; l++, next++) [p[next], q[next]] = [k, byRow[l]];
  });
  const [row, col] = [p.map((k) => left.row[k]), q.map((k) => right.col[k])];
  const values = pairProducts(site, left, p, right, q);
  return valueOfTriplets(site, { rows: a.rows, cols: b.cols }, { row, col, values });
}

function pairProducts(site: Site, left: Triplets, p: Int32Array, right: Triplets, q: Int32Array): Value {
  const extent = columnOf(p.length);
  return multiplyEntries(site, rearranged(site, left.values, extent, p), rearranged(site, right.values, extent, q));
}
