import { integers } from '../../numerics/grids';
import { operationCount } from '../../system/forms/cost';
import { coefficientCount } from '../../system/forms/polynomial';
import type { Settings } from '../matching/settings';
import { simulationWork } from '../validation/effort';
import type { Reference } from '../validation/reference';
import { type Choices, type Climb, climbOrders, MARGIN, REACH, type SearchResult, standingOf } from './climb';
import { type Design, paddedDesign } from './design';
import { Offers } from './offers';
import { type Judged, Tuner } from './tuner';

/**
 * Below a fixed order, the search ends after this many orders in a row that are no better. States often help only in
 * pairs, so two say little.
 */
const PATIENCE = 3;

/**
 * Chooses all that the settings leave open. For `order = auto`:
 * 1. The first form climbs the orders to the least at which nothing breaks a tuned design.
 * 2. The other form does so too, unless it cannot be cheaper or has clearly lost.
 * 3. Of those that meet the tolerance, the cheapest to simulate is taken. If none does, the best is tuned further.
 */
export function search(choices: Choices, reference: Reference | undefined, settings: Settings): SearchResult {
  const { order, tolerance } = settings;
  const offers = new Offers(choices.families, reference, settings);
  const tuner =
    reference &&
    new Tuner(reference, tolerance, MARGIN * tolerance, (design) => offers.isExact(design), choices.isStopped);
  if (tuner && choices.rival) tuner.runs = choices.rival.runs;
  const errors = new Map<number, number>();
  const state = { choices, offers, tuner, tolerance, errors };
  const best =
    typeof order === 'number'
      ? atOrder(state, order, reference?.conditions.band[1] ?? 1)
      : order === 'minimal' || !tuner
        ? atLeastOrder(state)
        : withinTolerance({ ...state, tuner });
  return {
    best: best ? (tuner?.pruned(best) ?? best) : offers.closest(order === 'minimal'),
    errors: new Map([...offers.errors, ...errors]),
    runs: tuner?.runs ?? [],
  };
}

type State = Omit<Climb, 'tuner'> & { readonly tuner?: Tuner };

function withinTolerance(state: Climb): Judged | undefined {
  const { choices, tuner } = state;
  let best: Judged | undefined;
  for (const form of choices.families.keys()) {
    if (best && choices.isStopped()) break;
    const highest = best && tuner.holds(best) ? highestCheaper(best.design, choices) : choices.highest;
    const { runs } = tuner;
    const found = highest >= choices.lowest ? climbOrders(state, form, highest, best) : undefined;
    if (best && !tuner.holds(best)) best = tuner.remeasured(best, runs);
    best = best && found ? better(state, best, found) : (best ?? found);
  }
  // A rival's margin is not given up.
  if (best && choices.rival?.best && tuner.lacksMargin(best) && !tuner.lacksMargin(choices.rival.best))
    return undefined;
  if ((best && tuner.holds(best)) || choices.rival) return best;

  best = withLastResort(state, best, Math.max(best?.design.order ?? 0, Math.min(choices.highest, choices.certain - 1)));
  return best && tuner.bestOfMisses(better(state, best, tuner.improved(best.design)));
}

/**
 * The highest order at which a polynomial with half of its coefficients costs less than a design. −1 if that is far
 * below the design's own order, where a polynomial does not meet the tolerance either.
 */
function highestCheaper({ order, space, mismatch, finished }: Design, { original }: Choices): number {
  const cost = operationCount(finished().model.system());
  const highest =
    integers(0, original - 1).findLast(
      (other) => other <= 2 * order && coefficientCount(other, space.d.cols, space.d.rows, mismatch().length) < cost,
    ) ?? -1;
  return highest >= order - 1 ? highest : -1;
}

/** The best design of this order, or a better one of a lower order with idle states added, at about this rate. */
function atOrder(state: State, wanted: number, rate: number): Judged | undefined {
  const { choices, offers, tuner } = state;
  let best: Judged | undefined;
  for (let order = wanted, losses = 0; order >= choices.lowest && losses < PATIENCE; order--) {
    if (order < wanted && (!tuner || (best && choices.isStopped()))) break;
    choices.progress?.(order, standingOf(best));
    const before = best;
    for (const form of choices.families.keys()) {
      if (
        order === wanted &&
        best &&
        tuner?.holds(best) &&
        highestCheaper(best.design, { ...choices, original: wanted + 1 }) < wanted
      )
        break;
      const bound = best ? Math.min(REACH[form] * best.error, Number.MAX_VALUE) : Infinity;
      const design = offers.of(form, order, tuner?.runs ?? [], bound, order === wanted);
      const judged = design && (tuner?.best(design, best?.error) ?? { design, error: design.error });
      if (judged)
        best = !best
          ? judged
          : order === wanted
            ? better(state, best, judged)
            : judged.error < best.error
              ? judged
              : best;
    }
    // A design that misses the tolerance may be beaten by any lower order.
    losses = best !== before || !best || !tuner?.holds(best) ? 0 : losses + 1;
  }
  best = withLastResort(state, best, wanted);
  return best && best.design.order < wanted ? { ...best, design: paddedDesign(best.design, wanted, rate) } : best;
}

function atLeastOrder(state: State): Judged | undefined {
  const { choices, offers, tuner } = state;
  for (const order of integers(choices.lowest, Math.min(choices.highest, choices.certain))) {
    choices.progress?.(order);
    const judged = offers
      .all(order, tuner?.runs ?? [])
      .map((design) => tuner?.improved(design) ?? { design, error: design.error });
    if (judged.length > 0)
      return withLastResort(
        state,
        judged.reduce((a, b) => better(state, a, b)),
        order,
      );
  }
  return undefined;
}

function withLastResort(
  { choices, offers, tuner }: State,
  best: Judged | undefined,
  order: number,
): Judged | undefined {
  const bound = best?.error ?? Infinity;
  const designs = [...choices.families.values()].flatMap(
    (family) => family.lastResort?.(order, tuner?.runs ?? [], bound) ?? [],
  );
  const design = designs.find((each) => (!best || each.error < bound) && offers.isExact(each));
  return design ? { design, error: design.error } : best;
}

/** Of two forms that both meet the tolerance, the cheaper to simulate; otherwise the one with the smaller error. */
function better({ tuner, tolerance }: State, a: Judged, b: Judged): Judged {
  if (!tuner || a.error > tolerance || b.error > tolerance || a.design.form === b.design.form)
    return b.error <= a.error ? b : a;
  const [first, second] = [a, b].map(({ design }) => simulationWork(design.finished().model, tuner.runs));
  return second < first ? b : a;
}
