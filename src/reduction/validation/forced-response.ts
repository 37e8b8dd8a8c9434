import { type Complex, distance } from '../../numerics/complex';
import { curveFrom, type Equations, foldAmong, solutionNear } from '../../numerics/continuation';
import { columnOf, peak } from '../../numerics/dense/matrix';
import { integers } from '../../numerics/grids';
import { memoised } from '../../numerics/lazy';
import { meter } from '../../numerics/work';
import type { Dynamics } from '../../system/runs/dynamics';
import { type Forcing, growthOf, type Period, shooting } from '../../system/runs/periodic';
import type { Band } from '../matching/settings';
import { entrySize } from './frequency-response';
import { unstableHorizon } from './horizon';
import { RUN_WORK } from './original-runs';
import { isLinearOriginal, perReference } from './reference';
import { strongestResonances } from './search/resonances';

/** A resonance counts if it is this high, beside the highest. A lower one does not show in the plot. */
const LOWEST_PEAK = 0.02;
/**
 * For a curve that is checked, and one that is drawn: the share by which the outputs change from one point to the next,
 * and the factor on each side of the resonances that it spans. It goes on within the band for as long as it rises.
 */
export const DETAIL = { checked: { spacing: 0.35, margin: 1.2 }, drawn: { spacing: 0.1, margin: 1.5 } };
/** The share by which the frequency changes in the first step, which is about the width of a resonance. */
const FIRST_STEP = 0.02;
/** A curve that takes more than this many steps of length 1 is running in circles. */
const LONGEST = 60;
/** The operations that one curve may take: about what all other runs of a stand-in do. */
const CURVE_WORK = 2.5e11;

/** A tone in one input, over the frequencies of the resonances that it drives. */
export interface Sweep {
  readonly input: number;
  readonly forcing: Forcing;
  /** Strongest first. */
  readonly resonances: readonly Complex[];
  readonly band: Band;
}

/** The periodic states of one model under a sweep. */
export interface Curve {
  /** One, or two if the curve leaves the band and comes back. */
  readonly pieces: readonly (readonly Period[])[];
  /** Those of the pieces' points at which the frequency turns. */
  readonly folds: readonly Period[];
  /** Whether it was followed from one side of the resonances to the other, or to the band's ends. */
  readonly isWhole: boolean;
  /** The largest Floquet multiplier at a point. */
  readonly growth: (point: Period) => number;
}

/** At a multiple of the range of the input that drives the strongest resonance most. Undefined for a linear or an unstable model, and for one without a resonance in its band. */
export const sweepOf = perReference((reference, scale: number): Sweep | undefined => {
  const { original, conditions, poles, frequencyResponse } = reference;
  const hasCurve = !isLinearOriginal(reference) && !original.isPart && !unstableHorizon(poles);
  const resonances = hasCurve ? strongestResonances(reference, poles, LOWEST_PEAK) : [];
  const response = resonances.length > 0 ? frequencyResponse().at(resonances[0].im) : undefined;
  if (!response) return undefined;
  const { outputSizes } = frequencyResponse().samples;
  const heights = conditions.ranges.map(
    ([low, high], j) => (high - low) * peak(outputSizes.map((size, i) => entrySize(response.gain, i, j) / size)),
  );
  const input = heights.indexOf(Math.max(...heights));
  const [low, high] = conditions.ranges[input];
  const [middle, swing] = [high + low, high - low].map((sum) =>
    heights.map((_, j) => (j === input ? (scale * sum) / 2 : 0)),
  );
  return { input, forcing: { middle, swing, outputSizes }, resonances, band: conditions.band };
});

/** The original's curve, at the points on which a reduced model is checked. Undefined where its runs are too costly. */
export const originalCurve = perReference((reference, scale: number): Curve | undefined => {
  const isQuick = reference.original.standIn || reference.runs.work({ intervals: 200 }) <= RUN_WORK.detail;
  const sweep = isQuick ? sweepOf(reference, scale) : undefined;
  return sweep && curveOf(reference.original.dynamics(), sweep, DETAIL.checked);
});

