import { fromRows, type Matrix, peak, rowsOf } from '../../../numerics/dense/matrix';
import { once } from '../../../numerics/lazy';
import { withoutUnknowns } from '../../../system/forms/polynomial';
import { linearPart } from '../../../system/linear/linearise';
import { mayHavePoles, verify } from '../../matching/match';
import type { Specification } from '../../matching/specification';
import { type ReferenceRun, worstError } from '../../validation/comparison';
import { inputSizesOf } from '../../validation/conditions';
import { frequencyError } from '../../validation/frequency-response';
import type { Reference } from '../../validation/reference';
import { GAIN, MARGIN, REACH } from '../climb';
import { type Design, designError, type Family, type Finished } from '../design';
import { trajectoriesOf } from '../trajectory';
import type { Chosen, Unknowns } from './bases/basis';
import { condensed } from './condensed';
import { largestRadius, type OutputCorrection, withRadius } from './correction';
import { linearisation, projectedModel } from './evaluate';
import { type LinearlyMatched, matchProjectedLinear, outputCorrection } from './match';
import type { Projected } from './model';
import { projectedSpace, projectionOn } from './projection';
import { type Material, materialOf, SAMPLING_SHARES, silentStart, type Start, startOf } from './starts';
import { projectedSystem } from './system';
import { projectedTuningWork, tuneProjected } from './tune';

/** The correction may add this share of the model's error, which does not change how designs rank. */
const CORRECTION_SHARE = 0.1;
/** The match of Y_1 seldom mends a frequency response by more than this factor. */
const FAR_OFF = 3;
/** A design that is off by this much is of no use, so nothing is lost if Y_1 too is left to the correction. */
const FAILING = 0.3;

/**
 * Reduced models in the projected form: the original's own terms, and a correction of the output that matches.
 * 1. Snapshots of the original's runs and of its frequency response.
 * 2. Bases from those, which compete: one for each field, and shared ones.
 * 3. The projection, with what is conserved and with unknowns for the constraints.
 * 4. A sample of the terms.
 * 5. The match, of Y_1 by C and D and of the rest by the correction.
 * 6. Tuning.
 */
export function projectedFamily(spec: Specification, reference: Reference): Family {
  const material = once(() => materialOf(spec, reference));
  const sampling = { closeness: SAMPLING_SHARES.usual };
  return {
    at: (order, runs, bound) => bestAt(material(), sampling, order, runs, bound),
    ordersFor: (error) =>
      material()
        .bases(1)
        .map((basis) => extraStates(material()) + basis.orderFor(error)),
    lastResort: (order, runs, bound) => (bound > FAILING ? unmatchedAt(material(), order, runs, bound) : undefined),
  };
}

/** The states that no basis chooses. */
function extraStates({ kept, filters }: Material): number {
  return (kept.conserved?.trial.rows ?? 0) + (filters?.a.rows ?? 0);
}

interface Choice {
  readonly chosen: Chosen;
  readonly unknowns?: Unknowns;
  /** Of the sampling. */
  readonly closeness?: number;
}

/** A sampled and matched projection, with its error as far as that was wanted. */
interface Candidate {
  readonly choice: Choice;
  readonly start: Start;
  readonly matched: LinearlyMatched;
  readonly error: number;
  /** That of its frequency response, which no term changes. */
  readonly linearError: number;
}

/**
 * The bases compete with the most unknowns. The winner then takes more terms if those gain enough, and gives up the unknowns that do not.
 * @param sampling becomes close for all later orders, once that has given a model that works
 */
function bestAt(
  material: Material,
  sampling: { closeness: number },
  order: number,
  runs: readonly ReferenceRun[],
  bound: number,
): Design | undefined {
  const [most, ...fewer] = [undefined, ...material.unknowns].reverse();
  const tried: Candidate[] = [];
  for (const chosen of chosenAt(material, order)) {
    const candidate = candidateOf(
      material,
      { chosen, unknowns: most, closeness: sampling.closeness },
      runs,
      Math.min(bound, ...tried.map(({ error }) => error)),
    );
    if (candidate) tried.push(candidate);
  }
  // Of several that blow up, the last is Galerkin's, which more terms are likeliest to mend.
  let [winner] = tried.toReversed().sort((a, b) => a.error - b.error || 0);
  if (!winner) return undefined;
  const mayLackTerms = winner.error > Math.max(material.spec.settings.tolerance, winner.linearError / GAIN);
  if (mayLackTerms && sampling.closeness !== SAMPLING_SHARES.close) {
    const limit = Math.min(bound, GAIN * winner.error);
    const closer = candidateOf(material, { ...winner.choice, closeness: SAMPLING_SHARES.close }, runs, limit);
    if (closer && closer.error < limit) winner = closer;
    if (winner === closer && closer.error < FAILING / 10) sampling.closeness = SAMPLING_SHARES.close;
  }
  if (winner.error > bound) return designOf(material, winner, runs);
  const { tolerance, order: wanted } = material.spec.settings;
  const limit = Math.min(bound, Math.max(winner.error / GAIN, wanted === 'auto' ? MARGIN * tolerance : 0));
  let best = winner;
  for (const unknowns of fewer) {
    const candidate = candidateOf(material, { ...winner.choice, unknowns }, runs, limit);
    if (!candidate || candidate.error > limit) break;
    best = candidate;
  }
  const isInReach = best.error <= REACH.projected * tolerance;
  if (!best.start.model.unknowns || !isInReach) return designOf(material, best, runs);
  // A model without unknowns is far quicker to simulate.
  const [plain] = [...new Set([best, ...tried])]
    .flatMap((each) =>
      each.start.model.unknowns ? (judged(material, each.choice, condensed(each.start), runs, limit) ?? []) : each,
    )
    .sort((a, b) => a.error - b.error || 0);
  return designOf(material, plain?.error <= limit ? plain : best, runs);
}

