import type { Sparse } from '../../../numerics/sparse/sparse';

/** The searches may visit this many entries for each one that the matrix has, and a few more. */
const VISITS_PER_ENTRY = 50;
const LEAST_VISITS = 1e7;

/**
 * Gives columns to rows that have none, each along an augmenting path through the pattern of a matrix. A row for which
 * there is none keeps its entry of `columnOf`.
 * @param rowOf the row of each column, or −1
 */
export function augmentMatching(
  { rows, start, column }: Sparse,
  unmatched: Iterable<number>,
  rowOf: Int32Array,
  columnOf: Int32Array,
): void {
  let visits = LEAST_VISITS + VISITS_PER_ENTRY * start[rows];
  const place = (first: number): void => {
    const cameFrom = new Map([[first, -1]]);
    for (const row of cameFrom.keys()) {
      for (let k = start[row]; k < start[row + 1] && visits-- > 0; k++) {
        let free = column[k];
        if (rowOf[free] >= 0) {
          if (!cameFrom.has(rowOf[free])) cameFrom.set(rowOf[free], row);
          continue;
        }
        for (let moved = row; moved >= 0; moved = cameFrom.get(moved) ?? -1) {
          rowOf[free] = moved;
          [columnOf[moved], free] = [free, columnOf[moved]];
        }
        return;
      }
    }
  };
  for (const row of unmatched) place(row);
}
