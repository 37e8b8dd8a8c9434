import type { ModelForm } from '../matching/settings';
import type { ReferenceRun } from '../validation/comparison';
import type { Design, Family } from './design';
import { Offers } from './offers';
import { type Judged, Tuner } from './tuner';

/** A design should reach this share of the tolerance on its runs, as a margin for inputs that it has not seen. */
export const MARGIN = 0.4;
/** Tuning seldom gains more than this factor, so a design that misses the tolerance by more is not tuned on the way. */
export const REACH = { polynomial: 3, projected: 6 };
/**
 * A higher order must leave no more than this share of the error. A smaller gain may be the luck of one sample of
 * terms.
 */
export const GAIN = 0.7;
/** A stride adds at most this share to the order, since the errors' decay says little further ahead. */
const LONGEST_STRIDE = 0.4;
/** For a margin, the order may grow by these shares. Beyond a third more, the margin is not worth the states. */
const FURTHER_SHARES = [0.15, 0.35];
/** A form with a smaller error than this has found the motion, so that another has no need of more states. */
const WORKING = 0.3;
/** Errors fall unevenly, with plateaus of some orders. The climb ends once it is this far past its last gain. */
const PLATEAU = { factor: 1.5, orders: 4 };

/** What the search may choose from. */
export interface Choices {
  /** In the order in which they are tried. */
  readonly families: ReadonlyMap<ModelForm, Family>;
  readonly lowest: number;
  readonly highest: number;
  /** The order at which the theory leaves no doubt of a match. */
  readonly certain: number;
  /** The original's order, which `auto` takes only if nothing smaller will do. */
  readonly original: number;
  /** An earlier search that met the tolerance. Its runs are taken over, and only a design that meets it too is of use. */
  readonly rival?: SearchResult;
  readonly progress?: (order: number, best?: Standing) => void;
  /** True ends the search with the best design so far: the user has asked for that, or the budget is spent. */
  readonly isStopped: () => boolean;
}

/** The best model so far, for a user who waits. */
export interface Standing {
  readonly order: number;
  readonly error: number;
}

export function standingOf(judged?: Judged): Standing | undefined {
  return judged && { order: judged.design.order, error: judged.error };
}

export interface SearchResult {
  /** If nothing matched, the design that came closest. */
  readonly best?: Judged;
  /** The least error at each order that was tried. */
  readonly errors: ReadonlyMap<number, number>;
  /** Those that designs were fitted to. */
  readonly runs: readonly ReferenceRun[];
}

export interface Climb {
  readonly choices: Choices;
  readonly offers: Offers;
  readonly tuner: Tuner;
  readonly tolerance: number;
  readonly errors: Map<number, number>;
}

/**
 * The design of least order that nothing breaks, or else the best.
 * 1. It starts where the singular values promise a design within reach of tuning, and strides on by the errors' decay.
 * 2. Bisection finds the least such order.
 * 3. From there each design is tuned and challenged, and bisection goes back over any order that was passed.
 * @param other the best of another form
 */
