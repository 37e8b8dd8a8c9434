import { integers } from '../../numerics/grids';
import { operationCount } from '../../system/cost';
import type { Settings } from '../matching/settings';
import { EXACT_MATCH, MATCH } from '../moments/target';
import { isAimedAt } from '../validation/battery';
import type { ReferenceRun } from '../validation/comparison';
import { frequencyError } from '../validation/frequency-response';
import type { Reference } from '../validation/reference';
import { type WorstInputs, worstInputs } from '../validation/worst-input';
import { type Design, type Family, firstRuns, paddedDesign } from './design';
import { closest } from './polynomial/candidates';

/** A design should reach this share of the tolerance on its runs, as a margin for inputs that it has not seen. */
const MARGIN = 0.4;
/** Tuning seldom gains more than this factor, so a design further from the goal is tuned only if it is the last hope. */
const REACH = { polynomial: 8, projected: 20 };
/** Tuning ends after this many steps, or after one that leaves more than this share of the error. */
const TUNING = { steps: 8, stalled: 0.9 };
/** The operations that tuning may take: for one step, and for a whole search. */
const TUNING_WORK = { step: 4e9, search: 4e10 };
/** At one order, the worst inputs are added to the runs this often, this many at a time. */
const ROUNDS = 3;
const ADDED_RUNS = 3;
/** A higher order must leave no more than this share of the error, or else it has gained nothing. */
const GAIN = 0.7;

/** The orders that the search may choose from. */
export interface Orders {
  readonly lowest: number;
  readonly highest: number;
  /** The order at which the theory leaves no doubt of a match. */
  readonly certain: number;
  /** The original's, which `auto` takes only if nothing smaller will do. */
  readonly original: number;
  readonly progress?: (order: number, best?: Judged) => void;
  /** True ends the search with the best design so far. */
  readonly isStopped?: () => boolean;
}

/** A design with its error: on the worst input if that was looked for, and otherwise on the runs. */
export interface Judged {
  readonly design: Design;
  readonly error: number;
  readonly worst?: WorstInputs;
}

export interface SearchResult {
  /** If nothing matched, the design that came closest. */
  readonly best?: Judged;
  /** The least error at each order that was tried, and the error that the search was after. */
  readonly errors: ReadonlyMap<number, number>;
  readonly goal: number;
}

/**
 * Chooses all that the settings leave open.
 * 1. Going up in order, each form offers its best design for the runs.
 * 2. One that is within reach of the tolerance is tuned.
 * 3. If it gets there, its worst input is looked for. An input that breaks it joins the runs, and step 2 is repeated.
 * 4. The first order with a design that nothing breaks is taken, in the cheaper form.
 * 5. If higher orders stop gaining, the best design so far is tuned and taken.
 * A fixed order takes the best design of that order or a lower one. Without an original, the first match is taken.
 */
