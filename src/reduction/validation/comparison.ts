import { columnOf, type Matrix, norm, plus } from '../../numerics/matrix';
import type { Dynamics } from '../../system/dynamics';
import { type Run, type RunOptions, simulate } from '../../system/simulate';
import { type Trial, TRIAL_TOLERANCE } from './trials';

/**
 * A probe's error counts against at least this share of the output's usual size: where the model hardly answers, it
 * need not be right to the percent.
 */
const QUIET_OUTPUT = 3e-3;

/** A trial with the original's response to it. */
export interface ReferenceRun extends Trial {
  readonly expected: Matrix;
  /** The L2 norm that each output's error is divided by. */
  readonly norms: readonly number[];
}

/** @param usual each output's root mean square on the inputs where it is largest */
export function referenceRunOf(trial: Trial, expected: Matrix, usual: readonly number[]): ReferenceRun {
  const share = trial.source === 'probe' || trial.source === 'held-out' ? QUIET_OUTPUT : 1e-9;
  const largest = Math.max(...usual);
  const norms = usual.map(
    (size, i) => Math.max(norm(columnOf(expected, i)), share * Math.sqrt(expected.rows) * (size || largest)) || 1,
  );
  return { ...trial, expected, norms };
}

export function rootMeanSquares(outputs: Matrix): number[] {
  return Array.from({ length: outputs.cols }, (_, i) => norm(columnOf(outputs, i)) / Math.sqrt(outputs.rows));
}

export interface Comparison {
  readonly run: Run;
  /** The worst output's relative L2 error; Infinity if the run blew up, and at least the cutoff if that ended it. */
  readonly error: number;
}

/** Runs a model on a benchmark's input, and stops as soon as its error is sure to pass the cutoff. */
export function compare(dynamics: Dynamics, { signal, expected, norms }: ReferenceRun, cutoff = Infinity): Comparison {
  const squares = new Float64Array(norms.length);
  let worst = 0;
  const watch: RunOptions['watch'] = (k, _x, _u, y) => {
    for (let i = 0; i < y.length; i++)
      worst = Math.max(worst, (squares[i] += ((y[i] - expected.data[k * y.length + i]) / norms[i]) ** 2));
    return worst <= cutoff * cutoff;
  };
  const run = simulate(dynamics, signal, { tolerance: TRIAL_TOLERANCE, watch });
  return { run, error: run.ending === 'finished' || run.ending === 'stopped' ? Math.sqrt(worst) : Infinity };
}

/** The worst error over some benchmarks; once it is sure to pass the cutoff, some figure above that. */
export function worstError(dynamics: Dynamics, benchmarks: readonly ReferenceRun[], cutoff = Infinity): number {
  let worst = 0;
  for (const benchmark of benchmarks) {
    worst = Math.max(worst, compare(dynamics, benchmark, cutoff).error);
    if (worst > cutoff || worst === Infinity) break;
  }
  return worst;
}

export function errorOf(outputs: Matrix, { expected, norms }: ReferenceRun): number {
  const difference = plus(outputs, expected, -1);
  return Math.max(...norms.map((size, i) => norm(columnOf(difference, i)) / size));
}
