import { sequence } from '../sparse';
import { measureBand, type Band } from './band';
import { groupFronts, singleFront, type Fronts } from './fronts';
import { adjacency, breadthFirstOrder } from './graph';
import { minimumDegreeOrder } from './minimum-degree';
import type { Pattern } from './shifted';
import { eliminationTree } from './tree';

/** Up to this size any matrix is treated as a band: blocked kernels would not repay their overhead. */
const SMALL_SIZE = 32;
/** The most diagonals, besides the main one, of a band that beats fronts at any size. */
const NARROW_BAND = 8;
/** With this share of its entries present, a matrix would fill up in any order. */
const MOSTLY_FULL = 0.5;

/** The order of elimination that suits a pattern, as a band or as fronts. */
export function findStructure(pattern: Pattern): Band | Fronts {
  const { size, start } = pattern;
  const isNarrow = (band: Band) => band.below + band.above <= NARROW_BAND;
  const natural = measureBand(pattern, sequence(size));
  if (size <= SMALL_SIZE || isNarrow(natural)) return natural;
  if (start[size] >= MOSTLY_FULL * size * size) return singleFront(size);
  const graph = adjacency(pattern);
  const narrowed = measureBand(pattern, breadthFirstOrder(graph));
  return isNarrow(narrowed) ? narrowed : groupFronts(eliminationTree(graph, minimumDegreeOrder(graph)));
}