export function search(
  families: readonly Family[],
  reference: Reference | undefined,
  settings: Settings,
  orders: Orders,
): SearchResult {
  const { tolerance, order: wanted, degree } = settings;
  const goal = MARGIN * tolerance;
  const errors = new Map<number, number>();
  const refinement = reference && new Refinement(reference, tolerance, goal);
  const matchOf = ({ finished }: Design): number =>
    finished().mismatch.length < degree ? Infinity : Math.max(...finished().mismatch);
  const isExact = (design: Design): boolean => matchOf(design) <= EXACT_MATCH;
  const inexact: Design[] = [];
  let linearlyGood = Infinity;
  const offers = (order: number, bound = Infinity): Design[] =>
    families.flatMap((family) => {
      const design = family(order, refinement?.runs ?? [], bound);
      if (design && reference && frequencyError(design.space, reference.frequencyResponse()).error <= tolerance)
        linearlyGood = Math.min(linearlyGood, order);
      if (!design || design.error > bound) return [];
      if (isExact(design)) return [design];
      inexact.push(design);
      return [];
    });
  const noted = (judged: Judged): Judged => {
    const { order } = judged.design;
    if (refinement?.runs.length) errors.set(order, Math.min(judged.error, errors.get(order) ?? Infinity));
    return judged;
  };
  const plain = (design: Design): Judged => ({ design, error: design.error });
  const refined = (design: Design, aim: number): Judged => refinement?.refined(design, aim, isExact) ?? plain(design);
  const better = (a: Judged, b: Judged): Judged => {
    const bothHold = a.error <= tolerance && b.error <= tolerance && a.design.form !== b.design.form;
    return (bothHold ? costOf(b.design) < costOf(a.design) : b.error < a.error) ? b : a;
  };
  const result = (best?: Judged): SearchResult => {
    const matching = inexact.filter((design) => matchOf(design) <= MATCH);
    const order = Math.min(...matching.map((design) => design.order));
    const loose = matching.filter((design) => wanted !== 'minimal' || design.order === order).map(plain);
    const failed = closest(inexact.map((design) => ({ design, mismatch: design.finished().mismatch })));
    const chosen = best
      ? (refinement?.pruned(best, isExact) ?? best)
      : loose.length > 0
        ? loose.reduce(better)
        : failed && plain(failed.design);
    return { best: chosen, errors, goal };
  };

  if (typeof wanted === 'number') {
    orders.progress?.(wanted);
    const own = offers(wanted);
    const lower: Design[] = [];
    const failures = inexact.length;
    for (
      let order = previous(wanted);
      refinement && order >= orders.lowest && inexact.length === failures;
      order = previous(order)
    )
      lower.push(...offers(order, Math.min(...[...own, ...lower].map(({ error }) => error))));
    inexact.length = failures;
    const rate = reference?.conditions.band[1] ?? 1;
    const judged = [...own, ...lower.slice(-1)].map((design) => refined(design, 0));
    const best = judged.length > 0 ? judged.reduce(better) : undefined;
    return result(
      best && best.design.order < wanted ? { ...best, design: paddedDesign(best.design, wanted, rate) } : best,
    );
  }

  if (wanted === 'minimal' || !refinement) {
    for (const order of integers(orders.lowest, Math.min(orders.highest, orders.certain))) {
      orders.progress?.(order);
      const designs = offers(order);
      if (designs.length > 0) return result(designs.map((design) => refined(design, 0)).reduce(better));
    }
    return result();
  }

  let best: Judged | undefined;
  for (let order = orders.lowest; order <= orders.highest;) {
    if (best && order >= orders.original && (best = noted(better(best, refined(best.design, goal)))).error <= tolerance)
      break;
    orders.progress?.(order, best);
    const bound = Math.max(best?.error ?? Infinity, REACH.projected * goal);
    for (const design of offers(order, bound).sort((a, b) => costOf(a) - costOf(b))) {
      const judged = noted(design.error <= REACH[design.form] * goal ? refined(design, goal) : plain(design));
      if (judged.worst && judged.error <= tolerance) return result(judged);
      if (!best || judged.error < (best.design.order === order ? 1 : GAIN) * best.error) best = judged;
    }
    // A resonance that is still missing keeps the error up however well the rest is done, so that is no stall.
    const hasStalled = best && order >= 1.5 * Math.max(best.design.order, linearlyGood) + 4;
    if (best && orders.isStopped?.()) return result(best);
    if (hasStalled || order === orders.highest) break;
    order = Math.min(orders.highest, best && best.error <= REACH.polynomial * goal ? order + 1 : next(order));
  }
  return result(best && !(best.error <= tolerance && best.worst) ? noted(refined(best.design, 0)) : best);
}

/** High orders are gone through in strides. */
function next(order: number): number {
  return order + 1 + Math.floor(order / 10);
}

function previous(order: number): number {
  return order - 1 - Math.floor(order / 12);
}

function costOf(design: Design): number {
  return operationCount(design.finished().model.system());
}

