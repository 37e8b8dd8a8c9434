import type { Candidate } from '../matching/match';
import type { Specification } from '../matching/specification';
import { EXACT_MATCH } from '../moments/target';
import type { Study } from '../validation/study';
import { isMatch } from './candidates';
import { Designer, type Scored } from './designer';

/** `order = auto` wants this share of the tolerance, as a margin for inputs that it has not tried. */
const MARGIN = 0.4;
/** The search gives up after this many orders that are linearly good enough and still bring no gain of this factor. */
const PATIENCE = 4;
const GAIN = 0.7;
/** An order whose linear part alone misses the tolerance by this factor is completed only now and then. */
const HOPELESS = 4;
const HOPELESS_STRIDE = 4;
/** From this order on, only even ones are tried while the tolerance is far off. */
const COARSE_ORDER = 14;
/** Tuning is tried on the way where the error misses the goal by no more than this factor, which it often gains. */
const WITHIN_REACH = 4;
/** With the linear part fixed by the user, tuning the rest is pointless if that part is this far off. */
const FAR_OFF = 0.1;

export interface Design {
  /** The chosen model; if nothing matched, the closest candidate. */
  readonly candidate?: Candidate;
  /** The best error at each order that was simulated. */
  readonly errors: ReadonlyMap<number, number>;
}

export interface Search {
  /** The orders that `minimal` and `auto` may choose from. */
  readonly lowest: number;
  readonly highest: number;
  /** The order below which a match needs a special model, and that at which the theory leaves no doubt of one. */
  readonly sufficient: number;
  readonly certain: number;
  /** The original's order, which `auto` takes only if nothing smaller will do. */
  readonly original: number;
  readonly progress?: (order: number) => void;
}

/** Chooses all that the settings leave open. */
export function design(spec: Specification, study: Study, search: Search): Design {
  const { order, b, c } = spec.settings;
  const range = typeof order === 'number' ? { ...search, lowest: order, highest: order, certain: order } : search;
  const designer = new Designer(spec, study, range.highest);
  if (order === 'auto' && study.model) return leastWithinTolerance(designer, spec, range);

  let loose: Scored | undefined;
  for (let n = range.lowest; n <= Math.min(range.highest, range.certain); n++) {
    range.progress?.(n);
    const found = designer.bestAt(n);
    loose ??= found;
    if (!found || (typeof order !== 'number' && !isMatch(found, spec, EXACT_MATCH))) continue;
    const isPointless =
      (b ?? c) !== undefined && (designer.linearErrorAt(n) > FAR_OFF || !isMatch(found, spec, EXACT_MATCH));
    // A minimal order leaves so little freedom that a polish gains most of what there is to gain.
    const goal = order === 'minimal' ? 1 : 0;
    return { candidate: isPointless ? found : designer.refined(found, goal), errors: new Map() };
  }
  return { candidate: loose ?? designer.failure, errors: new Map() };
}

function leastWithinTolerance(designer: Designer, spec: Specification, search: Search): Design {
  const { tolerance } = spec.settings;
  const goal = MARGIN * tolerance;
  const errors = new Map<number, number>();
  const refined = new Set<Scored>();
  const refine = (candidate: Scored): Scored => {
    const result = refined.has(candidate) ? candidate : designer.refined(candidate, goal);
    refined.add(result);
    if (designer.simulates) errors.set(result.model.states, result.error);
    return result;
  };
  let [best, loose]: (Scored | undefined)[] = [];
  for (let n = search.lowest, idle = 0, skipped = 0; n <= search.highest && idle < PATIENCE; n++) {
    if (n >= search.original && best && (best = refine(best)).error <= tolerance) break;
    if (n >= COARSE_ORDER && n % 2 === 1 && n < search.highest && best && best.error > WITHIN_REACH * tolerance)
      continue;
    search.progress?.(n);
    const linearError = designer.linearErrorAt(n);
    const isHopeless = linearError > HOPELESS * tolerance && best !== undefined;
    if (isHopeless && ++skipped % HOPELESS_STRIDE !== 0 && n < search.highest) continue;
    let found = designer.bestAt(n);
    if (!found) continue;
    if (!isMatch(found, spec, EXACT_MATCH)) {
      if (!loose || found.error < loose.error) loose = found;
      if (n >= search.sufficient && !isHopeless) idle++;
      continue;
    }
    if (designer.simulates) errors.set(n, found.error);
    // Where the linear part is ample, the error lies in the nonlinear terms, and those are what tuning mends best.
    const mayReach =
      found.error <= WITHIN_REACH * goal ||
      linearError <= goal / WITHIN_REACH ||
      (linearError <= tolerance && designer.promiseAt(n) <= goal);
    if (mayReach) found = refine(found);
    if (found.error <= goal) return { candidate: found, errors };
    const gained = !best || found.error < GAIN * best.error;
    idle = gained ? 0 : idle + (linearError <= goal || linearError === Infinity ? 1 : 0);
    // A higher order must earn its states.
    if (!best || gained || (found.error <= tolerance && best.error > tolerance)) best = found;
  }
  return { candidate: best ? refine(best) : (loose ?? designer.failure), errors };
}
