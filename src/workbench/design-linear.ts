import { once } from '../numerics/lazy';
import type { SearchResult } from '../reduction/design/climb';
import { linearFamily } from '../reduction/linear/family';
import { modalReference } from '../reduction/linear/reference';
import { linearSearch, type Orders } from '../reduction/linear/search';
import { modalStandIn } from '../reduction/linear/stand-in';
import type { ModelForm } from '../reduction/matching/settings';
import type { Specification } from '../reduction/matching/specification';
import { frequencyResponseOf } from '../reduction/validation/frequency-response';
import type { Reference } from '../reduction/validation/reference';
import { isLinearSystem } from '../system/system';
import type { Prepared } from './checks/prepare';
import { followsStates } from './checks/reference';

/** What the search found, with the reference that judged it. */
export interface Designed {
  readonly found: SearchResult;
  readonly spec: Specification;
  readonly reference?: Reference;
}

/**
 * The design of a linear original in the frequency domain. Undefined where that does not serve, or finds no match:
 * the general search then takes over.
 */
export function designedLinear(prepared: Prepared, form: ModelForm, orders: Orders): Designed | undefined {
  const { target, request } = prepared;
  const { settings } = request;
  const standing = standingIn(prepared);
  if (!standing) return undefined;
  const { standIn, reference } = standing;
  const spec = { target, settings, samples: reference.frequencyResponse().samples };
  const family = linearFamily(standIn, reference, spec);
  const found = linearSearch(family, reference, spec, form, orders);
  if (!found?.best) return undefined;
  if (settings.fullReference)
    return { found: { ...found, best: { ...found.best, worst: undefined } }, spec, reference: prepared.reference() };
  const linear = {
    order: standIn.space.a.rows,
    kept: standIn.kept.a.rows,
    error: standIn.error,
    hankel: family.hankel,
  };
  return { found, spec, reference: { ...reference, linear } };
}

/** The reference by which a reduction's responses were measured, if that is a linear stand-in. */
export function linearReference(prepared: Prepared): Reference | undefined {
  return prepared.request.settings.fullReference ? undefined : standingIn(prepared)?.reference;
}

function standingIn({ request: { subject, settings }, target, conditions, poles = [], shared }: Prepared) {
  const isLinear =
    subject.kind === 'model' &&
    isLinearSystem(subject.system) &&
    !subject.parametric &&
    !followsStates(subject, settings) &&
    isLinearSystem(target.drive.generator.system);
  if (!isLinear || settings.a || settings.poles || settings.assigned.size > 0) return undefined;
  const { system } = subject;
  return shared(`modal stand-in ${settings.tolerance}`, () => {
    const original = { system, conditions, poles, sampled: once(() => frequencyResponseOf(system, conditions, poles)) };
    const standIn = modalStandIn(original, settings.tolerance);
    return standIn && { standIn, reference: modalReference(standIn.space, original) };
  });
}