/** Tunes designs and tries to break them, with the runs and the work that one search has gathered so far. */
class Refinement {
  runs: readonly ReferenceRun[];
  private spent = 0;

  constructor(
    private readonly reference: Reference,
    private readonly tolerance: number,
    private readonly goal: number,
  ) {
    this.runs = firstRuns(reference);
  }

  /** @param aim the error on the runs that is enough, or 0 for the best that can be had */
  refined(start: Design, aim: number, isSound: (design: Design) => boolean): Judged {
    let best: Judged | undefined;
    for (let round = 0, design = start; round < ROUNDS && this.runs.length > 0; round++) {
      design = this.tuned(design, aim, isSound);
      if (design.error > this.tolerance) return best ?? { design, error: design.error };
      const judged = this.challenged(design);
      if (!best || judged.error < best.error) best = judged;
      if (judged.error <= this.tolerance || !this.add(judged)) break;
      design = { ...design, error: Math.max(design.error, judged.error) };
    }
    return best ?? { design: start, error: start.error };
  }

  /** With fewer terms, if it is then no more than a tenth worse, and on the same side of the tolerance. */
  pruned(judged: Judged, isSound: (design: Design) => boolean): Judged {
    const design = this.runs.length > 0 ? judged.design.pruned?.(this.runs) : undefined;
    if (!design || !isSound(design)) return judged;
    if (!judged.worst) return { design, error: design.error };
    const sparse = this.challenged(design);
    const limit = judged.error <= this.tolerance ? this.tolerance : Infinity;
    return sparse.error <= Math.min(limit, 1.1 * judged.error) ? sparse : judged;
  }

  private challenged(design: Design): Judged {
    const { reference, tolerance } = this;
    const { model } = design.finished();
    const worst = worstInputs(model, reference, { scale: 1, tolerance });
    const aimed = worst.beyond.filter(({ run }) => isAimedAt(reference, run.probe?.frequency ?? 0));
    return { design, worst, error: Math.max(design.error, worst.error, ...aimed.map(({ error }) => error)) };
  }

  /** Adds the worst of the inputs that break a design to the runs. False if there are no new ones. */
  private add({ worst }: Judged): boolean {
    const misses = [...(worst?.comparisons ?? []), ...(worst?.beyond ?? [])]
      .filter(({ run, error }) => error > this.goal && !this.runs.includes(run))
      .filter(({ run: { probe } }) => probe?.shape !== 'held' || isAimedAt(this.reference, probe.frequency))
      .sort((a, b) => b.error - a.error || 0)
      .map(({ run }) => run);
    // Neighbours of one probe teach no more than it does.
    const kindOf = ({ probe }: ReferenceRun): string => `${probe?.shape} ${probe?.signs.join()}`;
    const distinct = misses.filter((run, k) => misses.findIndex((other) => kindOf(other) === kindOf(run)) === k);
    this.runs = distinct.length > 0 ? [...distinct.slice(0, ADDED_RUNS), ...this.runs] : this.runs;
    return distinct.length > 0;
  }

  private tuned(start: Design, aim: number, isSound: (design: Design) => boolean): Design {
    const work = start.tuningWork(this.runs);
    const isAffordable = (): boolean => work <= TUNING_WORK.step && this.spent + work <= TUNING_WORK.search;
    const steps = [start];
    for (const design of isAffordable() ? start.tuning(this.runs) : []) {
      this.spent += work;
      const share = design.error / steps[0].error;
      steps.unshift(design);
      const left = TUNING.steps + 1 - steps.length;
      const isHopeless = aim > 0 && steps.length > 2 && design.error * share ** (left / 2) > this.tolerance;
      if (left === 0 || (steps.length > 2 && share > TUNING.stalled) || isHopeless || !isAffordable()) break;
      if (design.error <= aim / 2 || (design.error <= aim && steps.length > 2)) break;
    }
    return steps.toSorted((a, b) => a.error - b.error || 0).find(isSound) ?? start;
  }
}
