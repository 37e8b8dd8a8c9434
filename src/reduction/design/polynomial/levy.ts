import { type Complex, modulus, times } from '../../../numerics/complex';
import { eigenvalues } from '../../../numerics/dense/eigenvalues';
import { fromRows, norm, tabulate } from '../../../numerics/dense/matrix';
import { dampedSolver } from '../../../numerics/fit/damped';
import { integers } from '../../../numerics/grids';
import { entryOf } from '../../moments/drive';
import { tonesOf } from '../../moments/generator-signal';
import type { Target } from '../../moments/target';

/**
 * A fitted pole is kept within this factor of the generator's frequencies, beyond which the data say nothing of it, and
 * damped enough to settle within a run.
 */
const REACH = 30;
const LEAST_DAMPING = 0.02;

/**
 * The poles of rational functions that fit Y_1, one list for each degree that the data determine.
 * Levy's method: d(s)·Y = N(s)·U at every mode is linear in the coefficients of d and N.
 */
export function levyPoles({ drive, modal }: Target, most: number, feedthrough: boolean): Complex[][] {
  const tones = tonesOf(drive.generator);
  if (tones.length === 0) return [];
  const unit = Math.sqrt(tones[0] * tones[tones.length - 1]);
  const modes = drive.leading[1];
  const [outputs, inputs] = [modal[1].re.length, drive.input[1].re.length];
  const sizes = integers(0, outputs - 1).map(
    (i) => Math.hypot(...modes.map((k) => modulus(entryOf(modal[k], i)))) || 1,
  );

  const fit = (degree: number, powers: number): Complex[] => {
    const equations = modes.flatMap((k) =>
      sizes.flatMap((size, i) => {
        const power = (j: number): Complex =>
          integers(1, j).reduce((z) => times(z, { re: 0, im: drive.frequency[k] / unit }), { re: 1, im: 0 });
        const denominator = integers(0, degree).map((j) =>
          times(times(power(j), { re: 1 / size, im: 0 }), entryOf(modal[k], i)),
        );
        const own = integers(0, powers * inputs - 1).map((j) =>
          times(power(j % powers), entryOf(drive.input[k], Math.floor(j / powers))),
        );
        const numerators = sizes.flatMap((_, row) => own.map((term) => (row === i ? term : { re: 0, im: 0 })));
        return (['re', 'im'] as const).map((part) => ({
          row: [...denominator.slice(0, degree), ...numerators].map((z) => z[part]),
          rhs: -denominator[degree][part],
        }));
      }),
    );
    const rhs = Float64Array.from(equations, (equation) => equation.rhs);
    const d = dampedSolver(fromRows(equations.map(({ row }) => row)))(rhs, 1e-10 * norm(rhs));
    const roots =
      eigenvalues(tabulate(degree, degree, (i, j) => (i === degree - 1 ? -d[j] : j === i + 1 ? 1 : 0))) ?? [];
    return roots.map((root) => {
      const size = Math.min(Math.max(unit * modulus(root), tones[0] / REACH), REACH * tones[tones.length - 1]);
      const damping = root.im === 0 ? 1 : Math.max(Math.abs(root.re) / modulus(root), LEAST_DAMPING);
      return { re: -damping * size, im: Math.sign(root.im) * size * Math.sqrt(1 - damping ** 2) };
    });
  };
  return integers(1, most)
    .flatMap((degree) =>
      (feedthrough ? [degree, degree + 1] : [degree])
        .filter((powers) => degree + outputs * inputs * powers <= outputs * drive.basis.variables)
        .map((powers) => fit(degree, powers)),
    )
    .slice(-3);
}
