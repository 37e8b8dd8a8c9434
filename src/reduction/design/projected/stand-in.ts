import { spread } from '../../../numerics/grids';
import { divide } from '../../../numerics/inverse';

import {
  addScaled,
  apply,
  fromRows,
  type Matrix,
  multiply,
  norm,
  peak,
  plus,
  rowsOf,
  scaleInPlace,
  stack,
  transpose,
  zeros,
} from '../../../numerics/matrix';
import { applySparse, transposeSparse } from '../../../numerics/sparse';
import { toDense } from '../../../numerics/sparse-algebra';
import { deflate, principalComponents } from '../../../numerics/subspace';
import { systemDynamics } from '../../../system/dynamics';
import { type Linear, linearPart } from '../../../system/linearise';
import { partnerFor, type SecondSolver, solveAll } from '../../../system/shared-solves';
import { simulate } from '../../../system/simulate';
import type { System } from '../../../system/system';
import { QUIET_OUTPUT, rootMeanSquares } from '../../validation/comparison';
import type { Conditions } from '../../validation/conditions';
import { experimentOf } from '../../validation/experiment';
import { CANCELLED } from '../../validation/frequency-response';
import { type Original, wholeOriginal } from '../../validation/original';
import { type Snapshot, snapshotTaker } from '../../validation/original-runs';
import { parameterCorners } from '../../validation/parameters';
import { bothSigns, corners, type Probe, probeTrial } from '../../validation/probes';
import { timesMass } from '../../validation/state-maps';
import { mixedTrials, type Trial, TRIAL_TOLERANCE } from '../../validation/trials';
import type { WeightedSnapshot } from './bases';
import { projectedModel } from './evaluate';
import { sampledProjection } from './sampling';
import { originalTerms } from './terms';

/** The first basis has this many Krylov vectors for each input at each of two shifts. */
const KRYLOV_STEPS = 3;
const ADDED_DIRECTIONS = 8;
const LARGEST_ORDER = 80;
/** Two successive models must agree to this share of the tolerance. Their terms are sampled to a tenth of that. */
const AGREEMENT = 0.1;
const SAMPLING_POINTS = 80;
const RESIDUAL_POINTS = 60;

/**
 * A Galerkin projection of middle size, to stand in for an original that is too large to run. It starts from Krylov
 * vectors at two real shifts. The residual of the full equations along its runs, solved with the same two factors,
 * gives further directions, until two successive models agree.
 * @returns undefined where they never do, as where Galerkin's projection is unstable
 */
export function standInFor(
  system: System,
  conditions: Conditions,
  tolerance: number,
  secondSolver?: SecondSolver,
): Original | undefined {
  const linear = linearPart(system);
  const [low, high] = conditions.band;
  const solver = solverAt(linear, [low / 2, 2 * high], secondSolver);
  const weigh = (x: Float64Array): Float64Array => (system.mass ? applySparse(system.mass, x) : x.slice());
  const basis: Float64Array[] = [];
  const extend = (vectors: readonly Float64Array[]): void => {
    for (const x of vectors) {
      const length = norm(deflate(scaleInPlace(x, 1 / (norm(x) || 1)), basis));
      if (length > 1e-8) basis.push(scaleInPlace(x, 1 / length));
    }
  };
  try {
    const trials = trainingTrials(conditions);
    const sources = [
      ...rowsOf(toDense(transposeSparse(linear.b))),
      ...trials.flatMap(({ initial }) => (initial ? [weigh(initial)] : [])),
    ];
    extend(trials.flatMap(({ initial }) => (initial ? [initial.slice()] : [])));
    const steps = Math.max(1, Math.min(KRYLOV_STEPS, Math.floor(LARGEST_ORDER / 4 / sources.length)));
    const chains = [solver.solved([sources, sources])];
    while (chains.length < steps) chains.push(solver.solved(chains[chains.length - 1].map((list) => list.map(weigh))));
    for (const side of [0, 1]) for (const lists of chains) extend(lists[side]);

    const terms = originalTerms(system);
    const full = systemDynamics(system);
    let previous: { runs: StandInRun[] } | undefined;
    for (let size = 0; basis.length <= LARGEST_ORDER;) {
      const isStuck = basis.length === size;
      size = basis.length;
      const lift = fromRows(basis, system.states);
      const test = system.mass ? divide(multiply(lift, transpose(fromRows(basis.map(weigh)))), lift) : lift;
      const modelOn = (snapshots: readonly WeightedSnapshot[]): Original => {
        const chosen = spread(snapshots, SAMPLING_POINTS);
        const points = fromRows(
          chosen.map(({ x, u }) => [...x, ...new Float64Array(size - x.length), ...u]),
          size + system.inputs,
        );
        const sampled = sampledProjection(
          terms,
          { lift: stack(lift, zeros(system.inputs, system.states)), test },
          {
            points,
            weights: Float64Array.from(chosen, ({ weight }) => weight),
            slowest: low,
            tolerance: (AGREEMENT * tolerance) / 10,
            most: 4 * size,
          },
        );
        const model = projectedModel(sampled);
        return {
          ...wholeOriginal(model.system()),
          dynamics: model.dynamics,
          standIn: { lift, project: timesMass(test, system), error: NaN },
        };
      };
      const runsOf = (original: Original, variant: 'dynamics' | 'linearDynamics') =>
        standInRuns(original, variant, trials, conditions);
      // The first sampling has only the linear part's runs to go by.
      const guide = previous?.runs ?? runsOf(modelOn([]), 'linearDynamics');
      const original = modelOn(guide.flatMap(({ snapshots }) => snapshots));
      const runs = runsOf(original, 'dynamics');
      const error = previous ? disagreement(previous.runs, runs) : Infinity;
      if (original.standIn && error <= AGREEMENT * tolerance)
        return { ...original, standIn: { ...original.standIn, error } };
      if (isStuck) return undefined;
      previous = { runs };

      const [reducedRate, rate] = [new Float64Array(size), new Float64Array(system.states)];
      const lifted = (x: Float64Array): Float64Array => multiply(fromRows([x]), lift).data;
      const residuals = spread(
        runs.flatMap(({ snapshots }) => snapshots),
        RESIDUAL_POINTS,
      ).flatMap(({ x, u, weight }) => {
        full.rate(lifted(x), u, rate);
        const residual = weigh(lifted(apply(test, rate, reducedRate)));
        addScaled(residual, -1, rate);
        return peak(residual) < Infinity ? [scaleInPlace(residual, weight)] : [];
      });
      const leading = principalComponents(residuals, 2 * ADDED_DIRECTIONS, 1e-10);
      const errors = solver.solved([leading, leading]).flatMap((list) => list.map((x) => deflate(x, basis)));
      extend(principalComponents(errors, 2 * ADDED_DIRECTIONS, 1e-10).slice(0, ADDED_DIRECTIONS));
    }
    return undefined;
  } finally {
    solver.free();
  }
}

