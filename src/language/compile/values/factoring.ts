import { forEachEntry, toSparse } from '../../../numerics/sparse/algebra';
import { entryCount, fromTriplets, scattering, selection, sequence } from '../../../numerics/sparse/sparse';
import { addAffine, type Affine, mapAffine, pickAffine } from '../../../system/affine';

/*
 * Products where params vary. A long vector or a matrix made of params reads only a few values, such as k and 1/k.
 * Taking those out as factors keeps (k·L)·x one product of k with L·x, and k₁·(k₂·v) one product of two scalars.
 */

/** A form that reads more values than this is not taken apart. */
const MOST_FACTORS = 32;

/** A form, less its constant, as Σ weights·value. Each value is one entry of w. */
type Factors = { readonly value: Affine; readonly weights: Float64Array }[];

export function factorsOf({ matrix }: Affine): Factors | undefined {
  const columns = new Set<number>();
  for (let k = 0, end = entryCount(matrix); k < end; k++)
    if (matrix.values[k] !== 0 && columns.add(matrix.column[k]).size > MOST_FACTORS) return undefined;
  const weights = new Map([...columns].map((j) => [j, new Float64Array(matrix.rows)]));
  forEachEntry(matrix, (i, j, value) => void weights.get(j)?.fill(value, i, i + 1));
  return [...weights].map(([j, list]) => ({
    value: { matrix: selection(Int32Array.of(j), matrix.cols) },
    weights: list,
  }));
}

/** a ∘ b, with as few products as their factors and their constant rows allow. */
export function factoredEntries(a: Affine, b: Affine, multiply: (a: Affine, b: Affine) => Affine): Affine {
  const { rows } = a.matrix;
  const left = factorsOf(a);
  const right = left && factorsOf(b);
  if (left && right && left.length * right.length < rows) {
    let sum = linearTerms(a, b, sequence(rows));
    for (const p of left) {
      for (const q of right) {
        const weights = toSparse({ rows, cols: 1, data: p.weights.map((weight, i) => weight * q.weights[i]) });
        if (entryCount(weights) > 0) sum = addAffine(sum, mapAffine(weights, multiply(p.value, q.value)));
      }
    }
    return sum;
  }
  const isProduct = new Uint8Array(rows);
  forEachEntry(a.matrix, (i, _, value) => (isProduct[i] |= value === 0 ? 0 : 1));
  forEachEntry(b.matrix, (i, _, value) => (isProduct[i] |= value === 0 ? 0 : 2));
  const products = sequence(rows).filter((i) => isProduct[i] === 3);
  if (products.length === rows) return multiply(a, b);
  const others = sequence(rows).filter((i) => isProduct[i] !== 3);
  const linear = linearTerms(a, b, others);
  if (products.length === 0) return linear;
  const product = multiply(pickAffine(a, products), pickAffine(b, products));
  return addAffine(linear, mapAffine(scattering(products, rows), product));
}

/** In some rows, all of a ∘ b but the product of their varying parts. */
function linearTerms(a: Affine, b: Affine, list: Int32Array): Affine {
  const { rows } = a.matrix;
  const scaled = (factors: Float64Array | undefined, form: Affine): Affine => {
    const kept = list.filter((i) => factors?.[i]);
    const diagonal = Float64Array.from(kept, (i) => factors?.[i] ?? 0);
    return mapAffine(fromTriplets(rows, rows, kept, kept, diagonal), form);
  };
  return addAffine(scaled(a.constant, b), scaled(b.constant, { matrix: a.matrix }));
}
