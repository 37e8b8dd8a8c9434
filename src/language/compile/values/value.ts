import { type Matrix, peak, transpose } from '../../../numerics/dense/matrix';
import { total } from '../../../numerics/grids';
import { pickedEntryCount, sparseEntry, toDense, toSparse } from '../../../numerics/sparse/algebra';
import { entryCount, type Sparse, transposeSparse } from '../../../numerics/sparse/sparse';
import { type Affine, constantAffine, gather, pickAffine, stackAffine } from '../../../system/affine';
import { fail, type Site, spend } from '../context';
import type { Constant, DenseValue, Extent, Shape, Value, VaryingValue } from './types';

/** A form is shared through helper states when copying it would take this many entries, and this many times its own. */
const SHARE_ENTRIES = 100_000;
const SHARE_RATIO = 8;
/** The same for the entries that only the Jacobian would get. */
const SHARE_FILL = 4e6;

export const NOT_FINITE =
  'has no finite real value: it divides by zero, overflows, or takes a root or logarithm of a negative number. Check the numbers that go into it.';

export function denseValue({ rows, cols, batch }: Extent, data: Float64Array): DenseValue {
  return { kind: 'dense', rows, cols, batch, data };
}

export function varyingValue({ rows, cols, batch }: Extent, form: Affine): VaryingValue {
  return { kind: 'varying', rows, cols, batch, form };
}

/** A scalar is always dense. */
export function sparseValue(matrix: Sparse): Constant {
  if (isScalar(matrix)) return scalarValue(sparseEntry(matrix, 0, 0));
  return { kind: 'sparse', rows: matrix.rows, cols: matrix.cols, batch: 1, matrix };
}

export function scalarValue(value: number): DenseValue {
  const data = new Float64Array(1);
  data[0] = value;
  return { kind: 'dense', rows: 1, cols: 1, batch: 1, data };
}

export function matrixValue(matrix: Matrix): DenseValue {
  return denseValue({ ...matrix, batch: 1 }, transpose(matrix).data);
}

export function emptyValue(): DenseValue {
  return denseValue({ rows: 0, cols: 0, batch: 1 }, new Float64Array(0));
}

export function columnOf(length: number): Extent {
  return { rows: length, cols: 1, batch: 1 };
}

export function sizeOf({ rows, cols }: Shape): number {
  return rows * cols;
}

export function lengthOf(extent: Extent): number {
  return sizeOf(extent) * extent.batch;
}

export function isScalar(shape: Shape): boolean {
  return sizeOf(shape) === 1;
}

export function isVector({ rows, cols }: Shape): boolean {
  return rows === 1 || cols === 1 || rows * cols === 0;
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.rows === b.rows && a.cols === b.cols;
}

export function shapeText(shape: Shape): string {
  return isScalar(shape) ? 'a scalar' : `${shape.rows}×${shape.cols}`;
}

export function bytesOf(value: Value): number {
  if (value.kind === 'dense') return value.data.byteLength;
  const matrix = value.kind === 'sparse' ? (value.wide?.packed ?? value.matrix) : (value.stored ?? value).form.matrix;
  return 12 * entryCount(matrix) + 4 * matrix.rows;
}

export function asDense(site: Site, value: Constant): DenseValue {
  if (value.kind === 'dense') return value;
  spend(site, sizeOf(value));
  return denseValue(value, toDense(transposeSparse(value.matrix)).data);
}

/** For a value that is the same in every iteration. */
export function asSparse(value: Constant): Sparse {
  return value.kind === 'sparse'
    ? value.matrix
    : transposeSparse(toSparse({ rows: value.cols, cols: value.rows, data: value.data }));
}

export function asMatrix(site: Site, value: Constant): Matrix {
  return transpose({ rows: value.cols, cols: value.rows, data: asDense(site, value).data });
}

