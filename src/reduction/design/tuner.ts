import { type ReferenceRun, worstError } from '../validation/comparison';
import { hasManyCoordinates } from '../validation/conditions';
import type { Reference } from '../validation/reference';
import type { WorstInputs } from '../validation/search/attempts';
import { isAimedAt } from '../validation/search/extremes';
import { worstInputs } from '../validation/search/worst-input';
import { type Design, firstRuns } from './design';

/**
 * Tuning ends after this many steps, or after one that leaves more than this share of the error. Nearly all of its gain
 * comes in the first few.
 */
const TUNING = { steps: 8, stalled: 0.9 };
/**
 * The operations that tuning may take, for one step and for a whole search. On the way up they are fewer, since there
 * another state is cheaper to come by.
 */
export const TUNING_WORK = { onTheWay: { step: 4e8, search: 3e9 }, atLast: { step: 3e9, search: 1.2e10 } };
/** A further order costs new runs of the original, so the limits grow once those have taken more than this. */
const COSTLY_RUNS = 4e9;
/**
 * At one order, the worst inputs are added to the runs this often, this many at a time. A design that they keep
 * breaking lacks states, and every run that is added slows all later tuning.
 */
const ROUNDS = 3;
const ADDED_RUNS = 3;
/**
 * With a second input, an optimiser finds up to three times the errors that the search does, and with many inputs and
 * params up to four times. Within these shares of the tolerance, those stay within twice the tolerance.
 */
const SAFE_SHARE = { severalInputs: 2 / 3, hard: 1 / 2 };

/** A design with its error: on the worst input if that was looked for, and otherwise on the runs. */
export interface Judged {
  readonly design: Design;
  readonly error: number;
  readonly worst?: WorstInputs;
}

/** Tunes designs and tries to break them, with the runs and the work that one search has gathered so far. */
export class Tuner {
  runs: readonly ReferenceRun[];
  private spent = 0;
  /** Of the designs whose worst input was looked for, the one that did best. */
  private leastBroken?: Judged;

  constructor(
    private readonly reference: Reference,
    private readonly tolerance: number,
    private readonly goal: number,
    private readonly isExact: (design: Design) => boolean,
    private readonly isStopped: () => boolean,
  ) {
    this.runs = firstRuns(reference, tolerance);
  }

  /** Without runs, all that can be asked of a design is a good frequency response. */
  holds({ worst, error }: Judged): boolean {
    return worst ? error <= this.tolerance : this.runs.length === 0 && error <= this.goal;
  }

  /** Whether the search may have missed much, as with several inputs or close to where the original fails, and yet came near the tolerance. */
  lacksMargin({ worst, error }: Judged): boolean {
    const { conditions } = this.reference;
    const isHard = hasManyCoordinates(conditions) || worst?.comparisons.some(({ run }) => run.isCut);
    if (isHard) return error > SAFE_SHARE.hard * this.tolerance;
    return conditions.ranges.length > 1 && error > SAFE_SHARE.severalInputs * this.tolerance;
  }

  /** The best that tuning makes of a design, judged by its worst input unless its runs alone show it worse than a rival. */
  best(start: Design, rival = Infinity): Judged {
    const design = this.tuned(start, 0);
    if (this.runs.length === 0 || design.error >= rival) return { design, error: design.error };
    const judged = this.improved(design, { isTuned: true });
    return judged.worst || judged.error === Infinity ? judged : this.challenged(judged.design);
  }

  /**
   * Tunes a design and challenges it, in turns.
   * @param options `stopsAtGoal` is false for the best that can be had. A design whose runs are beyond `limit` is not challenged
   */
  improved(start: Design, { stopsAtGoal = false, isTuned = false, limit = this.tolerance } = {}): Judged {
    let best: Judged | undefined;
    for (let round = 0, design = start; round < ROUNDS && this.runs.length > 0; round++) {
      if (round > 0 || !isTuned) design = this.tuned(design, stopsAtGoal ? this.goal : 0);
      if (design.error > limit) return best ?? { design, error: design.error };
      const judged = this.challenged(design);
      if (!best || judged.error < best.error) best = judged;
      if (judged.error <= this.tolerance || this.isStopped() || !this.add(judged)) break;
      design = { ...design, error: Math.max(design.error, judged.error) };
    }
    return best ?? { design: start, error: start.error };
  }

