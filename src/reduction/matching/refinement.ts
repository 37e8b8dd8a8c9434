import { norm } from '../../numerics/dense/matrix';
import { type Polynomial, toSystem, truncated } from '../../system/forms/polynomial';
import type { Drive, ModalSeries } from '../moments/drive';
import { fullSteadyState, type SteadyState } from '../moments/steady-state';
import { outputSizes, type Target } from '../moments/target';
import { type Shape, shortfall } from './correction';

/**
 * The relative residual that a correction may leave. Chasing the last digits of an ill-conditioned equation buys
 * huge coefficients, which any transient excites.
 */
export const SLACK = 5e-10;
/** Each round of iterative refinement gains many digits, so one that needs more is not converging. */
const MAX_ROUNDS = 3;

/** A reduced model's steady state up to a degree. Its A is Hurwitz, so only overflow can leave it without one. */
export function reducedSteadyState(model: Polynomial, drive: Drive, degree: number): SteadyState | undefined {
  return fullSteadyState(toSystem(truncated(model, degree)), drive, degree);
}

/** One degree of the output, or of the state, on the steady state, with the value that it must take. */
export interface MatchingEquation extends Shape {
  readonly quantity: keyof SteadyState;
  readonly wanted: ModalSeries;
  readonly slack: number;
}

/** Y_l = Y_l°. */
export function outputEquation(target: Target, degree: number, slack: number): MatchingEquation {
  const sizes = outputSizes(target, degree);
  return { drive: target.drive, degree, sizes, quantity: 'outputs', wanted: target.modal, slack };
}

/** Corrects a model, given its steady state and the shortfall in that. Undefined if it cannot. */
export type Corrector = (model: Polynomial, missing: Float64Array, state: SteadyState) => Polynomial | undefined;

export interface Refined {
  readonly model: Polynomial;
  /** Absent after overflow. */
  readonly state?: SteadyState;
}

/** Iterative refinement: corrects a model until its steady state, computed afresh each time, meets the equation or stops coming closer. */
export function refine(start: Polynomial, equation: MatchingEquation, correct: Corrector): Refined {
  let best: Refined = { model: start };
  let least = Infinity;
  for (let round = 0, model: Polynomial | undefined = start; model; round++) {
    const state = reducedSteadyState(model, equation.drive, equation.degree);
    if (!state) break;
    const missing = shortfall(equation, equation.wanted, state[equation.quantity]);
    const size = norm(missing);
    const progressed = size < least / 2;
    if (size < least) [best, least] = [{ model, state }, size];
    if (!progressed || size <= 2 * equation.slack + 1e-14 || round === MAX_ROUNDS) break;
    model = correct(model, missing, state);
  }
  return best;
}
