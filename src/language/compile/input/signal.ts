import { lastWhere } from '../../../numerics/bisection';
import { integers } from '../../../numerics/grids';
import type { Signal } from '../../../system/runs/simulate';
import { count, figure } from '../../wording';
import type { Setting } from '../blocks/settings';
import { fail } from '../context';
import { evaluateFormula } from './formula';
import { Inspection } from './inspection';
import { outlineOf } from './outline';
import { type Piece, piecesOf } from './pieces';
import { type Pulse, pulsesOf } from './pulses';

const FEWEST_INTERVALS = 400;
const MOST_INTERVALS = 25_600;
/** A grid follows an input when straight lines between its points miss it by less than this share of its peak. */
const RESOLVED = 0.02;
/** A pulse as high as the peak gets this many samples, where the finest grid allows it. Every pulse gets one. */
const SAMPLES_PER_PULSE = 4;
/** The pulses that get fewer may hold this share of the input's energy: a thousandth of its norm. */
const UNSEEN_ENERGY = 1e-6;

/** An input with its jumps, on a grid that follows it and has samples in each of its pulses. */
export function signalOf(setting: Setting, inputs: number, duration: number): Signal {
  const inspection = new Inspection(setting, inputs, duration);
  const pieces = piecesOf(inspection);
  const tooFast = `to follow with ${count(MOST_INTERVALS)} samples over ${figure(duration)} s`;
  let intervals = FEWEST_INTERVALS;
  for (; !isResolved(inspection, pieces, intervals); intervals *= 2) {
    if (intervals === MOST_INTERVALS)
      fail('limit', setting.range, `This input changes too fast ${tooFast}. Shorten \`duration\`.`);
  }

  const outline = outlineOf(inspection, pieces);
  const pulses = integers(0, inputs - 1).flatMap((j) => pulsesOf(outline, j, inspection.instant));
  while (intervals < MOST_INTERVALS && worstUnseen(pulses, duration / intervals, SAMPLES_PER_PULSE)) intervals *= 2;
  const unseen = worstUnseen(pulses, duration / intervals, 1);
  if (unseen)
    fail(
      'limit',
      setting.range,
      `The pulse at t = ${figure(unseen.t, 6)} lasts about ${figure(unseen.width, 2)} s, which is too short ${tooFast}. Widen it to ${figure((2 * duration) / MOST_INTERVALS, 1)} s, or shorten \`duration\`.`,
    );

  const at = (t: number, out: Float64Array): void => {
    const { formula, results, start, from } = pieceAt(pieces, t);
    evaluateFormula(formula, start > 0 && t < from ? from : t);
    for (let j = 0; j < inputs; j++) out[j] = results[j].value;
  };
  return { duration, intervals, jumps: pieces.slice(1).map(({ start }) => start), at };
}

function pieceAt(pieces: readonly Piece[], t: number): Piece {
  return pieces[lastWhere(0, pieces.length - 1, (k) => pieces[k].start <= t)];
}

function worstUnseen(pulses: readonly Pulse[], spacing: number, samples: number): Pulse | undefined {
  const unseen = pulses.filter(({ width, height }) => width < spacing * Math.max(1, samples * Math.min(height, 1)));
  if (unseen.reduce((sum, { energy }) => sum + energy, 0) <= UNSEEN_ENERGY) return undefined;
  return unseen.reduce((worst, pulse) => (pulse.energy > worst.energy ? pulse : worst));
}

/** Tests at uneven points, so that a tone cannot hide at a multiple of the sampling rate. A few kinks do not count. */
function isResolved(inspection: Inspection, pieces: readonly Piece[], intervals: number): boolean {
  const sampleAt = (k: number) => {
    const t = (k * inspection.duration) / intervals;
    const piece = pieceAt(pieces, t);
    return { piece, u: inspection.sample(piece, piece.start > 0 ? Math.max(t, piece.from) : t) };
  };
  const grid = integers(0, intervals).map(sampleAt);
  const peaks = grid[0].u.map((_, j) => grid.reduce((peak, { u }) => Math.max(peak, Math.abs(u[j])), 0));
  const stride = Math.ceil(grid.length / 1600);
  let [tested, misses] = [0, 0];
  for (let k = 0; k < intervals; k += stride, tested++) {
    const fraction = 0.3 + 0.4 * ((k * Math.SQRT2) % 1);
    const [before, after] = [grid[k], grid[k + 1]];
    if (before.piece !== after.piece) continue;
    const line = (j: number): number => (1 - fraction) * before.u[j] + fraction * after.u[j];
    if (sampleAt(k + fraction).u.some((value, j) => Math.abs(value - line(j)) > RESOLVED * peaks[j])) misses++;
  }
  return misses <= 0.02 * tested;
}
