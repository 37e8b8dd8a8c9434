/** The frequency response of a modal model: one whose A has quasi-triangular blocks along its diagonal. */
import type { Complex } from '../../numerics/complex';
import { addScaled, at, type Matrix, multiply, tabulate } from '../../numerics/dense/matrix';
import { eigenvalueAt, shiftedSolve } from '../../numerics/dense/quasi-triangular';
import { integers } from '../../numerics/grids';
import { type Polynomial, type StateSpace, withStateSpace, zeroPolynomial } from '../../system/forms/polynomial';
import type { Band } from '../matching/settings';
import type { ComplexMatrix } from '../matching/spectrum';

/**
 * A grid of full coarseness has steps of at most this share of the frequency, over which a real pole's response bends
 * little.
 */
const LONGEST_STEP = 0.25;
/** The peak of a pole on the axis cannot be resolved, so the grid takes it for one of this damping. */
const UNDAMPED = 1e-2;

/** The size of each input and output. */
export interface Ports {
  readonly inputSizes: Float64Array;
  readonly outputSizes: Float64Array;
}

export function asPolynomial(space: StateSpace, degree: number): Polynomial {
  return withStateSpace(zeroPolynomial(space.a.rows, space.d.cols, space.d.rows, degree), space);
}

export function polesOf({ a }: Pick<StateSpace, 'a'>): Complex[] {
  return integers(0, a.rows - 1).map((k) => eigenvalueAt(a, k));
}

/** Room for a model's states, as it is asked for its gain at many frequencies. */
const workspaces = new WeakMap<Matrix, ComplexMatrix>();

export function gainOf({ a, b, c, d }: StateSpace, frequency: number): ComplexMatrix {
  const states = shiftedSolve(a, { re: 0, im: frequency }, b, workspaces.get(b));
  workspaces.set(b, states);
  const re = multiply(c, states.re);
  addScaled(re.data, 1, d.data);
  return { re, im: multiply(c, states.im) };
}

/** The size of each entry of a gain, or of its difference from another. */
export function magnitudes({ re, im }: ComplexMatrix, other?: ComplexMatrix): Matrix {
  return tabulate(re.rows, re.cols, (i, j) =>
    Math.sqrt(
      (at(re, i, j) - (other ? at(other.re, i, j) : 0)) ** 2 + (at(im, i, j) - (other ? at(other.im, i, j) : 0)) ** 2,
    ),
  );
}

/** Frequencies across a band, each step being at most `coarseness` times the distance to the nearest pole. */
export function resolvingGrid([low, high]: Band, poles: readonly Complex[], coarseness: number): number[] {
  const ringing = poles.filter(({ re, im }) => im > Math.abs(re));
  const grid: number[] = [];
  for (let frequency = low; frequency < high;) {
    let square = (LONGEST_STEP * frequency) ** 2;
    for (const { re, im } of ringing) square = Math.min(square, (re || UNDAMPED * im) ** 2 + (im - frequency) ** 2);
    grid.push(frequency);
    frequency += coarseness * Math.max(Math.sqrt(square), 1e-12 * frequency);
  }
  const undamped = ringing.filter(({ re }) => re === 0);
  return [...grid, high].filter((frequency) =>
    undamped.every(({ im }) => Math.abs(frequency / im - 1) > UNDAMPED / 20),
  );
}
