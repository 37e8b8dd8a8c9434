import { count, counted } from '../../wording';
import { fail, type Site } from '../context';
import { Irregular, wholeNumber, wholeNumbers } from '../expressions/frame';
import { type Argument, kron, ones, size, sizes } from './constructors';
import { isSparse, tripletsOf, valueOfTriplets } from './stored';
import type { Shape, Value } from './types';
import { isVector, picked, shapeText, sizeOf } from './value';

/* The built-in functions that only move entries. */

export function reshape(site: Site, [{ value }, ...given]: readonly Argument[]): Value {
  const total = sizeOf(value);
  const open = given.length === 2 ? given.findIndex((argument) => sizeOf(argument.value) === 0) : -1;
  const known = open < 0 ? 1 : size(given[1 - open]);
  const [rows, cols] = open < 0 ? sizes(given) : open === 0 ? [total / known, known] : [known, total / known];
  if (rows * cols !== total || !Number.isInteger(rows) || !Number.isInteger(cols)) {
    const wanted = open < 0 ? `${rows}×${cols}` : counted(known, open === 0 ? 'column' : 'row');
    fail(
      'shape',
      site.range,
      `The ${count(total)} entries of ${shapeText(value)} do not fill ${wanted} exactly. Check the sizes.`,
    );
  }
  if (!isSparse(value)) return { ...value, rows, cols };
  const { row, col, values } = tripletsOf(site, value);
  const place = (k: number): number => col[k] * value.rows + row[k];
  const moved = {
    row: row.map((_, k) => place(k) % rows),
    col: row.map((_, k) => Math.floor(place(k) / rows)),
    values,
  };
  return valueOfTriplets(site, { rows, cols }, moved);
}

export function repmat(site: Site, [{ value }, ...given]: readonly Argument[]): Value {
  const [down, across] = sizes(given);
  if (isSparse(value)) return kron(site, [ones(site, down, across), value]);
  const shape = { rows: value.rows * down, cols: value.cols * across };
  return taken(
    site,
    value,
    shape,
    (i) => i % value.rows,
    (j) => j % value.cols,
  );
}

export function circshift(site: Site, [{ value }, by, k]: readonly Argument[]): Value {
  const steps = wholeNumbers(by, by.value, 'A shift');
  if (steps.batch > 1) throw new Irregular();
  if (!isVector(steps) || steps.data.length < 1 || steps.data.length > (k ? 1 : 2))
    fail(
      'shape',
      by.range,
      `A shift is one number, or one for the rows and one for the columns, but this is ${shapeText(steps)}. Check it.`,
    );
  const [first] = steps.data;
  const [down, across] = steps.data.length === 2 ? steps.data : dimensionOf(value, k) === 1 ? [first, 0] : [0, first];
  const shifted = (shift: number, extent: number) => (index: number) => (index + (shift % extent) + extent) % extent;
  if (!isSparse(value)) return taken(site, value, value, shifted(-down, value.rows), shifted(-across, value.cols));
  const { row, col, values } = tripletsOf(site, value);
  return valueOfTriplets(site, value, {
    row: row.map(shifted(down, value.rows)),
    col: col.map(shifted(across, value.cols)),
    values,
  });
}

/** The dimension that is given, or else the first whose size is not 1. */
export function dimensionOf({ rows }: Shape, given?: Argument): 1 | 2 {
  if (!given) return rows === 1 ? 2 : 1;
  return wholeNumber(given, given.value, 'The dimension', 1, 2) === 1 ? 1 : 2;
}

/** The matrix whose entry (i, j) is entry (row(i), col(j)) of another. */
function taken(
  site: Site,
  value: Value,
  { rows, cols }: Shape,
  row: (i: number) => number,
  col: (j: number) => number,
): Value {
  const length = rows * cols;
  const source = (k: number): number =>
    Math.floor(k / length) * sizeOf(value) + col(Math.floor((k % length) / rows)) * value.rows + row(k % rows);
  return picked(site, value, { rows, cols, batch: value.batch }, source);
}
