import type { ExportedModel } from '../../formats/export/model';
import { shiftedDivide } from '../../numerics/dense/inverse';
import { at, fromRows, type Matrix } from '../../numerics/dense/matrix';
import { logSpaced } from '../../numerics/grids';
import { rounded } from '../../numerics/rounding';
import type { Equations, Reduced } from '../result';

const SAMPLES = 7;
/** A state that the linear part hardly moves is given this share of the largest scale. */
const LEAST_SHARE = 1e-3;

/** The sizes that solvers measure their errors against: the linear response across the band, at the generator's size. */
export function scalesOf(reduced: Reduced): ExportedModel['scales'] {
  const { order, A, B, quality } = reduced;
  const u = inputScales(reduced);
  const responses = logSpaced(...quality.band, SAMPLES).map((frequency) =>
    // Off the axis, the response is finite at an undamped pole too.
    shiftedDivide(fromRows(A, order), { re: frequency / 10, im: frequency }, fromRows(B, u.length)),
  );
  const peaks = A.map((_, i) => {
    const row = (part: Matrix) => u.map((scale, j) => scale * at(part, i, j));
    return Math.max(0, ...responses.map(({ re, im }) => Math.hypot(...row(re), ...row(im))).filter(Number.isFinite));
  });
  const largest = Math.max(0, ...peaks) || 1;
  const x = peaks.map((peak) => rounded(Math.max(peak, LEAST_SHARE * largest), 2));
  const p = (reduced.parameters ?? []).map(({ low, high }) => high - low);
  return { u, x, z: reduced.equations ? unknownScales(reduced.equations, [...x, ...u, ...p]) : [] };
}

/**
 * An unknown has no linear response. So its scale is the value at which it counts as much as the variables do, in the
 * median of the sums that read both.
 */
function unknownScales({ terms, derivative, output, constraints = [] }: Equations, variables: number[]): number[] {
  const ratios = constraints.map((): number[] => []);
  for (const { indices, weights } of [...terms.flatMap((term) => term.arguments), ...derivative, ...output]) {
    const size = indices.reduce((sum, j, k) => Math.hypot(sum, weights[k] * (variables[j] ?? 0)), 0);
    if (size > 0) indices.forEach((j, k) => ratios[j - variables.length]?.push(size / Math.abs(weights[k])));
  }
  return ratios.map((each) => rounded(each.sort((p, q) => p - q)[(each.length - 1) >> 1] ?? 1, 2));
}

/** Each input's size and slope at time 0 under the generator. */
function inputScales({ signals, generator: { S, U, initial, frequencies }, quality }: Reduced): number[] {
  const fallback = quality.amplitude || 1;
  if (!initial) return signals.inputs.map(() => fallback);
  const slopes = S[1].map(
    (row) => Math.hypot(...row.map((entry, k) => entry * initial[k])) / (Math.max(...frequencies) || 1),
  );
  // The further rows are those of the params.
  return U[1]
    .slice(0, signals.inputs.length)
    .map((row) =>
      rounded(Math.hypot(...row.map((entry, k) => entry * Math.hypot(initial[k], slopes[k]))) || fallback, 2),
    );
}
