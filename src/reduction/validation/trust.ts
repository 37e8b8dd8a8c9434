import { total } from '../../numerics/grids';
import { type Matrix, scaled } from '../../numerics/matrix';
import type { Dynamics } from '../../system/dynamics';
import { scaledSignal, type Signal, simulate } from '../../system/simulate';
import { compare, errorOf } from './comparison';
import { RUN_WORK } from './reference';
import type { Study } from './study';
import { type Trial, TRIAL_TOLERANCE } from './trials';

/** The multiples of the inputs at which the tolerance is tested, above and below their own size. */
const LARGER = [2, 4];
const SMALLER = [1 / 2, 1 / 4];
const SMALLEST = 1 / 10;
/** The operations that the runs at one other amplitude may take together. */
const SWEEP_WORK = 6e9;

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
    const linear = withLinearised && benchmark ? linearisedResponse(study, trial, scale) : undefined;
    return {
      trial,
      signal,
      reduced: run.outputs,
      blowsUp: run.ending !== 'finished',
      original: benchmark?.expected,
      error,
      linearised: benchmark && linear && { outputs: linear, error: errorOf(linear, benchmark) },
    };
  });
}

/** Of a large model, only to the generator's input. */
function linearisedResponse({ model }: Study, { signal, source }: Trial, scale: number): Matrix | undefined {
  const mostWork = source === 'generator' ? SWEEP_WORK : RUN_WORK.detail;
  const run =
    model && model.reference.work(signal) <= mostWork ? model.reference.response(signal, 'linearised') : undefined;
  return run?.ending === 'finished' ? scaled(run.outputs, scale) : undefined;
}

/** The worst error from rest at each multiple of the inputs tried, and the largest up to which the tolerance held. */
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
  const work = total(compared.map(({ trial }) => study.model?.reference.work(trial.signal) ?? 0));
  if (isLinear || work > SWEEP_WORK) return { errors, scale: holds(1) ? 1 : undefined };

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
  if (!holds(1)) return { errors, scale: test(SMALLEST) ? (SMALLER.find(test) ?? SMALLEST) : undefined };
  const missed = LARGER.find((scale) => !test(scale));
  return { errors, scale: missed ? (test(0.75 * missed) ? 0.75 * missed : missed / 2) : LARGER.at(-1) };
}
