import { fromRows, type Matrix, multiply, norm, plus, rowsOf, scaleInPlace, transpose } from '../../numerics/matrix';
import { applySparse, transposeSparse } from '../../numerics/sparse';
import { toDense } from '../../numerics/sparse-algebra';
import type { ReducedDynamics } from '../../system/reduced-model';
import { timeOf } from '../../system/simulate';
import type { System } from '../../system/system';
import { dualSamples, originalAlong } from '../matching/least-squares';
import { dual, whitening } from '../matching/spectrum';
import { compare, type ReferenceRun } from './comparison';
import type { FrequencyResponse } from './frequency-response';
import type { Reference } from './reference';

/**
 * The map from the original's state to a reduced model's. A projected model has its own. For any other, it is the
 * state whose free response, across the band, comes closest to the original's.
 */
export function projectionOf(
  { linear, projection }: ReducedDynamics,
  { samples, responses }: FrequencyResponse,
  system: System,
): Matrix {
  if (projection) return projection;
  const adjoint = dual({ a: toDense(linear.a), b: toDense(linear.b), c: toDense(linear.c), d: linear.d });
  const costates = originalAlong(adjoint, dualSamples(samples), responses, 'costates', [0, linear.a.rows]);
  return timesMass(costates, system);
}

/** rows·E. */
export function timesMass(rows: Matrix, { mass }: System): Matrix {
  const transposed = mass && transposeSparse(mass);
  return transposed
    ? fromRows(
        rowsOf(rows).map((row) => applySparse(transposed, row)),
        rows.cols,
      )
    : rows;
}

/** Both models' states at some times of one run, as deviations in the original's coordinates. */
export interface Frames {
  readonly run: ReferenceRun;
  readonly times: number[];
  readonly original: Float64Array[];
  readonly reduced: Float64Array[];
}

/** x° ≈ liftᵀ·x and x = project·x°, both with a row for each reduced state. */
export interface StateMaps {
  readonly lift: Matrix;
  readonly project: Matrix;
  /** Over the runs, the largest relative L2 error of the lifted state of the reduced model's own run. */
  readonly error: number;
  /** Of the first run. */
  readonly frames: Frames;
}

/** The lift is the least-squares inverse of the projection on the runs' snapshots. Undefined without snapshots. */
export function stateMapsOf(
  dynamics: ReducedDynamics,
  reference: Reference,
  runs: readonly ReferenceRun[],
): StateMaps | undefined {
  const { system, standIn } = reference.original;
  const project = projectionOf(dynamics, reference.frequencyResponse(), system);
  const taken = runs
    .map((run) => ({ run, snapshots: reference.runs.snapshots(run.signal) }))
    .filter(({ snapshots }) => snapshots.length > 0);
  if (taken.length === 0) return undefined;
  const states = fromRows(
    taken.flatMap(({ snapshots }) => {
      const size = norm(Float64Array.from(snapshots, ({ x }) => norm(x))) || 1;
      return snapshots.map(({ x }) => scaleInPlace(x.slice(), 1 / size));
    }),
  );
  const reduced = multiply(project, transpose(states));
  const whiten = whitening(reduced);
  const own = multiply(multiply(transpose(whiten), multiply(whiten, reduced)), states);
  const whole = (x: Float64Array): Float64Array => (standIn ? multiply(fromRows([x]), standIn.lift).data : x);

  const compared = taken.map(({ run, snapshots }) => {
    const along = new Map<number, Float64Array>();
    compare(dynamics, run, Infinity, (k, x) => along.set(k, x.slice()));
    const reached = snapshots.filter(({ sample }) => along.has(sample));
    const lifted = reached.map(({ sample }) => multiply(fromRows([along.get(sample) ?? []], own.rows), own).data);
    const original = fromRows(reached.map(({ x }) => x));
    const error = norm(plus(fromRows(lifted), original, -1).data) / (norm(original.data) || 1);
    return { run, reached, lifted, error };
  });
  const [{ run, reached, lifted }] = compared;
  return {
    lift: standIn ? multiply(own, standIn.lift) : own,
    project: standIn ? multiply(project, standIn.project) : project,
    error: Math.max(...compared.map(({ error }) => error)),
    frames: {
      run,
      times: reached.map(({ sample }) => timeOf(run.signal, sample)),
      original: reached.map(({ x }) => whole(x)),
      reduced: lifted.map(whole),
    },
  };
}