export function asForm(site: Site, value: Value): Affine {
  return value.kind === 'varying' ? value.form : constantAffine(asDense(site, value).data);
}

export function checkFinite<V extends Value>(site: Site, value: V): V {
  if (numbersOf(value).every((list) => !list || Number.isFinite(peak(list)))) return value;
  return fail('invalid-value', site.range, `This ${NOT_FINITE}`);
}

function numbersOf(value: Value): (Float64Array | undefined)[] {
  if (value.kind === 'dense') return [value.data];
  if (value.kind === 'sparse') return [(value.wide?.packed ?? value.matrix).values];
  const { matrix, constant } = (value.stored ?? value).form;
  return [matrix.values, constant];
}

/** The list place(0), place(1), …. */
export function places(site: Site, length: number, place: (k: number) => number): Int32Array {
  spend(site, length);
  const list = new Int32Array(length);
  for (let k = 0; k < length; k++) list[k] = place(k);
  return list;
}

/** The value of this extent whose entry k is entry list[k] of another. */
export function rearranged(site: Site, value: Value, extent: Extent, list: Int32Array): DenseValue | VaryingValue {
  if (value.kind !== 'varying') return denseValue(extent, gather(asDense(site, value).data, list));
  const form = sharedIfCostly(site, value.form, pickedEntryCount(value.form.matrix, list), list.length, list.length);
  spend(site, pickedEntryCount(form.matrix, list));
  return varyingValue(extent, pickAffine(form, list));
}

/** The same for entry place(k). */
export function picked(
  site: Site,
  value: Value,
  extent: Extent,
  place: (k: number) => number,
): DenseValue | VaryingValue {
  return rearranged(site, value, extent, places(site, lengthOf(extent), place));
}

/** Repeats a scalar over a shape, and a value that is the same in every iteration over a batch. */
export function broadcast(site: Site, value: Value, extent: Extent): DenseValue | VaryingValue {
  if (sameShape(value, extent) && value.batch === extent.batch)
    return value.kind === 'sparse' ? asDense(site, value) : value;
  const [size, own] = [sizeOf(extent), sizeOf(value)];
  const stride = value.batch === 1 ? 0 : own;
  return picked(site, value, extent, (k) => Math.floor(k / size) * stride + (own === 1 ? 0 : k % size));
}

/** `sum(x)` in every equation would fill the Jacobian. As a helper state it adds one row and one column. */
export function sharedIfCostly(site: Site, form: Affine, entries: number, uses: number, resultRows: number): Affine {
  const { builder, left } = site.context.signals ?? {};
  const { rows } = form.matrix;
  if (!builder || (left && left.holds !== 'values') || SHARE_RATIO * rows > resultRows) return form;
  const isCostly = (filled: number, own: number, least: number): boolean =>
    filled > least && filled > SHARE_RATIO * (uses + own);
  if (isCostly(entries, entryCount(form.matrix), SHARE_ENTRIES)) return builder.share(form);
  // A function of a sum, such as tanh(sum(x)), has one entry, and fills the Jacobian all the same.
  const read = uses >= Math.sqrt(SHARE_FILL) ? builder.statesRead(form) : 0;
  return isCostly((uses * read) / rows, read, SHARE_FILL) ? builder.share(form) : form;
}

/** The entries of several values, one value after another, under a new extent. */
export function joinEntries(site: Site, values: readonly Value[], extent: Extent): Value {
  spend(site, total(values.map((value) => Math.max(lengthOf(value), bytesOf(value) / 12))));
  if (!values.every(isConstant)) return varyingValue(extent, stackAffine(values.map((value) => asForm(site, value))));
  const data = new Float64Array(total(values.map(lengthOf)));
  let next = 0;
  for (const value of values) {
    data.set(asDense(site, value).data, next);
    next += lengthOf(value);
  }
  return denseValue(extent, data);
}

export function isConstant(value: Value): value is Constant {
  return value.kind !== 'varying';
}
