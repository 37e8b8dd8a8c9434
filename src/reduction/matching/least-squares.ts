import {
  beside,
  block,
  fromRows,
  type Matrix,
  multiply,
  norm,
  plus,
  rowsOf,
  transpose,
  zeros,
} from '../../numerics/dense/matrix';
import { cached, perObject } from '../../numerics/lazy';
import type { StateSpace } from '../../system/forms/polynomial';
import type { Response } from '../../system/linear/linearise';
import { type ComplexMatrix, dual, sideBySide, type Spectrum, typicalSignals, whitening } from './spectrum';

/** Directions of z with less than this share of their own are too poorly known to extrapolate along. */
const LEAST_INNOVATION = 1e-3;

/** The original's transfer matrix at the points of a spectrum. */
export interface Samples extends Spectrum {
  /** Absent where only moments are known. */
  readonly gains?: readonly ComplexMatrix[];
  /** The size of each output. */
  readonly outputSizes: Float64Array;
}

/** The same samples for the transposed system, whose inputs are the outputs. */
export function dualSamples(samples: Samples): Samples {
  return {
    ...samples,
    gains: samples.gains?.map(({ re, im }) => ({ re: transpose(re), im: transpose(im) })),
    inputSizes: samples.outputSizes.map((size) => 1 / size),
    outputSizes: samples.inputSizes.map((size) => 1 / size),
  };
}

/** The C and D that, with this A and B, come closest to the samples in least squares. */
export function fitOutputMap(space: StateSpace, samples: Samples, feedthrough: boolean): StateSpace {
  if (!samples.gains) return space;
  const [states, inputs, outputs] = [space.a.rows, space.d.cols, space.d.rows];
  const all = typicalSignals(space, samples);
  const signals = feedthrough ? all : block(all, 0, 0, states, all.cols);
  const start = feedthrough ? beside(space.c, space.d) : space.c;
  const whiten = whitening(signals);
  const missing = plus(sideBySide(samples.gains, samples.weights, samples.inputSizes), multiply(start, signals), -1);
  const fitted = plus(start, multiply(multiply(missing, transpose(multiply(whiten, signals))), whiten));
  return {
    ...space,
    c: block(fitted, 0, 0, outputs, states),
    d: feedthrough ? block(fitted, 0, states, outputs, inputs) : zeros(outputs, inputs),
  };
}

/** The B and D that do so with this C and A. */
export function fitInputMap(space: StateSpace, samples: Samples, feedthrough: boolean): StateSpace {
  return dual(fitOutputMap(dual(space), dualSamples(samples), feedthrough));
}

/** The worst output's relative L2 error over the samples; zero where there are none. */
export function linearError(space: StateSpace, samples: Samples): number {
  if (!samples.gains) return 0;
  const response: Matrix = multiply(beside(space.c, space.d), typicalSignals(space, samples));
  const errors = plus(sideBySide(samples.gains, samples.weights, samples.inputSizes), response, -1);
  return Math.max(...rowsOf(errors).map((row, i) => norm(row) / samples.outputSizes[i]));
}

/** For some entries of z, a row each: the vector of the original that goes with it. */
export function originalAlong(
  space: StateSpace,
  samples: Samples,
  responses: readonly Response[],
  side: 'states' | 'costates',
  [first, end]: [number, number],
): Matrix {
  const all = typicalSignals(space, samples);
  const signals = block(all, first, 0, end - first, all.cols);
  const whiten = whitening(signals, LEAST_INNOVATION);
  const original = cached(weightedResponses(responses), side, () => {
    const columns = responses.map((response) => ({
      re: transpose(fromRows(response[side].map(({ re }) => re))),
      im: transpose(fromRows(response[side].map(({ im }) => im))),
    }));
    return transpose(sideBySide(columns, samples.weights, samples.inputSizes));
  });
  return multiply(multiply(transpose(whiten), multiply(whiten, signals)), original);
}

const weightedResponses = perObject<readonly Response[], Map<string, Matrix>>(() => new Map());
