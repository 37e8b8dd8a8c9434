import { spread } from '../../../numerics/grids';
import { inverse } from '../../../numerics/inverse';
import {
  addScaled,
  apply,
  fromRows,
  type Matrix,
  multiply,
  peak,
  rowsOf,
  scaleInPlace,
  stack,
  transpose,
  withColumns,
  zeros,
} from '../../../numerics/matrix';
import { applySparse, sequence, transposeSparse } from '../../../numerics/sparse';
import { applyToRows, columnRange, pickRows, toDense } from '../../../numerics/sparse-algebra';
import { evaluateAffine } from '../../../system/affine';
import { energyWeights } from '../../../system/energy';
import { linearPart } from '../../../system/linearise';
import type { SecondSolver } from '../../../system/shared-solves';
import { restingOff, type System, valuesAt } from '../../../system/system';

import type { Conditions } from '../../validation/conditions';
import { type Original, wholeOriginal } from '../../validation/original';
import { timesMass } from '../../validation/state-maps';
import { componentsIn } from '../balancing';
import type { WeightedSnapshot } from '../projected/bases';
import { projectedModel } from '../projected/evaluate';
import { sampledProjection } from '../projected/sampling';
import { originalTerms } from '../projected/terms';
import { FieldBasis } from './fields';
import { disagreement, type StandInRun, standInRuns, trainingTrials } from './runs';
import { solverAt } from './solver';

