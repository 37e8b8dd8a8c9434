import { at, type Matrix, norm, rowsOf, tabulate, transpose, zeros } from '../../numerics/dense/matrix';
import { total } from '../../numerics/grids';
import type { Dynamics } from '../../system/runs/dynamics';
import type { Samples } from '../matching/least-squares';
import { compare, firstCounted, type ReferenceRun } from '../validation/comparison';

/**
 * The runs' errors are added up to this power: the worst counts most, and unlike their maximum the sum stays smooth.
 */
const NORM = 3;
/** So many samples of a run enter a fit. Each costs a pass back along the run, and their neighbours say little more. */
export const SAMPLES_PER_RUN = 30;

/** A reduced model's states and errors along a reference run. */
export interface Trajectory {
  readonly run: ReferenceRun;
  /** z = (x, u), a row for each sample. */
  readonly signals: Matrix;
  /** Expected minus actual output, over the run's norms. */
  readonly errors: Matrix;
}

/** Undefined if the model blows up on a run, or its error there passes the cutoff. */
export function trajectoriesOf(
  dynamics: Dynamics,
  runs: readonly ReferenceRun[],
  cutoff = Infinity,
): Trajectory[] | undefined {
  const { a, d } = dynamics.linear;
  const trajectories: Trajectory[] = [];
  for (const run of runs) {
    const { expected, norms } = run;
    const signals = zeros(expected.rows, a.rows + d.cols);
    const { outputs, error } = compare(dynamics, run, cutoff, (k, x, u) => {
      signals.data.set(x, k * signals.cols);
      signals.data.set(u, k * signals.cols + x.length);
    });
    if (!(error < cutoff)) return undefined;
    const first = firstCounted(run, outputs.rows);
    const errors = tabulate(outputs.rows, outputs.cols, (k, i) =>
      k < first ? 0 : (at(expected, k, i) - at(outputs, k, i)) / norms[i],
    );
    trajectories.push({ run, signals, errors });
  }
  return trajectories;
}

export function worstOutput({ errors }: Trajectory): number {
  return Math.max(...rowsOf(transpose(errors)).map(norm));
}

/** What tuning minimises: a sum of the errors that leans to the worst. */
export function meritOf(errors: readonly number[]): number {
  return total(errors.map((error) => error ** NORM)) ** (1 / NORM);
}

/** The weight on a run's squared error with which least squares steers towards that merit. */
export function importanceOf(trajectory: Trajectory, worst: number): number {
  return (worstOutput(trajectory) / worst) ** (NORM - 2);
}

/** The samples of a run that enter the fit, each with its weight: all at the start, where transients are. */
export function fittedSamples({ errors, run }: Trajectory, importance: number): Map<number, number> {
  const first = firstCounted(run, errors.rows);
  const stride = Math.max(1, (errors.rows - first) / SAMPLES_PER_RUN);
  const samples = new Map<number, number>();
  for (let k = first; k < errors.rows;) {
    // Uneven strides keep the samples of a periodic input from falling on the same phases.
    const step = Math.min(Math.ceil(stride * (0.5 + ((samples.size * Math.SQRT1_2) % 1))), 1 + Math.floor(k / 4));
    samples.set(k, step * importance);
    k += step;
  }
  return samples;
}

/** The factor that brings a run's quietest output to its usual size. States count by it, as errors are relative. */
export function weightOf({ norms, expected }: ReferenceRun, { outputSizes }: Samples): number {
  return Math.max(...norms.map((size, i) => (outputSizes[i] * Math.sqrt(expected.rows)) / size));
}
