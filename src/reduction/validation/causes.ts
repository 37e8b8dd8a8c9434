import { dot, fromRows, multiply, norm, peak, transpose } from '../../numerics/dense/matrix';
import { singularValues } from '../../numerics/dense/svd';
import { total } from '../../numerics/grids';
import type { ReducedModel } from '../../system/forms/reduced-model';
import { hasConstraints } from '../../system/linear/constraints';
import { IMPROPER, type Linear, linearPart, responseAt } from '../../system/linear/linearise';
import { fastestRate } from '../../system/poles/poles';
import { isLinearSystem } from '../../system/system';
import type { Band } from '../matching/settings';
import { type Comparison, errorOf, type ReferenceRun } from './comparison';
import { isSearched, rangesTaken } from './conditions';
import { errorNorms } from './error-norms';
import { frequencyError, withGains } from './frequency-response';
import { horizonOf } from './horizon';
import type { Conditions } from './inputs';
import { isUnstable, pointAt } from './points';
import type { Reference } from './reference';
import { ringingPoles } from './search/resonances';
import type { Validation } from './trust';

/**
 * Errors of up to this many tolerances, or of this share of the worst, may be mended by a design for them alone. That
 * is generous, as a remedy is tried before it is offered.
 */
const MENDABLE = { tolerances: 3, share: 0.1 };
/**
 * Two changes of the state lie in different places if the cosine of their magnitudes is below this: they then overlap
 * by less than half.
 */
const APART = 0.5;

/** The rate of the quickest loop bounds the poles only roughly, so the gain is taken this far beyond it. */
const BEYOND_POLES = 100;

export type Cause = 'impulse' | 'instability' | 'notch' | 'jumps' | 'one-sign' | 'front' | 'directions' | 'terms';

/** Why a model misses its tolerance, and the narrower claims under which its own errors are much smaller. */
export interface Diagnosis {
  readonly cause: Cause;
  readonly suitsPeak: boolean;
  readonly suitsSmooth: boolean;
  /** The sign of the inputs that it suits. */
  readonly side?: 1 | -1;
}

export function diagnosisOf(
  model: ReducedModel,
  reference: Reference,
  validation: Validation,
  tolerance: number,
): Diagnosis {
  const { conditions } = reference;
  const all = [...validation.comparisons, ...validation.worst.comparisons].sort((a, b) => b.error - a.error || 0);
  const linear = isSearched(conditions) ? validation.worst.frequency.error : 0;
  const mendable = Math.max(
    MENDABLE.tolerances * tolerance,
    MENDABLE.share * Math.min(1, Math.max(all[0]?.error ?? 0, linear)),
  );
  const worstOf = (list: readonly Comparison[]): number =>
    list.length > 0 ? Math.max(linear, list[0].error) : Infinity;

  const againstPeak = conditions.measure === 'relative' ? errorAgainstPeak(model, reference, all) : Infinity;
  const withoutJumps =
    conditions.judge === 'any' ? worstOf(all.filter(({ run }) => !jumps(run, conditions))) : Infinity;
  const sides = ([1, -1] as const).map((side) => ({
    side,
    error: worstOf(all.filter(({ run }) => keepsTo(side, run, conditions))),
  }));
  const [better] = sides.sort((a, b) => a.error - b.error || 0);
  const isTwoSided = isSearched(conditions) && conditions.ranges.every(([low, high]) => low < 0 && high > 0);
  const oneSided = isTwoSided && sides[1].error > tolerance ? better.error : Infinity;

  // A standing wave moves from state to state too, and few modes carry it.
  const rings = ringingPoles(reference.poles).length > 0;
  // Without runs, no jump was judged.
  const hasImpulses =
    conditions.judge === 'any' && all.length > 0 && isImproper(linearPart(reference.original.system), conditions.band);
  const evidence: [Cause, () => boolean][] = [
    ['impulse', () => hasImpulses],
    ['instability', () => all.length > 0 && isBeyondStability(reference, all[0].run)],
    ['jumps', () => withoutJumps <= tolerance],
    ['one-sign', () => oneSided <= tolerance],
    ['notch', () => againstPeak <= tolerance],
    ['front', () => !rings && all.some(({ run }) => run.probe?.shape === 'held' && travels(reference, run))],
    ['directions', () => linear > tolerance || missesStates(reference, all, model.space.a.rows, tolerance)],
  ];
  return {
    cause:
      evidence.find(([, holds]) => holds())?.[0] ??
      (isLinearSystem(reference.original.system) ? 'directions' : 'terms'),
    suitsPeak: againstPeak <= mendable,
    suitsSmooth: hasImpulses || withoutJumps <= mendable,
    side: oneSided <= mendable ? better.side : undefined,
  };
}

