import type { Complex } from '../numerics/complex';
import { integers } from '../numerics/grids';
import { memoised } from '../numerics/lazy';
import { addScaled, block, type Matrix, peak, scaleInPlace } from '../numerics/matrix';
import { polynomialDynamics } from '../system/dynamics';
import type { Polynomial } from '../system/polynomial';
import { type Run, simulate } from '../system/simulate';
import { type Drive, type ModalSeries, termValue } from './drive';
import { generatorSignal, tonesOf } from './generator-signal';
import { steadyState } from './moments';
import type { Original } from './original';
import { reducedSteadyState } from './settle';
import type { Study } from './study';
import type { Target } from './target';

/** Runs settle for this many time constants of the slowest pole, but for at most this many windows. */
const TIME_CONSTANTS = 6;
const MOST_WINDOWS = 4;
/** The doubles that the original's steady state may hold. */
const STATE_MEMORY = 6e7;

/** How finely a steady state is looked at. */
export interface View {
  /** Of the slowest tone. */
  readonly periods: number;
  /** To a period of the fastest tone. */
  readonly samples: number;
  readonly tolerance: number;
}

/** Both models under the generator, after their transients. A response is absent if its run did not finish. */
export interface SettledRuns {
  readonly times: number[];
  readonly original?: Matrix;
  readonly reduced?: Matrix;
  /** Whether the series converged at v(0), so that the original could start on its steady state. */
  readonly onManifold: boolean;
}

/** A function from a multiple of v(0) to the settled responses. */
export function settledRunner(model: Polynomial, target: Target, study: Study, slowestPole?: Complex) {
  const { drive } = target;
  const found = tonesOf(drive.generator);
  const tones = found.length > 0 ? found : [Math.sqrt(study.band[0] * study.band[1])];
  const dynamics = polynomialDynamics(model);
  const reducedTerms = termsOf(drive, reducedSteadyState(model, drive, drive.basis.degree)?.states, target.initial);
  const originalTerms = memoised(({ system }: Original) => {
    const state =
      system.states * drive.basis.count <= STATE_MEMORY ? steadyState(system, drive, { keepStates: true }) : undefined;
    return termsOf(drive, state && 'states' in state ? state.states : undefined, target.initial);
  });

  return (scale: number, view: View): SettledRuns => {
    const periods = Math.min((view.periods * tones[tones.length - 1]) / tones[0], 40);
    const [window, intervals] = [
      (2 * Math.PI * periods) / tones[tones.length - 1],
      Math.max(5 * view.samples, Math.round(view.samples * periods)),
    ];
    const skipped = Math.ceil(
      intervals * Math.min(MOST_WINDOWS, TIME_CONSTANTS / Math.abs(slowestPole?.re ?? Infinity) / window),
    );
    const spacing = window / intervals;
    const signal = generatorSignal(
      drive.generator,
      scaleInPlace(target.initial.slice(), scale),
      (skipped + intervals) * spacing,
      skipped + intervals,
    );
    const times = integers(skipped, skipped + intervals).map((k) => k * spacing);
    const tail = (run?: Run) =>
      run?.ending === 'finished' ? block(run.outputs, skipped, 0, intervals + 1, run.outputs.cols) : undefined;
    if (!signal) return { times, onManifold: false };
    const start = (original: Original) => manifoldPoint(originalTerms(original), scale);
    const onManifold = !study.model || start(study.model.original) !== undefined;
    const original = study.model?.reference.run(signal, 'dynamics', (part) => ({
      tolerance: view.tolerance,
      initial: onManifold ? start(part) : undefined,
    }));
    const reduced = simulate(dynamics, signal, {
      tolerance: view.tolerance,
      initial: onManifold ? manifoldPoint(reducedTerms, scale) : undefined,
    });
    return { times, original: tail(original), reduced: tail(reduced), onManifold };
  };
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
