import {
  beside,
  fromRows,
  type Matrix,
  peak,
  rowRange,
  rowsOf,
  scaleInPlace,
  stack,
  transpose,
  withColumns,
  zeros,
} from '../../../numerics/dense/matrix';
import { integers, spread } from '../../../numerics/grids';
import { memoised } from '../../../numerics/lazy';
import { type StateSpace, stateSpaceOf } from '../../../system/forms/polynomial';
import { linearPart } from '../../../system/linear/linearise';
import type { Specification } from '../../matching/specification';
import { typicalSignals, whitening } from '../../matching/spectrum';
import { distinctFrequencies } from '../../moments/modes';
import type { ReferenceRun } from '../../validation/comparison';
import { restsAtZero } from '../../validation/points';
import { perReference, type Reference } from '../../validation/reference';
import { broadRuns, firstRuns } from '../design';
import { plainStarts } from '../polynomial/starts';
import { withExactPositions, withFilters, withoutFeedthrough, withRestAtZero } from './adjustments';
import { balancedBases } from './bases/balanced';
import type { Basis, Chosen, Unknowns } from './bases/basis';
import { fieldBases } from './bases/fields';
import { withExactPoles, withoutConserved } from './conserved';
import { completed, unknownsFor } from './constraints';
import { linearisation } from './evaluate';
import type { Projected } from './model';
import { coordinatesOf, type Kept, keptOf, type Projection, properStates } from './projection';
import { sampledProjection } from './sampling';
import { type Snapshots, snapshotsOf, snapshotsOfRuns } from './snapshots';
import { type OriginalTerms, originalTerms } from './terms';

/**
 * One set of bases serves all orders up to the next of these. They double, so that making them again costs no more than
 * the last set does.
 */
const BASIS_ORDERS = [12, 24, 48, 200];
/**
 * The terms are sampled on about this many snapshots: some from each run, and more equations than there are weights.
 */
const SAMPLING_POINTS = 300;
/** They are sampled to the first share of the tolerance. Where they all but cancel stiff linear terms, it takes the second to stay stable. */
export const SAMPLING_SHARES = { usual: 0.1, close: 1e-4 };
/** More terms than this take longer to choose than any model is worth. */
const MOST_TERMS = 600;

/** All that the projected models of one original are made from. */
export interface Material {
  readonly spec: Specification;
  readonly reference: Reference;
  readonly terms: OriginalTerms;
  readonly kept: Kept;
  /** Those that the snapshots are of. */
  readonly runs: ReadonlySet<ReferenceRun>;
  readonly snapshots: Snapshots;
  readonly bases: (order: number) => readonly Basis[];
  /** Ever larger sets, for the algebraic states. */
  readonly unknowns: readonly Unknowns[];
  /** The states that only the match needs. */
  readonly filters?: Pick<StateSpace, 'a' | 'b'>;
}

/** A sampled projection, with the whitening of its typical z. */
export interface Start {
  readonly model: Projected;
  readonly whiten: Matrix;
  readonly positions?: readonly number[];
}

export function materialOf(spec: Specification, reference: Reference): Material {
  const tones = distinctFrequencies(spec.target.drive.generator.modes.frequencies);
  const common = commonMaterial(reference, { tolerance: spec.settings.tolerance, tones });
  return { ...common, spec, reference, filters: filtersFor(spec, reference) };
}

/** What serves every search with this reference, such as that for a model without feedthrough. */
const commonMaterial = perReference(
  (reference, { tolerance, tones }: { tolerance: number; tones: readonly number[] }) => {
    const { system } = reference.original;
    const runs = broadRuns(reference, tolerance);
    const snapshots = snapshotsOf(reference, runs, tones);
    const kept = keptOf(reference, snapshots.nonlinear);
    const states = properStates(kept, [...snapshots.nonlinear, ...snapshots.linear]);
    const moving = completed(withoutConserved(states, kept.conserved, kept.system), kept.constraints);
    // The bases are of the original with its helper states, whose Jacobian is sparse.
    const vectors = rowsOf(withColumns(moving, system.states));
    const basesUpTo = memoised((highest: number) => [
      ...fieldBases(reference, vectors, highest),
      ...balancedBases(reference, firstRuns(reference, tolerance), vectors, highest),
    ]);
    return {
      terms: originalTerms(system),
      kept,
      runs: new Set(runs),
      snapshots,
      bases: (order: number) => basesUpTo(BASIS_ORDERS.find((highest) => highest >= order) ?? order),
      unknowns: kept.constraints ? unknownsFor(kept.system, kept.constraints, states) : [],
    };
  },
  (given) => JSON.stringify(given),
);