function chosenAt(material: Material, order: number): Chosen[] {
  const free = order - extraStates(material);
  return free >= 0 ? material.bases(free).flatMap((basis) => basis.at(free) ?? []) : [];
}

/** Undefined where it cannot match, or where its frequency response alone is far beyond the limit. */
function candidateOf(
  material: Material,
  choice: Choice,
  runs: readonly ReferenceRun[],
  limit: number,
): Candidate | undefined {
  const response = material.reference.frequencyResponse();
  const { chosen, unknowns, closeness } = choice;
  const projection = projectionOn(material.kept, chosen, unknowns);
  const space = projection && projectedSpace(linearPart(material.kept.system), projection);
  if (!projection || !space || frequencyError(space, response).error > FAR_OFF * limit) return undefined;
  return judged(material, choice, startOf(material, chosen, projection, runs, closeness), runs, limit);
}

function judged(
  { spec, reference }: Material,
  choice: Choice,
  start: Start | undefined,
  runs: readonly ReferenceRun[],
  limit: number,
): Candidate | undefined {
  const response = reference.frequencyResponse();
  const matched = start && matchedOf(start.model, start.whiten, spec);
  if (!start || !matched?.isExact) return undefined;
  const model = projectedModel(matched.model);
  return {
    choice,
    start,
    matched,
    error: designError(model, response, runs, limit),
    linearError: frequencyError(model.space, response).error,
  };
}

/** Models whose Y_1 is left to the correction. They are wrong for the smallest inputs, and are ranked by their runs alone. */
function unmatchedAt(
  material: Material,
  order: number,
  runs: readonly ReferenceRun[],
  bound: number,
): Design | undefined {
  const projected = chosenAt(material, order).flatMap((chosen) => {
    const projection = projectionOn(material.kept, chosen, undefined);
    return projection ? startOf(material, chosen, projection, runs) : [];
  });
  let best: Design | undefined;
  for (const start of [...projected, silentStart(material, order)]) {
    const matched = matchedOf(start.model, start.whiten, material.spec);
    if (!matched?.isExact) continue;
    const error = Math.max(FAILING, worstError(projectedModel(start.model).dynamics(), runs, best?.error ?? bound));
    if (!best || error < best.error)
      best = {
        ...designOf(material, { start, matched: { ...matched, model: start.model, isExact: false }, error }, runs),
        tuning: () => [],
      };
  }
  return best;
}

function matchedOf(model: Projected, whiten: Matrix, spec: Specification): LinearlyMatched | undefined {
  if (!Number.isFinite(peak(model.rate.data))) return undefined;
  const space = withoutUnknowns(linearisation(model), model.unknowns ?? 0);
  return mayHavePoles(space.a, spec) ? matchProjectedLinear(model, spec, whiten) : undefined;
}

function designOf(
  material: Material,
  { start, matched, error }: Pick<Candidate, 'start' | 'matched' | 'error'>,
  runs: readonly ReferenceRun[],
): Design {
  const { spec, reference } = material;
  const response = reference.frequencyResponse();
  const { space } = projectedModel(matched.model);
  const parameterSizes = inputSizesOf(reference.conditions).subarray(reference.conditions.ranges.length);
  const series = once(() => outputCorrection(matched, spec, parameterSizes));
  return {
    form: 'projected',
    method: 'I',
    order: space.a.rows,
    error,
    space,
    // How the correction fades changes no moment.
    mismatch: once(() => verify(projectedSystem(matched.model, series()), spec).worst),
    finished: once(() => {
      const harm = CORRECTION_SHARE * Math.max(error, 1e-3 * spec.settings.tolerance);
      return { ...corrected(matched.model, series(), runs, harm), positions: start.positions };
    }),
    tuningWork: (more) => projectedTuningWork(matched.model, more, response),
    *tuning(more) {
      for (const step of tuneProjected(matched, more, response, spec, (model) => matchedOf(model, start.whiten, spec)))
        yield designOf(material, { ...step, start }, more);
    },
  };
}

/** Adds the correction, within the largest radius at which it adds no more than so much to the errors. */
function corrected(
  model: Projected,
  series: OutputCorrection | undefined,
  runs: readonly ReferenceRun[],
  harm: number,
): Finished {
  const plain = projectedModel(model);
  if (!series) return { model: plain };
  const signals = (trajectoriesOf(plain.dynamics(), runs) ?? []).map(({ signals: z, run }) => {
    const stride = Math.ceil(z.rows / 40);
    return {
      z: fromRows(rowsOf(z).filter((_, k) => k % stride === 0)),
      norms: run.norms.map((size) => size / Math.sqrt(stride)),
    };
  });
  const radius = largestRadius(series, signals, harm);
  return { model: projectedModel(model, withRadius(series, radius)), radius };
}