/** Solves at some real shifts, each for a list of vectors. */
function solverAt(linear: Linear, shifts: readonly number[], secondSolver?: SecondSolver) {
  const factors = shifts.map((re) => linear.pencil.factor({ re, im: 0 }));
  const partner = partnerFor(linear, { factors: 0, solves: 2 * ADDED_DIRECTIONS * shifts.length }, secondSolver);
  return {
    solved(lists: readonly (readonly Float64Array[])[]): Float64Array[][] {
      const copies = lists.map((list) => list.map((x) => x.slice()));
      solveAll(
        copies.flatMap((list, side) => list.map((x) => ({ x, side }))),
        partner,
        {
          toOffer: ({ x, side }) => ({
            shift: { re: shifts[side], im: 0 },
            x: { re: x.slice(), im: new Float64Array(0) },
            isLast: false,
          }),
          solveHere: ({ x, side }) => factors[side].solve(x),
          solved: ({ x }, solution) => x.set(solution.re),
        },
      );
      return copies;
    },
    free(): void {
      partner?.close();
      for (const factor of factors) factor.free();
    },
  };
}

interface StandInRun {
  /** As far as the run got. */
  readonly outputs: Matrix;
  readonly isFinished: boolean;
  readonly snapshots: WeightedSnapshot[];
}

/** The given inputs, the mixed ones, and the extremes of the claim: held steps, and a small and a large tone at the band's top. */
function trainingTrials(conditions: Conditions): Trial[] {
  const { band, ranges, given, parameters } = conditions;
  const probes = corners(ranges.length).flatMap((signs): Probe[] => [
    ...bothSigns(signs).map((each): Probe => ({ shape: 'held', signs: each, level: 1, frequency: band[0] })),
    { shape: 'pulse', signs, level: 1, frequency: band[1] },
    ...[1, 0.1].map((level): Probe => ({ shape: 'tone', signs, level, frequency: band[1] })),
  ]);
  const points = parameterCorners(parameters);
  const own = probes.flatMap(
    (probe, k) => probeTrial({ ...probe, parameters: points[k % points.length] }, conditions, Infinity) ?? [],
  );
  return [...given, ...mixedTrials(conditions, 0), ...own];
}

function standInRuns(
  original: Original,
  variant: 'dynamics' | 'linearDynamics',
  trials: readonly Trial[],
  conditions: Conditions,
): StandInRun[] {
  return trials.map((trial) => {
    const { initial, ...signal } = experimentOf(trial, original, conditions);
    const taken: Snapshot[] = [];
    const { outputs, ending } = simulate(original[variant](), signal, {
      tolerance: TRIAL_TOLERANCE,
      initial,
      watch: snapshotTaker(signal, taken),
    });
    // The last part of a run that blows up says nothing of the original.
    const sound = ending === 'finished' ? taken : taken.slice(0, taken.length / 2);
    const weight = 1 / (norm(Float64Array.from(sound, ({ x }) => norm(x))) || 1);
    return {
      outputs,
      isFinished: ending === 'finished',
      snapshots: sound.map((snapshot) => ({ ...snapshot, weight })),
    };
  });
}

/** The worst relative difference of an output, on the runs that both finish. Infinity if those are fewer than half. */
function disagreement(before: readonly StandInRun[], after: readonly StandInRun[]): number {
  const pairs = after.flatMap((run, k) =>
    run.isFinished && before[k].isFinished ? [[before[k].outputs, run.outputs]] : [],
  );
  if (2 * pairs.length < after.length) return Infinity;
  const sizes = pairs.map(([, outputs]) => rootMeanSquares(outputs));
  const usual = sizes[0].map((_, i) => Math.max(...sizes.map((list) => list[i])));
  const floors = usual.map((size) => Math.max(QUIET_OUTPUT * size, CANCELLED * Math.max(...usual)));
  return Math.max(
    ...pairs.flatMap(([a, b], k) =>
      rootMeanSquares(plus(a, b, -1)).map((size, i) => size / (Math.max(sizes[k][i], floors[i]) || 1)),
    ),
  );
}
