import { type Matrix, zeros } from '../../numerics/dense/matrix';
import { JUMP_MARGIN } from '../../numerics/integrate/stepper';
import { inputPeaks, type Signal, timeOf } from '../../system/runs/simulate';

/**
 * A step is halved while its parabola misses the input by these shares of the peak: anywhere, or on average, which a
 * response adds up. Both models get the same parabolas.
 */
const MISS = { most: 2e-3, mean: 5e-5 };
/** Only a corner needs more, and its piece is then too short to count. */
const MOST_HALVINGS = 8;

/** A stretch of time without a jump. */
export interface Piece {
  readonly length: number;
  /** Input by input, the coefficients of 1, τ and τ², for τ from 0 to 1. */
  readonly parabola: readonly number[];
  /** The sample at its end, if there is one. */
  readonly sample?: number;
}

export interface Pieces {
  readonly pieces: readonly Piece[];
  /** The input at each sample; on a jump, just after it. */
  readonly samples: Matrix;
}

const known = new WeakMap<Signal, Pieces>();

/** A signal as parabolas, computed once. */
export function piecesOf(signal: Signal, inputs: number): Pieces {
  const found = known.get(signal) ?? cut(signal, inputs);
  known.set(signal, found);
  return found;
}

function cut(signal: Signal, inputs: number): Pieces {
  const { duration, intervals, jumps } = signal;
  const [peaks, margin] = [inputPeaks(signal, inputs), JUMP_MARGIN * duration];
  const pieces: Piece[] = [];
  const samples = zeros(intervals + 1, inputs);
  const scratch = new Float64Array(inputs);
  // Plain arrays, since short typed ones are slow to make.
  const inputAt = (t: number): number[] => {
    const u: number[] = [];
    signal.at(t, scratch);
    for (let j = 0; j < inputs; j++) u.push(scratch[j]);
    return u;
  };
  const add = (from: number, length: number, values: number[][], depth: number, sample?: number): void => {
    const [start, middle, end] = values;
    const [early, late] = [inputAt(from + length / 4), inputAt(from + (3 * length) / 4)];
    const parabola: number[] = [];
    let isClose = true;
    for (let j = 0; j < inputs; j++) {
      const bend = 2 * (start[j] - middle[j] + (end[j] - middle[j]));
      const slope = end[j] - start[j] - bend;
      parabola.push(start[j], slope, bend);
      const first = start[j] + slope / 4 + bend / 16 - early[j];
      const second = start[j] + (3 * slope) / 4 + (9 * bend) / 16 - late[j];
      isClose &&= Math.abs(first) <= MISS.most * peaks[j] && Math.abs(first + second) <= 2 * MISS.mean * peaks[j];
    }
    if (isClose || depth === MOST_HALVINGS) return void pieces.push({ length, parabola, sample });
    add(from, length / 2, [start, early, middle], depth + 1);
    add(from + length / 2, length / 2, [middle, late, end], depth + 1, sample);
  };

  for (let k = 0, next = 0, reached = inputAt(0); ; k++) {
    let from = timeOf(signal, k);
    for (; jumps[next] < from + margin / 2; next++) reached = inputAt(from + margin);
    samples.data.set(reached, k * inputs);
    if (k === intervals) return { pieces, samples };
    const to = timeOf(signal, k + 1);
    let length = duration / intervals;
    for (; jumps[next] < to - margin / 2; next++) {
      const before = jumps[next] - from;
      if (before > 2 * margin) {
        add(from, before, [reached, inputAt(from + before / 2), inputAt(jumps[next] - margin)], 0);
        [from, length] = [jumps[next], length - before];
      }
      reached = inputAt(jumps[next] + margin);
    }
    const end = inputAt(jumps[next] < to + margin / 2 ? to - margin : to);
    add(from, length, [reached, inputAt(from + length / 2), end], 0, k + 1);
    reached = end;
  }
}
