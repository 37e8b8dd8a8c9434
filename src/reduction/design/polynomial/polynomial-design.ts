import { once } from '../../../numerics/lazy';
import { type Polynomial, stateSpaceOf, toSystem } from '../../../system/forms/polynomial';
import { polynomialModel } from '../../../system/forms/reduced-model';
import { type Candidate, verify } from '../../matching/match';
import type { Method } from '../../matching/settings';
import type { Specification } from '../../matching/specification';
import type { ReferenceRun } from '../../validation/comparison';
import type { Conditions } from '../../validation/inputs';
import type { Reference } from '../../validation/reference';
import { type Design, designError } from '../design';
import { prunedPolynomial } from './prune';
import type { Starts } from './starts';
import { transientSize } from './transient';
import { tunePolynomial, tuningWork } from './tuning/tune';

/**
 * Tuning begins at the start, and not at its match, where that has less than this share of the match's error. Less gain
 * does not pay for bringing the moments in.
 */
const BETTER_START = 0.5;

/** What the polynomial designs of one search share. */
export interface Context {
  readonly spec: Specification;
  readonly conditions: Conditions;
  readonly reference: Reference | undefined;
  /** The starts from the user's own poles or matrices. */
  readonly given: Starts | undefined;
}

/** Without a reference, a model is ranked by its transient. */
export function polynomialError(
  { spec, conditions, reference }: Context,
  model: Polynomial,
  runs: readonly ReferenceRun[],
  cutoff?: number,
): number {
  if (!reference) return transientSize(model, spec.target, conditions);
  return designError(polynomialModel(model), reference.frequencyResponse(), runs, cutoff);
}

/** @param starts the unmatched starts of its order; absent for a design that is not to be tuned */
export function polynomialDesign(
  context: Context,
  { model, method, mismatch }: Candidate,
  error: number,
  starts?: readonly Polynomial[],
): Design {
  const { spec, reference, given } = context;
  return {
    form: 'polynomial',
    method,
    order: model.states,
    error,
    space: stateSpaceOf(model),
    mismatch: () => mismatch,
    finished: once(() => ({ model: polynomialModel(model), polynomial: model })),
    tuningWork: (runs) => (starts ? tuningWork(model, spec, runs) : Infinity),
    *tuning(runs) {
      if (!reference || !starts) return;
      const better = bestStart(context, starts, runs, BETTER_START * error);
      for (const origin of better ? [better, model] : [model]) {
        let least = Infinity;
        for (const step of tunePolynomial(origin, spec, runs, reference.frequencyResponse())) {
          least = step.error;
          yield verifiedDesign(context, step.model, method, step.error);
        }
        if (least < error) return;
      }
    },
    pruned(runs) {
      if (!reference || !starts || given || spec.settings.assigned.size > 0) return undefined;
      const sparse = prunedPolynomial(model, spec, runs, (other, cutoff) =>
        polynomialError(context, other, runs, cutoff),
      );
      return sparse && verifiedDesign(context, sparse.model, method, sparse.error);
    },
  };
}

/** The design of a model that has changed since its match, so that its moments must be computed anew. */
function verifiedDesign(context: Context, model: Polynomial, method: Method, error: number): Design {
  return {
    ...polynomialDesign(context, { model, method, mismatch: [] }, error, []),
    mismatch: once(() => verify(toSystem(model), context.spec).worst),
  };
}

/** Matching degree by degree can lead far from a good start; tuning then does better from that start itself. */
function bestStart(
  context: Context,
  starts: readonly Polynomial[],
  runs: readonly ReferenceRun[],
  cutoff: number,
): Polynomial | undefined {
  let best: Polynomial | undefined;
  for (const start of starts) {
    const error = polynomialError(context, start, runs, cutoff);
    if (error < cutoff) [best, cutoff] = [start, error];
  }
  return best;
}
