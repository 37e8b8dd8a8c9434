import { apply, at, block, type Matrix, multiply, stack, tabulate, zeros } from '../../numerics/dense/matrix';
import { pseudoInverse, rankOf, singularValues } from '../../numerics/dense/svd';
import type { Coefficient } from '../../series/coefficients';
import { substitute } from '../../series/substitute';
import { entryOf, modalTerms, setPair } from '../moments/drive';
import { realForm } from '../moments/modes';
import type { SteadyState } from '../moments/steady-state';
import type { Freedom } from './freedom';
import { type FactoredXi, mapRows } from './omega';
import type { MatchingEquation } from './refinement';
import type { ComplexMatrix } from './spectrum';

/** Weaker directions would cost more digits than a match can spare. */
const FULL_RANK = 1e-10;

/**
 * The construction of Theorem 4, for equations Ξ_l too large to solve whole. Where Ω_1 has full column rank, ξ = Ω_1⁺·z on the steady state.
 * So each monomial of ξ gets its own smallest correction, which substitution turns into a polynomial in z.
 * @returns the change to [F_l; H_l] for a steady state, in units of the gain's columns; undefined without that rank
 */
export function correctByInverse(
  equation: MatchingEquation,
  { omega, whiten, gain, states }: FactoredXi,
  freedom: Freedom,
): ((state: SteadyState) => Matrix) | undefined {
  const { drive, degree } = equation;
  const fromStates = freedom.output && !freedom.feedthrough ? leftInverse(omega, whiten, states) : undefined;
  const inverse = fromStates ?? leftInverse(omega, whiten, whiten.rows);
  const output = freedom.output && (freedom.feedthrough || fromStates !== undefined);
  if (!inverse || !(freedom.rate || output)) return undefined;

  const usable = (part: Matrix) =>
    tabulate(part.rows, part.cols, (i, j) =>
      (j < states ? freedom.rate : output) ? at(part, i, j) / equation.sizes[i] : 0,
    );
  return (state) => {
    const changes: Coefficient[] = [];
    for (const k of drive.leading[degree]) {
      const { re, im } = gain(drive.frequency[k]);
      const missing = (['re', 'im'] as const).flatMap((part) =>
        equation.sizes.map(
          (size, i) => (entryOf(equation.wanted[k], i)[part] - entryOf(state[equation.quantity][k], i)[part]) / size,
        ),
      );
      const change = apply(pseudoInverse(realForm(usable(re), usable(im))), Float64Array.from(missing));
      const kept = change.map((value, j) => ((j % re.cols < states ? freedom.rate : output) ? value : 0));
      setPair(changes, drive.partner, k, { re: kept.subarray(0, re.cols), im: kept.subarray(re.cols) });
    }
    return substitute(modalTerms(drive, changes, degree), inverse, degree);
  };
}

/** ξ as a function of the first entries of z, least sensitive to the whitened z. */
function leftInverse(omega: ComplexMatrix, whiten: Matrix, entries: number): ComplexMatrix | undefined {
  const modes = omega.re.cols;
  const leading = block(whiten, 0, 0, entries, whiten.cols);
  const { re, im } = mapRows(leading, omega);
  const whitened = realForm(re, im);
  if (rankOf(singularValues(whitened), FULL_RANK) < 2 * modes) return undefined;
  const both = multiply(pseudoInverse(whitened), stack(leading, zeros(entries, whiten.cols)));
  return { re: block(both, 0, 0, modes, both.cols), im: block(both, modes, 0, modes, both.cols) };
}
