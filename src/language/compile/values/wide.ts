import { MAX_DIMENSION } from '../../../formats/limits';
import type { Wide } from '../../../formats/sparse-storage';
import type { Sparse } from '../../../numerics/sparse/sparse';
import { count } from '../../wording';
import { fail, type Site } from '../context';
import type { Constant, Value } from './types';
import { asSparse, sparseValue } from './value';

/** A sparse matrix. One that is too wide to be stored as others are refuses all that needs its `matrix`. */
export function storedValue({ range }: Site, stored: Sparse | Wide): Constant {
  if (!('packed' in stored)) return sparseValue(stored);
  return {
    kind: 'sparse',
    rows: stored.rows,
    cols: stored.cols,
    batch: 1,
    wide: stored,
    get matrix(): Sparse {
      return fail(
        'limit',
        range,
        `This has ${count(stored.cols)} columns. Above ${count(MAX_DIMENSION)}, a matrix can only be scaled, multiplied from the left, and applied as in \`H*kron(x, x)\`. Rearrange the file to use it so.`,
      );
    },
  };
}

export function wideOf(value: Value): Wide | undefined {
  return value.kind === 'sparse' ? value.wide : undefined;
}

/** The result of an operation that acts on each column alike, and keeps a column of zeros. */
export function onColumns(site: Site, wide: Wide, operation: (packed: Constant) => Value): Constant {
  const packed = asSparse(operation(sparseValue(wide.packed)) as Constant);
  return storedValue(site, { ...wide, rows: packed.rows, packed });
}

/** What a hover may look at. */
export function shownValue(value: Value): Value {
  const wide = wideOf(value);
  return wide ? { kind: 'sparse', rows: wide.rows, cols: wide.cols, batch: 1, matrix: wide.packed } : value;
}
