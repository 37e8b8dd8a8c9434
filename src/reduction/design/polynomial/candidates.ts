import { type Polynomial, stateSpaceOf } from '../../../system/forms/polynomial';
import { linearError } from '../../matching/least-squares';
import { type Candidate, matchLinear, matchNonlinear, worstMismatch } from '../../matching/match';
import { type Method, methodsOf } from '../../matching/settings';
import type { Specification } from '../../matching/specification';
import { EXACT_MATCH, MATCH } from '../../moments/target';
import type { Starts } from './starts';

/**
 * Method II is preferred to Method I only where its linear error is smaller by this factor, so that a near tie does not
 * decide.
 */
const PREFERENCE = 0.8;

export interface LinearMatch extends Candidate {
  readonly start: Polynomial;
  readonly linearError: number;
}

/** For each start, the match of Y_1 by the method that serves it best. The closest to the original come first. */
export function linearMatches(order: number, starts: Starts, spec: Specification): LinearMatch[] {
  const byMethod = methodsOf(spec.settings).map((method) =>
    starts(order, method).map((start): LinearMatch => {
      const candidate = matchLinear(start, method, spec);
      const error =
        candidate.mismatch[0] <= MATCH ? linearError(stateSpaceOf(candidate.model), spec.samples) : Infinity;
      return { ...candidate, start, linearError: error };
    }),
  );
  const better = (a: LinearMatch, b: LinearMatch): LinearMatch => {
    const exact = [a, b].map((candidate) => candidate.mismatch[0] <= EXACT_MATCH);
    if (!exact[0] || !exact[1]) return b.mismatch[0] < a.mismatch[0] ? b : a;
    return b.linearError < PREFERENCE * a.linearError ? b : a;
  };
  return byMethod[0]
    .map((_, k) => byMethod.map((list) => list[k]).reduce(better))
    .sort((a, b) => a.linearError - b.linearError || 0);
}

export function isMatch(candidate: Candidate, spec: Specification, tolerance = MATCH): boolean {
  return candidate.mismatch.length === spec.settings.degree && worstMismatch(candidate) <= tolerance;
}

/** The candidate that got furthest, and came closest there. */
export function closest<T extends Pick<Candidate, 'mismatch'>>(candidates: readonly T[]): T | undefined {
  const passed = (candidate: T): number => candidate.mismatch.filter((mismatch) => mismatch <= MATCH).length;
  return candidates.toSorted((a, b) => passed(b) - passed(a) || worstMismatch(a) - worstMismatch(b) || 0)[0];
}

/** The first exact match from these starts, or else the closest candidate. */
export function firstMatch(order: number, sources: readonly Starts[], spec: Specification): Candidate | undefined {
  const candidates: Candidate[] = [];
  for (const starts of sources) {
    for (const method of methodsOf(spec.settings)) {
      for (const start of starts(order, method)) {
        const candidate = matchNonlinear(matchLinear(start, method, spec), spec);
        if (isMatch(candidate, spec, EXACT_MATCH)) return candidate;
        candidates.push(candidate);
      }
    }
  }
  return closest(candidates);
}

/** The exact match of least order by one method, among some ascending orders; failing that, the least loose one. */
export function leastMatch(
  method: Method,
  orders: readonly number[],
  starts: (spec: Specification) => Starts,
  general: Specification,
): Candidate | undefined {
  const spec = { ...general, settings: { ...general.settings, method } };
  let loose: Candidate | undefined;
  for (const order of orders) {
    const candidate = firstMatch(order, [starts(spec)], spec);
    if (candidate && isMatch(candidate, spec, EXACT_MATCH)) return candidate;
    if (candidate && isMatch(candidate, spec)) loose ??= candidate;
  }
  return loose;
}
