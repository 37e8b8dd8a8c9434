import type { Complex } from '../../numerics/complex';
import { factorLq } from '../../numerics/dense/householder';
import { lowerInverse, shiftedDivide } from '../../numerics/dense/inverse';
import { at, beside, type Matrix, norm, rowsOf, tabulate, transpose, zeros } from '../../numerics/dense/matrix';
import { logSpaced } from '../../numerics/grids';
import { toSparse } from '../../numerics/sparse/algebra';
import { analysePencil } from '../../numerics/sparse/lu/pencil';
import type { Sparse } from '../../numerics/sparse/sparse';
import type { LinearMap } from '../../series/substitute';
import type { StateSpace } from '../../system/forms/polynomial';
import type { Linear } from '../../system/linear/linearise';
import type { Band } from './settings';

/** The samples reach this far beyond the band, since a start from rest excites more than the band. */
const BELOW_BAND = 2;
const ABOVE_BAND = 10;
/**
 * A variable that the others predict to within this share counts as having that much of its own. Its square is still
 * above rounding.
 */
const LEAST_INNOVATION = 1e-7;

export type ComplexMatrix = Required<LinearMap>;

/** Where a reduced model's linear part should be good, and by how much each point counts. */
export interface Spectrum {
  readonly points: readonly Complex[];
  /** Their squares add up to 1. */
  readonly weights: readonly number[];
  /** The size of each input. */
  readonly inputSizes: Float64Array;
}

/**
 * Points just right of the imaginary axis: a response there is what a run of limited length sees, so a pole far
 * slower than the band does not drown out the rest.
 */
export function spectrumOf([low, high]: Band, count: number, inputSizes: Float64Array): Spectrum {
  const frequencies = logSpaced(low / BELOW_BAND, high * ABOVE_BAND, count);
  const weights = frequencies.map((frequency) => Math.min(1, high / frequency));
  const length = Math.hypot(...weights);
  return {
    points: frequencies.map((im) => ({ re: low / 4, im })),
    weights: weights.map((weight) => weight / length),
    inputSizes,
  };
}

export function toLinear({ a, b, c, d }: StateSpace, e?: Sparse): Linear {
  const sparse = toSparse(a);
  return { a: sparse, b: toSparse(b), c: toSparse(c), d, e, pencil: analysePencil(sparse, e) };
}

export function dual({ a, b, c, d }: StateSpace): StateSpace {
  return { a: transpose(a), b: transpose(c), c: transpose(b), d: transpose(d) };
}

/** [(sI − A)⁻¹B; I]: the response of z = (x, u) to each input. A is Hurwitz, so s is no pole. */
export function signalResponse({ a, b }: StateSpace, s: Complex): ComplexMatrix {
  const response = shiftedDivide(a, s, b, a.rows + b.cols);
  for (let j = 0; j < b.cols; j++) response.re.data[(a.rows + j) * b.cols + j] = 1;
  return response;
}

/** Lays complex matrices, one for each point, side by side: weighted, scaled by column, real parts then imaginary. */
export function sideBySide(
  samples: readonly ComplexMatrix[],
  weights: readonly number[],
  columnSizes: ArrayLike<number>,
): Matrix {
  const [rows, cols] = [samples[0].re.rows, columnSizes.length];
  const out = zeros(rows, 2 * cols * samples.length);
  samples.forEach(({ re, im }, k) => {
    for (let i = 0; i < rows; i++) {
      for (let j = 0, to = i * out.cols + 2 * cols * k; j < cols; j++) {
        out.data[to + j] = weights[k] * columnSizes[j] * re.data[i * cols + j];
        out.data[to + cols + j] = weights[k] * columnSizes[j] * im.data[i * cols + j];
      }
    }
  });
  return out;
}

/** Fitting, matching and judging a candidate all ask for the responses of one A and B, so the last few are kept. */
const RECENT = 6;
const recentResponses = new WeakMap<readonly Complex[], { a: Matrix; b: Matrix; responses: ComplexMatrix[] }[]>();

/** G: typical values of z = (x, u), one a column, so that G·Gᵀ is its covariance under inputs across the spectrum. */
export function typicalSignals(space: StateSpace, { points, weights, inputSizes }: Spectrum): Matrix {
  const recent = recentResponses.get(points) ?? [];
  const isSame = (x: Matrix, y: Matrix) =>
    x.rows === y.rows && x.cols === y.cols && x.data.every((value, k) => value === y.data[k]);
  const known = recent.find(({ a, b }) => isSame(a, space.a) && isSame(b, space.b));
  const responses = known?.responses ?? points.map((s) => signalResponse(space, s));
  if (!known) recentResponses.set(points, [{ a: space.a, b: space.b, responses }, ...recent.slice(0, RECENT - 1)]);
  return sideBySide(responses, weights, inputSizes);
}

/**
 * T with T·G·Gᵀ·Tᵀ = I. It is lower triangular, so the whitened states hold no input, and a polynomial in them alone
 * is free of u.
 */
export function whitening(signals: Matrix, leastInnovation = LEAST_INNOVATION): Matrix {
  const lengths = rowsOf(signals).map(norm);
  const fallback = Math.max(...lengths) || 1;
  const floor = tabulate(signals.rows, signals.rows, (i, j) =>
    i === j ? leastInnovation * lengths[i] || fallback : 0,
  );
  const { lower } = factorLq(beside(signals, floor));
  return lowerInverse(tabulate(lower.rows, lower.cols, (i, j) => at(lower, i, j) * Math.sign(at(lower, j, j))));
}
