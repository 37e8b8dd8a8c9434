import type { Request } from '../language/compile/compile';
import { integers } from '../numerics/grids';
import { once } from '../numerics/lazy';
import { meter } from '../numerics/work';
import type { Choices, Standing } from '../reduction/design/climb';
import type { Family } from '../reduction/design/design';
import { polynomialFamily } from '../reduction/design/polynomial/family';
import { projectedFamily } from '../reduction/design/projected/family';
import { search } from '../reduction/design/search';
import { isPrescribed, methodsOf, type ModelForm, polynomialSetting } from '../reduction/matching/settings';
import { coveringFileInputs } from '../reduction/validation/conditions';
import { horizonOf } from '../reduction/validation/horizon';
import type { InputRange } from '../reduction/validation/inputs';
import { failsBeforeFileInputs } from '../reduction/validation/trust';
import { coefficientCount } from '../system/forms/polynomial';
import { isLinearSystem, type System, valuesRead } from '../system/system';
import { withoutHelpers } from '../system/without-helpers';
import { certainOrder, highestOrder, leastFloor, lowestOrder, plainSpecification } from './checks/orders';
import type { Prepared } from './checks/prepare';
import { type Designed, designedLinear } from './design-linear';
import type { Session } from './session';
import { designStage, stageText } from './wording/stages';

/** `order = auto` goes this far above the order that matches, and a polynomial no further than this many coefficients. */
const EXTRA_ORDERS = 60;
const AUTO_COEFFICIENTS = 60_000;

/** The operations that the search may take at `budget = 1`: about half a minute's worth. */
const BUDGET = 1e11;

/** How a design tells of its progress, and learns when to end. */
export interface Pace {
  readonly say: (stage: string) => void;
  /** The same with the share of the budget. */
  readonly sayOfSearch: (stage: string) => void;
  readonly isStopped: () => boolean;
  /** The share of the budget that is spent. */
  readonly share: () => number;
}

export function paceOf({ options, requests }: Session, { name, settings }: Request): Pace {
  // The original's first runs have limits of their own. The budget starts after them, and is at least what they took.
  const spent = meter();
  let before: number | undefined;
  const share = (): number =>
    before === undefined ? 0 : (spent() - before) / (settings.budget * Math.max(BUDGET, before));
  const say = (stage: string): void =>
    options.progress?.(stageText(stage, requests.length > 1 ? name.text : undefined));
  return {
    say,
    sayOfSearch(stage) {
      before ??= spent();
      say(`${stage}, ${Math.min(100, Math.floor(100 * share()))} % of the budget`);
    },
    isStopped: () => share() >= 1 || options.isStopped?.() === true,
    share,
  };
}

/** The forms that a reduction may take. */
export function formsOf({ options }: Session, { subject, settings }: Request): ModelForm[] {
  const form = settings.form ?? options.defaultForm ?? 'polynomial';
  if (subject.kind === 'moments' || polynomialSetting(settings)) return ['polynomial'];
  // The two forms of a linear model are the same.
  if (form === 'auto') return !isLinearSystem(subject.system) ? ['projected', 'polynomial'] : ['polynomial'];
  return [form];
}

/**
 * An output that holds the input makes an algebraic loop under a controller. So where the original's does not, a model
 * without feedthrough is taken if it meets the tolerance with at most one more state.
 */
export function designed(session: Session, prepared: Prepared, pace: Pace): Designed {
  const { request } = prepared;
  const { order, tolerance } = request.settings;
  const free = once(() => searched(session, prepared, pace));
  if (!avoidsFeedthrough(request)) return free();
  const strict = { ...prepared, request: { ...request, settings: { ...request.settings, feedthrough: false } } };
  if (order !== 'auto') {
    const without = searched(session, strict, pace);
    return holds(without, tolerance) ? without : free();
  }
  const best = free().found.best?.design;
  if (!best || !holds(free(), tolerance) || pace.isStopped()) return free();
  if (!hasFeedthrough(best.finished().model.system(), request.sizes.inputs)) return free();
  const without = searched(session, strict, pace, free());
  if (!holds(without, tolerance)) return free();
  return {
    ...without,
    found: { ...without.found, errors: new Map([...free().found.errors, ...without.found.errors]) },
  };
}

function avoidsFeedthrough({ subject, settings, sizes }: Request): boolean {
  if (!settings.avoidsFeedthrough || isPrescribed(settings)) return false;
  return subject.kind === 'model' && !hasFeedthrough(withoutHelpers(subject.system), sizes.inputs);
}

