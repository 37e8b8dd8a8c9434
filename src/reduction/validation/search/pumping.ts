import { type Complex, modulus, over, times } from '../../../numerics/complex';
import { total } from '../../../numerics/grids';
import { cached } from '../../../numerics/lazy';
import { rounded } from '../../../numerics/rounding';
import type { Sparse } from '../../../numerics/sparse/sparse';
import { jacobianAt, linearPart } from '../../../system/linear/linearise';
import { bilinear, eigenvectorsNear } from '../../../system/poles/poles';
import { type System, valuesAt } from '../../../system/system';
import type { Conditions } from '../inputs';
import { movesAt } from './targets';

/** Eigenvectors are sought this share of a pole's damping away from it, where the matrix is still regular. */
const OFFSET = 0.01;

/** How hard a full-size tone pumps two modes, to first order. */
export interface Pumping {
  /** The rate at which it makes them grow, beside that at which they decay. Above 1 they grow. */
  readonly strength: number;
  /** Those of several inputs at which they pump together. */
  readonly phases?: readonly number[];
}

/**
 * Parametric resonance, by averaging. Under a tone the Jacobian swings as Re(J·e^(iωt)). Where ω is the difference of two
 * poles' frequencies, J couples their modes by c = w₁ᵀJv₂ and c' = w₂ᵀJ̄v₁, and they grow at the rate Re √(c·c')/2.
 */
export function pumpingIn(system: System, conditions: Conditions): (first: Complex, second: Complex) => Pumping {
  const linear = linearPart(system);
  const known = new Map<number, ReturnType<typeof eigenvectorsNear>>();
  const modeOf = ({ re, im }: Complex) =>
    cached(known, im, () => eigenvectorsNear(linear, { re: (1 - OFFSET) * re, im }));
  return (first, second) => {
    const [one, other] = [first, second].map(modeOf);
    const couplings = movesAt(conditions, system, first.im - second.im).map((move) => {
      const [re, im] = [move.re, move.im].map((part) => jacobianSwing(system, part));
      const coupling = ({ w, overlap }: typeof one, { v }: typeof one, sign: number): Complex => {
        const [inPhase, across] = [bilinear(w, re, v), bilinear(w, im, v)];
        return over({ re: inPhase.re - sign * across.im, im: inPhase.im + sign * across.re }, overlap);
      };
      const [forth, back] = [coupling(one, other, 1), coupling(other, one, -1)];
      const square = times(forth, back);
      return {
        growth: Math.sqrt((modulus(square) + square.re) / 2) / 2 || 0,
        angle: Math.atan2(forth.im, forth.re) || 0,
      };
    });
    return {
      strength: total(couplings.map(({ growth }) => growth)) / Math.sqrt(first.re * second.re),
      phases: couplings.length > 1 ? couplings.map(({ angle }) => rounded(couplings[0].angle - angle, 3)) : undefined,
    };
  };
}

/** Half of what the Jacobian changes by, from one end of a swing about rest to the other. */
function jacobianSwing(system: System, move: Float64Array): Sparse {
  const [ahead, behind] = [1, -1].map((sign) => {
    const point = system.rest.map((value, k) => value + sign * move[k]);
    return jacobianAt(system, valuesAt(system, point)).a;
  });
  return { ...ahead, values: ahead.values.map((value, k) => (value - behind.values[k]) / 2) };
}
