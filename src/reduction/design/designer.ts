import { integers } from '../../numerics/grids';
import { memoised } from '../../numerics/lazy';
import { polynomialDynamics } from '../../system/dynamics';
import type { Polynomial } from '../../system/polynomial';
import { admissible } from '../matching/freedom';
import { type Candidate, matchNonlinear, verify } from '../matching/match';
import type { Specification } from '../matching/specification';
import { EXACT_MATCH } from '../moments/target';
import { type ReferenceRun, worstError } from '../validation/comparison';
import type { Study } from '../validation/study';
import { closest, isMatch, type LinearMatch, linearMatches } from './candidates';
import { inheritNonlinearity } from './inherit';
import { givenStarts, momentStarts, plainStarts, projectedStarts, type Starts } from './starts';
import { transientSize } from './transient';
import { parameterCount } from './tuning/parameters';
import { tune, tuningWork } from './tuning/tune';

/** A further kind of start is tried while the best error is above this. */
const POOR = 0.05;
/** Tuning takes up to this many steps for an order, and this many operations for a step and for the whole search. */
const TUNING_STEPS = 4;
const STEP_WORK = 3e9;
const SEARCH_WORK = 1.2e10;
/** A model that meets its goal as it is gets only these. */
const POLISHING_STEPS = 2;
/** Tuning begins at the start, and not at its match, where that has less than this share of the match's error. */
const BETTER_START = 0.5;
/** An error this many times the goal, after the first steps, will not reach it. */
const OUT_OF_REACH = 1.5;
/** Sets of probes beyond the first: those that tuning fits, and the one that only judges it. */
const FITTED_SETS = 2;
const JUDGING_SET = 9;
/** The more coefficients there are to fit, the more probes it takes to keep them from fitting just those. */
const PARAMETERS_PER_SET = 130;

/** A matched model with its worst error from rest; where that cannot be had, with a stand-in to rank it by. */
export interface Scored extends Candidate {
  readonly error: number;
}

interface Source {
  readonly starts: Starts;
  readonly isProjection: boolean;
}

/** Makes, ranks and tunes the candidates of each order. */
export class Designer {
  /** The closest of the candidates that did not match. */
  failure?: Candidate;
  private readonly sources: Source[];
  private preferred?: { order: number; matches: LinearMatch[] };
  private tuningSpent = 0;

  constructor(
    private readonly spec: Specification,
    private readonly study: Study,
    highest: number,
  ) {
    const given = givenStarts(spec);
    const projections = study.model && !given ? projectedStarts(spec, study.model, highest, true) : [];
    const others = given ? [given] : [...(study.model ? [] : [momentStarts(spec, study)]), plainStarts(spec, study)];
    this.sources = [...projections, ...others].map((starts) => ({
      starts,
      isProjection: projections.includes(starts),
    }));
  }

  get simulates(): boolean {
    return this.benchmarks().length > 0;
  }

  linearErrorAt(order: number): number {
    return Math.min(...this.preferredAt(order).map((match) => match.linearError));
  }

  /** The best exact match; failing that, the best that conditioning has cost digits. */
  bestAt(order: number): Scored | undefined {
    const best = new Map<boolean, Scored>();
    const consider = (linear: LinearMatch, spec: Specification): void => {
      const candidate = matchNonlinear(linear, spec);
      if (!isMatch(candidate, spec)) {
        if (spec === this.spec) this.failure = closest(this.failure ? [this.failure, candidate] : [candidate]);
        return;
      }
      const isExact = isMatch(candidate, spec, EXACT_MATCH);
      const rival = best.get(isExact);
      const error = this.score(candidate.model, linear, rival?.error);
      if (!rival || error < rival.error) best.set(isExact, { ...candidate, error });
    };
    const bestError = (): number => best.get(true)?.error ?? Infinity;
    // An error that the order's linear part explains will not be mended by another start.
    const enough = Math.max(POOR, Math.min(10 * this.linearErrorAt(order), 1e3));
    for (const source of this.sources) {
      const matches = source === this.sources[0] ? this.preferredAt(order) : this.linearMatchesOf(source, order);
      for (const linear of matches) consider(linear, this.spec);
      if (bestError() < enough) break;
    }
    // A linear state equation cannot blow up.
    const { settings } = this.spec;
    if (bestError() > 1 && settings.linear === 'auto' && settings.assigned.size === 0 && best.size > 0) {
      for (const linear of this.preferredAt(order).slice(0, 1))
        consider(linear, { ...this.spec, settings: { ...settings, linear: 'state' } });
    }
    return best.get(true) ?? best.get(false);
  }