/** The first basis has this many Krylov vectors for each input at each of two shifts. */
const KRYLOV_STEPS = 3;
/** Each round adds this many directions at each shift, which it picks from the solutions for twice as many residuals. */
const ADDED_DIRECTIONS = 4;
const LARGEST_ORDER = { perField: 80, inAll: 200 };
/** Two successive models must agree to this share of the tolerance. Their terms are sampled to a tenth of that. */
const AGREEMENT = 0.1;
/** Runs cannot show a closer agreement than this. */
const CLOSEST = 1e-5;
/** Where they do not, the closest pair counts if it agrees to this, after so many rounds that did not halve the gap. */
const ROUGHEST = 0.1;
const MOST_STALLS = 4;
const SAMPLING_POINTS = 80;
const RESIDUAL_POINTS = 60;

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
  const basis = new FieldBasis(own, arrayOf);
  const fields = basis.units.length;
  const largest = Math.min(LARGEST_ORDER.inAll, LARGEST_ORDER.perField * fields, orderWithin(memory, system));
  if (largest < 4 * ADDED_DIRECTIONS * fields) return undefined;
  const weights = energyWeights(own);
  const weigh = (x: Float64Array): Float64Array => (system.mass ? applySparse(system.mass, x) : x.slice());
  const hasRoom = orderWithin(memory / 2, system) > largest;
  const solver = solverAt(linear, [low / 2, 2 * high], 8 * ADDED_DIRECTIONS, hasRoom ? secondSolver : undefined);
  try {
    const trials = trainingTrials(conditions);
    const starts = trials.flatMap(({ initial }) => (initial ? [initial.subarray(0, system.states)] : []));
    const sources = [...rowsOf(toDense(transposeSparse(linear.b))), ...starts.map(weigh)];
    const steps = Math.max(1, Math.min(KRYLOV_STEPS, Math.floor(largest / fields / 4 / sources.length)));
    const chains = [solver.solved([sources, sources])];
    while (chains.length < steps) chains.push(solver.solved(chains[chains.length - 1].map((list) => list.map(weigh))));
    basis.extend([...starts, ...[0, 1].flatMap((side) => chains.flatMap((lists) => lists[side]))]);

    const projectedOn = (snapshots: readonly WeightedSnapshot[]) => {
      basis.balance(snapshots.map(({ x }) => x));
      const lift = basis.lift();
      const weighted = applyToRows(weights && transposeSparse(weights), lift);
      const test = multiply(inverse(multiply(timesMass(weighted, system), transpose(lift))), weighted);
      const chosen = spread(snapshots, SAMPLING_POINTS);
      const sampled = sampledProjection(
        terms,
        { lift: stack(lift, zeros(system.inputs, system.states)), test },
        {
          points: fromRows(
            chosen.map(({ x, u }) => [...x, ...new Float64Array(lift.rows - x.length), ...u]),
            lift.rows + system.inputs,
          ),
          weights: Float64Array.from(chosen, ({ weight }) => weight),
          slowest: low,
          tolerance: goal / 10,
          most: 4 * lift.rows,
        },
      );
      const model = projectedModel(sampled);
      const standIn = {
        lift: withColumns(lift, whole.states),
        project: withColumns(sampled.projection, whole.states),
        error: NaN,
      };
      return { original: { ...wholeOriginal(model.system()), dynamics: model.dynamics, standIn }, lift, test };
    };
    /** The leading directions of what the projection leaves out of the full equations, each beside its field's rates. */
    const residualsOf = (lift: Matrix, test: Matrix, snapshots: readonly WeightedSnapshot[]): Float64Array[] => {
      const chosen = spread(snapshots, RESIDUAL_POINTS);
      const states = rowsOf(
        multiply(
          fromRows(
            chosen.map(({ x }) => x),
            lift.rows,
          ),
          lift,
        ),
      );
      const rates = chosen.flatMap(({ u, weight }, k) => {
        const rate = evaluateAffine(system.rate, valuesAt(system, restingOff(system, states[k], u).rest));
        return peak(rate) < Infinity ? [scaleInPlace(rate, weight)] : [];
      });
      const units = basis.perSize(basis.sizesIn(rates));
      const kept = multiply(
        fromRows(
          rates.map((rate) => apply(test, rate)),
          lift.rows,
        ),
        lift,
      );
      rowsOf(kept).forEach((x, k) => addScaled(rates[k], -1, weigh(x)));
      return componentsIn(units, rates, 4 * ADDED_DIRECTIONS);
    };
    const snapshotsOf = (runs: readonly StandInRun[]) => runs.flatMap(({ snapshots }) => snapshots);

    let previous: StandInRun[] | undefined;
    let best: Original | undefined;
    for (let size = 0, stalls = 0, least = Infinity; basis.size <= largest;) {
      const isStuck = basis.size === size;
      size = basis.size;
      // The first sampling has only the linear part's runs to go by.
      const guide = previous ?? standInRuns(projectedOn([]).original, 'linearDynamics', trials, conditions);
      const { original, lift, test } = projectedOn(snapshotsOf(guide));
      const runs = standInRuns(original, 'dynamics', trials, conditions);
      const error = previous ? disagreement(previous, runs) : Infinity;
      if (error < Math.min(least, ROUGHEST)) best = { ...original, standIn: { ...original.standIn, error } };
      stalls += error < ROUGHEST && error > least / 2 ? 1 : 0;
      least = Math.min(least, error);
      if (isStuck || error <= goal || stalls === MOST_STALLS) break;
      previous = runs;

      const residuals = residualsOf(lift, test, snapshotsOf(runs));
      // A solution at one shift has velocities in proportion to its positions, so the shifts are not mixed.
      for (const errors of solver.solved([residuals, residuals])) {
        const units = basis.perSize(basis.sizesIn(errors).map((own, field) => basis.units[field] || own));
        basis.extend(
          componentsIn(
            units,
            errors.map((x) => basis.deflated(x)),
            4 * ADDED_DIRECTIONS,
          ).slice(0, ADDED_DIRECTIONS),
        );
      }
    }
    return best;
  } finally {
    solver.free();
  }
}

/** The largest order for which some copies of the basis, its tangents and the sampled terms fit in so many bytes. */
function orderWithin(memory: number, { states, width }: System): number {
  return (memory / 8 - 3 * SAMPLING_POINTS * width) / (2 * width + 8 * states);
}
