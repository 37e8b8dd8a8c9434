/**
 * Makes an admittance Y(s) = C(sI − A)⁻¹B + D positive real, by the least change of C and D. Wherever Y + Yᴴ has a
 * negative eigenvalue, its eigenvector gives a linear constraint on them; the search is repeated until none is left.
 */
import type { Complex } from '../../numerics/complex';
import { choleskySolver } from '../../numerics/dense/cholesky';
import { shiftedDivide } from '../../numerics/dense/inverse';
import {
  addOuter,
  addScaled,
  apply,
  beside,
  block,
  copy,
  dot,
  fromRows,
  identity,
  type Matrix,
  multiply,
  norm,
  plus,
  rowOf,
  rowsOf,
  scaled,
  stack,
  tabulate,
  transpose,
  zeros,
} from '../../numerics/dense/matrix';
import { svd } from '../../numerics/dense/svd';
import { sparseNonnegativeFit } from '../../numerics/fit/nonnegative';
import { memoised } from '../../numerics/lazy';
import type { Band } from '../../reduction/matching/settings';
import type { StateSpace } from '../../system/forms/polynomial';

type Parts = { readonly re: Matrix; readonly im: Matrix };

/** The least eigenvalue of the Hermitian part of Y at a frequency, with its vector's real and imaginary parts in a row. */
interface Dip {
  readonly frequency: number;
  readonly value: number;
  readonly vector: Float64Array;
}

/** Y changes on the scale of the distance to its nearest pole. The frequencies are this share of that apart. */
const SPACING = 0.1;
/** They reach this factor beyond the poles and the band. */
const REACH = 1e4;
const REFINEMENTS = 24;
const ROUNDS = 60;
/** A constraint asks for this share more than its dip lacks, which ends the rounds soon. */
const OVERSHOOT = 0.2;
/** With Y scaled to 1 in the band, a dip this shallow is filled by a conductance at every port. */
const SHALLOW = 1e-11;
/** A change counts against Y, or this share of its size in the band. */
const LEAST_SIZE = 1e-3;
/** The weight of the static response, and the least of a frequency above the band. */
const WEIGHT = { static: 1e3, above: 0.03 };
const RIDGE = 1e-12;

/**
 * @param space stable, and scaled so that each port's admittance is about 1 in the band
 * @returns the passive model, and the largest change in the band
 */
export function madePassive(
  space: StateSpace,
  poles: readonly Complex[],
  band: Band,
): { space: StateSpace; change: number } {
  const { a, b } = space;
  const ports = b.cols;
  // Y = [C D]·Z.
  const zAt = memoised((frequency: number): Parts => {
    const none = zeros(a.rows, ports);
    const x = frequency < Infinity ? shiftedDivide(a, { re: 0, im: frequency }, b) : { re: none, im: none };
    return { re: stack(x.re, identity(ports)), im: stack(x.im, zeros(ports, ports)) };
  });
  const grid = gridOf(poles, band);
  const given = beside(space.c, space.d);
  const solve = choleskySolver(metricOf(given, grid, zAt, band), RIDGE);

  const cuts: { normal: Float64Array; direction: Float64Array; lack: number }[] = [];
  let best = { outputs: given, depth: Infinity };
  for (let round = 0, outputs = given; round < ROUNDS && best.depth > SHALLOW; round++) {
    const dips = dipsOf(grid, (frequency) => dipAt(outputs, zAt(frequency), frequency));
    const depth = Math.max(0, ...dips.map(({ value }) => -value));
    if (depth < best.depth) best = { outputs, depth };
    for (const dip of dips.filter(({ value }) => value < -SHALLOW)) {
      const normal = normalOf(dip, zAt(dip.frequency));
      const direction = fromRows(rowsOf(normal).map(solve)).data;
      cuts.push({ normal: normal.data, direction, lack: -OVERSHOOT * dip.value - dot(normal.data, given.data) });
    }
    // The dual of the least change that meets all constraints.
    const dual = {
      overlaps: Float64Array.from(cuts, ({ lack }) => lack),
      squares: Float64Array.from(cuts, ({ normal, direction }) => dot(normal, direction)),
      gram: (j: number) => Float64Array.from(cuts, ({ normal }) => dot(normal, cuts[j].direction)),
      square: Infinity,
    };
    outputs = copy(given);
    for (const [j, weight] of sparseNonnegativeFit(dual, 0, given.data.length))
      addScaled(outputs.data, weight, cuts[j].direction);
  }

  const c = block(best.outputs, 0, 0, ports, a.rows);
  const d = plus(block(best.outputs, 0, a.rows, ports, ports), identity(ports), (1 + OVERSHOOT) * best.depth + SHALLOW);
  const moved = plus(beside(c, d), given, -1);
  const changes = grid.filter((frequency) => frequency <= band[1]).map((frequency) => sizeOf(moved, zAt(frequency)));
  return { space: { a, b, c, d }, change: changes.reduce((most, change) => Math.max(most, change), 0) };
}

