import { memoised } from '../../../numerics/lazy';
import { stateSpaceOf, zeroPolynomial } from '../../../system/forms/polynomial';
import { admissible } from '../../matching/freedom';
import { isQuickToMatch } from '../../matching/higher-degree';
import { type Candidate, matchNonlinear } from '../../matching/match';
import { givesPair, type Method, methodsOf } from '../../matching/settings';
import type { Specification } from '../../matching/specification';
import { EXACT_MATCH } from '../../moments/target';
import type { ReferenceRun } from '../../validation/comparison';
import { frequencyError } from '../../validation/frequency-response';
import type { Conditions } from '../../validation/inputs';
import type { Reference } from '../../validation/reference';
import type { Design, Family } from '../design';
import { TUNING_WORK } from '../tuner';
import { closest, isMatch, type LinearMatch, linearMatches } from './candidates';
import { inheritNonlinearity } from './inherit';
import { type Context, polynomialDesign, polynomialError } from './polynomial-design';
import { givenStarts, momentStarts, plainStarts, projectedStarts, type Starts } from './starts';

/**
 * A further kind of start is tried while the best error is above this, and above this multiple of its linear part's.
 * Below either, another start has little to mend.
 */
const POOR = 0.05;
const BEYOND_LINEAR = 10;
/** With the linear part fixed by the user, tuning the rest is pointless if that part is this far off. */
const FAR_OFF = 0.1;

/** What the search asks for: a design of this order, with an error on these runs within the bound. */
interface Task extends Context {
  readonly order: number;
  readonly runs: readonly ReferenceRun[];
  readonly bound: number;
  /** The methods that can reach the order. */
  readonly methods: readonly Method[];
  /** The kinds of start, in the order in which they are tried. */
  readonly projections: readonly Starts[];
  readonly others: readonly Starts[];
}

/** How well a candidate's moments match. The lower grade wins, whatever the errors. */
const GRADE = { exact: 0, loose: 1, failed: 2 };

interface Graded {
  readonly candidate: Candidate;
  readonly grade: number;
  readonly error: number;
}

/** Reduced models in the paper's form. */
export function polynomialFamily(
  spec: Specification,
  conditions: Conditions,
  reference: Reference | undefined,
  orders: { readonly lowest: Record<Method, number>; readonly highest: number },
): Family {
  const given = givenStarts(spec);
  const context = { spec, conditions, reference, given };
  const fromMoments = reference ? [] : [momentStarts(spec, conditions)];
  const others = given ? [given] : [...fromMoments, plainStarts(spec, conditions)];
  const projectionsFor = memoised((runs: readonly ReferenceRun[]) =>
    reference && !given ? projectedStarts(spec, reference, orders.highest, runs) : [],
  );
  const at: Family['at'] = (order, runs, bound) => {
    if (order > orders.highest || isSkipped(order, spec)) return undefined;
    const methods = methodsOf(spec.settings).filter((method) => order >= orders.lowest[method]);
    return bestDesign({ ...context, order, runs, bound, methods, projections: projectionsFor(runs), others });
  };
  return { at };
}

/** Below a fixed order, one at which Ω_1 cannot have full rank is tried only if that is quick: its match seldom runs well. */
function isSkipped(order: number, spec: Specification): boolean {
  const { settings, samples, target } = spec;
  const [inputs, outputs] = [samples.inputSizes.length, samples.outputSizes.length];
  if (typeof settings.order !== 'number' || order >= settings.order) return false;
  if (order + inputs >= target.drive.basis.variables) return false;
  return !isQuickToMatch(zeroPolynomial(order, inputs, outputs, settings.degree), spec);
}

