import { modulus } from '../../numerics/complex';
import { DIFFERENCE, type Equations, type Evaluation } from '../../numerics/continuation';
import { ritzValues } from '../../numerics/dense/arnoldi';
import { addScaled, columnOf, type Matrix, norm, peak, rowRange } from '../../numerics/dense/matrix';
import { randomVector } from '../../numerics/random';
import type { Dynamics } from './dynamics';
import { chargeRun, type Signal, simulate } from './simulate';

const SAMPLES = 32;
/** The samples' own steps are accurate to a millionth on a smooth wave. The tolerance only adds steps where it has corners. */
const INTEGRATION = { tolerance: 1e-2, accuracy: 1e-6 };
/** A state that moves by less than this share of the largest counts as if it moved that far, since it may be mere rounding. */
const STILL = 1e-5;
/** A change of the frequency by this share counts as much as one of the outputs by their own size. */
const FREQUENCY_SIZE = 0.5;
/** Arnoldi's method takes so many periods for the largest Floquet multiplier, until that has settled to this share. */
const FLOQUET = { steps: [12, 18, 27], settled: 0.01 };

/** The inputs middle + swing·sin(ωt). */
export interface Forcing {
  readonly middle: readonly number[];
  readonly swing: readonly number[];
  /** The usual size of each output, by which the outputs' waveforms are weighed against each other. */
  readonly outputSizes: Float64Array;
}

/** One period from a state. The unknowns are that state and log ω, and the residual is how far the state has moved. Its image is the outputs' waveform. */
export interface Period extends Evaluation {
  readonly frequency: number;
  readonly state: Float64Array;
  /** One row for each sample, the period's end left out. */
  readonly outputs: Matrix;
}

/** The equations of shooting, whose solutions are the periodic states. */
export function shooting(dynamics: Dynamics, forcing: Forcing): Equations<Period> {
  return (z) => {
    const [state, frequency] = [z.slice(0, -1), Math.exp(z[z.length - 1])];
    const [sizes, residual] = [new Float64Array(z.length), new Float64Array(state.length)];
    const watch = (k: number, x: Float64Array): boolean => {
      for (let i = 0; i < x.length; i++) sizes[i] = Math.max(sizes[i], Math.abs(x[i]));
      if (k === SAMPLES) x.forEach((value, i) => (residual[i] = value - state[i]));
      return true;
    };
    const signal = toneOf(forcing, frequency, 1);
    const { ending, outputs, effort } = simulate(dynamics, signal, { ...INTEGRATION, initial: state, watch });
    chargeRun(dynamics, effort);
    if (ending !== 'finished') return undefined;
    const least = STILL * peak(sizes);
    const period = rowRange(outputs, 0, SAMPLES);
    const image = Float64Array.from([
      ...period.data.map((value, k) => value / forcing.outputSizes[k % period.cols]),
      z[state.length],
    ]);
    return {
      z,
      residual,
      sizes: sizes.map((size) => Math.max(size, least)).fill(FREQUENCY_SIZE, -1),
      image,
      imageSizes: image.map(() => norm(image.subarray(0, -1))).fill(FREQUENCY_SIZE, -1),
      frequency,
      state,
      outputs: period,
    };
  };
}

/** Inputs that the forcing does not name stay at zero. */
export function toneOf({ middle, swing }: Forcing, frequency: number, periods: number): Signal {
  return {
    duration: (2 * Math.PI * periods) / frequency,
    intervals: SAMPLES * periods,
    jumps: [],
    at(t, out) {
      const wave = Math.sin(frequency * t);
      for (let j = 0; j < out.length; j++) out[j] = j < swing.length ? middle[j] + swing[j] * wave : 0;
    },
  };
}

/** The largest modulus of a Floquet multiplier, which is above 1 for an unstable state. NaN if none was found. */
export function growthOf(equations: Equations<Period>, { z, state, residual, sizes }: Period): number {
  const monodromy = (x: Float64Array): Float64Array => {
    const step = DIFFERENCE / peak(x);
    const moved = equations(z.map((entry, i) => entry + step * (x[i] ?? 0) * sizes[i]))?.residual;
    return x.map((entry, i) => entry + ((moved?.[i] ?? NaN) - residual[i]) / (step * sizes[i]));
  };
  const own = state.map((value, i) => value / sizes[i]);
  const estimate = (seed: number): number => {
    // At a fold the motion's own mode decides, which a random start would lose among many others that decay slowly.
    const start = randomVector(state.length, seed);
    addScaled(start, norm(start) / (norm(own) || 1), own);
    for (const { latest, earlier } of ritzValues(start, monodromy, FLOQUET.steps)) {
      const [now, before] = [latest, earlier].map((values) => Math.max(...values.map(modulus)));
      if (Math.abs(now - before) <= FLOQUET.settled * now) return now;
    }
    return NaN;
  };
  // The noise of the differences may feign growth in a stiff model, but not from two starts.
  const first = estimate(1);
  return first > 1 ? Math.min(first, estimate(2)) : first;
}

/** The least and the greatest value of an output over the period, also between the samples. */
export function extremesOf({ outputs }: Period, output: number): [number, number] {
  const y = columnOf(outputs, output);
  const vertexAt = (k: number): number => {
    const [left, right] = [y[(k + SAMPLES - 1) % SAMPLES], y[(k + 1) % SAMPLES]];
    return y[k] - ((right - left) ** 2 / (8 * (left - 2 * y[k] + right)) || 0);
  };
  return [vertexAt(y.indexOf(Math.min(...y))), vertexAt(y.indexOf(Math.max(...y)))];
}

/** The angle by which an output's first harmonic leads sin(ωt), in radians. */
export function phaseOf({ outputs }: Period, output: number): number {
  const y = columnOf(outputs, output);
  const overlap = (wave: (angle: number) => number): number =>
    y.reduce((sum, value, k) => sum + value * wave((2 * Math.PI * k) / SAMPLES), 0);
  return Math.atan2(overlap(Math.cos), overlap(Math.sin));
}
