import { peak } from '../../dense/matrix';
import { once } from '../../lazy';
import { randomVector } from '../../random';
import { UNSOLVABLE } from '../lu/checked';
import { Pool } from '../lu/pool';
import { equilibrate } from '../lu/scaling';
import { isSymmetric, NO_VALUES, type Pair, shifted, spread, transposeShifted } from '../lu/shifted';
import type { Pencil } from '../lu/types';
import type { Sparse } from '../sparse';
import { bicgstab } from './bicgstab';
import { cycleAt } from './cycle';
import { IterativeFactor, SHARES } from './factor';
import { cycleEntries, type Hierarchy, hierarchyOf } from './hierarchy';

/** Multigrid is used if a trial solve shrinks its residual to this share within so many cycles. */
const TRIAL = { share: 1e-6, cycles: 30 } as const;
/** The trial's shift, beside the fastest rate: as hard as zero, but no pole of a conserved quantity. */
const TRIAL_SHIFT = 1e-8;
/** The operations on vectors in one iteration, and the bytes that a complex factor and its solve hold, for each state. */
const VECTOR_WORK = 14;
const BYTES_PER_STATE = 72;

/**
 * s·E − A solved by BiCGSTAB with algebraic multigrid, or undefined if a trial shows that this does not suit it.
 * @param analyse makes a direct solver: for the coarsest level, and for all of the matrix where iteration fails
 */
export function multigridPencil(
  a: Sparse,
  pair: Pair,
  analyse: (a: Sparse, e: Sparse) => Pencil,
  direct: () => Pencil,
): Pencil | undefined {
  const { size } = pair;
  const pool = new Pool();
  const hierarchy = hierarchyOf(pair, analyse);
  if (!hierarchy) return undefined;
  const trial = cycleAt(hierarchy, { re: (TRIAL_SHIFT * peak(pair.a)) / (peak(pair.e) || 1), im: 0 }, pool);
  const load = { re: randomVector(size, 1).map(Math.abs), im: NO_VALUES };
  const trialCycles = bicgstab(trial, load, TRIAL.share, TRIAL.cycles, pool);
  trial.free();
  if (trialCycles === undefined) return undefined;

  const versionOf = (own: Pair, forward: () => Hierarchy | undefined) => ({
    pair: own,
    isSymmetric: isSymmetric(own),
    forward,
    backward: once(() => hierarchyOf(transposeShifted(shifted(own, own.a, { re: 0, im: 0 })), analyse, hierarchy)),
  });
  const original = versionOf(pair, () => hierarchy);
  let latest = original;
  const versionFor = (values: Float64Array) => {
    const own = { ...pair, a: spread(a, values, pair, new Float64Array(pair.start[size])) };
    if (own.a.some((value, k) => value !== latest.pair.a[k]))
      latest = versionOf(
        own,
        once(() => hierarchyOf(own, analyse, hierarchy)),
      );
    return latest;
  };
  const cycleWork = 2 * (cycleEntries(hierarchy) + pair.start[size]) + VECTOR_WORK * size;
  const workFor = (share: number): number =>
    Math.ceil((trialCycles * Math.log(share)) / Math.log(TRIAL.share)) * cycleWork;
  return {
    size,
    factorBytes: BYTES_PER_STATE * size + 4 * cycleEntries(hierarchy) + hierarchy.coarsest.factorBytes,
    factorWork: cycleWork + hierarchy.coarsest.factorWork,
    solveWork: workFor(SHARES.full),
    roughSolveWork: workFor(SHARES.rough),
    factor(shift, values) {
      const version = values ? versionFor(values) : original;
      const kept = values?.slice();
      const matrix = shifted(pair, version.pair.a, shift);
      const scaling = equilibrate(matrix, new Pool());
      if (!scaling) return UNSOLVABLE;
      return new IterativeFactor(matrix, scaling, pool, {
        isSymmetric: version.isSymmetric,
        cycle(transposed) {
          const levels = transposed ? version.backward() : version.forward();
          return levels && cycleAt(levels, shift, pool);
        },
        direct: () => direct().factor(shift, kept),
      });
    },
  };
}
