import { total } from '../../../numerics/grids';
import { entryRows, sparseEntry } from '../../../numerics/sparse/algebra';
import { entryCount, fromTriplets, scattering, sequence, type Sparse, trimmed } from '../../../numerics/sparse/sparse';
import { type Affine, mapAffine } from '../../../system/affine';
import { type Site, spend } from '../context';
import type { Constant, Shape, Stored, Value, VaryingValue } from './types';
import {
  asDense,
  asSparse,
  columnOf,
  denseValue,
  isVector,
  joinEntries,
  picked,
  rearranged,
  sizeOf,
  sparseValue,
  varyingValue,
} from './value';

/* Sparse matrices that vary, such as `k*L` or `diag(c(x))`. They are the same in every iteration of a loop. */

/** Entry k of the column `values` stands at (row[k], col[k]). Entries in one place add up. */
export interface Triplets {
  readonly row: Int32Array;
  readonly col: Int32Array;
  readonly values: Value;
}

class SparseVarying implements VaryingValue {
  readonly kind = 'varying';
  readonly batch = 1;
  readonly rows: number;
  readonly cols: number;
  private full?: Affine;

  constructor(
    private readonly site: Site,
    readonly stored: Stored,
  ) {
    [this.rows, this.cols] = [stored.pattern.rows, stored.pattern.cols];
  }

  get form(): Affine {
    const { site, stored } = this;
    return (this.full ??= numbered(site, stored.form, asDense(site, sparseValue(stored.pattern)).data));
  }
}

export function isStored(value: Value): boolean {
  return value.kind === 'varying' && value.stored !== undefined;
}

export function isSparse(value: Value): boolean {
  return value.kind === 'sparse' || isStored(value);
}

export function tripletsOf(site: Site, value: Value): Triplets {
  if (value.kind !== 'varying') {
    const matrix = trimmed(asSparse(value));
    return { ...placesOf(matrix), values: denseValue(columnOf(entryCount(matrix)), matrix.values) };
  }
  if (value.stored) {
    const { pattern, form } = value.stored;
    return { ...placesOf(pattern), values: varyingValue(columnOf(entryCount(pattern)), form) };
  }
  const { matrix, constant } = value.form;
  const filled = sequence(sizeOf(value)).filter((k) => matrix.start[k] < matrix.start[k + 1] || constant?.[k]);
  return {
    row: filled.map((k) => k % value.rows),
    col: filled.map((k) => k / value.rows),
    values: rearranged(site, value, columnOf(filled.length), filled),
  };
}

export function valueOfTriplets(site: Site, { rows, cols }: Shape, { row, col, values }: Triplets): Value {
  spend(site, Math.max(row.length, rows, cols));
  if (values.kind !== 'varying') return sparseValue(fromTriplets(rows, cols, row, col, asDense(site, values).data));
  const summed = (count: number, targets: Int32Array): Affine => mapAffine(scattering(targets, count), values.form);
  if (isVector({ rows, cols }))
    return varyingValue({ rows, cols, batch: 1 }, summed(rows * cols, rows === 1 ? col : row));
  const pattern = renumbered(fromTriplets(rows, cols, row, col, new Float64Array(row.length).fill(1)));
  const entries = row.map((i, k) => sparseEntry(pattern, i, col[k]) - 1);
  const form = summed(entryCount(pattern), entries);
  return new SparseVarying(site, { pattern, form });
}

/** Does to the entries what an operation that only moves them does to their numbers. */
export function rearrangeStored(site: Site, { pattern, form }: Stored, move: (numbers: Constant) => Value): Value {
  const moved = move(sparseValue(pattern)) as Constant;
  if (moved.kind === 'dense' || isVector(moved))
    return varyingValue(moved, numbered(site, form, asDense(site, moved).data));
  const numbers = trimmed(moved.matrix).values;
  return new SparseVarying(site, { pattern: renumbered(moved.matrix), form: numbered(site, form, numbers) });
}

/** The entries at some places, as a column. */
export function entriesAt(site: Site, value: Value, row: Int32Array, col: Int32Array): Value {
  const extent = columnOf(row.length);
  if (value.kind === 'varying' && value.stored)
    return rearrangeStored(site, value.stored, (numbers) => entriesAt(site, numbers, row, col));
  if (value.kind !== 'sparse') return picked(site, value, extent, (k) => col[k] * value.rows + row[k]);
  const data = Float64Array.from(row, (i, k) => sparseEntry(value.matrix, i, col[k]));
  return denseValue(extent, data);
}

/** The rows of a form that have these numbers, where 0 gives a row of zeros. */
function numbered(site: Site, form: Affine, numbers: Float64Array): Affine {
  spend(site, numbers.length);
  const filled = sequence(numbers.length).filter((k) => numbers[k] > 0);
  const sources = filled.map((k) => numbers[k] - 1);
  const ones = new Float64Array(filled.length).fill(1);
  return mapAffine(fromTriplets(numbers.length, form.matrix.rows, filled, sources, ones), form);
}

function renumbered(matrix: Sparse): Sparse {
  return { ...matrix, values: Float64Array.from(sequence(entryCount(matrix), 1)) };
}

function placesOf(matrix: Sparse): Pick<Triplets, 'row' | 'col'> {
  return { row: entryRows(matrix), col: trimmed(matrix).column };
}

/** The sum of some parts, each moved down and to the right. */
export function placeTriplets(
  site: Site,
  shape: Shape,
  parts: readonly (Triplets & { top?: number; left?: number })[],
): Value {
  const count = total(parts.map((part) => part.row.length));
  spend(site, count);
  const [row, col] = [new Int32Array(count), new Int32Array(count)];
  let next = 0;
  for (const { top = 0, left = 0, ...part } of parts) {
    for (let k = 0; k < part.row.length; k++, next++) {
      row[next] = part.row[k] + top;
      col[next] = part.col[k] + left;
    }
  }
  const lists = parts.map((part) => part.values);
  return valueOfTriplets(site, shape, { row, col, values: joinEntries(site, lists, columnOf(count)) });
}