/**
 * @param runs the design's; those that broke an earlier model show where terms are missing
 * @param closeness the share of the tolerance to which the terms are sampled
 */
export function startOf(
  material: Material,
  chosen: Chosen,
  projection: Projection,
  runs: readonly ReferenceRun[],
  closeness = SAMPLING_SHARES.usual,
): Start {
  const { spec, reference, terms, kept, snapshots, filters } = material;
  const { band, parameters } = reference.conditions;
  const breaking = snapshotsOfRuns(
    reference,
    runs.filter((run) => !material.runs.has(run)),
  );
  const points = [...spread(snapshots.nonlinear, SAMPLING_POINTS), ...spread(breaking, SAMPLING_POINTS / 4)];
  const all = [...points, ...snapshots.linear];
  const z = coordinatesOf(projection, kept.system, all);
  const sampling = {
    points: rowRange(z, 0, points.length),
    weights: Float64Array.from(points, ({ weight }) => weight),
    slowest: band[0],
    fastest: band[1],
    tolerance: closeness * spec.settings.tolerance,
    most: MOST_TERMS,
  };
  let model = sampledProjection(terms, projection, sampling);
  const [conserved, order] = [kept.conserved?.trial.rows ?? 0, model.states - (model.unknowns ?? 0)];
  const positions = integers(conserved, conserved + (chosen.positions ?? 0) - 1);
  const rows = [...integers(0, conserved - 1), ...positions, ...integers(order, model.states - 1)];
  model = {
    ...withExactPositions(
      model,
      positions.map((i) => [i, i + positions.length]),
      1,
    ),
    fixed: { rows, features: [] },
  };
  if (kept.conserved) model = withExactPoles(model, kept.conserved, sampling);
  if (parameters.length > 0 && restsAtZero(reference)) model = withRestAtZero(model, parameters);
  if (!spec.settings.feedthrough) model = withoutFeedthrough(model, spec.parameters);

  const typical = transpose(fromRows(rowsOf(z).map((point, k) => scaleInPlace(point.slice(), all[k].weight))));
  if (!filters) return { model, whiten: whitening(typical), positions: positions.length > 0 ? positions : undefined };
  const filtered = withFilters(model, filters);
  const rest = stack(
    rowRange(typical, 0, order),
    zeros(filters.a.rows, typical.cols),
    rowRange(typical, order, typical.rows),
  );
  return { model: filtered, whiten: whitening(beside(rest, typicalSignals(linearisation(filtered), spec.samples))) };
}

/** Poles beside the tones, and no output but the correction: it matches, and is never off by much more than 100 %. */
export function silentStart({ spec, reference }: Material, order: number): Start {
  const [{ states, inputs, rate, output }] = plainStarts(spec, reference.conditions)(order, 'I');
  const model = {
    states,
    inputs,
    sums: zeros(0, states + inputs),
    terms: [],
    rate: rate[1],
    output: zeros(output[1].rows, states + inputs),
    projection: zeros(states, reference.original.system.states),
  };
  return { model, whiten: whitening(typicalSignals(linearisation(model), spec.samples)) };
}

/** Where the response starts at degree 2, Method I needs states that the inputs drive. */
function filtersFor(spec: Specification, { original: { system }, conditions }: Reference): Material['filters'] {
  const { variables } = spec.target.drive.basis;
  const direct = spec.settings.feedthrough ? system.inputs : conditions.parameters.length;
  if (peak(linearPart(system).b.values) > 0 || variables <= direct) return undefined;
  return stateSpaceOf(plainStarts(spec, conditions)(variables - direct, 'I')[0]);
}
