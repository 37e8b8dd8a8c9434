import { at, type Matrix, peak, rowsOf, stack, tabulate, transpose } from '../../../numerics/dense/matrix';
import { integers } from '../../../numerics/grids';
import { monomialValues } from '../../../series/monomials';
import { allCoefficients, type Polynomial, stateSpaceOf } from '../../../system/forms/polynomial';
import { polynomialDynamics } from '../../../system/runs/dense-dynamics';
import { injectionGain } from '../../matching/omega';
import type { Specification } from '../../matching/specification';
import type { ReferenceRun } from '../../validation/comparison';
import { entrySize } from '../../validation/frequency-response';
import { trajectoriesOf } from '../trajectory';
import { parameterCount, parametersOf, tunedDegree, withAllowed } from './tuning/parameters';
import { restored } from './tuning/tune';

/**
 * The shares of the nonlinear coefficients that are dropped, from the boldest down. Each try takes a match and runs, so
 * they are coarse.
 */
const SHARES = [0.8, 0.6, 0.4, 0.2];
/** Dropping terms may raise the error by this factor, which hardly shows in its two digits. */
const ALLOWED = 1.05;
/** The operations that restoring the match may take for one Newton step. Pruning is a bonus, and must not be felt. */
const RESTORING_WORK = 3e8;

/**
 * Drops the monomials that add least along the runs, and restores the match with those that remain.
 * @returns the sparsest model that is hardly worse, if there is one
 */
export function prunedPolynomial(
  model: Polynomial,
  spec: Specification,
  runs: readonly ReferenceRun[],
  errorOf: (model: Polynomial, cutoff: number) => number,
): { model: Polynomial; error: number } | undefined {
  const degree = tunedDegree(model, spec);
  const equations = model.output[1].rows * spec.target.drive.basis.first[degree + 1];
  if (degree === 1 || parameterCount(model, spec) * equations ** 2 > RESTORING_WORK) return undefined;
  const trajectories = trajectoriesOf(polynomialDynamics(model), runs);
  if (!trajectories) return undefined;
  const signals = stack(...trajectories.map((trajectory) => trajectory.signals));
  const sizes = rowsOf(transpose(signals)).map((values) => peak(values) || 1);
  const whiten = tabulate(sizes.length, sizes.length, (i, j) => (i === j ? 1 / sizes[i] : 0));

  // A term in the state equations counts by how much of it the outputs see, across the band.
  const gain = injectionGain(stateSpaceOf(model));
  const gains = spec.samples.points.map(({ im }) => gain(im));
  const rowSizes = integers(0, gains[0].re.cols - 1).map((row) => {
    const seen = gains.flatMap((each) =>
      Array.from(spec.samples.outputSizes, (size, i) => entrySize(each, i, row) / size),
    );
    return 1 / (Math.max(...seen) || 1);
  });
  const all = parametersOf(model, spec, { whiten, rowSizes }, true);
  const { basis } = all;
  const coefficients = allCoefficients(model, degree);
  const reach = new Float64Array(basis.count);
  for (const z of rowsOf(signals))
    monomialValues(basis, z).forEach((value, k) => (reach[k] = Math.max(reach[k], Math.abs(value))));
  const effects = tabulate(
    coefficients.rows,
    basis.count,
    (i, k) => (Math.abs(at(coefficients, i, k)) * reach[k]) / rowSizes[i],
  );
  const ranked = rowsOf(effects)
    .flatMap((row) => [...row.subarray(basis.first[2])])
    .filter((effect) => effect > 0)
    .sort((a, b) => a - b);

  const limit = ALLOWED * errorOf(model, Infinity);
  for (const share of ranked.length > 0 ? SHARES : []) {
    const threshold = ranked[Math.floor(share * ranked.length)];
    const isKept = (row: number, k: number): boolean => k < basis.first[2] || at(effects, row, k) >= threshold;
    const cut = (terms: readonly Matrix[], top: number) =>
      terms.map((term, l) =>
        l > degree
          ? term
          : tabulate(term.rows, term.cols, (i, j) => (isKept(top + i, basis.first[l] + j) ? at(term, i, j) : 0)),
      );
    const allowed = all.allowed.map((list, row) => list.filter((feature) => isKept(row, feature + 1)));
    const sparse = restored(
      { ...model, rate: cut(model.rate, 0), output: cut(model.output, model.states) },
      spec,
      withAllowed(all, allowed),
    );
    const error = sparse ? errorOf(sparse, limit) : Infinity;
    if (sparse && error <= limit) return { model: sparse, error };
  }
  return undefined;
}
