import type { Matrix } from '../numerics/matrix';
import type { Dynamics } from '../system/dynamics';
import { scaledSignal, type Signal, simulate } from '../system/simulate';
import { compare, errorOf, TRIAL_TOLERANCE } from './reference';
import type { Study } from './study';
import { type Trial } from './trials';

/** The multiples of the inputs at which the tolerance is tested, above and below their own size. */
const LARGER = [1.5, 2, 3, 4];
const SMALLER = [1 / 2, 1 / 4, 1 / 10];

/** A reduced model beside the original on one input, from rest. */
export interface Outcome {
  readonly trial: Trial;
  readonly signal: Signal;
  /** As far as it got. */
  readonly reduced: Matrix;
  readonly blowsUp: boolean;
  /** Absent where the original was not run, or did not stay bounded. */
  readonly original?: Matrix;
  readonly error?: number;
  readonly linearised?: { readonly outputs: Matrix; readonly error: number };
}

export function outcomesOf(dynamics: Dynamics, study: Study, scale: number, withLinearised: boolean): Outcome[] {
  const benchmarks = study.trials().map((trial) => ({ trial, benchmark: study.model?.benchmark(trial, scale) }));
  return benchmarks.map(({ trial, benchmark }) => {
    const signal = scaledSignal(trial.signal, scale);
    const { run, error } = benchmark
      ? compare(dynamics, benchmark)
      : { run: simulate(dynamics, signal, { tolerance: TRIAL_TOLERANCE }), error: undefined };
    const linear =
      withLinearised && benchmark ? study.model?.reference.response(trial.signal, scale, 'linearDynamics') : undefined;
    return {
      trial,
      signal,
      reduced: run.outputs,
      blowsUp: run.ending !== 'finished',
      original: benchmark?.expected,
      error,
      linearised:
        benchmark && linear?.ending === 'finished'
          ? { outputs: linear.outputs, error: errorOf(linear.outputs, benchmark) }
          : undefined,
    };
  });
}

/** The worst error from rest at each multiple of the inputs that was tried, and the largest up to which the tolerance held. */
export interface Trust {
  readonly errors: ReadonlyMap<number, number>;
  readonly scale?: number;
}

/** Goes up from the inputs' own size while the tolerance holds, or else down until it does. */
export function trustOf(
  dynamics: Dynamics,
  study: Study,
  outcomes: readonly Outcome[],
  tolerance: number,
  isLinear: boolean,
): Trust {
  const compared = outcomes.filter((outcome) => outcome.error !== undefined);
  if (compared.length === 0) return { errors: new Map() };
  const errors = new Map([[1, Math.max(...compared.map(({ error = 0 }) => error))]]);
  const holds = (scale: number): boolean => (errors.get(scale) ?? Infinity) <= tolerance;
  if (isLinear) return { errors, scale: holds(1) ? 1 : undefined };

  const hardestFirst = compared.toSorted((a, b) => (b.error ?? 0) - (a.error ?? 0) || 0);
  const test = (scale: number): boolean => {
    let worst = 0;
    for (const { trial } of hardestFirst) {
      const benchmark = study.model?.benchmark(trial, scale);
      if (!benchmark) return false;
      worst = Math.max(worst, compare(dynamics, benchmark).error);
      if (worst > tolerance) break;
    }
    errors.set(scale, worst);
    return holds(scale);
  };
  if (!holds(1)) return { errors, scale: SMALLER.find(test) };
  const firstMiss = LARGER.findIndex((scale) => !test(scale));
  return { errors, scale: [1, ...LARGER].at(firstMiss) };
}
