import { once } from '../../lazy';
import { multigridPencil } from '../multigrid/pencil';
import { sequence, type Sparse } from '../sparse';
import { type Band, bandMethod, measureBand } from './band';
import { CheckedFactor, type Owner, UNSOLVABLE } from './checked';
import type { Fronts } from './fronts';
import { MEMORY_LIMIT } from './kernels';
import { eliminateLeftLooking } from './left-looking';
import { multifrontalMethod } from './multifrontal';
import { Pool } from './pool';
import { equilibrate, freeScaling, isAlwaysBounded } from './scaling';
import { type Method, type Pair, pairUp, shifted, spread } from './shifted';
import { findStructure, isSurelyCostlier } from './structure';
import { followingTransversal } from './transversal';
import { isTridiagonal, tridiagonalMethod } from './tridiagonal';
import type { Pencil } from './types';

/** The scaling and the vectors of a checked solve, for each row. */
const CHECK_BYTES = 48;

/** Strict pivoting may fill the factors up. It is given up at this multiple of the planned entries, within bounds. */
const STRICT_ENTRIES = { growth: 8, least: 4e6, most: 1e8 };

/**
 * Multigrid takes some 200 operations for each entry in a solve, at a sixth of the speed of a factorisation, and a
 * shift sees a handful of solves. So it gains where a factorisation takes more than this for each entry.
 */
const DIRECT_WORK_PER_ENTRY = 6000;
/** Below this size elimination is always quick enough. */
const SMALLEST_FOR_MULTIGRID = 5000;

/**
 * Analyses the pattern of s·E − A, once for all s, and picks the solver by its estimated cost.
 * E is the identity if absent, and may be singular.
 */
export function analysePencil(a: Sparse, e?: Sparse): Pencil {
  const pair = pairUp(a, e);
  if (pair.size < SMALLEST_FOR_MULTIGRID) return eliminating(a, e, pair);
  const direct = once(() => eliminating(a, e, pair));
  const limit = DIRECT_WORK_PER_ENTRY * pair.start[pair.size];
  const isCostly = isSurelyCostlier(pair, limit) || direct().factorWork > limit || direct().factorBytes > MEMORY_LIMIT;
  return (isCostly ? multigridPencil(a, pair, directPencil, direct) : undefined) ?? direct();
}

/** The same, solved by elimination whatever that costs. */
export function directPencil(a: Sparse, e?: Sparse): Pencil {
  return eliminating(a, e, pairUp(a, e));
}

function eliminating(a: Sparse, e: Sparse | undefined, pair: Pair): Pencil {
  const { size, start } = pair;
  const pool = new Pool();
  const { method, order } = chooseMethod(pair, pool);
  const owner: Owner = {
    pool,
    eliminateStrictly: (matrix, scaling) => eliminateLeftLooking(matrix, scaling, order(), entryLimit(method)),
    release(matrix, scaling) {
      if (matrix.a !== pair.a) pool.give(matrix.a);
      freeScaling(scaling, pool);
    },
  };
  const isBounded = once(() => isAlwaysBounded(pair, e ? [pair.a, pair.e] : [pair.a], pool));
  return {
    size,
    factorBytes: method.factorBytes + CHECK_BYTES * size,
    factorWork: method.factorWork,
    solveWork: method.solveWork,
    factor(shift, values) {
      const own = values ? spread(a, values, pair, pool.take(start[size])) : pair.a;
      const matrix = shifted(pair, own, shift);
      const scaling = equilibrate(matrix, pool, !values && isBounded());
      return scaling ? new CheckedFactor(owner, matrix, scaling, method.eliminate(matrix, scaling)) : UNSOLVABLE;
    },
  };
}

/** A method, and the order in which it takes the columns. */
function chooseMethod(pair: Pair, pool: Pool): { method: Method; order: () => Int32Array } {
  if (isTridiagonal(pair)) {
    const order = () => sequence(pair.size);
    const exchanging = once(() => bandMethod(measureBand(pair, order()), pool));
    return { method: tridiagonalMethod(pair.size, pool, exchanging), order };
  }
  const structure = findStructure(pair);
  const plain = methodFor(pair, structure, pool);
  const order = () => structure.order;
  // In a band or a single front, a pivot may come from any row.
  if ('below' in structure || structure.parent.length === 1) return { method: plain, order };
  return { method: followingTransversal(plain, (moved) => methodFor(moved, findStructure(moved), pool)), order };
}

function methodFor(pair: Pair, structure: Band | Fronts, pool: Pool): Method {
  if ('below' in structure) return bandMethod(structure, pool);
  const method = multifrontalMethod(pair, structure, (matrix, scaling) => {
    const fits = method.factorBytes <= MEMORY_LIMIT;
    const triangles = fits ? eliminateLeftLooking(matrix, scaling, structure.order, entryLimit(method)) : undefined;
    if (triangles) return triangles;
    throw new RangeError(
      `The factors of this matrix of ${pair.size} rows outgrow the memory that a factorisation can use, 4 GB at most.`,
    );
  });
  return method;
}

function entryLimit(method: Method): number {
  return Math.min(STRICT_ENTRIES.most, Math.max(STRICT_ENTRIES.least, STRICT_ENTRIES.growth * (method.solveWork / 2)));
}
