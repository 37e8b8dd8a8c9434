import { monomialCount } from '../../series/monomials';
import type { Settings } from './settings';

export interface Sizes {
  /** σ */
  readonly generator: number;
  /** m */
  readonly inputs: number;
  /** p */
  readonly outputs: number;
}

/** The paper's sufficient orders. */
export interface Bounds {
  /** Method I: n ≥ σ − m (Theorems 1 and 4), or n ≥ σ without feedthrough (Lemma 5 and Theorem 5). */
  readonly methodOne: number;
  /** Method II at degree 1: n ≥ p(⌈σ/m⌉ − 1) (Theorem 2), or n ≥ p⌈σ/m⌉ without feedthrough (Theorem 3). */
  readonly linear: number;
  /** Method II at degree κ: the least n ≥ p(⌈N_κ/m_κ⌉ − 1) (Theorem 6), or n ≥ p⌈N_κ/m_κ⌉ (Theorem 7). */
  readonly nonlinear: number;
  readonly methodTwo: number;
}

export function boundsOf({ generator, inputs, outputs }: Sizes, settings: Settings): Bounds {
  const { degree, feedthrough } = settings;
  const linear = orderForIndex(outputs, Math.ceil(generator / inputs), feedthrough);
  const needed = (order: number): number => {
    const index = Math.ceil(monomialCount(generator, degree) / monomialCount(order + inputs, degree));
    return orderForIndex(outputs, index, outputIsFree(settings));
  };
  let nonlinear = 0;
  while (degree > 1 && nonlinear < needed(nonlinear)) nonlinear++;
  return {
    methodOne: feedthrough ? Math.max(0, generator - inputs) : generator,
    linear,
    nonlinear,
    methodTwo: Math.max(linear, nonlinear),
  };
}

/** Method II needs p(μ − 1) states for an observability index μ, and pμ when the output equation cannot help. */
export function orderForIndex(outputs: number, index: number, outputHelps: boolean): number {
  return outputs * (outputHelps ? index - 1 : index);
}

/** Whether H_l may hold every monomial of (x, u). */
export function outputIsFree({ feedthrough, linear }: Settings): boolean {
  return feedthrough && linear !== 'output';
}