/** Whether the output reads one of the first inputs. The others are params. */
function hasFeedthrough(system: System, inputs: number): boolean {
  return valuesRead(system, system.output)
    .subarray(system.states, system.states + inputs)
    .includes(1);
}

function holds({ found }: Designed, tolerance: number): boolean {
  return (found.best?.error ?? Infinity) <= tolerance;
}

/** @param earlier a search whose order may be passed by one state at most, and whose runs are taken over */
function searched(
  session: Session,
  prepared: Prepared,
  { sayOfSearch: say, isStopped }: Pace,
  earlier?: Designed,
): Designed {
  const { request, target, conditions } = prepared;
  const reached = earlier?.found.best?.design.order;
  const { subject, settings, sizes } = request;
  const sufficient = leastFloor(session, prepared);
  const certain = certainOrder(prepared, sufficient);
  const original = subject.kind === 'model' ? subject.states.size : Infinity;
  const degree = subject.kind === 'model' && isLinearSystem(subject.system) ? 1 : settings.degree;
  const limited = (order: number): number =>
    typeof settings.order === 'number'
      ? settings.order
      : reached === undefined
        ? Math.min(highestOrder(prepared), Math.max(certain, Math.min(original, order)))
        : Math.max(Math.min(reached, order), Math.min(reached + 1, original - 1, order, highestOrder(prepared)));
  const affordable = integers(sufficient, sufficient + EXTRA_ORDERS).findLast(
    (order) => coefficientCount(order, sizes.inputs, sizes.outputs, degree) <= AUTO_COEFFICIENTS,
  );
  const highest = { polynomial: limited(affordable ?? 0), projected: limited(sufficient + EXTRA_ORDERS) };
  const forms = earlier?.found.best ? [earlier.found.best.design.form] : formsOf(session, request);
  const isFixed = settings.a ?? settings.poles ?? settings.assigned.size > 0;
  const floors = { I: lowestOrder(session, prepared, 'I'), II: lowestOrder(session, prepared, 'II') };
  const lowest = reached ?? Math.min(original, ...methodsOf(settings).map((method) => floors[method]));

  const progress = (order: number, best?: Standing): void =>
    say(designStage(order < sufficient ? undefined : order, best));

  const linear = designedLinear(prepared, forms[0], {
    lowest,
    highest: limited(Infinity),
    certain,
    original,
    isStopped,
    progress,
  });
  if (linear) return linear;
  if (earlier?.reference?.linear) return earlier;

  const within = (ranges: readonly InputRange[]): Designed => {
    const reference = prepared.reference(ranges);
    const spec = {
      target,
      settings,
      parameters: conditions.parameters.length,
      isUnstable: prepared.poles?.some(({ re }) => re >= 0),
      samples: reference?.frequencyResponse().samples ?? plainSpecification(prepared).samples,
    };
    const families = forms.map((form): [ModelForm, Family] => [
      form,
      form === 'projected' && reference
        ? projectedFamily(spec, reference)
        : polynomialFamily(spec, conditions, reference, { lowest: floors, highest: highest.polynomial }),
    ]);
    const choices: Choices = {
      families: new Map(families),
      lowest: isFixed && typeof settings.order === 'number' ? settings.order : lowest,
      highest: Math.max(...forms.map((form) => highest[form])),
      certain,
      original,
      rival: earlier?.found,
      isStopped,
      progress,
    };
    return { found: search(choices, reference, settings), spec, reference };
  };
  if (earlier?.reference) return within(earlier.reference.conditions.ranges);
  // Inputs of both signs are served where that can be done, even if the file has only one.
  const { ranges, oneSided, strongerSide } = conditions;
  const hasLimit = (sides: readonly InputRange[]): boolean => {
    const reference = prepared.reference(sides);
    return reference !== undefined && horizonOf(reference, 1).cause === 'runaway';
  };
  if (strongerSide && hasLimit(ranges) && !hasLimit(strongerSide)) return within(strongerSide);
  if (oneSided && failsBeforeFileInputs(prepared.reference(ranges)))
    return within(coveringFileInputs(conditions, oneSided));
  const both = within(ranges);
  const one =
    oneSided && both.reference && !holds(both, settings.tolerance) && !isStopped() ? within(oneSided) : undefined;
  return one && holds(one, settings.tolerance) ? one : both;
}
