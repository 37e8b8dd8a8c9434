import { difference, solutionNear } from '../../../numerics/continuation';
import { apply, applyTransposed, type Matrix } from '../../../numerics/dense/matrix';
import { spread } from '../../../numerics/grids';
import { shortFigure } from '../../../numerics/rounding';
import type { ReducedModel } from '../../../system/forms/reduced-model';
import { extremesOf, growthOf, type Period, shooting, toneOf } from '../../../system/runs/periodic';
import { QUIET_OUTPUT } from '../comparison';
import { isSearched } from '../conditions';
import { type Curve, originalCurve, peaksOf, type Sweep, sweepOf } from '../forced-response';
import type { Trial } from '../inputs';
import { projectionOf } from '../projection';
import { perReference, type Reference } from '../reference';

/** Shooting cannot be relied on for a state whose neighbours move away by more than this factor in one period. */
const MOST_GROWTH = 10;
/** The stability is compared at every so many points, as it costs half as much as the point itself. */
const STABILITY_STRIDE = 2;
/**
 * Two states differ in stability only if their largest multipliers are further apart than this factor, since near a
 * fold the least error changes sides.
 */
const GROWTH_MARGIN = 1.05;
/**
 * The design gets so many runs from states that no tone from rest reaches. They start settled, so a few periods say
 * all.
 */
const TRAINING = { runs: 3, periods: 3 };

/** Where the forced-response curves of both models differ most. */
export interface CurveError {
  readonly name: string;
  readonly error: number;
}

/**
 * Finds the reduced model's periodic state beside each of the original's, on every branch, and compares the outputs'
 * extremes and the stability. Within the tolerance of a fold, where the least shift changes all, the error is the shift in frequency.
 */
export function curveError(
  model: ReducedModel,
  reference: Reference,
  { scale, tolerance, enough = Infinity }: { scale: number; tolerance: number; enough?: number },
): CurveError | undefined {
  const [sweep, curve] = [sweepOf(reference, scale), originalCurve(reference, scale)];
  if (!sweep || !curve) return undefined;
  const equations = shooting(model.dynamics(), sweep.forcing);
  const projection = projectionOf(model.dynamics(), reference.frequencyResponse(), reference.original.system);
  const floors = floorsOf(curve, reference);
  let worst: CurveError | undefined;
  for (const piece of curve.pieces) {
    let offset: Float64Array = new Float64Array(projection.rows + 1);
    for (const [k, point] of piece.entries()) {
      if (worst && worst.error > enough) break;
      const isAtFold = curve.folds.some(({ frequency }) => Math.abs(point.frequency / frequency - 1) <= tolerance);
      const normal = difference((piece[k + 1] ?? point).image, (piece[k - 1] ?? point).image);
      const projected = projectedPoint(projection, point);
      const own = solutionNear(
        equations,
        difference(projected, offset),
        isAtFold ? { through: point.image, normal } : undefined,
      );
      if (own) offset = difference(projected, own.z).fill(0, -1);
      if (!own && curve.growth(point) > MOST_GROWTH) continue;
      const error = !own
        ? 1
        : isAtFold
          ? Math.abs(own.frequency / point.frequency - 1)
          : errorBetween(own, point, floors);
      const differs =
        own &&
        !isAtFold &&
        k % STABILITY_STRIDE === 0 &&
        differInStability(growthOf(equations, own), curve.growth(point));
      const subject = differs
        ? 'stability of the periodic state'
        : isAtFold
          ? 'fold of the forced response'
          : 'periodic state';
      const found = { name: `${subject} under ${toneName(sweep, point)}`, error: differs ? 1 : error };
      if (!worst || found.error > worst.error) worst = found;
    }
  }
  return worst;
}

/** Tones that start on the original's states above its lowest fold, where a run from rest finds only the lowest. */
export const upperBranchTrials = perReference((reference): Trial[] => {
  const [sweep, curve] = isSearched(reference.conditions) ? [sweepOf(reference, 1), originalCurve(reference, 1)] : [];
  if (!sweep || !curve) return [];
  const height = (point: Period): number => Math.max(...peaksOf(point));
  const lowest = Math.min(...curve.folds.map(height));
  const upper = curve.pieces
    .flat()
    .filter((point) => height(point) > lowest && !curve.folds.includes(point))
    .sort((a, b) => height(b) - height(a));
  return spread(upper, TRAINING.runs).map((point) => ({
    name: `${toneName(sweep, point)}, from its upper periodic state`,
    source: 'probe',
    signal: toneOf(sweep.forcing, point.frequency, TRAINING.periods),
    initial: reference.original.standIn ? applyTransposed(reference.original.standIn.lift, point.state) : point.state,
  }));
});

function projectedPoint(projection: Matrix, { state, frequency }: Period): Float64Array {
  return Float64Array.from([...apply(projection, state), Math.log(frequency)]);
}

/** For each output, the least size that an error counts against. */
function floorsOf({ pieces }: Curve, { conditions }: Reference): number[] {
  const peaks = pieces.flat().map(peaksOf);
  const share = conditions.measure === 'peak' ? 1 : QUIET_OUTPUT;
  return (peaks[0] ?? []).map((_, i) => share * Math.max(...peaks.map((all) => all[i])));
}

function errorBetween(own: Period, point: Period, floors: readonly number[]): number {
  const sizes = peaksOf(point);
  const errors = floors.map((floor, i) => {
    const [actual, expected] = [extremesOf(own, i), extremesOf(point, i)];
    return Math.max(...actual.map((value, side) => Math.abs(value - expected[side]))) / Math.max(sizes[i], floor) || 0;
  });
  return Math.max(...errors);
}

function differInStability(first: number, second: number): boolean {
  const [lower, higher] = [Math.min(first, second), Math.max(first, second)];
  return lower < 1 && higher > 1 && higher > GROWTH_MARGIN * lower;
}

function toneName({ input, forcing: { swing } }: Sweep, { frequency }: Period): string {
  const where = swing.length > 1 ? ` in input ${input + 1}` : '';
  return `a tone of ${shortFigure(swing[input])}${where} at ${shortFigure(frequency, 4)} rad/s`;
}
