import { count, counted, figure, percent } from '../../language/wording';
import { peak } from '../../numerics/dense/matrix';
import { isSearched } from '../../reduction/validation/conditions';
import { heldEquilibrium } from '../../reduction/validation/equilibria';
import { usualSizes } from '../../reduction/validation/error-norms';
import { originalCurve, sweepOf } from '../../reduction/validation/forced-response';
import { edgeOfStability, pointsOf, restsAtZero } from '../../reduction/validation/points';
import type { Reference } from '../../reduction/validation/reference';
import { NUDGE } from '../../reduction/validation/reference-runs';
import { LEAST_LEVEL } from '../../reduction/validation/search/draw';
import { comparedRuns, type Validation } from '../../reduction/validation/trust';
import type { ReducedModel } from '../../system/forms/reduced-model';
import { Findings } from '../checks/findings';
import { parametersOfRequest } from '../checks/parametric';
import type { Prepared } from '../checks/prepare';
import type { Quality } from '../result';
import type { Subject } from '../shown-runs';

/** Where more than this share of the runs jump, the rest say too little for "good". */
const MANY_JUMPS = 1 / 4;

/** What the figures rest on, beyond the inputs: the measure, the params, the runs that were left out, and a stand-in. */
export function scopeNotes(
  { model }: Subject,
  reference: Reference,
  { measure, standIn, judge }: Quality,
  validation?: Validation,
): string[] {
  const [jumping, ...others] = validation?.worst.sensitive ?? [];
  const left = others.length > 0 ? `That run and ${counted(others.length, 'other')} like it are` : 'That run is';
  return [
    ...(measure === 'peak' && judge !== 'steady'
      ? ['Each error counts against the largest response of its output, so a small response may be less accurate.']
      : []),
    ...(validation && reference.conditions.parameters.length > 0 ? parameterNotes(model, reference, validation) : []),
    ...(jumping
      ? [
          `On "${jumping.run.name}" the original itself changes by more than the tolerance for ${percent(NUDGE)} less input, as at a jump. ${left} left out of the design and the verdict.`,
        ]
      : []),
    ...(validation && isSearched(reference.conditions) && sweepOf(reference, 1) && !originalCurve(reference, 1)?.isWhole
      ? [
          "The original's forced response could not be followed all the way, so a branch that no run from rest reaches may differ.",
        ]
      : []),
    ...(standIn
      ? [
          `The errors are estimates: a projection of order ${standIn.order} stood in for the original, and agrees with one of another order to ${percent(standIn.error)}. \`reference = full\` runs the original itself.`,
        ]
      : []),
  ];
}

function parameterNotes(model: ReducedModel, reference: Reference, validation: Validation): string[] {
  const { parameters } = reference.conditions;
  const ranges = parameters.map(({ name, low, high }) => `${figure(low, 4)} ≤ ${name} ≤ ${figure(high, 4)}`);
  const isCorner = (values: readonly number[]): boolean =>
    parameters.every(({ low, high }, k) => values[k] === low || values[k] === high);
  const tried = new Set(
    comparedRuns(validation).flatMap(({ parameters: values }) => (values && isCorner(values) ? [values.join()] : [])),
  );
  const corners =
    tried.size === 2 ** parameters.length
      ? 'corners included'
      : `with ${tried.size} of the ${count(2 ** parameters.length)} corners`;
  const [worst] = [...validation.comparisons, ...validation.worst.comparisons].sort((a, b) => b.error - a.error || 0);
  const values = parameters.map(
    ({ name, nominal }, k) => `${name} = ${figure(worst?.run.parameters?.[k] ?? nominal, 4)}`,
  );
  const notes = [`The trials cover ${ranges.join(' and ')}, ${corners}. The error is largest at ${values.join(', ')}.`];
  if (restsAtZero(reference)) return notes;
  const offset = percent(errorAtRest(model, reference));
  return [
    ...notes,
    `The params move the operating point, and the output at rest is right to ${offset} of its usual response. So inputs below ${percent(LEAST_LEVEL.moved)} of the ranges are not claimed.`,
  ];
}

/** Over the points of the params, beside each output's usual response. */
function errorAtRest(model: ReducedModel, reference: Reference): number {
  const errors = pointsOf(reference).map(({ held, offset, system }) => {
    const [x, y] = [system && heldEquilibrium(model.dynamics(), held), new Float64Array(offset.length)];
    if (x) model.dynamics().output(x, held, y);
    return x ? peak(y.map((value, i) => (value - offset[i]) / usualSizes(reference)[i].size)) : 0;
  });
  return Math.max(...errors);
}

/** Warns where the ranges of the params hold an instability of the original, and where it jumps on many inputs. */
export function warnOfOriginal(
  { request }: Prepared,
  reference: Reference,
  validation: Validation | undefined,
  findings: Findings,
): void {
  const edge = edgeOfStability(reference);
  if (edge) {
    const moved = parametersOfRequest(request).flatMap((parameter, k) =>
      edge.parameters[k] === parameter.nominal ? [] : [{ ...parameter, value: edge.parameters[k] }],
    );
    const where = moved
      .map(({ name, nominal, value }) => `${name} ${value > nominal ? '>' : '<'} ${figure(value)}`)
      .join(' with ');
    const what = edge.isLost ? 'has no equilibrium near its operating point' : 'is unstable at rest';
    const range =
      request.subject.kind === 'model'
        ? request.subject.parametric?.parameters.find(({ name }) => name === moved[0].name)?.range
        : undefined;
    findings.report(
      'warning',
      'unstable-model',
      range ?? request.name.range,
      `The original ${what} for ${where}. No reduced model can be trusted near that, so narrow the range.`,
    );
  }
  const jumping = validation?.worst.sensitive.length ?? 0;
  if (validation && jumping > MANY_JUMPS * comparedRuns(validation).length) {
    const message = `On ${counted(jumping, 'input')} the original itself changes by more than the tolerance for a tiny change of the input, so the error there is unknown. Narrow the ranges or the band.`;
    findings.report('warning', 'not-simulated', request.name.range, message);
  }
}
