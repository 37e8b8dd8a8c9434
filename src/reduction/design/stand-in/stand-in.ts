import { rowsOf, withColumns } from '../../../numerics/dense/matrix';
import { spread } from '../../../numerics/grids';
import { columnRange, pickRows, toDense, toSparse } from '../../../numerics/sparse/algebra';
import { applySparse, sequence, type Sparse, transposeSparse } from '../../../numerics/sparse/sparse';
import { meter } from '../../../numerics/work';
import { linearPart } from '../../../system/linear/linearise';
import type { SecondSolver } from '../../../system/linear/shared-solves';
import { energyWeights } from '../../../system/poles/energy';
import { stabilityOf } from '../../../system/poles/stability';
import type { System } from '../../../system/system';
import type { Band } from '../../matching/settings';
import type { Conditions, Trial } from '../../validation/inputs';
import { type Original, wholeOriginal } from '../../validation/original';
import { componentsIn } from '../balancing';
import { withExactPositions } from '../projected/adjustments';
import { projectedModel } from '../projected/evaluate';
import type { WeightedSnapshot } from '../projected/snapshots';
import { originalTerms, type OriginalTerms } from '../projected/terms';
import { FieldBasis } from './fields';
import { projectionOn, residualsOf, sampledOn, SAMPLING_POINTS, withNewStates } from './projection';
import { disagreement, resonantTrials, type StandInRun, standInRuns, trainingTrials } from './runs';
import { solverAt } from './solver';

/**
 * The first basis has this many Krylov vectors for each input at each of two shifts: just enough for runs whose
 * residuals say where to go on.
 */
const KRYLOV_STEPS = 3;
/**
 * Each round solves for this many residuals at each shift, and adds so many leading directions of the solutions. Fewer
 * take more rounds, and more overshoot the size that is needed.
 */
const RESIDUALS = 16;
const ADDED_DIRECTIONS = 4;
/** A stand-in is dense, so beyond this its runs cost about what those of a sparse original do. */
const LARGEST_ORDER = { perField: 80, inAll: 200 };
/**
 * Two successive models must agree to this share of the tolerance, so that their error hardly shows in a verdict. Their
 * terms are sampled to a tenth of that.
 */
const AGREEMENT = 0.1;
/** Runs cannot show a closer agreement than this. */
const CLOSEST = 1e-5;
/**
 * After so many rounds that do not halve the gap, more will not close it. The closest pair then counts, if it agrees to
 * one digit.
 */
const ROUGHEST = 0.1;
const MOST_STALLS = 4;
/**
 * The operations that it may take to get a rough agreement, and then a close one. Without the first it is likely to
 * fail, and gets less.
 */
const MOST_WORK = { rough: 2e10, close: 1e11 };

type StandIn = Original & Required<Pick<Original, 'standIn'>>;
type Solver = ReturnType<typeof solverAt>;

/** What every round of one stand-in works with. */
interface Task {
  readonly whole: System;
  readonly terms: OriginalTerms;
  /** The Jacobian without the helper states, and the weights of the energy. */
  readonly a: Sparse;
  readonly weights?: Sparse;
  readonly basis: FieldBasis;
  readonly band: Band;
  /** Of the sampling. */
  readonly tolerance: number;
}

/**
 * A projection of middle size, to stand in for an original that is too large to run. It keeps the original's fields
 * and, where it has one, its energy. It starts from Krylov vectors at two real shifts. The residual of the full
 * equations along its runs, solved with the same two factors, gives further directions, until two successive models agree.
 * @param arrayOf the declared array that a state belongs to
 * @returns undefined where they never agree even roughly, as where the projection is unstable
 */
