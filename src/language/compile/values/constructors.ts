import { total } from '../../../numerics/grids';
import { kronecker } from '../../../numerics/sparse/product';
import { allocateSparse, entryCount, sequence, sparseZeros, trimmed } from '../../../numerics/sparse/sparse';
import { fail, type Site, spend } from '../context';
import { constantEntries, Irregular, wholeNumber } from '../expressions/frame';
import { LIMITS } from '../limits';
import { concatenate } from './concatenate';
import { entriesAt, placeTriplets, valueOfTriplets } from './stored';
import { kronStored } from './stored-algebra';
import type { Constant, Value } from './types';
import {
  asDense,
  asSparse,
  broadcast,
  checkFinite,
  columnOf,
  denseValue,
  isScalar,
  isVector,
  scalarValue,
  shapeText,
  sizeOf,
  sparseValue,
} from './value';

/* The built-in functions that make matrices. */

/** A call's arguments, each with its own place. */
export type Argument = Site & { readonly value: Value };

export function size(argument: Argument): number {
  const value = wholeNumber(argument, argument.value, 'A size', 0, LIMITS.states);
  spend(argument, value);
  return value;
}

/** Rows and columns, from two numbers, one for both, or a pair such as `size(A)` gives. */
export function sizes([rows, cols]: readonly Argument[]): [number, number] {
  if (cols || sizeOf(rows.value) !== 2) return [size(rows), size(cols ?? rows)];
  if (rows.value.batch > 1) throw new Irregular();
  const [first, second] = constantEntries(rows, rows.value, 'A size').data;
  return [size({ ...rows, value: scalarValue(first) }), size({ ...rows, value: scalarValue(second) })];
}

export function ones(site: Site, rows: number, cols: number): Constant {
  spend(site, rows * cols);
  return denseValue({ rows, cols, batch: 1 }, new Float64Array(rows * cols).fill(1));
}

/** The matrix with a vector on its k-th diagonal, or the k-th diagonal of a matrix. */
export function diag(site: Site, [{ value }, k]: readonly Argument[]): Value {
  if (value.batch > 1) throw new Irregular();
  const offset = k ? wholeNumber(k, k.value, 'The diagonal', -LIMITS.states, LIMITS.states) : 0;
  const [top, left] = [Math.max(0, -offset), Math.max(0, offset)];
  if (!isVector(value)) {
    const length = Math.max(0, Math.min(value.rows - top, value.cols - left));
    return entriesAt(site, value, sequence(length, top), sequence(length, left));
  }
  const [length, side] = [sizeOf(value), sizeOf(value) + top + left];
  const triplets = { row: sequence(length, top), col: sequence(length, left), values: value };
  return valueOfTriplets(site, { rows: side, cols: side }, triplets);
}

export function blkdiag(site: Site, args: readonly Argument[]): Value {
  const width = total(args.map(({ value }) => value.cols));
  let before = 0;
  const strips = args.map(({ value, range }) => {
    const padding = (cols: number) => ({ value: sparseValue(sparseZeros(value.rows, cols)), range });
    const strip = [padding(before), { value, range }, padding(width - before - value.cols)];
    before += value.cols;
    return { value: concatenate(site, strip, 'beside'), range };
  });
  return concatenate(site, strips, 'above');
}

export function kron(site: Site, factors: readonly Value[]): Value {
  return factors.reduce((a, b) => kronPair(site, a, b));
}

function kronPair(site: Site, a: Value, b: Value): Value {
  const extent = { rows: a.rows * b.rows, cols: a.cols * b.cols, batch: 1 };
  if (a.batch > 1 || b.batch > 1) throw new Irregular();
  if (a.kind !== 'varying' && b.kind !== 'varying') {
    const [left, right] = [asSparse(a), asSparse(b)];
    spend(site, Math.max(entryCount(left) * entryCount(right), extent.rows, extent.cols));
    return checkFinite(site, sparseValue(kronecker(left, right)));
  }
  return kronStored(site, a, b);
}

/** Each diagonal is one number, or a vector of its own length. */
export function tridiag(site: Site, [n, ...args]: readonly Argument[]): Value {
  const length = size(n);
  const given = args.map((argument, k) => {
    const { value } = argument;
    if (value.batch > 1) throw new Irregular();
    const wanted = k === 1 ? length : length - 1;
    if (isScalar(value) || (isVector(value) && sizeOf(value) === wanted)) return value;
    return fail(
      'shape',
      argument.range,
      `This diagonal takes one number or ${wanted}, but it is ${shapeText(value)}. Check its length.`,
    );
  });
  spend(site, 3 * length);
  if (given.some(({ kind }) => kind === 'varying')) {
    const parts = given.map((value, k) => {
      const count = Math.max(0, k === 1 ? length : length - 1);
      const values = isScalar(value) ? broadcast(site, value, columnOf(count)) : value;
      return { row: sequence(count, k === 0 ? 1 : 0), col: sequence(count, k === 2 ? 1 : 0), values };
    });
    return placeTriplets(site, { rows: length, cols: length }, parts);
  }
  const diagonals = given.map((value) => asDense(site, value as Constant).data);
  const out = allocateSparse(length, length, 3 * length);
  for (let i = 0, next = 0; i < length; i++) {
    for (let j = Math.max(0, i - 1); j <= Math.min(length - 1, i + 1); j++) {
      const diagonal = diagonals[j - i + 1];
      out.column[next] = j;
      out.values[next++] = diagonal[diagonal.length === 1 ? 0 : Math.min(i, j)];
    }
    out.start[i + 1] = next;
  }
  return sparseValue(trimmed(out));
}
