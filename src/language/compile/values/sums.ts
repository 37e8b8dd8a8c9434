import { singularValues } from '../../../numerics/dense/svd';
import { addSparse } from '../../../numerics/sparse/algebra';
import { selection, sequence, type Sparse } from '../../../numerics/sparse/sparse';
import { figure } from '../../wording';
import { fail, type Site, spend } from '../context';
import { constantOf, Irregular, scalars, wholeNumber } from '../expressions/frame';
import { LIMITS } from '../limits';
import { type Argument, ones } from './constructors';
import { applyFunction, divideEntries, multiplyEntries, raiseEntries } from './elementwise';
import { extreme } from './kinks';
import { mapEntries, matrixProduct, stretchSums, transposeValue } from './products';
import { dimensionOf } from './reshaping';
import { spendOnSvd } from './solve';
import type { Value } from './types';
import {
  asDense,
  asMatrix,
  checkFinite,
  denseValue,
  emptyValue,
  isVector,
  lengthOf,
  scalarValue,
  sizeOf,
  sparseValue,
} from './value';

/* The built-in functions that add and subtract along a dimension. */

export function sum(site: Site, [{ value }, k]: readonly Argument[]): Value {
  return sumAlong(site, value, k && wholeNumber(k, k.value, 'The dimension', 1, Infinity));
}

function sumAlong(site: Site, value: Value, dimension?: number): Value {
  if (dimension === undefined && (value.rows === 1 || value.cols === 1 || value.rows + value.cols === 0)) {
    spend(site, lengthOf(value));
    return mapEntries(site, stretchSums(value.batch, sizeOf(value)), value, { rows: 1, cols: 1, batch: value.batch });
  }
  if (dimension === 2) return matrixProduct(site, value, ones(site, value.cols, 1));
  return (dimension ?? 1) === 1 ? matrixProduct(site, ones(site, 1, value.rows), value) : value;
}

export function mean(site: Site, [{ value }, k]: readonly Argument[]): Value {
  const dimension = dimensionOf(value, k);
  const terms = dimension === 1 ? value.rows : value.cols;
  return divideEntries(site, sumAlong(site, value, k && dimension), scalarValue(terms));
}

export function diff(site: Site, [{ value }, order, k]: readonly Argument[]): Value {
  let result = value;
  for (let left = order ? wholeNumber(order, order.value, 'The order', 0, LIMITS.order) : 1; left > 0; left--) {
    if (!k && sizeOf(result) <= 1) return emptyValue();
    result = along(site, result, dimensionOf(result, k), (n) => {
      const from = (first: number): Sparse => selection(sequence(Math.max(0, n - 1), first), n);
      return addSparse(from(1), from(0), -1);
    });
  }
  return result;
}

export function cumsum(site: Site, [{ value }, k]: readonly Argument[]): Value {
  const dimension = dimensionOf(value, k);
  if (value.kind === 'varying') return along(site, value, dimension, (n) => lowerOnes(site, n));
  const data = asDense(site, value).data.slice();
  spend(site, data.length);
  const [stride, period] = dimension === 1 ? [1, value.rows] : [value.rows, sizeOf(value)];
  for (let at = 0; at < data.length; at++) if (at % period >= stride) data[at] += data[at - stride];
  return checkFinite(site, denseValue(value, data));
}

function lowerOnes(site: Site, n: number): Sparse {
  const entries = (n * (n + 1)) / 2;
  spend(site, entries);
  const [start, column] = [sequence(n + 1).map((i) => (i * (i + 1)) / 2), new Int32Array(entries)];
  for (let i = 0; i < n; i++) column.set(sequence(i + 1), start[i]);
  return { rows: n, cols: n, start, column, values: new Float64Array(entries).fill(1) };
}

/** Applies a matrix, which is made for their length, to each column or each row. */
function along(site: Site, value: Value, dimension: 1 | 2, operator: (length: number) => Sparse): Value {
  if (dimension === 2) return transposeValue(site, along(site, transposeValue(site, value), 1, operator));
  return matrixProduct(site, sparseValue(operator(value.rows)), value);
}

export function norm(site: Site, [x, power]: readonly Argument[]): Value {
  const { value } = x;
  if (power && power.value.batch > 1) throw new Irregular();
  const [p] = power ? scalars(power, power.value, 'The power') : [2];
  if (isVector(value) ? p < 1 : p !== 1 && p !== 2)
    fail(
      'invalid-value',
      power?.range ?? site.range,
      `A norm takes a power of 1 or more, and that of a matrix 1 or 2, but this is ${figure(p)}. Change it.`,
    );
  if (sizeOf(value) === 0) return scalarValue(0);
  if (p === 1) return extreme(site, 'max', sumAlong(site, applyFunction(site, 'abs', value)));
  if (isVector(value)) return vectorNorm(site, value, p);
  if (value.batch > 1) throw new Irregular();
  const matrix = constantOf(x, value, 'A matrix whose norm is taken');
  spendOnSvd(site, matrix);
  return checkFinite(site, scalarValue(Math.max(...singularValues(asMatrix(site, matrix)))));
}

function vectorNorm(site: Site, vector: Value, p: number): Value {
  const root = (scaled: Value): Value => {
    const sizes = p % 2 === 0 ? scaled : applyFunction(site, 'abs', scaled);
    return applyFunction(site, 1 / p, sumAlong(site, raiseEntries(site, sizes, scalarValue(p))));
  };
  if (vector.kind === 'varying') return root(vector);
  // The powers of very large or small numbers would leave the range of a double.
  const peak = extreme(site, 'max', applyFunction(site, 'abs', vector));
  const largest = extreme(site, 'max', peak, scalarValue(Number.MIN_VALUE));
  return multiplyEntries(site, largest, root(divideEntries(site, vector, largest)));
}
