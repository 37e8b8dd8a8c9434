import { columnOf, type Matrix, norm, plus, scaleInPlace } from '../numerics/matrix';
import type { Dynamics } from '../system/dynamics';
import { type Run, type RunOptions, scaledSignal, type Signal, simulate } from '../system/simulate';
import { type Original, runOriginal, runWork } from './original';
import type { Trial } from './trials';

/** The integrator's tolerance for runs from rest. Their true error is below a millionth. */
export const TRIAL_TOLERANCE = 1e-4;
/** The operations that runs of the original may take for one model and generator: a few tens of seconds at the most. */
const RUN_BUDGET = 6e10;
const SNAPSHOTS_PER_RUN = 40;
/** The doubles that snapshots may hold. */
const SNAPSHOT_MEMORY = 2e7;
/** A probe's error counts against at least this share of the output's usual size: where the model hardly answers, it need not be right to the percent. */
const QUIET_OUTPUT = 3e-3;

/** The original's responses from rest, each computed once, for as long as the budget lasts. */
export class Reference {
  /** States along each run at full scale, weighted to length 1 in all. */
  readonly snapshots = new Map<Signal, Float64Array[]>();
  private readonly runs = new Map<Signal, Map<string, Run | undefined>>();
  private spent = 0;

  constructor(readonly original: Original) {}

  /** Undefined where the model is too large to run. */
  response(signal: Signal, scale = 1, variant: 'dynamics' | 'linearDynamics' = 'dynamics'): Run | undefined {
    const known = this.runs.get(signal) ?? new Map<string, Run | undefined>();
    this.runs.set(signal, known);
    const key = `${variant} ${scale}`;
    if (!known.has(key))
      known.set(key, this.fromRest(scaledSignal(signal, scale), variant, scale === 1 && variant === 'dynamics'));
    return known.get(key);
  }

  /** Runs the part near the inputs, or the whole model if that does not hold the response. */
  run(
    signal: Signal,
    variant: 'dynamics' | 'linearDynamics',
    optionsFor: (original: Original) => RunOptions,
  ): Run | undefined {
    for (let original: Original | undefined = this.original; original; original = original.whole) {
      const work = runWork(original, signal);
      if (this.spent + work > RUN_BUDGET) return undefined;
      this.spent += work;
      const run = runOriginal(original, original[variant](), signal, optionsFor(original));
      if (run) return run;
    }
    return undefined;
  }

  private fromRest(signal: Signal, variant: 'dynamics' | 'linearDynamics', record: boolean): Run | undefined {
    const taken: Float64Array[] = [];
    const every = Math.ceil(signal.intervals / SNAPSHOTS_PER_RUN);
    const hasRoom = (this.snapshots.size + 1) * SNAPSHOTS_PER_RUN * this.original.system.states <= SNAPSHOT_MEMORY;
    const snapshot: RunOptions['watch'] = (k, x) => ((k % every === 1 || k === 2) && taken.push(x.slice()), true);
    const run = this.run(signal, variant, (original) => ({
      tolerance: TRIAL_TOLERANCE,
      watch: record && hasRoom && original === this.original ? snapshot : undefined,
    }));
    const length = Math.hypot(...taken.map(norm));
    if (run?.ending === 'finished' && length > 0)
      this.snapshots.set(
        signal,
        taken.map((x) => scaleInPlace(x, 1 / length)),
      );
    return run;
  }
}

/** A trial with the original's response to it. */
export interface Benchmark extends Trial {
  readonly expected: Matrix;
  /** The L2 norm that each output's error is divided by. */
  readonly norms: readonly number[];
}

/** @param usual each output's root mean square on the inputs where it is largest */
export function benchmarkOf(trial: Trial, expected: Matrix, usual: readonly number[]): Benchmark {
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
export function compare(dynamics: Dynamics, { signal, expected, norms }: Benchmark, cutoff = Infinity): Comparison {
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
export function worstError(dynamics: Dynamics, benchmarks: readonly Benchmark[], cutoff = Infinity): number {
  let worst = 0;
  for (const benchmark of benchmarks) {
    worst = Math.max(worst, compare(dynamics, benchmark, cutoff).error);
    if (worst > cutoff || worst === Infinity) break;
  }
  return worst;
}

export function errorOf(outputs: Matrix, { expected, norms }: Benchmark): number {
  const difference = plus(outputs, expected, -1);
  return Math.max(...norms.map((size, i) => norm(columnOf(difference, i)) / size));
}
