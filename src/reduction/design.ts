import { polynomialDynamics } from '../system/dynamics';
import type { Polynomial } from '../system/polynomial';
import { closest, isMatch, type LinearMatch, linearMatches } from './candidates';
import { type Attempt, matchNonlinear, type Task } from './match';
import { worstError } from './reference';
import { givenStarts, momentStarts, plainStarts, projectedStarts, type Starts } from './starts';
import type { Study } from './study';
import { restlessness } from './tameness';
import { EXACT_MATCH } from './target';

/** `order = auto` wants this share of the tolerance, as a margin for inputs that it has not tried. */
export const MARGIN = 0.4;
/** The search gives up after this many orders that are linearly good enough and still bring no gain of this factor. */
const PATIENCE = 4;
const GAIN = 0.7;
/** An order whose linear part alone misses the tolerance by this factor is completed only now and then. */
const HOPELESS = 4;
const HOPELESS_STRIDE = 4;

/** A matched model with its worst error from rest; where that cannot be had, with a stand-in to rank it by. */
export interface Scored extends Attempt {
  readonly error: number;
}

export interface Design {
  /** The chosen model; if nothing matched, the closest attempt. */
  readonly attempt?: Attempt;
  /** The best error at each order that was simulated. */
  readonly errors: ReadonlyMap<number, number>;
}

export interface Search {
  /** The orders that `minimal` and `auto` may choose from. */
  readonly lowest: number;
  readonly highest: number;
  /** From this order on the theory promises a match, so one that conditioning has cost digits still counts. */
  readonly sufficient: number;
  /** The original's order, which `auto` takes only if nothing smaller will do. */
  readonly original: number;
  readonly progress?: (order: number) => void;
}

/** Chooses all that the settings leave open. */
export function design(task: Task, study: Study, search: Search): Design {
  const { order, tolerance } = task.settings;
  const designer = new Designer(task, study, typeof order === 'number' ? order : search.highest);
  const errors = new Map<number, number>();
  const orders = typeof order === 'number' ? [order, order] : [search.lowest, search.highest];
  const wantsTolerance = order === 'auto' && study.model !== undefined;
  let [best, loose]: (Scored | undefined)[] = [];
  let [idle, skipped] = [0, 0];
  for (let n = orders[0]; n <= orders[1] && idle < PATIENCE; n++) {
    if (n >= search.original && best && best.error <= tolerance) break;
    search.progress?.(n);
    const linearError = designer.linearErrorAt(n);
    const hopeless = wantsTolerance && linearError > HOPELESS * tolerance && best !== undefined;
    if (hopeless && ++skipped % HOPELESS_STRIDE !== 0 && n < orders[1]) continue;
    const found = designer.bestAt(n, wantsTolerance ? MARGIN * tolerance : undefined);
    if (!found) continue;
    if (designer.simulates) errors.set(n, found.error);
    if (!isMatch(found, task, EXACT_MATCH) && (wantsTolerance || n < search.sufficient)) {
      if (!loose || found.error < loose.error) loose = found;
      if (n >= search.sufficient && !hopeless) idle++;
      continue;
    }
    if (!wantsTolerance || found.error <= MARGIN * tolerance) return { attempt: found, errors };
    const gained = !best || found.error < GAIN * best.error;
    idle = gained ? 0 : idle + (linearError <= MARGIN * tolerance || linearError === Infinity ? 1 : 0);
    // A higher order must earn its states.
    if (!best || gained || (found.error <= tolerance && best.error > tolerance)) best = found;
  }
  return { attempt: best ?? loose ?? closest(designer.failures), errors };
}

/** Makes and ranks the candidates of each order. */
class Designer {
  readonly failures: Attempt[] = [];
  private readonly sources: Starts[];
  private firstChoice?: { order: number; matches: LinearMatch[] };

  constructor(
    private readonly task: Task,
    private readonly study: Study,
    highest: number,
  ) {
    const given = givenStarts(task);
    const preferred = study.model ? projectedStarts(task, study, highest, true) : momentStarts(task, study);
    this.sources = given ? [given] : [preferred, plainStarts(task, study)];
  }

  get simulates(): boolean {
    return (this.study.model?.benchmarks().length ?? 0) > 0;
  }

  linearErrorAt(order: number): number {
    return Math.min(...this.preferredAt(order).map((match) => match.linearError));
  }

  /** The later sources are only a fallback: they match where conditioning defeats the first, but are far from the original. */
  bestAt(order: number, _goal?: number): Scored | undefined {
    let [best, loose]: (Scored | undefined)[] = [];
    for (const starts of this.sources) {
      for (const linear of starts === this.sources[0]
        ? this.preferredAt(order)
        : linearMatches(order, starts, this.task)) {
        const attempt = matchNonlinear(linear, this.task);
        if (!isMatch(attempt, this.task)) {
          this.failures.splice(0, Infinity, closest([attempt, ...this.failures]) ?? attempt);
          continue;
        }
        const exact = isMatch(attempt, this.task, EXACT_MATCH);
        const rival: Scored | undefined = exact ? best : loose;
        const scored: Scored = { ...attempt, error: this.score(attempt.model, linear, rival?.error) };
        if (rival && !(scored.error < rival.error)) continue;
        if (exact) best = scored;
        else loose = scored;
      }
      if (best && best.error < 1) break;
    }
    return best ?? loose;
  }

  private preferredAt(order: number): LinearMatch[] {
    if (this.firstChoice?.order !== order)
      this.firstChoice = { order, matches: linearMatches(order, this.sources[0], this.task) };
    return this.firstChoice.matches;
  }

  private score(model: Polynomial, linear: LinearMatch, cutoff = Infinity): number {
    const { study, task } = this;
    if (!study.model) return restlessness(model, task.target, study);
    return this.simulates
      ? worstError(polynomialDynamics(model), study.model.benchmarks(), cutoff)
      : linear.linearError;
  }
}
