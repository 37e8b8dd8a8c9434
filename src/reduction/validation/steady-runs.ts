import { eigenvalues } from '../../numerics/dense/eigenvalues';
import { addScaled, block, columnOf, type Matrix, peak, scaleInPlace } from '../../numerics/dense/matrix';
import { integers } from '../../numerics/grids';
import { memoised } from '../../numerics/lazy';
import type { ReducedModel } from '../../system/forms/reduced-model';
import { simulate } from '../../system/runs/simulate';
import type { Band } from '../matching/settings';
import { type Drive, type ModalSeries, termValue } from '../moments/drive';
import { generatorSignal } from '../moments/generator-signal';
import { fullSteadyState } from '../moments/steady-state';
import type { Target } from '../moments/target';
import { holds, type Original, runOriginal, runWork } from './original';
import { RUN_WORK } from './original-runs';
import type { Reference } from './reference';
import { tonesOrMiddle } from './trials';

/**
 * Runs settle for this many time constants of the slowest pole, where their view allows it. That leaves a quarter of a
 * percent.
 */
const TIME_CONSTANTS = 6;
/** Of the fastest tone, in one window. More cannot be told apart in a plot. */
const MOST_PERIODS = 40;
/**
 * A response has settled when its mean moves by less than this share of its swing from one window to the next, which a
 * plot no longer shows.
 */
const DRIFT = 0.02;
/** A move below this share of the response is the integrator's error. */
const RESOLUTION = 1e-6;
/** After this many times the usual wait, what looks like a drift is a slow beat of the tones. */
const PATIENCE = 4;
/** The doubles that the original's steady state may hold: half a gigabyte, which a plot is worth at most. */
const STATE_MEMORY = 6e7;

/** How finely a steady state is looked at. */
interface View {
  /** Of the slowest tone. */
  readonly periods: number;
  /** To a period of the fastest tone. */
  readonly samples: number;
  /** The most windows of that length that a run may settle for. */
  readonly settling: number;
  readonly tolerance: number;
  /** The operations that the original's run may take. */
  readonly mostWork: number;
}

/** For each purpose, the views to try, finest first. */
const VIEWS = {
  plot: [
    { periods: 2, samples: 40, settling: 3, tolerance: 1e-7, mostWork: 2 * RUN_WORK.detail },
    { periods: 1, samples: 16, settling: 0.5, tolerance: 1e-5, mostWork: RUN_WORK.trial },
  ],
  peak: [{ periods: 1, samples: 16, settling: 3, tolerance: 1e-7, mostWork: RUN_WORK.detail }],
} satisfies Record<string, View[]>;

/** A plot that still drifts is tried again with these, as far as they are affordable. */
const PATIENT_VIEWS: View[] = [24, 192].map((settling) => ({
  periods: 2,
  samples: 24,
  settling,
  tolerance: 1e-5,
  mostWork: 3 * RUN_WORK.detail,
}));

/** Both models under the generator, after their transients. A response is absent if its run did not finish. */
export interface SteadyRuns {
  readonly times: number[];
  readonly original?: Matrix;
  readonly reduced?: Matrix;
  /** Whether the series converged at v(0), so that the original could start on its steady state. */
  readonly onManifold: boolean;
  /** A slow mode has not died out, so this is not yet the steady state. */
  readonly isDrifting?: boolean;
}

/** The settled responses at a multiple of v(0): to be plotted, or only for their peak error. */
export type SteadyRunner = (scale: number, purpose: keyof typeof VIEWS) => SteadyRuns;