/** Follows the periodic states upwards from below the resonances, and if that does not get beyond them, also downwards from above. */
export function curveOf(dynamics: Dynamics, sweep: Sweep, { spacing, margin }: typeof DETAIL.drawn): Curve {
  const equations = shooting(dynamics, sweep.forcing);
  const frequencies = sweep.resonances.map(({ im }) => im);
  const low = Math.max(sweep.band[0], Math.min(...frequencies) / margin);
  const high = Math.min(sweep.band[1], Math.max(...frequencies) * margin);
  const path = { equations, states: dynamics.linear.a.rows, sweep, spacing, spent: meter() };
  const rising = pieceOf(path, low, high);
  const found = rising.ending === 'passed' ? [rising] : [rising, pieceOf(path, high, low)];
  const pieces = found.map(({ points }) => withFolds(equations, points));
  return {
    pieces: pieces.filter((piece) => piece.length > 1),
    folds: pieces.flatMap((piece) => piece.filter((_, k) => turnsAt(piece, k))),
    isWhole: found.some(({ ending }) => ending === 'passed') || found.every(({ ending }) => ending === 'left the band'),
    growth: memoised((point: Period) => growthOf(equations, point)),
  };
}

/** The periodic state that Newton's method finds from rest. */
function stateFromRest(equations: Equations<Period>, states: number, frequency: number): Period | undefined {
  return solutionNear(equations, new Float64Array(states + 1).fill(Math.log(frequency), -1));
}

/** The largest magnitude of each output over a period. */
export function peaksOf({ outputs }: Period): number[] {
  return integers(0, outputs.cols - 1).map((i) => peak(columnOf(outputs, i)));
}

function pieceOf(
  path: { equations: Equations<Period>; states: number; sweep: Sweep; spacing: number; spent: () => number },
  from: number,
  to: number,
): { points: Period[]; ending?: 'passed' | 'left the band' } {
  const { equations, states, sweep, spacing, spent } = path;
  const first = stateFromRest(equations, states, from);
  if (!first) return { points: [] };
  // No step may leap over a narrow resonance.
  const stepAt = ({ frequency }: Period, slope: number): number => {
    const room = Math.min(...sweep.resonances.map((pole) => distance(pole, { re: 0, im: frequency }))) / frequency;
    return spacing * Math.min(1, (2 * room) / Math.abs(slope));
  };
  const points = [first];
  for (const point of curveFrom(equations, first, Math.sign(to - from) * FIRST_STEP, stepAt)) {
    if (point.frequency < sweep.band[0] || point.frequency > sweep.band[1]) return { points, ending: 'left the band' };
    points.push(point);
    if (hasPassed(points, from, to)) return { points, ending: 'passed' };
    if (points.length * spacing > LONGEST || spent() > CURVE_WORK) break;
  }
  return { points };
}

/** Whether a piece has got to the far end and as far as its own tip, but for a step, and has fallen to half of its last peak, as it has not at a fold. */
function hasPassed(piece: readonly Period[], from: number, to: number): boolean {
  const [last, before = last] = [piece[piece.length - 1], piece.at(-2)];
  const [sense, step] = [Math.sign(to - from), last.frequency - before.frequency];
  const heights = piece.map(({ imageSizes }) => imageSizes[0]);
  const lastPeak = heights.findLast((height, k) => k === 0 || height > heights[k - 1]) ?? 0;
  return (
    sense * step > 0 &&
    [to, ...piece.map(({ frequency }) => frequency)].every((end) => sense * (last.frequency + 2 * step - end) >= 0) &&
    last.imageSizes[0] < lastPeak / 2
  );
}

/** Moves each point at which the frequency turns onto the fold. */
function withFolds(equations: Equations<Period>, piece: readonly Period[]): Period[] {
  return piece.map((point, k) => (turnsAt(piece, k) && foldAmong(equations, piece.slice(k - 1, k + 2))) || point);
}

function turnsAt(piece: readonly Period[], k: number): boolean {
  if (k === 0 || k === piece.length - 1) return false;
  return (piece[k].frequency - piece[k - 1].frequency) * (piece[k + 1].frequency - piece[k].frequency) < 0;
}
