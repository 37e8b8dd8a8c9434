import { total } from '../../../numerics/grids';
import { stackRows } from '../../../numerics/sparse/algebra';
import { entryCount, transposeSparse } from '../../../numerics/sparse/sparse';
import type { Range } from '../../syntax';
import { counted } from '../../wording';
import { fail, type Site, spend } from '../context';
import { isSparse, placeTriplets, tripletsOf } from './stored';
import type { Extent, Value } from './types';
import {
  asSparse,
  emptyValue,
  isConstant,
  isVector,
  joinEntries,
  lengthOf,
  places,
  rearranged,
  sizeOf,
  sparseValue,
} from './value';

export interface Piece {
  readonly value: Value;
  readonly range: Range;
}

/** Joins blocks side by side or one above another. Empty ones are passed over, as in MATLAB. */
export function concatenate(site: Site, pieces: readonly Piece[], direction: 'beside' | 'above'): Value {
  const filled = pieces.filter(({ value }) => sizeOf(value) > 0);
  if (filled.length <= 1) return (filled[0] ?? pieces[0])?.value ?? emptyValue();
  const [shared, growing] = direction === 'beside' ? (['rows', 'cols'] as const) : (['cols', 'rows'] as const);
  const values = filled.map(({ value }) => value);
  const odd = filled.find(({ value }) => value[shared] !== values[0][shared]);
  if (odd) {
    const [own, first] = [odd.value, values[0]].map((value) =>
      counted(value[shared], direction === 'beside' ? 'row' : 'column'),
    );
    const message =
      direction === 'beside'
        ? `This block has ${own}, and the first of its row has ${first}. Separate blocks that stand above each other with \`;\`.`
        : `This row has ${own}, and the first has ${first}. Note that \`[1 -2]\` has two entries and \`[1 - 2]\` one.`;
    fail('shape', odd.range, message);
  }
  const extent = {
    rows: values[0].rows,
    cols: values[0].cols,
    batch: values.reduce((batch, value) => Math.max(batch, value.batch), 1),
  };
  extent[growing] = total(values.map((value) => value[growing]));

  if (extent.batch === 1 && values.every(isConstant) && values.some((value) => value.kind === 'sparse')) {
    const parts = values.map(asSparse);
    spend(site, extent[shared] + total(parts.map((part) => entryCount(part) + part[growing])));
    return sparseValue(
      direction === 'above' ? stackRows(parts) : transposeSparse(stackRows(parts.map(transposeSparse))),
    );
  }
  if (extent.batch === 1 && values.some(isSparse) && !isVector(extent)) {
    let offset = 0;
    const parts = values.map((value) => ({
      ...tripletsOf(site, value),
      [growing === 'rows' ? 'top' : 'left']: (offset += value[growing]) - value[growing],
    }));
    return placeTriplets(site, extent, parts);
  }
  const all = joinEntries(site, values, extent);
  if (extent.batch === 1 && (direction === 'beside' || extent.cols === 1)) return all;
  return rearranged(site, all, extent, interleaving(site, values, extent, direction));
}

/** Where each entry of the joined matrix stands among the blocks' entries. */
function interleaving(site: Site, values: readonly Value[], extent: Extent, direction: 'beside' | 'above'): Int32Array {
  const list = places(site, lengthOf(extent), () => 0);
  let [first, corner] = [0, 0];
  for (const value of values) {
    for (let iteration = 0; iteration < extent.batch; iteration++) {
      const source = first + (value.batch === 1 ? 0 : iteration * sizeOf(value));
      const target = iteration * sizeOf(extent) + corner;
      for (let j = 0; j < value.cols; j++)
        for (let i = 0; i < value.rows; i++) list[target + j * extent.rows + i] = source + j * value.rows + i;
    }
    first += lengthOf(value);
    corner += direction === 'beside' ? sizeOf(value) : value.rows;
  }
  return list;
}