export function climbOrders(climb: Climb, form: ModelForm, highest: number, other?: Judged): Judged | undefined {
  const { choices, offers, tuner, tolerance } = climb;
  const family = choices.families.get(form);
  const reach = REACH[form] * tolerance;
  const needsToHold = choices.rival !== undefined || (other !== undefined && tuner.holds(other));
  const isNear = (design?: Design): boolean => design !== undefined && (design.unmatchedError ?? design.error) <= reach;
  const near = (order: number): Design | undefined => offers.of(form, order, tuner.runs, reach);
  const tried: { order: number; error: number }[] = [];
  let best: Judged | undefined;
  let [failed, hasBeenNear] = [choices.lowest - 1, false];
  let order = choices.rival ? choices.lowest : Math.min(...(family?.ordersFor?.(reach) ?? [choices.lowest]));
  for (order = Math.max(choices.lowest, Math.min(order, highest, choices.original - 1)); ;) {
    // Before a model that is no smaller than the original, the best so far gets another turn.
    if (best && order >= choices.original) {
      best = gainOf(best, tuned(climb, best.design));
      if (tuner.holds(best)) return best;
    }
    choices.progress?.(order, standingOf(best ?? other));
    const bound = needsToHold ? reach : Math.max(reach, Math.min(best?.error ?? Infinity, other?.error ?? Infinity));
    let design = offers.of(form, order, tuner.runs, bound);
    if (design && isNear(design) && !hasBeenNear) {
      [order, design] = leastPassing(failed, [order, design], (lower) =>
        choices.isStopped() ? undefined : near(lower),
      );
      [failed, hasBeenNear] = [design.order - 1, true];
    }
    if (design && !best && !other) choices.progress?.(order, { order, error: design.error });
    // A structure's states come in pairs, so an order may offer the design of the one before.
    const isNew = design !== undefined && design.order > failed;
    const { runs } = tuner;
    const judged =
      design && (isNew && isNear(design) ? tuned(climb, design) : noted(climb, { design, error: design.error }));
    best &&= tuner.remeasured(best, runs);
    if (judged && tuner.holds(judged)) {
      if (tuner.lacksMargin(judged) && !choices.rival) return withMargin(climb, form, judged, highest);
      const [, least] = leastPassing(failed, [judged.design.order, judged], (lower) => {
        choices.progress?.(lower, standingOf(judged));
        const start = choices.isStopped() ? undefined : near(lower);
        const found = start && tuned(climb, start);
        return found && tuner.holds(found) ? found : undefined;
      });
      return withMargin(climb, form, least, highest);
    }
    if (judged) {
      best = gainOf(best, judged);
      tried.push({ order, error: judged.error });
    }

    // A model that has found the motion may gain slowly, and is followed until every basis promises enough.
    const promised = best && best.error < WORKING ? (family?.ordersFor?.(tolerance) ?? []) : [];
    const lastGain = Math.max(best?.design.order ?? Infinity, offers.linearlyGood, ...promised);
    const hasStalled = order >= PLATEAU.factor * lastGain + PLATEAU.orders;
    const hasLost = other && other.error < WORKING && order > other.design.order && !(best && best.error < other.error);
    if (order >= highest || hasStalled || hasLost || ((best ?? other) && choices.isStopped())) return best;
    failed = order;
    const next = order + strideFrom(order, tried, hasBeenNear ? tolerance : reach, judged && isNear(design));
    // A stride does not pass over the highest order that is still a reduction, nor over the original's.
    const stops = [choices.original - 1, choices.original].filter((stop) => stop > order);
    order = Math.min(next, highest, ...stops);
  }
}

/** Where the worst input is hard to find, a design that only just holds gives way to a better one of a few more states. */
function withMargin(climb: Climb, form: ModelForm, found: Judged, highest: number): Judged {
  const { choices, offers, tuner, tolerance } = climb;
  const { order } = found.design;
  let best = found;
  for (const share of choices.rival ? [] : FURTHER_SHARES) {
    const higher = order + Math.ceil(share * order);
    if (!tuner.lacksMargin(best) || choices.isStopped() || higher > highest || higher >= choices.original) break;
    const start = offers.of(form, higher, tuner.runs, REACH[form] * tolerance);
    if (start) best = gainOf(best, tuned(climb, start, GAIN * best.error));
  }
  return best;
}

/** The least order above one that failed at which a test gives a result, as far as bisection tells. */
function leastPassing<T>(failed: number, passed: [number, T], test: (order: number) => T | undefined): [number, T] {
  if (passed[0] - failed <= 1) return passed;
  const middle = Math.ceil((failed + passed[0]) / 2);
  const result = test(middle);
  return result ? leastPassing(failed, [middle, result], test) : leastPassing(middle, passed, test);
}

/** The orders that it takes to reach a goal, if the error goes on falling as it did. */
function strideFrom(
  order: number,
  tried: readonly { order: number; error: number }[],
  goal: number,
  isNear?: boolean,
): number {
  const longest = 1 + Math.floor(LONGEST_STRIDE * order);
  const [first, last] = [tried.at(-2), tried.at(-1)];
  const decay = first && last?.order === order ? Math.log(first.error / last.error) / (order - first.order) : NaN;
  if (!last || !(decay > 0 && decay < Infinity)) return isNear ? 1 + Math.floor(order / 10) : longest;
  return Math.max(
    1,
    Math.min(isNear ? Math.ceil(longest / 2) : longest, Math.floor(Math.log(last.error / goal) / decay)),
  );
}

/** A higher order replaces the best so far only if it gains enough. */
function gainOf(best: Judged | undefined, judged: Judged): Judged {
  if (!best) return judged;
  return judged.error <= (judged.design.order > best.design.order ? GAIN : 1) * best.error ? judged : best;
}

function tuned(climb: Climb, design: Design, limit = climb.tolerance): Judged {
  return noted(climb, climb.tuner.improved(design, { stopsAtGoal: true, limit }));
}

function noted({ tuner, errors }: Climb, judged: Judged): Judged {
  const { order } = judged.design;
  if (tuner.runs.length > 0) errors.set(order, Math.min(judged.error, errors.get(order) ?? Infinity));
  return judged;
}
