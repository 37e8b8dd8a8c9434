import { type Matrix, peak, rowRange, scaleInPlace, zeros } from '../../numerics/dense/matrix';
import { zeroVector } from '../../numerics/dense/slab';
import { integrate } from '../../numerics/integrate/integrate';
import { type Effort, type Ending, noEffort } from '../../numerics/integrate/problem';
import { cached } from '../../numerics/lazy';
import { withScratch } from '../../numerics/simd/scratch';
import { compiledBytes, CompiledStages } from '../../numerics/simd/stages';
import { entryCount } from '../../numerics/sparse/sparse';
import { charge } from '../../numerics/work';
import { hasConstraints } from '../linear/constraints';
import { type Linear, linearPart } from '../linear/linearise';
import { evaluationWork, type System } from '../system';
import type { Dynamics } from './dynamics';
import { exactSteps } from './exact-steps';
import { ringingPart } from './ringing';
import { rateRounding, roundingNearRest, stateScales } from './scales';

/** Steps allowed for each sample, on average, before a run is given up. */
const STEPS_PER_SAMPLE = 60;
/** A state this many times the largest expected size has blown up. */
const BLOW_UP = 1e9;
/** States are expected to be as large as they get within this many samples. No round number, so that it is no pole. */
const SAMPLES_TO_RESPOND = Math.PI ** 2;
/** The operations for each state with which an iteration, or a step, combines its stages. */
const VECTOR_WORK = 60;
/** A run's start may take this share of all its operations. */
const HEAD_START = 0.05;
/** An input is smooth where its fourth difference is below this share of its peak. */
const SMOOTH = 1e-3;

/** An input over a span of time from 0, with the grid on which responses to it are compared. */
export interface Signal {
  readonly duration: number;
  readonly intervals: number;
  readonly jumps: readonly number[];
  /** So many of the last inputs do not change. */
  readonly constants?: number;
  readonly at: (t: number, out: Float64Array) => void;
}

export interface Run {
  readonly ending: Ending | 'too-costly';
  /** One row for each sample reached. */
  readonly outputs: Matrix;
  /** Absent where the model was not stepped. */
  readonly effort?: Effort;
}

export interface RunOptions {
  readonly tolerance: number;
  /**
   * For a run that is to be differenced: each sample gets a step of Radau's method, solved to this accuracy. Under a
   * loose tolerance the steps are then the same for all nearby runs, so the result is a smooth function of the start.
   */
  readonly accuracy?: number;
  /** The run is given up as soon as its operations head for more than this. */
  readonly mostWork?: number;
  /** The default is rest. */
  readonly initial?: Float64Array;
  /** Sees each sample, and returns false to stop. */
  readonly watch?: (k: number, x: Float64Array, u: Float64Array, y: Float64Array) => boolean;
}

export function simulate(dynamics: Dynamics, signal: Signal, options: RunOptions): Run {
  const compiled = dynamics.compiled?.();
  return withScratch(compiled ? compiledBytes(compiled) : Infinity, (scratch) =>
    runWith(dynamics, signal, options, (initial, scale) => {
      const stages = scratch && compiled && new CompiledStages(scratch, compiled, signal.at, initial, scale);
      return stages?.isSafe() ? stages : undefined;
    }),
  );
}

/** The floating-point operations of a run of so many steps, roughly. */
export function stepWork(system: System, steps: number): number {
  const { factorWork, solveWork: exact, roughSolveWork: solveWork = exact } = linearPart(system).pencil;
  return 30 * factorWork + steps * (20 * evaluationWork(system) + 12 * solveWork + 200 * system.states);
}

/** The operations that so much effort takes, for a model with this linear part and this cost of one evaluation. */
export function effortWork(
  { steps, iterations, jacobians, factors }: Effort,
  { a, pencil }: Linear,
  evaluation: number,
): number {
  const solve = pencil.roughSolveWork ?? pencil.solveWork;
  const ofJacobian = evaluation * Math.max(1, entryCount(a) / (2 * a.rows || 1));
  return (
    iterations * (3 * evaluation + 5 * solve + VECTOR_WORK * a.rows) +
    steps * (evaluation + solve + VECTOR_WORK * a.rows) +
    jacobians * ofJacobian +
    factors * 5 * pencil.factorWork
  );
}

/** Counts a run against the budget, and gives its operations. */
export function chargeRun({ linear, work }: Dynamics, effort: Effort | undefined): number {
  const taken = effort ? effortWork(effort, linear, work) : 0;
  charge(taken);
  return taken;
}

