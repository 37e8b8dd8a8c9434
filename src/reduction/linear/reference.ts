import type { Complex } from '../../numerics/complex';
import { memoised, once } from '../../numerics/lazy';
import { type StateSpace, toSystem } from '../../system/forms/polynomial';
import { rightmostFirst } from '../../system/poles/stability';
import type { Run, Signal } from '../../system/runs/simulate';
import type { System } from '../../system/system';
import { type Comparison, errorOf, type ReferenceRun } from '../validation/comparison';
import { type FrequencyResponse, resonancesIn, withGains } from '../validation/frequency-response';
import type { Conditions } from '../validation/inputs';
import { type Original, wholeOriginal } from '../validation/original';
import { NO_LIMITS, OriginalRuns, type Snapshot } from '../validation/original-runs';
import { type Reference, referenceOf } from '../validation/reference';
import { asPolynomial, gainOf, magnitudes, polesOf, resolvingGrid } from './response';
import { exactRunner } from './runs';

/** Of the grid of frequencies: steps of half a resonance's half-width show its peak to 3 %. */
const COARSENESS = 0.5;

/** A linear model under some conditions. */
export interface LinearOriginal {
  readonly system: System;
  readonly conditions: Conditions;
  /** As far as they are known. */
  readonly poles: readonly Complex[];
  readonly sampled: () => FrequencyResponse;
}

/** A reference whose responses, in time and in frequency, are those of a modal model that stands in for the original. */
export function modalReference(space: StateSpace, own: LinearOriginal): Reference {
  const { conditions } = own;
  const present = polesOf(space);
  // A mode that grows ends the runs, even one that is too faint to show in the frequency response.
  const faint = own.poles.filter(({ re }) => re > 0 && present.every((pole) => pole.re < 0.99 * re));
  const poles = rightmostFirst([...present, ...faint]);
  const frequencyResponse = once((): FrequencyResponse => {
    const frequencies = [...resolvingGrid(conditions.band, poles, COARSENESS), ...resonancesIn(conditions.band, poles)];
    const gainAt = (frequency: number) => {
      const gain = gainOf(space, frequency);
      return magnitudes(gain).data.every(Number.isFinite) ? gain : undefined;
    };
    return withGains({ ...own.sampled(), frequencies }, gainAt, conditions);
  });
  const original = wholeOriginal(toSystem(asPolynomial(space, 1)));
  return {
    ...referenceOf(original, conditions, poles, { limits: NO_LIMITS }),
    frequencyResponse,
    runs: new ExactRuns(original, space),
    compare: (model, run) => exactComparison(model.space, run),
  };
}

const runners = new WeakMap<StateSpace, (signal: Signal) => Run>();

export function exactComparison(space: StateSpace, run: ReferenceRun): Comparison {
  const runner = runners.get(space) ?? exactRunner(space);
  runners.set(space, runner);
  const { outputs, ending } = runner(run.signal);
  return { run, outputs, error: ending === 'finished' ? errorOf(outputs, run) : Infinity };
}

class ExactRuns extends OriginalRuns {
  private readonly responseTo: (signal: Signal) => Run;

  constructor(original: Original, space: StateSpace) {
    super(original, NO_LIMITS);
    this.responseTo = memoised(exactRunner(space));
  }

  override response(signal: Signal): Run {
    return this.responseTo(signal);
  }

  override snapshots(): Snapshot[] {
    return [];
  }
}
