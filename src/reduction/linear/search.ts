import { integers } from '../../numerics/grids';
import { memoised, once } from '../../numerics/lazy';
import { toSystem } from '../../system/forms/polynomial';
import { systemModel } from '../../system/forms/reduced-model';
import { type Choices, GAIN, type SearchResult } from '../design/climb';
import { type Design, paddedDesign } from '../design/design';
import type { Judged } from '../design/tuner';
import { verify } from '../matching/match';
import type { ModelForm } from '../matching/settings';
import type { Specification } from '../matching/specification';
import type { Reference } from '../validation/reference';
import { bandErrors } from './errors';
import type { LinearFamily, Offer } from './family';
import { asPolynomial } from './response';
import { linearWorstInputs } from './worst-input';

/**
 * Orders are tried in strides of the first share, so that few are needed. The last stride is halved until it is within
 * the second, as a user does not feel less.
 */
const STRIDE = 0.5;
const RESOLUTION = 0.05;
/**
 * The match should leave the peak error within this factor of balanced truncation's with so many states fewer. Where an
 * order pays more for it, `auto` looks at a few further ones.
 */
const MATCH_PRICE = { factor: 1.5, states: 2, orders: 4 };
/** The operations that the orders below a fixed one may take: under a second, as they seldom win. */
const LOWER_WORK = 2e9;

export type Orders = Omit<Choices, 'families'>;

/**
 * Chooses among a family's models: for `auto` one of low order that nothing breaks, for a fixed order the best of that
 * order or a lower one, and for `minimal` the first that matches. Undefined if none of them matches.
 */
export function linearSearch(
  family: LinearFamily,
  reference: Reference,
  spec: Specification,
  form: ModelForm,
  orders: Orders,
): SearchResult | undefined {
  const { tolerance, order: wanted } = spec.settings;
  const lowest = Math.max(orders.lowest, family.orders[0]);
  const highest = Math.min(orders.highest, Math.max(family.orders[1], orders.certain, lowest));
  const errors = new Map<number, number>();
  const offersAt = (order: number): Offer[] => {
    const [best] = [...errors].sort(([, a], [, b]) => a - b || 0);
    orders.progress?.(order, best && { order: best[0], error: best[1] });
    return family.offers(order);
  };
  /** The first offer within `enough`, or else the best. None, if all are above `bound`. */
  const bestOf = (offers: readonly Offer[], bound: number, enough = 0): Judged | undefined => {
    let best: Judged | undefined;
    const reached = new Map<number, number>();
    for (const offer of offers) {
      const { worst, error } = linearWorstInputs(offer.space, offer.frequency, reference, best?.error ?? bound);
      const order = offer.space.a.rows;
      reached.set(order, Math.min(error, reached.get(order) ?? Infinity));
      if (best ? error < best.error : error <= bound)
        best = { design: designOf(offer, error, spec, form), error, worst };
      if (error <= enough) break;
    }
    reached.forEach((error, order) => errors.set(order, error));
    return best;
  };
  const result = (best?: Judged): SearchResult | undefined => best && { best, errors, runs: [] };

  if (wanted === 'minimal') {
    const order = integers(lowest, highest).find((each) => offersAt(each).length > 0);
    return order === undefined ? undefined : result(bestOf(family.offers(order), Infinity));
  }

  if (wanted !== 'auto') {
    const offers: Offer[] = [];
    for (
      let order = highest, work = 0;
      order >= Math.max(family.orders[0], Math.min(lowest, wanted)) && work <= LOWER_WORK;
      work += family.work(order--)
    )
      offers.push(...offersAt(order));
    const best = bestOf(
      offers.sort((p, q) => p.frequency.error - q.frequency.error || 0),
      Infinity,
    );
    if (!best || best.design.order === wanted) return result(best);
    return result({ ...best, design: paddedDesign(best.design, wanted, reference.conditions.band[1]) });
  }

  const isOver = (): boolean => errors.size > 0 && orders.isStopped();
  const settles = (order: number): boolean => {
    const error = Math.min(...offersAt(order).map(({ frequency }) => frequency.error));
    if (error < Infinity) errors.set(order, error);
    return error <= tolerance;
  };
  const holding = memoised((order: number) => bestOf(offersAt(order), tolerance, tolerance));
  const keepsUp = (order: number): Judged | undefined => {
    const rival = family.truncation(order - MATCH_PRICE.states);
    const bound = rival ? MATCH_PRICE.factor * bandErrors(rival, reference).peak : Infinity;
    const isClose = ({ space, frequency }: Offer): boolean =>
      frequency.error <= tolerance && bandErrors(space, reference).peak <= bound;
    const offers = offersAt(order).filter(isClose);
    return offers.some(({ space }) => space === holding(order)?.design.space)
      ? holding(order)
      : bestOf(offers, tolerance, tolerance);
  };
  // The frequency response is quick to judge, so it rules out the low orders.
  const settled = leastOrder(lowest, highest, settles, isOver);
  const least = settled === undefined ? undefined : leastOrder(settled, highest, (order) => !!holding(order), isOver);
  if (least !== undefined) {
    const last = Math.max(least, Math.min(least + MATCH_PRICE.orders, highest, orders.original - 1));
    for (const order of integers(least, last)) {
      const found = keepsUp(order);
      if (found) return result(found);
    }
    return result(holding(least));
  }
  const tried = [...errors.keys()];
  const closest = bestOf(tried.toReversed().flatMap(family.offers), Infinity);
  const bound = (closest?.error ?? 0) / GAIN;
  return result(bestOf(tried.flatMap(family.offers), bound, bound));
}

/** The lowest order that passes a test, as far as strides and bisection tell before the search is stopped. */
function leastOrder(
  lowest: number,
  highest: number,
  passes: (order: number) => boolean,
  isOver: () => boolean,
): number | undefined {
  let [failed, passed] = [lowest - 1, lowest];
  for (
    ;
    passed <= highest && !passes(passed);
    passed = Math.min(highest, passed + 1 + Math.floor(STRIDE * (passed - lowest)))
  )
    if ((failed = passed) === highest || isOver()) return undefined;
  while (passed - failed > Math.max(1, RESOLUTION * failed) && !isOver()) {
    const middle = Math.floor((failed + passed) / 2);
    [failed, passed] = passes(middle) ? [failed, middle] : [middle, passed];
  }
  return passed <= highest ? passed : undefined;
}

function designOf({ space, method }: Offer, error: number, spec: Specification, form: ModelForm): Design {
  const finished = once(() => {
    const polynomial = asPolynomial(space, spec.settings.degree);
    // A modal model is sparse, which the general form makes use of.
    return { model: systemModel(toSystem(polynomial)), polynomial };
  });
  return {
    form,
    method,
    order: space.a.rows,
    error,
    space,
    mismatch: once(() => verify(finished().model.system(), spec).worst),
    finished,
    tuning: () => [],
    tuningWork: () => Infinity,
  };
}