/** @param shared keeps the original's runs for other reductions of the same degree */
export function steadyRunner(
  model: ReducedModel,
  target: Target,
  band: Band,
  reference: Reference | undefined,
  shared: <T>(key: string, compute: () => T) => T,
): SteadyRunner {
  const { drive } = target;
  const tones = tonesOrMiddle(drive.generator, band);
  const dynamics = model.dynamics();
  const reducedTerms = termsOf(drive, fullSteadyState(model.system(), drive)?.states, target.initial);
  const originalTerms = memoised(({ system }: Original) => {
    const fits = system.states * drive.basis.count <= STATE_MEMORY;
    return termsOf(drive, fits ? fullSteadyState(system, drive)?.states : undefined, target.initial);
  });
  const poles = [...(reference?.poles.slice(0, 1) ?? []), ...(eigenvalues(model.space.a) ?? [])];
  const settling = Math.max(0, ...poles.map(({ re }) => TIME_CONSTANTS / Math.abs(re)));
  const gridOf = (view: View) => {
    const fastest = tones[tones.length - 1];
    const periods = Math.min((view.periods * fastest) / tones[0], MOST_PERIODS);
    const intervals = Math.round(view.samples * Math.max(periods, 4));
    const spacing = (2 * Math.PI * periods) / fastest / intervals;
    const needed = (PATIENT_VIEWS.includes(view) ? PATIENCE * settling : settling) / spacing;
    const skipped = Math.ceil(Math.min(view.settling * intervals, needed));
    return { skipped, spacing, intervals: skipped + intervals, duration: (skipped + intervals) * spacing };
  };

  return (scale, purpose) => {
    const start = (part: Original) => manifoldPoint(originalTerms(part), scale);
    const near = reference?.original;
    const point = near && start(near);
    const original = near?.whole && point && !holds(near, point) ? near.whole : near;
    const onManifold = !near || point !== undefined;
    const isAffordable = (view: View): boolean =>
      !original || runWork(original, gridOf(view), view.tolerance) <= view.mostWork;

    const runsIn = (view: View): SteadyRuns => {
      const { tolerance, mostWork } = view;
      const { skipped, spacing, intervals, duration } = gridOf(view);
      const times = integers(skipped, intervals).map((k) => k * spacing);
      const signal = generatorSignal(drive.generator, scaleInPlace(target.initial.slice(), scale), duration, intervals);
      if (!signal || (!isAffordable(view) && purpose === 'peak')) return { times, onManifold };

      const optionsFor = (part: Original) => ({ tolerance, initial: onManifold ? start(part) : undefined });
      const expected =
        original &&
        shared(`settled ${drive.basis.degree} ${scale} ${tolerance} ${intervals} ${duration}`, () =>
          runOriginal(original, 'dynamics', signal, mostWork, optionsFor),
        );
      const actual = simulate(dynamics, signal, {
        tolerance,
        initial: onManifold ? manifoldPoint(reducedTerms, scale) : undefined,
      });
      const outputs = [expected, actual].map((run) => (run?.ending === 'finished' ? run.outputs : undefined));
      const tails = outputs.map((all) => all && block(all, skipped, 0, times.length, all.cols));
      const waited = (skipped * spacing) / settling;
      const isDrifting =
        skipped < times.length
          ? waited < 1
          : waited < PATIENCE && outputs.some((all) => all && drifts(all, times.length));
      return { times, original: tails[0], reduced: tails[1], onManifold, isDrifting };
    };

    const views: View[] = VIEWS[purpose];
    let runs = runsIn(views.find(isAffordable) ?? views[0]);
    for (const view of purpose === 'plot' ? PATIENT_VIEWS.filter(isAffordable) : []) {
      if (runs.isDrifting && runs.reduced && (runs.original || !original)) runs = runsIn(view);
    }
    return runs;
  };
}

/** Whether an output's mean differs between the last two windows. Hann's weights keep the tones out of the means. */
function drifts(outputs: Matrix, window: number): boolean {
  const weighed = (sum: number, value: number, k: number): number =>
    sum + (value * (1 - Math.cos((2 * Math.PI * k) / (window - 1)))) / (window - 1);
  return integers(0, outputs.cols - 1).some((i) => {
    const column = columnOf(outputs, i);
    const [before, last] = [column.subarray(-2 * window, -window), column.subarray(-window)];
    const swing = Math.max(...last) - Math.min(...last);
    const move = Math.abs(last.reduce(weighed, 0) - before.reduce(weighed, 0));
    return move > DRIFT * swing + RESOLUTION * peak(last);
  });
}

function termsOf(drive: Drive, states: ModalSeries | undefined, v: Float64Array): Float64Array[] {
  return states ? integers(1, drive.basis.degree).map((l) => termValue(drive, states, l, v)) : [];
}

/** x(scale·v), unless its terms grow with the degree: then it is further from the steady state than rest is. */
function manifoldPoint(terms: readonly Float64Array[], scale: number): Float64Array | undefined {
  const sizes = terms.map((term, k) => peak(term) * scale ** (k + 1));
  if (terms.length === 0 || sizes.some((size) => !(size <= sizes[0]))) return undefined;
  const point = new Float64Array(terms[0].length);
  terms.forEach((term, k) => addScaled(point, scale ** (k + 1), term));
  return point;
}
