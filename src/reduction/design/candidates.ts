import { type Polynomial, stateSpaceOf } from '../../system/polynomial';
import { linearError } from '../matching/least-squares';
import { type Attempt, matchLinear, matchNonlinear, type Task, worstMismatch } from '../matching/match';
import { type Method, methodsOf } from '../matching/settings';
import type { Starts } from './starts';
import { EXACT_MATCH, MATCH } from '../moments/target';

/** Method II is preferred to Method I only where its linear error is smaller by this factor. */
const PREFERENCE = 0.8;

export interface LinearMatch extends Attempt {
  readonly start: Polynomial;
  readonly linearError: number;
}

/** For each start, the match of Y_1 by the method that serves it best. The closest to the original come first. */
export function linearMatches(order: number, starts: Starts, task: Task): LinearMatch[] {
  const byMethod = methodsOf(task.settings).map((method) =>
    starts(order, method).map((start): LinearMatch => {
      const attempt = matchLinear(start, method, task);
      const error = attempt.mismatch[0] <= MATCH ? linearError(stateSpaceOf(attempt.model), task.samples) : Infinity;
      return { ...attempt, start, linearError: error };
    }),
  );
  const better = (a: LinearMatch, b: LinearMatch): LinearMatch => {
    const exact = [a, b].map((attempt) => attempt.mismatch[0] <= EXACT_MATCH);
    if (!exact[0] || !exact[1]) return b.mismatch[0] < a.mismatch[0] ? b : a;
    return b.linearError < PREFERENCE * a.linearError ? b : a;
  };
  return byMethod[0]
    .map((_, k) => byMethod.map((list) => list[k]).reduce(better))
    .sort((a, b) => a.linearError - b.linearError || 0);
}

export function isMatch(attempt: Attempt, task: Task, tolerance = MATCH): boolean {
  return attempt.mismatch.length === task.settings.degree && worstMismatch(attempt) <= tolerance;
}

/** The attempt that got furthest, and came closest there. */
export function closest(attempts: readonly Attempt[]): Attempt | undefined {
  const passed = (attempt: Attempt): number => attempt.mismatch.filter((mismatch) => mismatch <= MATCH).length;
  return attempts.toSorted((a, b) => passed(b) - passed(a) || worstMismatch(a) - worstMismatch(b) || 0)[0];
}

/** The first exact match from these starts, or else the closest attempt. */
export function firstMatch(order: number, sources: readonly Starts[], task: Task): Attempt | undefined {
  const attempts: Attempt[] = [];
  for (const starts of sources) {
    for (const method of methodsOf(task.settings)) {
      for (const start of starts(order, method)) {
        const attempt = matchNonlinear(matchLinear(start, method, task), task);
        if (isMatch(attempt, task, EXACT_MATCH)) return attempt;
        attempts.push(attempt);
      }
    }
  }
  return closest(attempts);
}

/** The exact match of least order by one method, among some ascending orders; failing that, the least loose one. */
export function leastMatch(
  method: Method,
  orders: readonly number[],
  starts: (task: Task) => Starts,
  general: Task,
): Attempt | undefined {
  const task = { ...general, settings: { ...general.settings, method } };
  let loose: Attempt | undefined;
  for (const order of orders) {
    const attempt = firstMatch(order, [starts(task)], task);
    if (attempt && isMatch(attempt, task, EXACT_MATCH)) return attempt;
    if (attempt && isMatch(attempt, task)) loose ??= attempt;
  }
  return loose;
}
