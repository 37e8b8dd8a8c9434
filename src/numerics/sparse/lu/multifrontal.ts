import { cached, once } from '../../lazy';
import { findRoutes, type Fronts } from './fronts';
import { MEMORY_LIMIT } from './kernels';
import { gather, scalingFor, scatter } from './scaling';
import { isSymmetric, type Method, type Pair, type Scaling, type Shifted, type Triangles } from './shifted';
import { type Demand, type Layout, layOut, measureDemand, Workspace, workspaceBytes } from './workspace';

/** Room for delayed pivots: the largest front may grow by this factor and these rows, and the factors by its square. */
interface Attempt {
  readonly threshold: number;
  readonly growth: number;
}
const SPARE_ROWS = 64;

const SYMMETRIC_THRESHOLD = 0.01;

/**
 * If delays outgrow their room, the next attempt accepts smaller pivots and leaves the rest to refinement. The dense
 * row of an arrow matrix is the usual cause: its entries grow and would delay every pivot.
 */
const ATTEMPTS: readonly Attempt[] = [
  { threshold: 0.01, growth: 2 },
  { threshold: 1e-6, growth: 2 },
  { threshold: 1e-12, growth: 4 },
];

/** Elimination front by front in WebAssembly. `lastResort` serves if no attempt finds room. */
export function multifrontalMethod(pair: Pair, fronts: Fronts, lastResort: Method['eliminate']): Method {
  const entryCount = pair.start[pair.size];
  const isPairSymmetric = isSymmetric(pair);
  const demands = { L: measureDemand(fronts, 16, 'L'), LU: measureDemand(fronts, 16, 'LU') };
  const layouts = new Map<string, Layout>();
  const routes = once(() => findRoutes(pair, fronts));

  /** As much of the wanted growth as the address space allows. */
  function roomFor({ largestFront, arenaBytes }: Demand, growth: number): Demand {
    const rows = Math.min(pair.size, Math.ceil(growth * largestFront) + SPARE_ROWS);
    const room = { largestFront: rows, arenaBytes: growth * growth * arenaBytes + 16 * SPARE_ROWS * rows };
    if (workspaceBytes(fronts, entryCount, room) <= MEMORY_LIMIT) return room;
    return growth > 1.01 ? roomFor({ largestFront, arenaBytes }, Math.sqrt(growth)) : { largestFront, arenaBytes };
  }

  function tryAttempt(matrix: Shifted, scaling: Scaling, symmetric: boolean, attempt: Attempt): Triangles | undefined {
    const key = `${symmetric} ${attempt.growth}`;
    const room = roomFor(symmetric ? demands.L : demands.LU, attempt.growth);
    if (workspaceBytes(fronts, entryCount, room) > MEMORY_LIMIT) return undefined;
    const layout = cached(layouts, key, () => layOut(fronts, routes(), room));
    const workspace = new Workspace(layout, { isSymmetric: Number(symmetric), threshold: attempt.threshold });
    const isComplex = matrix.shift.im !== 0;
    const smallestPivot = workspace.factor(matrix, scaling);
    if (typeof smallestPivot !== 'number') return undefined;
    return {
      smallestPivot,
      solve(re, im, transposed) {
        const loaded = workspace.load();
        if (!loaded) throw new RangeError('The memory for a factorisation is no longer available.');
        const { kernels, given, found } = loaded;
        const { rows, columns } = scalingFor(scaling, transposed);
        const step = isComplex ? 2 : 1;
        gather(re, fronts.order, rows, given, 0, step);
        if (isComplex) gather(im, fronts.order, rows, given, 1, step);
        kernels.solve(isComplex, transposed);
        scatter(re, fronts.order, columns, found, 0, step);
        if (isComplex) scatter(im, fronts.order, columns, found, 1, step);
      },
      free: () => workspace.free(),
    };
  }

  return {
    ...countWork(fronts, isPairSymmetric),
    factorBytes: workspaceBytes(fronts, entryCount, isPairSymmetric ? demands.L : demands.LU),
    eliminate(matrix, scaling) {
      const symmetric =
        scaling.rows === scaling.columns && (matrix.a === pair.a ? isPairSymmetric : isSymmetric(matrix));
      let triangles = symmetric
        ? tryAttempt(matrix, scaling, true, { threshold: SYMMETRIC_THRESHOLD, growth: 1 })
        : undefined;
      for (const attempt of ATTEMPTS) triangles ??= tryAttempt(matrix, scaling, false, attempt);
      return triangles ?? lastResort(matrix, scaling);
    },
  };
}

export function countWork({ parent, pivotStart, boundaryStart }: Fronts, symmetric: boolean) {
  let [products, entries] = [0, 0];
  for (let f = 0; f < parent.length; f++) {
    const rest = boundaryStart[f + 1] - boundaryStart[f];
    const rows = rest + pivotStart[f + 1] - pivotStart[f];
    products += (rows * rows * rows - rest * rest * rest) / 3;
    entries += rows * rows - rest * rest;
  }
  return { factorWork: symmetric ? products : 2 * products, solveWork: 2 * entries };
}
