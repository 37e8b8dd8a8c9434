import { entryCount, fromTriplets, sequence, sparseZeros } from '../../numerics/sparse';
import { allocateSparse, sparseEntry, trimmed } from '../../numerics/sparse-algebra';
import { kronecker } from '../../numerics/sparse-product';
import { concatenate } from './concatenate';
import { fail, spend } from './context';
import { multiplyEntries } from './elementwise';
import { constantOf, Irregular, wholeNumber } from './frame';
import { LIMITS } from './limits';
import { mapEntries } from './products';
import {
  asDense,
  asSparse,
  checkFinite,
  type Constant,
  denseValue,
  isVector,
  places,
  rearranged,
  scalarValue,
  shapeText,
  type Site,
  sizeOf,
  sparseValue,
  type Value,
} from './value';

/* The built-in functions that make matrices. */

/** A call's arguments, each with its own place. */
export type Argument = Site & { readonly value: Value };

export function size(argument: Argument): number {
  const value = wholeNumber(argument, argument.value, 'A size', 0, LIMITS.states);
  spend(argument.context, argument.range, value);
  return value;
}

/** Rows and columns, from two numbers, one for both, or a pair such as `size(A)` gives. */
export function sizes([rows, cols]: readonly Argument[]): [number, number] {
  if (cols || sizeOf(rows.value) !== 2) return [size(rows), size(cols ?? rows)];
  const [first, second] = asDense(rows, fixed(rows, 'A size')).data;
  return [size({ ...rows, value: scalarValue(first) }), size({ ...rows, value: scalarValue(second) })];
}

export function ones(site: Site, rows: number, cols: number): Constant {
  spend(site.context, site.range, rows * cols);
  return denseValue({ rows, cols, batch: 1 }, new Float64Array(rows * cols).fill(1));
}

/** A constant that is the same in every iteration. */
function fixed(argument: Argument, what: string): Constant {
  if (argument.value.batch > 1) throw new Irregular();
  return constantOf(argument, argument.value, what);
}

/** The matrix with a vector on its k-th diagonal, or the k-th diagonal of a matrix. */
export function diag(site: Site, [{ value }, k]: readonly Argument[]): Value {
  if (value.batch > 1) throw new Irregular();
  const offset = k ? wholeNumber(k, k.value, 'The diagonal', -LIMITS.states, LIMITS.states) : 0;
  const [top, left] = [Math.max(0, -offset), Math.max(0, offset)];
  if (!isVector(value)) {
    const length = Math.max(0, Math.min(value.rows - top, value.cols - left));
    const column = { rows: length, cols: 1, batch: 1 };
    if (value.kind === 'sparse')
      return denseValue(
        column,
        new Float64Array(length).map((_, i) => sparseEntry(value.matrix, top + i, left + i)),
      );
    return rearranged(
      site,
      value,
      column,
      places(site, length, (i) => (left + i) * value.rows + top + i),
    );
  }
  const [length, side] = [sizeOf(value), sizeOf(value) + top + left];
  spend(site.context, site.range, value.kind === 'varying' ? side ** 2 : side);
  if (value.kind !== 'varying')
    return sparseValue(
      fromTriplets(side, side, sequence(length, top), sequence(length, left), asDense(site, value).data),
    );
  const rows = sequence(length).map((i) => (left + i) * side + top + i);
  const spread = fromTriplets(side ** 2, length, rows, sequence(length), new Float64Array(length).fill(1));
  return mapEntries(site, spread, value, { rows: side, cols: side, batch: 1 });
}

export function blkdiag(site: Site, args: readonly Argument[]): Value {
  const width = args.reduce((cols, { value }) => cols + value.cols, 0);
  let before = 0;
  const strips = args.map(({ value, range }) => {
    const padding = (cols: number) => ({ value: sparseValue(sparseZeros(value.rows, cols)), range });
    const strip = [padding(before), { value, range }, padding(width - before - value.cols)];
    before += value.cols;
    return { value: concatenate(site, strip, 'beside'), range };
  });
  return concatenate(site, strips, 'above');
}

export function kron(site: Site, args: readonly Argument[]): Value {
  const [a, b] = args.map(({ value }) => value);
  const extent = { rows: a.rows * b.rows, cols: a.cols * b.cols, batch: 1 };
  if (a.batch > 1 || b.batch > 1) throw new Irregular();
  if (a.kind !== 'varying' && b.kind !== 'varying') {
    const [left, right] = [asSparse(a), asSparse(b)];
    spend(site.context, site.range, Math.max(entryCount(left) * entryCount(right), extent.rows, extent.cols));
    return checkFinite(site, sparseValue(kronecker(left, right)));
  }
  const factor = (value: Value, place: (i: number, j: number) => number): Value =>
    rearranged(
      site,
      value,
      extent,
      places(site, sizeOf(extent), (k) => place(k % extent.rows, Math.floor(k / extent.rows))),
    );
  const outer = factor(a, (i, j) => Math.floor(j / b.cols) * a.rows + Math.floor(i / b.rows));
  return multiplyEntries(
    site,
    outer,
    factor(b, (i, j) => (j % b.cols) * b.rows + (i % b.rows)),
  );
}

/** Each diagonal is one number, or a vector of its own length. */
export function tridiag(site: Site, [n, ...args]: readonly Argument[]): Value {
  const length = size(n);
  const diagonals = args.map((argument, k) => {
    const { data, ...shape } = asDense(argument, fixed(argument, 'A diagonal'));
    const wanted = k === 1 ? length : length - 1;
    if (data.length === 1 || (isVector(shape) && data.length === wanted)) return data;
    return fail(
      'shape',
      argument.range,
      `This diagonal takes one number or ${wanted}, but it is ${shapeText(shape)}. Check its length.`,
    );
  });
  spend(site.context, site.range, 3 * length);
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