  /** With its error on the runs that have been added since it was judged, so that it compares with later designs. */
  remeasured(judged: Judged, earlier: readonly ReferenceRun[]): Judged {
    const added = this.runs.filter((run) => !earlier.includes(run));
    if (added.length === 0) return judged;
    const { design } = judged;
    const error = Math.max(design.error, worstError(design.finished().model.dynamics(), added));
    return { ...judged, design: { ...design, error }, error: Math.max(judged.error, error) };
  }

  /** For where nothing holds. An error on the runs may be far below that on the worst input, so only those are compared. */
  bestOfMisses(judged: Judged): Judged {
    const other = this.leastBroken;
    if (!other) return judged;
    const own = judged.worst || judged.error > other.error ? judged : this.challenged(judged.design);
    return other.error < own.error ? other : own;
  }

  /** With fewer terms, if it is then no more than a tenth worse, and on the same side of the tolerance. */
  pruned(judged: Judged): Judged {
    const design = this.runs.length > 0 ? judged.design.pruned?.(this.runs) : undefined;
    if (!design || !this.isExact(design)) return judged;
    if (!judged.worst) return { design, error: design.error };
    const sparse = this.challenged(design);
    const limit = judged.error <= this.tolerance ? this.tolerance : Infinity;
    return sparse.error <= Math.min(limit, 1.1 * judged.error) ? sparse : judged;
  }

  private challenged(design: Design): Judged {
    const { reference, tolerance } = this;
    const { model } = design.finished();
    const worst = worstInputs(model, reference, { scale: 1, tolerance });
    const aimed = worst.beyond.filter(({ run }) => isAimedAt(reference.conditions, run.signal.duration));
    const judged = { design, worst, error: Math.max(design.error, worst.error, ...aimed.map(({ error }) => error)) };
    if (judged.error < (this.leastBroken?.error ?? Infinity)) this.leastBroken = judged;
    return judged;
  }

  /** Adds the worst of the inputs that break a design to the runs. False if there are no new ones. */
  private add({ worst }: Judged): boolean {
    const misses = [
      ...(worst?.comparisons ?? []),
      ...(worst?.beyond ?? []).filter(({ run }) => isAimedAt(this.reference.conditions, run.signal.duration)),
    ]
      .filter(({ run, error }) => error > this.goal && !this.runs.includes(run))
      .sort((a, b) => b.error - a.error || 0)
      .map(({ run }) => run);
    // Neighbours of one probe teach no more than it does.
    const kindOf = ({ probe, name }: ReferenceRun): string => (probe ? `${probe.shape} ${probe.signs.join()}` : name);
    const distinct = misses.filter((run, k) => misses.findIndex((other) => kindOf(other) === kindOf(run)) === k);
    this.runs = distinct.length > 0 ? [...distinct.slice(0, ADDED_RUNS), ...this.runs] : this.runs;
    return distinct.length > 0;
  }

  /** @param aim the error that is enough, or 0 for the best that can be had */
  private tuned(start: Design, aim: number): Design {
    const work = this.runs.length > 0 ? start.tuningWork(this.runs) : Infinity;
    const most = aim > 0 ? TUNING_WORK.onTheWay : TUNING_WORK.atLast;
    const factor = aim > 0 ? Math.max(1, this.reference.runs.spent / COSTLY_RUNS) : 1;
    const isAffordable = (): boolean =>
      work <= factor * most.step && this.spent + work <= factor * most.search && !this.isStopped();
    const steps = [start];
    for (const design of isAffordable() ? start.tuning(this.runs) : []) {
      this.spent += work;
      const share = design.error / steps[0].error;
      steps.unshift(design);
      const hasStalled = steps.length > 2 && share > TUNING.stalled;
      if (design.error <= aim || hasStalled || steps.length > TUNING.steps || !isAffordable()) break;
    }
    return steps.toSorted((a, b) => a.error - b.error || 0).find(this.isExact) ?? start;
  }
}
