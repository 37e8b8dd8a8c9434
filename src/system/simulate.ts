import { type Ending, integrate } from '../numerics/integrate';
import { type Matrix, peak, zeros } from '../numerics/matrix';
import type { Dynamics } from './dynamics';
import { responseAt } from './linearise';

/** Steps allowed for each sample, on average, before a run is given up. */
const STEPS_PER_SAMPLE = 60;
/** No state's error is measured against less than this fraction of the largest state. */
const SMALLEST_SCALE = 1e-2;
/** A state this many times its expected size has blown up. */
const BLOW_UP = 1e9;

/** An input over a span of time from 0, with the grid on which responses to it are compared. */
export interface Signal {
  readonly duration: number;
  readonly intervals: number;
  readonly jumps: readonly number[];
  at(t: number, out: Float64Array): void;
}

export interface Run {
  readonly ending: Ending;
  /** One row for each sample reached. */
  readonly outputs: Matrix;
}

export interface RunOptions {
  readonly tolerance: number;
  /** The default is rest. */
  readonly initial?: Float64Array;
  /** Sees each sample, and returns false to stop. */
  readonly watch?: (k: number, x: Float64Array, u: Float64Array, y: Float64Array) => boolean;
}

export function simulate(dynamics: Dynamics, signal: Signal, { tolerance, initial, watch }: RunOptions): Run {
  const { a, d } = dynamics.linear;
  const inputAt = recentInputs(signal, d.cols);
  const scale = expectedStates(dynamics, signal, initial);
  const limit = BLOW_UP * peak(scale);
  const outputs = zeros(signal.intervals + 1, d.rows);
  const y = new Float64Array(d.rows);
  let reached = 0;
  let bounded = true;
  const ending = integrate(
    {
      mass: dynamics.mass,
      pencil: dynamics.linear.pencil,
      rate: (t, x, out) => dynamics.rate(x, inputAt(t), out),
      pencilAt: (t, x) => dynamics.pencilAt(x, inputAt(t)),
      initial: initial ?? new Float64Array(a.rows),
      scale,
    },
    { ...signal, tolerance, maxSteps: STEPS_PER_SAMPLE * (signal.intervals + signal.jumps.length) },
    (k, x) => {
      const u = inputAt(timeOf(signal, k));
      dynamics.output(x, u, y);
      bounded = peak(x) <= limit && peak(y) < Infinity;
      if (!bounded) return false;
      outputs.data.set(y, k * y.length);
      reached = k + 1;
      return watch?.(k, x, u, y) ?? true;
    },
  );
  return {
    ending: bounded ? ending : 'blew-up',
    outputs: { rows: reached, cols: d.rows, data: outputs.data.subarray(0, reached * d.rows) },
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
      for (let i = 0; i < out.length; i++) out[i] *= factor;
    },
  };
}

const knownPeaks = new WeakMap<Signal, Float64Array>();

/** The largest magnitude of each input, on the grid and just after each jump. */
export function inputPeaks(signal: Signal, inputs: number): Float64Array {
  const known = knownPeaks.get(signal);
  if (known) return known;
  const [peaks, u] = [new Float64Array(inputs), new Float64Array(inputs)];
  const include = (t: number): void => {
    signal.at(t, u);
    for (let j = 0; j < inputs; j++) peaks[j] = Math.max(peaks[j], Math.abs(u[j]));
  };
  for (let k = 0; k <= signal.intervals; k++) include(timeOf(signal, k));
  signal.jumps.forEach(include);
  knownPeaks.set(signal, peaks);
  return peaks;
}

/** Sizes for the error control before the states have any, from the linear response on a time scale of some samples. */
function expectedStates({ linear }: Dynamics, signal: Signal, initial?: Float64Array): Float64Array {
  const peaks = inputPeaks(signal, linear.d.cols);
  const sizes = initial?.map(Math.abs) ?? new Float64Array(linear.a.rows);
  const response = responseAt(linear, { re: signal.intervals / signal.duration / 10, im: 0 });
  response?.states.forEach(({ re }, j) => re.forEach((value, i) => (sizes[i] += Math.abs(value) * peaks[j])));
  const largest = peak(sizes) || peak(peaks) || 1;
  return sizes.map((size) => Math.max(size, SMALLEST_SCALE * largest));
}