function bestDesign(task: Task): Design | undefined {
  const { spec, runs, bound } = task;
  const { settings } = spec;
  const preferred = matchesOf(task, task.projections[0] ?? task.others[0]);
  const linearError = Math.min(...preferred.map((match) => match.linearError));
  const found = gradedCandidates(task, preferred, linearError);
  const best = bestMatch(found);
  if (!best) {
    const failed = closest(found.map(({ candidate }) => candidate));
    return failed && polynomialDesign(task, failed, Infinity);
  }

  const { candidate, error } = best;
  const assignsX = [...settings.assigned.values()].some(({ kind }) => kind === 'X');
  if (assignsX || (givesPair(settings) && linearError > FAR_OFF)) return polynomialDesign(task, candidate, error);
  const starts = preferred.map(({ start }) => admissible(start, settings));
  const design = polynomialDesign(task, candidate, error, starts);
  if (error <= bound || design.tuningWork(runs) > TUNING_WORK.onTheWay.step) return design;

  // A match beyond the bound is still worth tuning if one of its starts meets the tolerance.
  const unmatchedError = starts.reduce(
    (least, start) => Math.min(least, polynomialError(task, start, runs, least)),
    settings.tolerance,
  );
  if (!(unmatchedError < settings.tolerance)) return design;
  return { ...polynomialDesign(task, candidate, polynomialError(task, candidate.model, runs), starts), unmatchedError };
}

/** A start that is no projection gets its nonlinear terms once its linear part is settled. */
function matchesOf({ spec, reference, order, methods, projections }: Task, starts: Starts): LinearMatch[] {
  const settings = methods.length === 1 ? { ...spec.settings, method: methods[0] } : spec.settings;
  return linearMatches(order, starts, { ...spec, settings }).map((match) => {
    if (projections.includes(starts) || !reference || match.linearError === Infinity) return match;
    const model = inheritNonlinearity(match.model, reference, spec.settings);
    return { ...match, model, start: model };
  });
}

/** Completes the preferred linear matches, and then those of further kinds of start until one is good enough. */
function gradedCandidates(task: Task, preferred: readonly LinearMatch[], linearError: number): Graded[] {
  const { spec, projections, others } = task;
  const { settings } = spec;
  const found: Graded[] = [];
  for (const linear of preferred) addCandidate(task, found, linear, spec);
  const goodEnough = Math.max(POOR, Math.min(BEYOND_LINEAR * linearError, 1e3));
  for (const starts of [...projections, ...others].slice(1)) {
    // Where the original's own projections are too far off, starts that know nothing of it will be too.
    if (found.length === 0 && preferred.length > 0 && !projections.includes(starts)) break;
    if (exactError(found) < goodEnough) break;
    for (const linear of matchesOf(task, starts)) addCandidate(task, found, linear, spec);
  }
  // A linear state equation cannot blow up.
  const mayBeLinear = settings.linear === 'auto' && settings.assigned.size === 0 && preferred.length > 0;
  if (mayBeLinear && bestMatch(found) && exactError(found) > 1)
    addCandidate(task, found, preferred[0], { ...spec, settings: { ...settings, linear: 'state' } });
  return found;
}

/** Matches the higher degrees, unless the linear part alone is beyond the bound. */
function addCandidate(task: Task, found: Graded[], linear: LinearMatch, spec: Specification): void {
  const { reference, runs, bound } = task;
  if (
    reference &&
    bound < Infinity &&
    frequencyError(stateSpaceOf(linear.model), reference.frequencyResponse()).error > bound
  )
    return;
  const candidate = matchNonlinear(linear, spec);
  if (isMatch(candidate, spec)) {
    const grade = isMatch(candidate, spec, EXACT_MATCH) ? GRADE.exact : GRADE.loose;
    const error = polynomialError(task, candidate.model, runs, Math.min(bound, exactError(found)));
    found.push({ candidate, grade, error });
  } else found.push({ candidate, grade: GRADE.failed, error: Infinity });
}

function bestMatch(found: readonly Graded[]): Graded | undefined {
  return found
    .filter(({ grade }) => grade < GRADE.failed)
    .sort((a, b) => a.grade - b.grade || a.error - b.error || 0)[0];
}

function exactError(found: readonly Graded[]): number {
  const best = bestMatch(found);
  return best?.grade === GRADE.exact ? best.error : Infinity;
}