  /** The least error of this order's starts before any match: about what tuning can reach. */
  promiseAt(order: number): number {
    return this.bestStartAt(order)?.error ?? Infinity;
  }

  /**
   * The candidate tuned as far as the budget goes. Its error now includes probes that the tuning has not seen.
   * @param goal the error that is good enough, or 0 for the best that can be had
   */
  refined(candidate: Scored, goal: number): Scored {
    const { spec, study } = this;
    if (!study.model || !this.simulates) return candidate;
    const { further } = study.model;
    const sets = Math.min(FITTED_SETS, Math.floor(parameterCount(candidate.model, spec) / PARAMETERS_PER_SET));
    const fitted = [...this.benchmarks(), ...integers(1, sets).flatMap(further)];
    const judged = (model: Polynomial, own: number, cutoff = Infinity): number =>
      own < cutoff ? Math.max(own, worstError(polynomialDynamics(model), further(JUDGING_SET), cutoff)) : own;

    const work = tuningWork(candidate.model, spec, fitted);
    const assignsStates = [...spec.settings.assigned.values()].some(({ kind }) => kind === 'X');
    const affordable = work > STEP_WORK || assignsStates ? 0 : Math.floor((SEARCH_WORK - this.tuningSpent) / work);
    const steps = Math.min(affordable, candidate.error <= goal ? POLISHING_STEPS : TUNING_STEPS);
    this.tuningSpent += steps * work;
    // Matching degree by degree can lead far from a good start; tuning then does better from that start itself.
    const start = steps > 0 ? this.bestStartAt(candidate.model.states) : undefined;
    const origins =
      start && start.error < BETTER_START * candidate.error ? [start.model, candidate.model] : [candidate.model];
    const untuned = judged(candidate.model, candidate.error);
    for (const origin of steps > 0 ? origins : []) {
      const tuned: { model: Polynomial; own: number }[] = [];
      for (const { model, errors } of tune(origin, spec, fitted, steps)) {
        tuned.unshift({ model, own: Math.max(...errors.slice(0, this.benchmarks().length)) });
        // The first steps gain the most. An order that they leave well short of its goal will be passed over.
        if (tuned.length >= POLISHING_STEPS && goal > 0 && tuned[0].own > OUT_OF_REACH * goal) break;
      }
      for (const { model, own } of tuned) {
        const error = judged(model, own, untuned);
        const mismatch = error < untuned ? verify(model, spec).worst : [Infinity];
        if (Math.max(...mismatch) <= EXACT_MATCH / 2) return { ...candidate, model, mismatch, error };
      }
    }
    return { ...candidate, error: untuned };
  }

  private readonly bestStartAt = memoised((order: number) => {
    let best: { model: Polynomial; error: number } | undefined;
    for (const { start } of this.simulates ? this.preferredAt(order) : []) {
      const model = admissible(start, this.spec.settings);
      const error = worstError(polynomialDynamics(model), this.benchmarks(), best?.error);
      if (!best || error < best.error) best = { model, error };
    }
    return best;
  });

  private benchmarks(): readonly ReferenceRun[] {
    return this.study.model?.benchmarks() ?? [];
  }

  private preferredAt(order: number): LinearMatch[] {
    if (this.preferred?.order !== order)
      this.preferred = { order, matches: this.linearMatchesOf(this.sources[0], order) };
    return this.preferred.matches;
  }

  /** A start that is no projection gets its nonlinear terms once its linear part is settled. */
  private linearMatchesOf({ starts, isProjection }: Source, order: number): LinearMatch[] {
    const { spec, study } = this;
    return linearMatches(order, starts, spec).map((match) => {
      if (isProjection || !study.model || match.linearError === Infinity) return match;
      const model = inheritNonlinearity(match.model, study.model, spec.settings);
      return { ...match, model, start: model };
    });
  }

  private score(model: Polynomial, linear: LinearMatch, cutoff?: number): number {
    if (!this.study.model) return transientSize(model, this.spec.target, this.study);
    return this.simulates ? worstError(polynomialDynamics(model), this.benchmarks(), cutoff) : linear.linearError;
  }
}
