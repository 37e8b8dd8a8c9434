import { norm } from '../../numerics/matrix';
import { type Polynomial, toSystem } from '../../system/polynomial';
import { type Correction, shortfall } from './correction';
import type { Drive, ModalSeries } from '../moments/drive';
import { steadyState, type SteadyState } from '../moments/steady-state';

/**
 * The relative residual that a correction may leave. Chasing the last digits of an ill-conditioned equation buys
 * huge coefficients, which any transient excites.
 */
export const SLACK = 5e-10;
const MAX_ROUNDS = 3;

/** A reduced model's steady state up to a degree. Its A is Hurwitz, so only overflow can leave it without one. */
export function reducedSteadyState(model: Polynomial, drive: Drive, degree: number): SteadyState | undefined {
  const cut = { ...model, rate: model.rate.slice(0, degree + 1), output: model.output.slice(0, degree + 1) };
  const state = steadyState(toSystem(cut), drive, { degree, keepStates: true });
  return 'resonant' in state ? undefined : state;
}

export interface Goal extends Pick<Correction, 'drive' | 'degree' | 'sizes'> {
  readonly quantity: keyof SteadyState;
  readonly wanted: ModalSeries;
  readonly slack: number;
}

/** Corrects a model, given its steady state and the shortfall in that. Undefined if it cannot. */
export type Corrector = (model: Polynomial, missing: Float64Array, state: SteadyState) => Polynomial | undefined;

export interface Settled {
  readonly model: Polynomial;
  /** Absent after overflow. */
  readonly state?: SteadyState;
}

/** Corrects a model until its steady state, computed afresh each time, meets the goal or stops coming closer. */
export function settle(start: Polynomial, goal: Goal, correct: Corrector): Settled {
  let best: Settled = { model: start };
  let least = Infinity;
  for (let round = 0, model: Polynomial | undefined = start; model; round++) {
    const state = reducedSteadyState(model, goal.drive, goal.degree);
    if (!state) break;
    const missing = shortfall(goal, goal.wanted, state[goal.quantity]);
    const size = norm(missing);
    const progressed = size < least / 2;
    if (size < least) [best, least] = [{ model, state }, size];
    if (!progressed || size <= 2 * goal.slack + 1e-14 || round === MAX_ROUNDS) break;
    model = correct(model, missing, state);
  }
  return best;
}