export function standInFor(
  whole: System,
  arrayOf: (state: number) => number,
  conditions: Conditions,
  tolerance: number,
  { memory, secondSolver }: { memory: number; secondSolver?: SecondSolver },
): Original | undefined {
  const linear = linearPart(whole);
  const terms = originalTerms(whole);
  // Only the solves keep the helper states, for their sparsity.
  const { system } = terms;
  const own = { a: columnRange(pickRows(linear.a, sequence(system.states)), 0, system.states), e: system.mass };
  const [low, high] = conditions.band;
  const goal = Math.max(AGREEMENT * tolerance, CLOSEST);
  const basis = new FieldBasis(system, own, arrayOf);
  const fields = basis.units.length;
  const largest = Math.min(LARGEST_ORDER.inAll, LARGEST_ORDER.perField * fields, orderWithin(memory, system));
  if (largest < 4 * ADDED_DIRECTIONS * fields) return undefined;
  const hasRoom = orderWithin(memory / 2, system) > largest;
  const solver = solverAt(linear, [low / 2, 2 * high], 2 * RESIDUALS, hasRoom ? secondSolver : undefined);
  try {
    const trials = trainingTrials(conditions);
    startBasis(basis, system, linear.b, trials, solver, largest / fields);
    const task = {
      whole,
      terms,
      a: own.a,
      weights: energyWeights(own),
      basis,
      band: conditions.band,
      tolerance: goal / 10,
    };

    const first = projectedOn(task, []).original;
    trials.push(...resonantTrials(conditions, stabilityOf(linearPart(first.system)).poles));
    const spent = meter();
    let previous: { original: StandIn; runs: StandInRun[] } | undefined;
    let best: Original | undefined;
    for (let size = 0, stalls = 0, least = Infinity; basis.size <= largest;) {
      const isStuck = basis.size === size;
      size = basis.size;
      // The first sampling has only the linear part's runs to go by.
      const guide = previous?.runs ?? standInRuns(first, 'linearDynamics', trials, conditions);
      const { original, projection } = projectedOn(task, guide);
      const runs = standInRuns(original, 'dynamics', trials, conditions);
      const error = previous ? disagreement(previous.runs, runs) : Infinity;
      // The gap is about the error of the smaller model, which is the quicker to run.
      const isSound = previous?.runs.every(({ isFinished }, k) => isFinished || !runs[k].isFinished);
      const taken = previous && isSound && error <= goal ? previous.original : original;
      if (error < Math.min(least, ROUGHEST)) best = { ...taken, standIn: { ...taken.standIn, error } };
      stalls += error < ROUGHEST && error > least / 2 ? 1 : 0;
      least = Math.min(least, error);
      if (isStuck || error <= goal || stalls === MOST_STALLS || spent() > MOST_WORK[best ? 'close' : 'rough']) break;
      previous = { original, runs };

      const residuals = residualsOf(system, basis, projection, snapshotsOf(runs), RESIDUALS);
      extendBasis(basis, solver, residuals);
    }
    return best;
  } finally {
    solver.free();
  }
}

/**
 * The initial states, and Krylov vectors of those and of the inputs.
 * @param room the directions that each field may get in the end
 */
function startBasis(
  basis: FieldBasis,
  system: System,
  b: Sparse,
  trials: readonly Trial[],
  solver: Solver,
  room: number,
): void {
  const timesMass = (x: Float64Array): Float64Array => (system.mass ? applySparse(system.mass, x) : x.slice());
  const starts = trials.flatMap(({ initial }) => (initial ? [initial.subarray(0, system.states)] : []));
  const sources = [...rowsOf(toDense(transposeSparse(b))), ...starts.map(timesMass)];
  const steps = Math.max(1, Math.min(KRYLOV_STEPS, Math.floor(room / 4 / sources.length)));
  const chains = [solver.solved([sources, sources])];
  while (chains.length < steps)
    chains.push(solver.solved(chains[chains.length - 1].map((list) => list.map(timesMass))));
  basis.extend(starts.flatMap((x) => [x, basis.exchanged(x)]));
  basis.extend([0, 1].flatMap((side) => chains.flatMap((lists) => lists[side])));
}

/** Adds the leading directions of the errors that some residuals cause. */
function extendBasis(basis: FieldBasis, solver: Solver, residuals: readonly Float64Array[]): void {
  // A solution at one shift has velocities in proportion to its positions, so the shifts are not mixed.
  for (const errors of solver.solved([residuals, residuals])) {
    const units = basis.perSize(basis.sizesIn(errors).map((length, field) => basis.units[field] || length));
    const missing = errors.map((x) => basis.deflated(x));
    basis.extend(componentsIn(units, missing, RESIDUALS).slice(0, ADDED_DIRECTIONS));
  }
}

/** The model on the basis as it is now, with its terms sampled along some runs. */
function projectedOn({ whole, terms, a, weights, basis, band, tolerance }: Task, runs: readonly StandInRun[]) {
  const [slowest, fastest] = band;
  const snapshots = snapshotsOf(runs);
  basis.balance(snapshots.map(({ x }) => x));
  const projection = projectionOn(basis, terms.system, weights);
  const points = withNewStates(
    terms.system,
    a,
    projection,
    spread(snapshots, SAMPLING_POINTS),
    Math.sqrt(slowest * fastest),
  );
  const sampled = withExactPositions(
    sampledOn(terms, projection, points, { slowest, fastest, tolerance }),
    basis.pairs,
  );
  const model = projectedModel(sampled);
  const [lift, project] = [projection.lift, sampled.projection].map((rows) => withColumns(rows, whole.states));
  const original: StandIn = {
    ...wholeOriginal(model.system()),
    dynamics: model.dynamics,
    arrayOf: basis.fieldAt,
    standIn: { lift, project, weights: toSparse(projection.mass), error: NaN },
  };
  return { projection, original };
}

function snapshotsOf(runs: readonly StandInRun[]): WeightedSnapshot[] {
  return runs.flatMap(({ snapshots }) => snapshots);
}

/** The largest order for which some copies of the basis, its tangents and the sampled terms fit in so many bytes. */
function orderWithin(memory: number, { states, width }: System): number {
  return (memory / 8 - 3 * SAMPLING_POINTS * width) / (2 * width + 8 * states);
}
