import { withoutZeros } from '../algebra';
import { onPattern, type Pair, pairUp } from '../lu/shifted';
import type { Pencil } from '../lu/types';
import { multiplySparse, productWork } from '../product';
import { entryCount, type Sparse, transposeSparse } from '../sparse';
import { prolongationFor } from './aggregation';

/** A level this small is solved directly. */
const COARSEST = 400;
/** Coarsening has failed if it keeps this share of the states, or a product takes this much work for each entry of A. */
const STALLED = 0.6;
const MOST_WORK = 100;

/** A and E on one mesh, with the maps to and from the next coarser one. */
export interface Level {
  readonly pair: Pair;
  /** Where each row's diagonal entry is. */
  readonly diagonalAt: Int32Array;
  /** The sums of the rows of E, which are all of it if it is diagonal. */
  readonly lumped: Float64Array;
  readonly hasDiagonalMass: boolean;
  readonly prolong: Sparse;
  readonly restrict: Sparse;
}

/** Galerkin's coarse versions of A and of E. As the shift enters none of the maps, they serve every s·E − A. */
export interface Hierarchy {
  readonly levels: readonly Level[];
  readonly coarsest: Pencil;
}

/**
 * Undefined if the matrix does not coarsen.
 * @param like a hierarchy whose maps to use again
 */
export function hierarchyOf(
  finest: Pair,
  analyse: (a: Sparse, e: Sparse) => Pencil,
  like?: Hierarchy,
): Hierarchy | undefined {
  const levels: Level[] = [];
  let pair = finest;

  while (pair.size > COARSEST) {
    const a = onPattern(pair, pair.a);
    const prolong = like?.levels[levels.length].prolong ?? prolongationFor(a);
    const restrict = like?.levels[levels.length].restrict ?? transposeSparse(prolong);
    const diagonal = diagonalOf(pair);
    if (!diagonal || prolong.cols > STALLED * pair.size) return undefined;
    const limit = MOST_WORK * finest.start[finest.size];
    const coarsened = (matrix: Sparse): Sparse | undefined => {
      const half = productWork(restrict, matrix) <= limit ? multiplySparse(restrict, matrix) : undefined;
      return half && productWork(half, prolong) <= limit ? multiplySparse(half, prolong) : undefined;
    };
    const [coarseA, coarseE] = [a, withoutZeros(onPattern(pair, pair.e))].map(coarsened);
    if (!coarseA || !coarseE) return undefined;
    levels.push({ pair, ...diagonal, prolong, restrict });
    pair = pairUp(coarseA, coarseE);
  }
  return { levels, coarsest: analyse(onPattern(pair, pair.a), onPattern(pair, pair.e)) };
}

/** The entries that one cycle reads. */
export function cycleEntries({ levels, coarsest }: Hierarchy): number {
  return levels.reduce(
    (sum, { pair, prolong }) => sum + 2 * pair.start[pair.size] + 2 * entryCount(prolong),
    coarsest.solveWork / 2,
  );
}

function diagonalOf(pair: Pair): Pick<Level, 'diagonalAt' | 'lumped' | 'hasDiagonalMass'> | undefined {
  const { size, start, column, a, e } = pair;
  const [diagonalAt, lumped] = [new Int32Array(size).fill(-1), new Float64Array(size)];
  let hasDiagonalMass = true;
  for (let i = 0; i < size; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      lumped[i] += e[k];
      if (column[k] === i) diagonalAt[i] = k;
      else if (e[k] !== 0) hasDiagonalMass = false;
    }
    if (diagonalAt[i] < 0 || a[diagonalAt[i]] === 0) return undefined;
  }
  return { diagonalAt, lumped, hasDiagonalMass };
}
