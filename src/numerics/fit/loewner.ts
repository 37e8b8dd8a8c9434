import { lowerInverse } from '../dense/inverse';
import { crossOf } from '../dense/low-rank';
import {
  at,
  dot,
  fromRows,
  identity,
  type Matrix,
  multiply,
  peak,
  rowsOf,
  scaled,
  tabulate,
  transpose,
  zeros,
} from '../dense/matrix';
import { seededRandom } from '../random';

/** Beyond this many rows or columns, each sample is seen only along some random mixtures of its ports. */
const MOST_ROWS = 640;

/** The gain at one frequency, with inputs and outputs of about size 1, and how much it counts. */
export interface Sample {
  readonly frequency: number;
  readonly gain: { readonly re: Matrix; readonly im: Matrix };
  readonly weight: number;
}

/** G(s) = C·(I + (s − shift)·M)⁻¹·B. A pole p is the eigenvalue 1/(shift − p) of M, and a constant the eigenvalue 0. */
export interface Interpolant {
  readonly order: number;
  /** The order that the samples could have shown. */
  readonly room: number;
  readonly realise: () => { a: Matrix; b: Matrix; c: Matrix };
}

/**
 * The model of least order that has these samples, to within `floor` (Mayo and Antoulas, 2007). It is the projection of
 * the original on its responses there, but needs only the gains: so neither the units of its states nor its mass matrix matter.
 * @param samples in ascending frequency
 */
export function loewnerInterpolant(
  samples: readonly Sample[],
  shift: number,
  floor: number,
  most: number,
): Interpolant {
  const weighed = samples.map(({ frequency, gain, weight }, k) => {
    const gaps = [k - 1, k + 1].map((other) => Math.abs((samples[other]?.frequency ?? 0) - frequency));
    const size = Math.max(1, peak(gain.re.data), peak(gain.im.data));
    return { frequency, gain, weight: Math.sqrt((weight * Math.min(...gaps)) / Math.hypot(frequency, shift)) / size };
  });
  const left = tangents(weighed.filter((_, k) => k % 2 === 0));
  const right = tangents(
    weighed
      .filter((_, k) => k % 2 === 1)
      .map((sample) => ({ ...sample, gain: { re: transpose(sample.gain.re), im: transpose(sample.gain.im) } })),
  );

  // The projections of E and of shift·E − A, on the real and the imaginary parts of the responses.
  const [mass, pencil] = [0, 1].map(() => zeros(2 * left.length, 2 * right.length));
  const put = ({ data, cols }: Matrix, p: number, sign: number, re: number, im: number): void => {
    data[p] += re / 2;
    data[p + 1] += (sign * im) / 2;
    data[p + cols] += im / 2;
    data[p + cols + 1] -= (sign * re) / 2;
  };
  left.forEach((row, i) =>
    right.forEach((col, j) => {
      const leftRe = dot(row.re, col.direction);
      const leftIm = dot(row.im, col.direction);
      const rightRe = dot(col.re, row.direction);
      const rightIm = dot(col.im, row.direction);
      for (let sign = 1; sign >= -1; sign -= 2) {
        const frequency = sign * col.frequency;
        const re = (sign * rightIm - leftIm) / (row.frequency - frequency);
        const im = (leftRe - rightRe) / (row.frequency - frequency);
        const place = 2 * (i * mass.cols + j);
        put(mass, place, sign, re, im);
        put(pencil, place, sign, leftRe + shift * re + frequency * im, leftIm + shift * im - frequency * re);
      }
    }),
  );

  const { rows, cols, lower, upper } = crossOf(pencil, floor, most);
  const realise = () => {
    const [test, trial] = [lowerInverse(lower), lowerInverse(upper)];
    const picked = (side: readonly Tangent[], places: readonly number[]): Matrix =>
      fromRows(
        places.map((k) => side[k >> 1][k % 2 === 0 ? 're' : 'im']),
        side[0].re.length,
      );
    const crossing = tabulate(cols.length, rows.length, (j, i) => at(mass, rows[i], cols[j]));
    return {
      a: multiply(test, transpose(multiply(trial, crossing))),
      b: multiply(test, picked(left, rows)),
      c: transpose(multiply(trial, picked(right, cols))),
    };
  };
  return { order: rows.length, room: Math.min(pencil.rows, pencil.cols), realise };
}

/** A mixture of a gain's rows. */
interface Tangent {
  readonly frequency: number;
  readonly direction: Float64Array;
  readonly re: Float64Array;
  readonly im: Float64Array;
}

function tangents(samples: readonly Sample[]): Tangent[] {
  const ports = samples[0].gain.re.rows;
  const count = Math.ceil(MOST_ROWS / (2 * samples.length));
  const random = seededRandom(ports);
  return samples.flatMap(({ frequency, gain, weight }) => {
    const mixed =
      ports <= count ? identity(ports) : tabulate(count, ports, () => (2 * random() - 1) / Math.sqrt(ports / 3));
    const directions = scaled(mixed, weight);
    const [re, im] = [gain.re, gain.im].map((part) => rowsOf(multiply(directions, part)));
    return rowsOf(directions).map((direction, k) => ({ frequency, direction, re: re[k], im: im[k] }));
  });
}
