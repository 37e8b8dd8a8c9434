import { sequence, type Sparse } from '../sparse';
import { bandMethod, measureBand } from './band';
import { CheckedFactor, UNSOLVABLE, type Owner } from './checked';
import { adjacency, breadthFirstOrder } from './graph';
import { Pool } from './pool';
import { equilibrate, freeScaling } from './scaling';
import { pairUp, spread, type Method, type Pair } from './shifted';
import { isTridiagonal, tridiagonalMethod } from './tridiagonal';
import type { Pencil } from './types';

/** The scaling and the vectors of a checked solve, for each row. */
const CHECK_BYTES = 48;

/** Analyses the pattern of s·E − A, once for all s. E is the identity if absent, and may be singular. */
export function analysePencil(a: Sparse, e?: Sparse): Pencil {
  const pair = pairUp(a, e);
  const { size, start, column } = pair;
  const pool = new Pool();
  const method = chooseMethod(pair, pool);
  const owner: Owner = {
    pool,
    eliminateStrictly: () => undefined,
    release(matrix, scaling) {
      if (matrix.a !== pair.a) pool.give(matrix.a);
      freeScaling(scaling, pool);
    },
  };
  return {
    size,
    factorBytes: method.factorBytes + CHECK_BYTES * size,
    factorWork: method.factorWork,
    solveWork: method.solveWork,
    factor(shift, values) {
      const own = values ? spread(a, values, pair, pool.take(start[size])) : pair.a;
      const matrix = { size, start, column, a: own, e: pair.e, shift: { re: shift.re, im: shift.im } };
      const scaling = equilibrate(matrix, pool);
      return scaling ? new CheckedFactor(owner, matrix, scaling, method.eliminate(matrix, scaling)) : UNSOLVABLE;
    },
  };
}

function chooseMethod(pair: Pair, pool: Pool): Method {
  const natural = () => bandMethod(measureBand(pair, sequence(pair.size)), pool);
  if (isTridiagonal(pair)) return tridiagonalMethod(pair.size, pool, natural);
  const given = natural();
  const narrowed = bandMethod(measureBand(pair, breadthFirstOrder(adjacency(pair))), pool);
  return narrowed.factorWork < given.factorWork ? narrowed : given;
}
