/** Runs of a linear model by its exact discretisation, for an input that is a parabola on each step. */
import { type Complex, over, times } from '../../numerics/complex';
import { exponential } from '../../numerics/dense/exponential';
import { apply, at, type Matrix, multiply, tabulate, transpose } from '../../numerics/dense/matrix';
import { integers } from '../../numerics/grids';
import { memoised } from '../../numerics/lazy';
import type { StateSpace } from '../../system/forms/polynomial';
import type { Run, Signal } from '../../system/runs/simulate';
import { type Piece, piecesOf } from './pieces';

/** For |z| ≤ 1 the rest of the series is below rounding. */
const TAYLOR_TERMS = 18;

/** The outputs of a model from rest, on a signal's grid. The time that it takes goes by the blocks of A. */
export function exactRunner({ a, b, c, d }: StateSpace): (signal: Signal) => Run {
  const blocks = blocksOf(a);
  const order = a.rows;
  const [firsts, ends] = [new Int32Array(order), new Int32Array(order)];
  for (const { first, size } of blocks) {
    firsts.fill(first, first, first + size);
    ends.fill(first + size, first, first + size);
  }
  const stepFor = memoised((length: number) => {
    const entries = blocks.flatMap(({ first, size }) => stepOf(a, first, size, length));
    /** Input by input, and state by state, the weights of the parabola's three coefficients. */
    const drives = new Float64Array(3 * order * d.cols);
    for (let i = 0, p = 0; i < order; i++)
      for (let k = firsts[i]; k < ends[i]; k++, p += 4)
        for (let j = 0; j < d.cols; j++)
          for (let power = 0; power < 3; power++)
            drives[3 * (j * order + i) + power] += entries[p + 1 + power] * at(b, k, j);
    return { decay: new Float64Array(entries.length / 4).map((_, p) => entries[4 * p]), drives };
  });
  const advance = (x: Float64Array, { length, parabola }: Piece, next: Float64Array): void => {
    const { decay, drives } = stepFor(length);
    for (let i = 0, p = 0; i < order; i++) {
      let sum = 0;
      for (let k = firsts[i], end = ends[i]; k < end; k++) sum += decay[p++] * x[k];
      // Subnormal numbers are slow.
      next[i] = Math.abs(sum) < 1e-200 ? 0 : sum;
    }
    for (let j = 0; j < parabola.length; j += 3) {
      const held = parabola[j];
      const slope = parabola[j + 1];
      const bend = parabola[j + 2];
      if (held === 0 && slope === 0 && bend === 0) continue;
      for (let i = 0, p = j * order; i < order; i++, p += 3)
        next[i] += drives[p] * held + drives[p + 1] * slope + drives[p + 2] * bend;
    }
  };
  return (signal) => {
    const { pieces, samples } = piecesOf(signal, d.cols);
    const outputs = multiply(samples, transpose(d));
    const y = new Float64Array(d.rows);
    const states = [new Float64Array(order), new Float64Array(order)];
    for (const piece of pieces) {
      advance(states[0], piece, states[1]);
      states.reverse();
      if (piece.sample === undefined) continue;
      apply(c, states[0], y);
      for (let i = 0; i < y.length; i++) outputs.data[piece.sample * y.length + i] += y[i];
    }
    const overflow = outputs.data.findIndex((value) => !(Math.abs(value) < 1e150));
    if (overflow < 0) return { ending: 'finished', outputs };
    const rows = Math.floor(overflow / d.rows);
    return { ending: 'blew-up', outputs: { rows, cols: d.rows, data: outputs.data.subarray(0, rows * d.rows) } };
  };
}

function blocksOf(a: Matrix): { first: number; size: number }[] {
  const blocks: { first: number; size: number }[] = [];
  for (let i = 0, first = 0, last = 0; i < a.rows; i++) {
    for (let j = Math.max(i, last); j < a.rows; j++) if (j === i || at(a, i, j) !== 0 || at(a, j, i) !== 0) last = j;
    if (last > i) continue;
    blocks.push({ first, size: i + 1 - first });
    first = i + 1;
  }
  return blocks;
}

/** Entry by entry of a block Z of h·A: e^Z, then h·φ₁(Z), h·φ₂(Z) and 2h·φ₃(Z), which weigh 1, t/h and (t/h)² in the input. */
function stepOf(a: Matrix, first: number, size: number, h: number): number[] {
  const z = (i: number, j: number): number => h * at(a, first + i, first + j);
  const weighed = (phis: readonly number[]): number[] => [phis[0], h * phis[1], h * phis[2], 2 * h * phis[3]];
  if (size === 1) return weighed(phiFunctions({ re: z(0, 0), im: 0 }).map(({ re }) => re));
  if (size === 2 && z(0, 0) === z(1, 1) && z(0, 1) * z(1, 0) < 0) {
    const turn = Math.sqrt(-z(0, 1) * z(1, 0));
    const phis = phiFunctions({ re: z(0, 0), im: turn });
    const [own, across] = [weighed(phis.map(({ re }) => re)), weighed(phis.map(({ im }) => im / turn))];
    return [...own, ...across.map((value) => value * z(0, 1)), ...across.map((value) => value * z(1, 0)), ...own];
  }
  const all = exponential(tabulate(4 * size, 4 * size, (i, j) => (i < size && j < size ? z(i, j) : +(j === i + size))));
  return integers(0, size * size - 1).flatMap((k) =>
    weighed([0, 1, 2, 3].map((order) => at(all, Math.floor(k / size), order * size + (k % size)))),
  );
}

/** φ₀ … φ₃, where φ_k(z) = Σ z^j/(j + k)! = 1/k! + z·φ_(k+1)(z). */
function phiFunctions(z: Complex): Complex[] {
  const leading = [1, 1, 1 / 2];
  if (Math.hypot(z.re, z.im) > 1) {
    const phis = [{ re: Math.exp(z.re) * Math.cos(z.im), im: Math.exp(z.re) * Math.sin(z.im) }];
    leading.forEach((term, k) => phis.push(over({ re: phis[k].re - term, im: phis[k].im }, z)));
    return phis;
  }
  const lower = (phi: Complex, term: number, factor = 1): Complex => {
    const { re, im } = times(z, phi);
    return { re: term + factor * re, im: factor * im };
  };
  let sum = { re: 1 / 6, im: 0 };
  for (let k = TAYLOR_TERMS; k > 3; k--) sum = lower(sum, 1 / 6, 1 / k);
  return leading.reduceRight((phis, term) => [lower(phis[0], term), ...phis], [sum]);
}