/** The least eigenvalue of a symmetric matrix, and its vector. */
export function leastEigenpair(symmetric: Matrix): { value: number; vector: Float64Array } {
  const flipped = plus(scaled(identity(symmetric.rows), norm(symmetric.data)), symmetric, -1);
  const vector = rowOf(svd(flipped).left, 0);
  return { value: dot(vector, apply(symmetric, vector)), vector };
}

function gridOf(poles: readonly Complex[], band: Band): number[] {
  const rates = [...band, ...poles.map(({ re, im }) => Math.hypot(re, im))];
  const [lowest, highest] = [Math.min(...rates) / REACH, Math.max(...rates) * REACH];
  const grid = [0];
  for (let frequency = lowest; frequency < highest;) {
    grid.push(frequency);
    frequency +=
      SPACING * poles.reduce((nearest, { re, im }) => Math.min(nearest, Math.hypot(re, im - frequency)), 3 * frequency);
  }
  return [...grid, Infinity];
}

function sizeOf(outputs: Matrix, { re, im }: Parts): number {
  return Math.hypot(norm(multiply(outputs, re).data), norm(multiply(outputs, im).data));
}

/** The quadratic form that measures a change of one row of [C D] by what it does to Y. */
function metricOf(given: Matrix, grid: readonly number[], zAt: (frequency: number) => Parts, band: Band): Matrix {
  const metric = zeros(given.cols, given.cols);
  for (const frequency of grid) {
    const z = zAt(frequency);
    const emphasis = frequency === 0 ? WEIGHT.static : Math.min(1, Math.max(WEIGHT.above, band[1] / frequency));
    const weight = emphasis / Math.max(sizeOf(given, z), LEAST_SIZE);
    for (const column of rowsOf(transpose(beside(z.re, z.im)))) addOuter(metric, weight ** 2, column, column);
  }
  return metric;
}

function dipAt(outputs: Matrix, z: Parts, frequency: number): Dip {
  const admittance = { re: multiply(outputs, z.re), im: multiply(outputs, z.im) };
  return { frequency, ...leastEigenpair(symmetricPart(realForm(admittance))) };
}

export function symmetricPart(a: Matrix): Matrix {
  return scaled(plus(a, transpose(a)), 0.5);
}

/** The real matrix that acts alike on a vector's real parts followed by its imaginary parts. */
function realForm({ re, im }: Parts): Matrix {
  return stack(beside(re, scaled(im, -1)), beside(im, re));
}

/** The local minima over the frequencies, each followed down between its neighbours if it could go below 0. */
function dipsOf(grid: readonly number[], dipAt: (frequency: number) => Dip): Dip[] {
  const samples = grid.map(dipAt);
  return samples.flatMap((sample, k) => {
    let [left, middle, right] = [samples[k - 1] ?? sample, sample, samples[k + 1] ?? sample];
    if (sample.value > Math.min(left.value, right.value)) return [];
    for (let step = 0; step < REFINEMENTS && right.frequency < Infinity; step++) {
      const rise = Math.max(left.value, right.value) - middle.value;
      if (rise < Math.max(middle.value, -0.01 * middle.value, 0.1 * SHALLOW)) break;
      const goesLeft = middle.frequency - left.frequency > right.frequency - middle.frequency;
      const next = dipAt((middle.frequency + (goesLeft ? left : right).frequency) / 2);
      if (next.value < middle.value) [left, middle, right] = goesLeft ? [left, next, middle] : [middle, next, right];
      else [left, right] = goesLeft ? [next, right] : [left, next];
    }
    return middle.value < 0 ? [middle] : [];
  });
}

/** The gradient of Re vᴴYv with respect to [C D]. */
function normalOf({ vector }: Dip, { re, im }: Parts): Matrix {
  const ports = re.cols;
  const driven = apply(realForm({ re, im }), vector);
  return tabulate(ports, re.rows, (i, k) => vector[i] * driven[k] + vector[ports + i] * driven[re.rows + k]);
}
