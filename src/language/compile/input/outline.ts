import type { Inspection } from './inspection';
import type { Piece } from './pieces';

/** The outline keeps within this share of each input's peak. */
const ACCURACY = 0.005;
/** Keeping a point costs about as much as bounding this many terms. */
const POINT_COST = 20;

export interface Point {
  readonly t: number;
  readonly u: readonly number[];
}

/** Straight lines through the points follow the input at every time, but for the spikes. */
export interface Outline {
  readonly points: readonly Point[];
  /** Values that the input may take for an instant. */
  readonly spikes: readonly Point[];
  readonly peaks: readonly number[];
}

/** Halves each span until interval bounds prove the input straight on it. Samples alone could miss a pulse. */
export function outlineOf(inspection: Inspection, pieces: readonly Piece[]): Outline {
  const peaks = new Array<number>(inspection.inputs).fill(0);
  const points: Point[] = [];
  const spikes = pieces.flatMap(({ start, first }): Point[] => (first ? [{ t: start, u: first }] : []));
  const include = (piece: Piece, t: number): void => {
    const u = inspection.sample(piece, t);
    inspection.spend(POINT_COST, t);
    u.forEach((value, j) => (peaks[j] = Math.max(peaks[j], Math.abs(value))));
    points.push({ t, u });
  };
  let spans = pieces.map((piece) => ({ piece, from: piece.from, to: piece.to }));
  for (const { piece, from, to } of spans) [from, to].forEach((t) => include(piece, t));
  // All spans are halved in step, so that the peaks are known before any is cut finely.
  while (spans.length > 0) {
    spans = spans.flatMap(({ piece, from, to }) => {
      inspection.bound(piece.formula, from, to);
      const isStraight = piece.results.every(
        ({ low, high, lowSlope, highSlope }, j) =>
          high - low <= ACCURACY * peaks[j] || ((highSlope - lowSlope) * (to - from)) / 4 <= ACCURACY * peaks[j],
      );
      if (isStraight) return [];
      const middle = (from + to) / 2;
      if (to - from <= inspection.instant) {
        // At a true pole the neighbouring points make a pulse. Other infinite bounds are those of sin(x)/x.
        const u = piece.results.map(({ low, high }) => (Number.isFinite(high - low) ? high - low : 0));
        spikes.push({ t: middle, u });
        return [];
      }
      include(piece, middle);
      return [
        { piece, from, to: middle },
        { piece, from: middle, to },
      ];
    });
  }
  return { points: points.sort((a, b) => a.t - b.t), spikes, peaks };
}