function runWith(
  dynamics: Dynamics,
  signal: Signal,
  { tolerance, accuracy, mostWork = Infinity, initial, watch }: RunOptions,
  compile: (initial: Float64Array, scale: Float64Array) => CompiledStages | undefined,
): Run {
  const { linear } = dynamics;
  const { a, d } = linear;
  const { duration, intervals, jumps } = signal;
  const spacing = duration / intervals;
  const inputAt = recentInputs(signal, d.cols);
  const { samples, peaks, isSmooth } = surveyOf(signal, d.cols);
  const sizes = stateScales(dynamics, peaks, SAMPLES_TO_RESPOND * spacing, initial);
  const limit = BLOW_UP * (peak(sizes) || peak(peaks) || 1);
  const sampled = new Float64Array(d.cols);
  const outputs = zeros(intervals + 1, d.rows);
  const y = new Float64Array(d.rows);
  const start = initial ?? new Float64Array(a.rows);
  const stages = compile(start, sizes);
  const exactStep = accuracy ? undefined : exactSteps(dynamics, inputAt, signal.constants ?? 0);
  const effort = noEffort();
  let reached = 0;
  let [bounded, isAffordable] = [true, true];
  const ending = integrate(
    {
      mass: dynamics.mass,
      isLinear: linear.system?.steps.length === 0,
      hasConstraints: hasConstraints(linear),
      pencil: linear.pencil,
      exactStep,
      ringing: accuracy || exactStep ? undefined : ringingPart(linear, spacing),
      rate: (t, x, out) => dynamics.rate(x, inputAt(t), out),
      pencilAt: (t, x) => dynamics.pencilAt(x, inputAt(t)),
      rounding: (t, x) => rateRounding(linear, x, inputAt(t)),
      initial: start,
      scale: sizes,
      stages,
      expectedRounding: roundingNearRest(linear, sizes, peaks),
    },
    {
      duration,
      intervals,
      jumps,
      isSmooth: accuracy ? undefined : isSmooth,
      tolerance,
      accuracy,
      maxSteps: STEPS_PER_SAMPLE * (intervals + jumps.length),
      effort,
    },
    (k, x, afterJump) => {
      for (let j = 0; j < sampled.length; j++) sampled[j] = samples[k * sampled.length + j];
      const u = afterJump === undefined ? sampled : inputAt(afterJump);
      (stages ?? dynamics).output(x, u, y);
      bounded = peak(x) <= limit && peak(y) < Infinity;
      if (!bounded) return false;
      for (let i = 0; i < y.length; i++) outputs.data[k * y.length + i] = y[i];
      reached = k + 1;
      isAffordable =
        mostWork === Infinity || effortWork(effort, linear, dynamics.work) <= mostWork * (HEAD_START + k / intervals);
      return isAffordable && (watch?.(k, x, u, y) ?? true);
    },
  );
  return {
    ending: !bounded ? 'blew-up' : isAffordable ? ending : 'too-costly',
    outputs: rowRange(outputs, 0, reached),
    effort,
  };
}

/** Each Newton iteration of a step asks for the input at the same three times. */
function recentInputs(signal: Signal, inputs: number): (t: number) => Float64Array {
  const times = new Float64Array(3).fill(NaN);
  const values = Array.from(times, () => new Float64Array(inputs));
  let oldest = 0;
  return (t) => {
    for (let k = 0; k < 3; k++) if (times[k] === t) return values[k];
    const u = values[oldest];
    times[oldest] = t;
    oldest = (oldest + 1) % 3;
    signal.at(t, u);
    return u;
  };
}

export function timeOf(signal: Signal, k: number): number {
  return (k * signal.duration) / signal.intervals;
}

export function scaledSignal(signal: Signal, factor: number): Signal {
  if (factor === 1) return signal;
  return {
    ...signal,
    at(t, out) {
      signal.at(t, out);
      scaleInPlace(out, factor);
    },
  };
}

/** An input on its grid. */
interface Survey {
  /** Sample after sample. */
  readonly samples: Float64Array;
  readonly peaks: Float64Array;
  readonly isSmooth: Uint8Array;
}

const surveys = new WeakMap<Signal, Survey>();

/** The largest magnitude of each input, on the grid and just after each jump. */
export function inputPeaks(signal: Signal, inputs: number): Float64Array {
  return surveyOf(signal, inputs).peaks;
}

function surveyOf(signal: Signal, inputs: number): Survey {
  return cached(surveys, signal, () => surveyed(signal, inputs));
}

function surveyed({ duration, intervals, jumps, at }: Signal, inputs: number): Survey {
  const [peaks, u] = [zeroVector(inputs), zeroVector(inputs)];
  const samples = zeroVector((intervals + 1) * inputs);
  for (let k = 0; k <= intervals + jumps.length; k++) {
    at(k <= intervals ? (k * duration) / intervals : jumps[k - intervals - 1], u);
    for (let j = 0; j < inputs; j++) {
      peaks[j] = Math.max(peaks[j], Math.abs(u[j]));
      if (k <= intervals) samples[k * inputs + j] = u[j];
    }
  }
  return { samples, peaks, isSmooth: smoothness(samples, peaks, intervals) };
}

function smoothness(samples: Float64Array, peaks: Float64Array, intervals: number): Uint8Array {
  const inputs = peaks.length;
  const isSmooth = new Uint8Array(intervals + 1).fill(1, 2, intervals - 1);
  for (let k = 2, p = 2 * inputs; k < intervals - 1; k++) {
    for (let j = 0; j < inputs; j++, p++) {
      const near = samples[p - inputs] + samples[p + inputs];
      const far = samples[p - 2 * inputs] + samples[p + 2 * inputs];
      if (!(Math.abs(far - 4 * near + 6 * samples[p]) <= SMOOTH * peaks[j])) isSmooth[k] = 0;
    }
  }
  return isSmooth;
}
