import { transpose, type Matrix } from '../numerics/matrix';
import { fromTriplets, type Sparse } from '../numerics/sparse';
import { damaged, FormatError } from './errors';
import { checkShape } from './limits';

/** Something that a data file holds. Its numbers are not touched until it is read. */
export interface Variable {
  /** Empty in a format that has no names. */
  readonly name: string;
  readonly description: string;
  /** Present for a real matrix. */
  readonly shape?: { readonly rows: number; readonly cols: number };
  /** Present for a struct. */
  readonly fields?: () => Variable[];
  readonly read: () => Matrix | Sparse;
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

/** An array of any number of dimensions. A vector is a column, and a scalar is 1×1. */
export function denseVariable(
  name: string,
  extents: readonly number[],
  kind: string,
  values: (count: number) => Float64Array,
  order: 'by-column' | 'by-row' = 'by-column',
): Variable {
  if (extents.slice(2).some((extent) => extent !== 1)) {
    return unusable(name, `${extents.join('×')} array`, 'Save each of its pages as a matrix.');
  }
  const [rows = 1, cols = 1] = extents;
  const read = () => {
    checkShape(rows, cols);
    const data = values(rows * cols);
    const asStored = order === 'by-row' || rows === 1 || cols === 1;
    const matrix = asStored ? { rows, cols, data } : transpose({ rows: cols, cols: rows, data });
    const bad = firstNotFinite(matrix.data);
    if (bad >= 0) throw notFinite(Math.floor(bad / cols), bad % cols, matrix.data[bad]);
    return matrix;
  };
  return { name, description: `${rows}×${cols} ${kind}`, shape: { rows, cols }, read };
}

/** Entries in any order, with indices from 0. */
export interface Triplets {
  readonly row: Float64Array | Int32Array;
  readonly col: Float64Array | Int32Array;
  readonly values: Float64Array;
}

export function sparseVariable(name: string, rows: number, cols: number, entries: () => Triplets): Variable {
  const read = () => {
    checkShape(rows, cols, 0);
    const { row, col, values } = entries();
    const matrix = fromTriplets(rows, cols, indices(row, values, rows), indices(col, values, cols), values);
    const bad = firstNotFinite(matrix.values);
    if (bad < 0) return matrix;
    throw notFinite(matrix.start.findIndex((start) => start > bad) - 1, matrix.column[bad], matrix.values[bad]);
  };
  return { name, description: `${rows}×${cols} sparse`, shape: { rows, cols }, read };
}

/** For a matrix compressed by columns (or rows), the column (or row) of each entry. */
export function expandStarts(start: Float64Array, lines: number): Int32Array {
  const ascending = start.every(
    (value, j) => Number.isInteger(value) && (j === 0 ? value === 0 : value >= start[j - 1]),
  );
  if (start.length !== lines + 1 || !ascending) throw damaged('the index of the sparse matrix is out of order');
  checkShape(lines, 1, start[lines]);
  const line = new Int32Array(start[lines]);
  for (let j = 0; j < lines; j++) for (let k = start[j]; k < start[j + 1]; k++) line[k] = j;
  return line;
}

function indices(stored: Float64Array | Int32Array, values: Float64Array, extent: number): Int32Array {
  if (stored.length !== values.length) throw damaged('the sparse matrix has more or fewer indices than values');
  const whole = stored instanceof Int32Array ? stored : new Int32Array(stored);
  for (let k = 0; k < whole.length; k++) {
    if (whole[k] !== stored[k] || whole[k] < 0 || whole[k] >= extent) throw damaged('an entry lies outside the matrix');
  }
  return whole;
}

function firstNotFinite(values: Float64Array): number {
  for (let k = 0; k < values.length; k++) if (!Number.isFinite(values[k])) return k;
  return -1;
}

function notFinite(row: number, col: number, value: number): FormatError {
  return new FormatError(`entry (${row + 1}, ${col + 1}) is ${value}. Replace it with a finite number.`);
}
