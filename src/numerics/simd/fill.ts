import { adjacency, invert } from '../sparse/lu/graph';
import type { Pattern } from '../sparse/lu/shifted';
import { findStructure } from '../sparse/lu/structure';
import { eliminationTree } from '../sparse/lu/tree';

/** It ends each row. */
const MARK = -1;

/** The entries of a pattern's LU factors when all pivots are on the diagonal. */
export interface Fill {
  /** The rows in the order of their elimination. */
  readonly order: Int32Array;
  /** Where the k-th of them begins. */
  readonly start: Int32Array;
  /** Where each row has its diagonal entry. Those before it come in the order of elimination. */
  readonly diagonal: Int32Array;
  readonly column: Int32Array;
}

export function fillOf(pattern: Pattern, wanted = findStructure(pattern).order): Fill {
  const { size } = pattern;
  const graph = adjacency(pattern);
  const { order, parent, counts } = eliminationTree(graph, wanted);
  const place = invert(order);
  const [start, diagonal] = [new Int32Array(size), new Int32Array(size)];
  const column = new Int32Array(2 * counts.reduce((sum, count) => sum + count, 0));
  const [nextUpper, seenBy, lower] = [new Int32Array(size), new Int32Array(size).fill(-1), new Int32Array(size)];
  for (let k = 0, next = 0; k < size; k++) {
    // Left of the diagonal, a row holds the tree's paths from its earlier neighbours up to itself.
    const i = order[k];
    let count = 0;
    for (let q = graph.start[i]; q < graph.start[i + 1]; q++) {
      for (let node = place[graph.column[q]]; node < k && seenBy[node] !== k; node = parent[node]) {
        seenBy[node] = k;
        lower[count++] = node;
      }
    }
    if (count > 1) lower.subarray(0, count).sort();
    start[k] = next;
    for (let q = 0; q < count; q++) {
      column[next++] = order[lower[q]];
      if (nextUpper[lower[q]] > 0) column[nextUpper[lower[q]]++] = i;
    }
    column[(diagonal[i] = next)] = i;
    if (count > 0) {
      nextUpper[k] = next + 1;
      next += counts[k];
    } else {
      // Nothing is added to such a row, so it keeps its own entries. That of q' = v has just one, however many read q.
      next++;
      for (let q = pattern.start[i]; q < pattern.start[i + 1]; q++)
        if (pattern.column[q] !== i) column[next++] = pattern.column[q];
    }
    column[next++] = MARK;
  }
  return { order, start, diagonal, column };
}
