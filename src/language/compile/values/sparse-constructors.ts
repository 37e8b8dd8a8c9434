import { fromEntriesOfAnyWidth } from '../../../formats/sparse-storage';
import { fromTriplets, sequence, sparseIdentity, sparseZeros } from '../../../numerics/sparse/sparse';
import { counted } from '../../wording';
import { fail, type Site, spend } from '../context';
import { Irregular, wholeNumber, wholeNumbers } from '../expressions/frame';
import { LIMITS } from '../limits';
import { type Argument, size, sizes } from './constructors';
import { entriesAt, valueOfTriplets } from './stored';
import type { Value } from './types';
import {
  asSparse,
  checkFinite,
  columnOf,
  isScalar,
  picked,
  scalarValue,
  shapeText,
  sizeOf,
  sparseValue,
} from './value';
import { storedValue } from './wide';

/* MATLAB's ways to make a sparse matrix. */

export function eye(_: Site, args: readonly Argument[]): Value {
  const [rows, cols] = sizes(args);
  if (rows === cols) return sparseValue(sparseIdentity(rows));
  const diagonal = sequence(Math.min(rows, cols));
  return sparseValue(fromTriplets(rows, cols, diagonal, diagonal, new Float64Array(diagonal.length).fill(1)));
}

/** `sparse(A)`, `sparse(rows, cols)`, or `sparse(i, j, values)` with or without the sizes. */
export function sparse(site: Site, args: readonly Argument[]): Value {
  const [{ value }] = args;
  if (args.length === 1) return value.kind === 'dense' && value.batch === 1 ? sparseValue(asSparse(value)) : value;
  if (args.length === 2) return sparseValue(sparseZeros(...sizes(args)));
  if (args.length === 4)
    fail(
      'argument-count',
      site.range,
      '`sparse` takes both sizes or neither. Write `sparse(i, j, values, rows, cols)`.',
    );
  const lists = args.slice(0, 3);
  if (lists.some((list) => list.value.batch > 1)) throw new Irregular();
  const length = sizeOf(lists.find((list) => !isScalar(list.value))?.value ?? value);
  const odd = lists.find((list) => !isScalar(list.value) && sizeOf(list.value) !== length);
  if (odd)
    fail(
      'shape',
      odd.range,
      `The rows, columns and values must be equally many, but this has ${counted(sizeOf(odd.value), 'entry', 'entries')} and an earlier list ${length}. Check the lists.`,
    );
  const [i, j, values] = lists.map((list) => ({
    ...list,
    value: picked(site, list.value, columnOf(length), (k) => k % sizeOf(list.value)),
  }));
  const [[row, rows], [col, cols]] = [
    indices(i, args.at(3), LIMITS.states),
    indices(j, args.at(4), Number.MAX_SAFE_INTEGER),
  ];
  spend(site, rows);
  const entries = values.value;
  if (entries.kind === 'varying')
    return valueOfTriplets(
      site,
      { rows, cols },
      { row: new Int32Array(row), col: new Int32Array(col), values: entries },
    );
  return checkFinite(site, storedValue(site, fromEntriesOfAnyWidth(rows, cols, { row, col, values: entries.data })));
}

/** Indices from 0, and the size that they lie within. */
function indices(list: Argument, extent: Argument | undefined, most: number): [Float64Array, number] {
  const { data } = wholeNumbers(list, list.value, 'An index');
  const largest = scalarValue(data.reduce((a, b) => Math.max(a, b), 0));
  const length = wholeNumber(extent ?? list, extent?.value ?? largest, 'A size', 0, most);
  const outside = data.find((index) => index < 1 || index > length);
  if (outside !== undefined)
    fail(
      'index-range',
      list.range,
      `Index ${outside} is out of range: indices run from 1 to ${length} here. Correct the index, or the size.`,
    );
  return [data.map((index) => index - 1), length];
}

/** Column k of the first argument goes on diagonal d[k]. Each entry keeps its row as its column, or in a wide matrix as its row. */
export function spdiags(site: Site, [columns, d, m, n]: readonly Argument[]): Value {
  const [rows, cols] = [size(m), size(n)];
  if (columns.value.batch > 1 || d.value.batch > 1) throw new Irregular();
  const offsets = wholeNumbers(d, d.value, 'A diagonal').data;
  const { value } = columns;
  const length = Math.min(rows, cols);
  const [isLevel, isShared] = [value.rows === 1, value.cols === 1];
  if ((!isLevel && value.rows < length) || (!isShared && value.cols !== offsets.length))
    fail(
      'shape',
      columns.range,
      `This needs ${counted(length, 'row')} and a column for each of ${counted(offsets.length, 'diagonal')}, but it is ${shapeText(value)}. Check its size.`,
    );
  const lengths = offsets.map((offset) =>
    Math.max(0, Math.min(rows + Math.min(0, offset), cols - Math.max(0, offset))),
  );
  const count = lengths.reduce((sum, one) => sum + one, 0);
  spend(site, count);
  const [row, col, source] = [0, 1, 2].map(() => new Int32Array(count));
  let next = 0;
  offsets.forEach((offset, k) => {
    row.set(sequence(lengths[k], Math.max(0, -offset)), next);
    col.set(sequence(lengths[k], Math.max(0, offset)), next);
    source.fill(isShared ? 0 : k, next, (next += lengths[k]));
  });
  const values = entriesAt(site, value, isLevel ? new Int32Array(count) : rows >= cols ? col : row, source);
  return valueOfTriplets(site, { rows, cols }, { row, col, values });
}
