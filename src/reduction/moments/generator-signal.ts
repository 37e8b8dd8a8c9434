import { apply, type Matrix, norm, zeros } from '../../numerics/dense/matrix';
import { systemDynamics } from '../../system/runs/dynamics';
import { type Signal, simulate } from '../../system/runs/simulate';
import type { Generator } from './drive';
import { distinctFrequencies } from './modes';

/**
 * A nonlinear generator is integrated on a grid of this many points to its shortest period. Interpolation over a
 * stencil of them then errs by less than the runs do. The most take some megabytes for each state.
 */
const POINTS_PER_PERIOD = 96;
const MOST_POINTS = 400_000;
const STENCIL = 6;

/** v(t), written into `out`. */
export type Orbit = (t: number, out: Float64Array) => void;

/** The generator's non-zero frequencies, ascending. */
export function tonesOf({ modes }: Generator): number[] {
  return distinctFrequencies(modes.frequencies).filter((frequency) => frequency > 0);
}

/** The generator's path from v(0). Undefined if it escapes to infinity within the duration. */
export function orbitOf(generator: Generator, initial: Float64Array, duration: number): Orbit | undefined {
  const { system } = generator;
  const linearRate = system.rate.matrix.column.every((column) => column < system.states);
  return linearRate ? exactOrbit(generator, initial) : integratedOrbit(generator, initial, duration);
}

export function generatorSignal(
  generator: Generator,
  initial: Float64Array,
  duration: number,
  intervals: number,
): Signal | undefined {
  const orbit = orbitOf(generator, initial, duration);
  if (!orbit) return undefined;
  const dynamics = systemDynamics(generator.system);
  const [v, none] = [new Float64Array(initial.length), new Float64Array(0)];
  const at = (t: number, out: Float64Array): void => {
    orbit(t, v);
    dynamics.output(v, none, out);
  };
  return { duration, intervals, jumps: [], at };
}

/** v = P·exp(iΩt)·P⁻¹·v(0). */
function exactOrbit({ modes }: Generator, initial: Float64Array): Orbit {
  const size = initial.length;
  const [re, im] = [apply(modes.inverse.re, initial), apply(modes.inverse.im, initial)];
  const [onRe, onIm] = [modes.vectors.re.data, modes.vectors.im.data];
  return (t, out) => {
    for (let i = 0; i < size; i++) out[i] = 0;
    for (let j = 0; j < size; j++) {
      const frequency = modes.frequencies[j];
      if (frequency < 0) continue;
      const weight = frequency === 0 ? 1 : 2;
      const cosine = weight * Math.cos(frequency * t);
      const sine = weight * Math.sin(frequency * t);
      const x = re[j] * cosine - im[j] * sine;
      const y = re[j] * sine + im[j] * cosine;
      for (let i = 0; i < size; i++) out[i] += onRe[i * size + j] * x - onIm[i * size + j] * y;
    }
  };
}

function integratedOrbit(generator: Generator, initial: Float64Array, duration: number): Orbit | undefined {
  const periods = ((tonesOf(generator).at(-1) ?? 0) * duration) / (2 * Math.PI);
  const intervals = Math.min(MOST_POINTS, Math.ceil(POINTS_PER_PERIOD * (periods + 4)));
  const path: Matrix = zeros(intervals + 1, initial.length);
  const watch = (k: number, v: Float64Array): boolean => (path.data.set(v, k * v.length), norm(v) < Infinity);
  const { ending } = simulate(
    systemDynamics(generator.system),
    { duration, intervals, jumps: [], at: () => undefined },
    { tolerance: 1e-8, initial, watch },
  );
  if (ending !== 'finished') return undefined;
  return (t, out) => {
    const position = (t / duration) * intervals;
    const first = Math.max(0, Math.min(intervals + 1 - STENCIL, Math.floor(position) + 1 - STENCIL / 2));
    out.fill(0);
    for (let k = first; k < first + STENCIL; k++) {
      let weight = 1;
      for (let other = first; other < first + STENCIL; other++)
        if (other !== k) weight *= (position - other) / (k - other);
      for (let i = 0; i < out.length; i++) out[i] += weight * path.data[k * out.length + i];
    }
  };
}
