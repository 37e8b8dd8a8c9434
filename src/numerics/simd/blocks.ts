import { cached } from '../lazy';
import { addSparse, keepEntries, pickRows } from '../sparse/algebra';
import { fromTriplets, type Sparse } from '../sparse/sparse';
import type { Operation } from './program';

/** The dense kernel takes three rows at once. In shorter rows than these it gains less than placing its results costs. */
const LEAST_BLOCK = { rows: 3, cols: 4 };

/** Hands out the next so many places among a program's values, and gives the first. */
export type Allocate = (count: number) => number;

/**
 * The operations for matrix·values + constant, of which the last gives the result. Rows that read the same columns, as
 * those of one field of a reduced model do, are multiplied as a dense block, which is some three times as quick.
 */
export function productOperations(matrix: Sparse, constant: Float64Array | undefined, next: Allocate): Operation[] {
  const blocks = equalRows(matrix).filter((rows) => rows.length >= LEAST_BLOCK.rows);
  if (blocks.length === 0) return [{ at: next(matrix.rows), sparse: matrix, constant }];
  const operations: Operation[] = [];
  const placeOf = new Map<number, number>();
  for (const rows of blocks) {
    const columns = columnsOf(matrix, rows[0]);
    const cols = columns.length;
    const isConsecutive = columns.every((j, k) => j === columns[0] + k);
    const from = isConsecutive ? columns[0] : next(cols);
    if (!isConsecutive) operations.push({ at: from, argument: columns, apply: 1 });
    const at = next(rows.length);
    const data = pickRows(matrix, Int32Array.from(rows)).values;
    operations.push({ at, dense: { rows: rows.length, cols, data }, from });
    rows.forEach((i, k) => placeOf.set(i, at + k));
  }
  if (blocks[0].length === matrix.rows && !constant) return operations;
  const at = next(matrix.rows);
  const picks = fromTriplets(
    matrix.rows,
    at,
    [...placeOf.keys()],
    [...placeOf.values()],
    Array.from(placeOf, () => 1),
  );
  const others = keepEntries({ ...matrix, cols: at }, (i) => !placeOf.has(i));
  return [...operations, { at, sparse: addSparse(others, picks), constant }];
}

/** The rows that are long enough for a block, in groups with the same columns. */
function equalRows(matrix: Sparse): number[][] {
  const groups = new Map<string, number[]>();
  for (let i = 0; i < matrix.rows; i++) {
    if (matrix.start[i + 1] - matrix.start[i] >= LEAST_BLOCK.cols)
      cached(groups, columnsOf(matrix, i).join(), (): number[] => []).push(i);
  }
  return [...groups.values()];
}

function columnsOf({ start, column }: Sparse, row: number): Int32Array {
  return column.subarray(start[row], start[row + 1]);
}
