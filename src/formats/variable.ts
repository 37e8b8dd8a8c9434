import { type Matrix, transpose } from '../numerics/dense/matrix';
import type { Sparse } from '../numerics/sparse/sparse';
import { sizeOf } from './binary';
import { FormatError, quoted } from './errors';
import { checkShape, checkSparseShape, checkVariableCount } from './limits';
import { type Columns, fromColumns, fromEntriesOfAnyWidth, type Triplets, type Wide } from './sparse-storage';

export type Loaded = Matrix | Sparse | Wide;

/** Something that a data file holds. Its numbers are not touched until it is read. */
export interface Variable {
  /** Empty in a format that has no names. */
  readonly name: string;
  readonly description: string;
  /** Present for a real matrix. */
  readonly shape?: { readonly rows: number; readonly cols: number };
  /** Present for a tensor, whose `shape` has a row for its first index and a column for all the others. */
  readonly extents?: readonly number[];
  /** Present for a struct, and for a cell, whose members are called {1}, {2}, …. */
  readonly fields?: () => Variable[];
  readonly isCell?: boolean;
  /** A doubt about the reading, for the user. */
  readonly warning?: string;
  readonly read: () => Loaded;
}

/** What is listed, and refused when it is read. */
export function unusable(name: string, description: string, wayOut = 'Save it as a real matrix.'): Variable {
  const read = () => {
    throw new FormatError(`it is not a real matrix (${description}). ${wayOut}`);
  };
  return { name, description, read };
}

export function complexVariable(name: string, extents: readonly number[]): Variable {
  return unusable(name, `${extents.join('×')} complex`, 'Save its real and imaginary parts as two matrices.');
}

export function structVariable(name: string, fields: () => Variable[]): Variable {
  return { ...unusable(name, 'struct', 'Name one of its fields, as in "sys.A".'), fields };
}

/** @param members gives the members in their order, each with its name */
export function cellVariable(
  name: string,
  extents: readonly number[],
  members: (names: string[]) => Variable[],
): Variable {
  const count = sizeOf(extents);
  const fields = (): Variable[] => {
    checkVariableCount(count);
    return members(Array.from({ length: count }, (_, k) => `{${k + 1}}`));
  };
  const wayOut = `Name one of its members, as in ${quoted(`${name}{1}`)}.`;
  return { ...unusable(name, `${extents.join('×')} cell`, wayOut), fields, isCell: true };
}

/** An array of any number of dimensions. A vector is a column, and a scalar is 1×1. */
export function denseVariable(
  name: string,
  extents: readonly number[],
  kind: string,
  values: (count: number) => Float64Array,
  order: 'by-column' | 'by-row' = 'by-column',
): Variable {
  const [rows, cols] = [extents.at(0) ?? 1, sizeOf(extents.slice(1))];
  const isTensor = extents.slice(2).some((extent) => extent !== 1);
  const read = () => {
    checkShape(rows, cols);
    const data = values(rows * cols);
    const asStored = order === 'by-row' || (!isTensor && (rows === 1 || cols === 1));
    const matrix = { rows, cols, data: asStored ? data : lastIndexFastest(data, isTensor ? extents : [rows, cols]) };
    const bad = firstNotFinite(matrix.data);
    if (bad >= 0) throw notFinite(Math.floor(bad / cols), bad % cols, matrix.data[bad]);
    return matrix;
  };
  const description = `${(isTensor ? extents : [rows, cols]).join('×')} ${kind}`;
  return { name, description, shape: { rows, cols }, extents: isTensor ? extents : undefined, read };
}

/** Reorders an array whose first index runs fastest. Each transpose moves one dimension to its place. */
function lastIndexFastest(stored: Float64Array, extents: readonly number[]): Float64Array {
  let [data, block] = [stored, stored.length];
  for (const extent of stored.length > 0 ? extents.slice(0, -1) : []) {
    const part = (first: number): Float64Array =>
      transpose({ rows: block / extent, cols: extent, data: data.subarray(first, first + block) }).data;
    const moved = block === data.length ? part(0) : new Float64Array(data.length);
    if (block < data.length) for (let first = 0; first < data.length; first += block) moved.set(part(first), first);
    [data, block] = [moved, block / extent];
  }
  return data;
}

export function sparseVariable(name: string, rows: number, cols: number, entries: () => Triplets | Columns): Variable {
  const read = () => {
    checkSparseShape(rows, cols, 0);
    const stored = entries();
    const matrix = 'start' in stored ? fromColumns(rows, cols, stored) : fromEntriesOfAnyWidth(rows, cols, stored);
    const { start, column, values } = 'packed' in matrix ? matrix.packed : matrix;
    const bad = firstNotFinite(values);
    if (bad < 0) return matrix;
    const col = 'used' in matrix ? matrix.used[column[bad]] : column[bad];
    throw notFinite(start.findIndex((first) => first > bad) - 1, col, values[bad]);
  };
  return { name, description: `${rows}×${cols} sparse`, shape: { rows, cols }, read };
}

function firstNotFinite(values: Float64Array): number {
  for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) return k;
  return -1;
}

function notFinite(row: number, col: number, value: number): FormatError {
  return new FormatError(`entry (${row + 1}, ${col + 1}) is ${value}. Replace it with a finite number.`);
}
