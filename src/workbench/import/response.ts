/** The frequency response and the resonances of a linear model. Neither depends on the units of its states. */
import { eigenvalues } from '../../numerics/dense/eigenvalues';
import { dot, fromRows, peak, rowsOf, transpose } from '../../numerics/dense/matrix';
import { randomVector } from '../../numerics/random';
import { forEachEntry, toDense } from '../../numerics/sparse/algebra';
import type { Pencil } from '../../numerics/sparse/lu/types';
import { applySparse, type Sparse, sparseIdentity, transposeSparse } from '../../numerics/sparse/sparse';

/** E x' = A x + B u, y = C x. */
export interface LinearModel {
  readonly A: Sparse;
  readonly E?: Sparse;
  readonly B: Sparse;
  readonly C: Sparse;
}

/** For each input, the response of each output. */
export interface Sample {
  readonly frequency: number;
  readonly re: Float64Array[];
  readonly im: Float64Array[];
}

/** Samples lie off the axis by this share of their frequency, so that an undamped mode has a finite peak. */
const OFF_AXIS = 1e-3;
/** A larger backward error means that there is no solution. */
const SOLVED = 1e-8;
/** A response that is more sensitive than this to the matrices' entries is rounding noise. */
const WORST_CONDITION = 1e12;
/** Further outputs are added onto these. */
const MOST_OUTPUTS = 32;
const LARGEST_FOR_POLES = 300;
/** The damping ratio below which a grid of frequencies may miss a peak. */
const LIGHT_DAMPING = 0.1;

/** Gives the response at a frequency, or nothing where it cannot be told: at a pole, or in rounding noise. */
export function sampler(model: LinearModel, pencil: Pencil): (frequency: number) => Sample[] {
  const { A, B, C, E = sparseIdentity(A.rows) } = model;
  const [inputs, outputs] = [B.cols, C.rows].map((count) => randomVector(count, 1).map((w) => w + Math.sign(w)));
  const [mixedInput, mixedOutput] = [applySparse(B, inputs), applySparse(transposeSparse(C), outputs)];
  const observed = (state: Float64Array) => {
    const folded = new Float64Array(Math.min(C.rows, MOST_OUTPUTS));
    applySparse(C, state).forEach(
      (value, i) => (folded[i % MOST_OUTPUTS] += value * (i < MOST_OUTPUTS ? 1 : outputs[i])),
    );
    return folded;
  };
  return (frequency) => {
    const factor = pencil.factor({ re: OFF_AXIS * frequency, im: frequency });
    const solve = (right: Float64Array, transposed = false) => {
      const [re, im] = [right.slice(), new Float64Array(A.rows)];
      return { re, im, isSolved: factor.solve(re, im, transposed) < SOLVED };
    };
    try {
      const [state, costate] = [solve(mixedInput), solve(mixedOutput, true)];
      if (!(factor.smallestPivot > 0 && state.isSolved && costate.isSolved)) return [];
      const [right, left] = [state, costate].map(({ re, im }) =>
        re.map((value, k) => Math.abs(value) + Math.abs(im[k])),
      );
      let sensitivity = 0;
      forEachEntry(A, (i, j, value) => (sensitivity += left[i] * Math.abs(value) * right[j]));
      forEachEntry(E, (i, j, value) => (sensitivity += left[i] * Math.abs(frequency * value) * right[j]));
      const gain = Math.hypot(dot(mixedOutput, state.re), dot(mixedOutput, state.im));
      if (!(sensitivity <= WORST_CONDITION * gain && Number.isFinite(gain))) return [];
      const columns = Array.from(inputs, (_, j) => {
        const unit = inputs.map((_, k) => Number(k === j));
        const { re, im } = solve(applySparse(B, unit));
        return [observed(re), observed(im)];
      });
      if (!columns.flat().every((part) => Number.isFinite(peak(part)))) return [];
      return [{ frequency, re: columns.map(([re]) => re), im: columns.map(([, im]) => im) }];
    } finally {
      factor.free();
    }
  };
}

/** The frequencies of a small model's lightly damped poles, from the eigenvalues of (shift·E − A)⁻¹·E. */
export function resonances({ A, E = sparseIdentity(A.rows) }: LinearModel, pencil: Pencil, shift: number): number[] {
  if (A.rows > LARGEST_FOR_POLES) return [];
  const factor = pencil.factor({ re: shift, im: 0 });
  const columns = rowsOf(transpose(toDense(E)));
  for (const column of columns) factor.solve(column);
  factor.free();
  return (eigenvalues(fromRows(columns)) ?? []).flatMap(({ re, im }) => {
    const square = re * re + im * im;
    return Math.abs(shift - re / square) < (LIGHT_DAMPING * im) / square ? [im / square] : [];
  });
}
