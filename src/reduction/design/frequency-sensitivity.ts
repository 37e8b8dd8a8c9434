import { type Complex, type ComplexVector, moduli } from '../../numerics/complex';
import {
  addScaled,
  apply,
  at,
  beside,
  dot,
  identity,
  type Matrix,
  peak,
  rowOf,
  rowsOf,
  scaled,
  tabulate,
} from '../../numerics/dense/matrix';
import { total } from '../../numerics/grids';
import type { StateSpace } from '../../system/forms/polynomial';
import { injectionGain } from '../matching/omega';
import { signalResponse } from '../matching/spectrum';
import { entryOf } from '../moments/drive';
import type { Target } from '../moments/target';
import type { FrequencyResponse } from '../validation/frequency-response';

/** The moments of degree 1 count this many times as much as other errors, which all but keeps them matched. */
const MATCHED_WEIGHT = 300;
/**
 * The frequency response counts as this many runs, as the verdict judges it too: enough not to be traded for any one
 * run.
 */
const LINEAR_RUNS = 2;

/** One real error of the frequency response, and how it changes with [A B; C D]. */
export interface FrequencyEquation {
  readonly slopes: Matrix;
  readonly error: number;
}

/** The original's gain less a model's, at the frequencies where they are compared, weighted by how much each counts. */
export function frequencyEquations(space: StateSpace, response: FrequencyResponse): FrequencyEquation[] {
  const { frequencies } = response;
  const inputs = space.d.cols;
  const weight = Math.sqrt(LINEAR_RUNS / frequencies.length);
  return frequencies.flatMap((frequency) => {
    const original = response.at(frequency);
    if (!original) return [];
    return rowsOf(identity(inputs))
      .slice(0, response.strengths.length)
      .flatMap((re, j) =>
        equationsAt(space, frequency, { re, im: new Float64Array(inputs) }, (i) => ({
          re: at(original.gain.re, i, j),
          im: at(original.gain.im, i, j),
          weight: weight / at(original.sizes, i, j),
        })),
      );
  });
}

/** The same for Y_1. */
export function momentEquations(
  space: StateSpace,
  { drive, modal }: Target,
  response: FrequencyResponse,
): FrequencyEquation[] {
  const { inputSizes, outputSizes } = response.samples;
  return drive.leading[1].flatMap((k) => {
    const parts = (part: keyof Complex) =>
      Float64Array.from(drive.input[k].re, (_, j) => entryOf(drive.input[k], j)[part]);
    const input = { re: parts('re'), im: parts('im') };
    const sizes = response.at(drive.frequency[k])?.sizes;
    const lengths = moduli(input);
    const sizeOf = (i: number, j: number): number =>
      sizes && at(sizes, i, j) < Infinity ? at(sizes, i, j) : outputSizes[i] / inputSizes[j];
    return equationsAt(space, drive.frequency[k], input, (i) => ({
      ...entryOf(modal[k], i),
      weight: MATCHED_WEIGHT / total(Array.from(lengths, (length, j) => length * sizeOf(i, j))),
    }));
  });
}

/** A change of [A B; C D] changes the response to an input u by [C(iω − A)⁻¹, I]·change·z, for z = [(iω − A)⁻¹B; I]·u. */
function equationsAt(
  space: StateSpace,
  frequency: number,
  input: ComplexVector,
  wanted: (output: number) => Complex & { weight: number },
): FrequencyEquation[] {
  const [left, right] = [injectionGain(space)(frequency), signalResponse(space, { re: 0, im: frequency })];
  const [re, im] = [apply(right.re, input.re), apply(right.re, input.im)];
  addScaled(re, -1, apply(right.im, input.im));
  addScaled(im, 1, apply(right.im, input.re));
  const outputMap = beside(space.c, space.d);
  return rowsOf(outputMap)
    .flatMap((row, i) => {
      const { weight, ...value } = wanted(i);
      const [a, b] = [rowOf(left.re, i), rowOf(left.im, i)];
      const slopes = (entry: (r: number, c: number) => number) => scaled(tabulate(a.length, re.length, entry), weight);
      return [
        { slopes: slopes((r, c) => a[r] * re[c] - b[r] * im[c]), error: weight * (value.re - dot(row, re)) },
        { slopes: slopes((r, c) => a[r] * im[c] + b[r] * re[c]), error: weight * (value.im - dot(row, im)) },
      ];
    })
    .filter(({ slopes, error }) => Number.isFinite(peak(slopes.data) + error));
}