function errorAgainstPeak(model: ReducedModel, reference: Reference, comparisons: readonly Comparison[]): number {
  const response = reference.frequencyResponse();
  const againstPeak = withGains(response, (frequency) => response.at(frequency)?.gain, {
    ...reference.conditions,
    measure: 'peak',
  });
  const errors = comparisons.map(({ run, outputs, error }) =>
    error < Infinity
      ? errorOf(outputs, { ...run, norms: errorNorms(reference, run.trial, run.expected, 1, 'peak') })
      : error,
  );
  return Math.max(frequencyError(model.space, againstPeak).error, ...errors);
}

/** The file's own inputs stay in every claim, whatever they do. */
function jumps({ source, trial: { signal } }: ReferenceRun, { ranges }: Conditions): boolean {
  const start = new Float64Array(ranges.length);
  signal.at(0, start);
  return source !== 'file' && (signal.jumps.length > 0 || peak(start) > 0);
}

function keepsTo(side: number, { source, trial }: ReferenceRun, { ranges }: Conditions): boolean {
  return (
    source === 'file' || rangesTaken([trial], ranges.length).every(([low, high]) => (side > 0 ? low >= 0 : high <= 0))
  );
}

/** Whether the original is unstable at a run's params, fails on it, or has no equilibrium under an input that large. */
function isBeyondStability(reference: Reference, { parameters, isCut }: ReferenceRun): boolean {
  return (
    isCut ||
    horizonOf(reference, 1).cause !== undefined ||
    (parameters !== undefined && isUnstable(pointAt(reference, parameters)))
  );
}

/** Whether the change of the state keeps moving on to other states, as at a front. In a diffusion it only spreads. */
function travels({ runs }: Reference, { signal }: ReferenceRun): boolean {
  const snapshots = runs.snapshots(signal);
  const changes = snapshots.slice(1).map(({ x }, k) => x.map((value, i) => Math.abs(value - snapshots[k].x[i])));
  const largest = Math.max(...changes.map(norm));
  const marked = changes.filter((change) => norm(change) > largest / 10);
  const apart = marked.slice(2).filter((change, k) => dot(change, marked[k]) < APART * norm(change) * norm(marked[k]));
  return apart.length >= 3;
}

/** Whether the original's states on the worst runs lie outside any space of this dimension. */
function missesStates({ runs }: Reference, ranked: readonly Comparison[], order: number, tolerance: number): boolean {
  const states = ranked.slice(0, 4).flatMap(({ run }) => runs.snapshots(run.signal).map(({ x }) => x));
  if (states.length === 0) return false;
  const rows = fromRows(states);
  const squares = singularValues(multiply(rows, transpose(rows)));
  return total(Array.from(squares).slice(order)) > tolerance ** 2 * total(Array.from(squares));
}

/** Whether some gain still grows like the frequency far above the band and all poles, which takes a constraint. */
function isImproper(linear: Linear, [, top]: Band): boolean {
  if (!hasConstraints(linear)) return false;
  const rate = BEYOND_POLES * Math.max(top, fastestRate(linear));
  const [fast, faster] = [rate, 10 * rate].map((re) => responseAt(linear, { re, im: 0 })?.gain.re.data);
  return fast !== undefined && faster !== undefined && peak(faster) > IMPROPER * peak(fast);
}
