import {
  apply,
  at,
  dot,
  fromRows,
  type Matrix,
  multiply,
  norm,
  peak,
  plus,
  rowRange,
  scaled,
  scaleInPlace,
  tabulate,
  transpose,
} from '../../../../numerics/dense/matrix';
import { rankOf, svd } from '../../../../numerics/dense/svd';
import { integers, logSpaced } from '../../../../numerics/grids';
import { once } from '../../../../numerics/lazy';
import { applyToRows } from '../../../../numerics/sparse/algebra';
import { transposeSparse } from '../../../../numerics/sparse/sparse';
import { linearPart, responseAt } from '../../../../system/linear/linearise';
import { isLinearSystem, restingOff, type System } from '../../../../system/system';
import type { ReferenceRun } from '../../../validation/comparison';
import type { Reference } from '../../../validation/reference';
import { balancingUnits, componentsIn } from '../../balancing';
import { type Basis, countFor, NEGLIGIBLE_SQUARE } from './basis';

/**
 * The share of the plain inner product beside that of what the output sees. They span the way from balancing, which
 * serves the output best, to Galerkin's projection, which is the likeliest to be stable.
 */
const PLAIN_SHARES = [1e-5, 1e-2, Infinity];
/**
 * The Jacobian is frozen at the largest snapshot of up to this many runs, as each takes a factorisation at every shift.
 */
const FROZEN_POINTS = 6;
/** The shifts are well damped, so the costates change slowly with them. */
const SHIFTS_PER_DECADE = 1.5;

/**
 * Balancing of the snapshots against what the output sees, for each share of the plain inner product. Sight is taken at
 * rest and, as the nonlinear terms change it, at large states too.
 * @param vectors the weighted snapshots, without what follows the inputs at once and what is conserved
 */
export function balancedBases(
  reference: Reference,
  runs: readonly ReferenceRun[],
  vectors: readonly Float64Array[],
  highest: number,
): Basis[] {
  const { system } = reference.original;
  const sights = [system, ...frozenSystems(reference, runs)].map((frozen) => costatesOf(frozen, reference));
  const most = 2 * highest + 16;
  const units = balancingUnits(vectors, sights.flat(), system.mass && transposeSparse(system.mass));
  const reach = fromRows(componentsIn(units, vectors, most), system.states);
  const weighted = applyToRows(system.mass, reach);

  // Each sight counts alike. Compressing its overlaps with the snapshots compresses the costates along with them.
  const costates = sights.flatMap((list) => {
    const size = norm(Float64Array.from(list, (costate) => norm(apply(weighted, costate))));
    return size > 0 && size < Infinity
      ? list.map((costate) => scaleInPlace(costate, 1 / size / Math.sqrt(sights.length)))
      : [];
  });
  const overlaps = fromRows(
    costates.map((costate) => apply(weighted, costate)),
    reach.rows,
  );
  const seen = multiply(transpose(overlaps), fromRows(costates, system.states));
  const plain = !system.mass || isEnergy(reach, weighted) ? reach : weighted;
  const plainSize = dot(plain.data, weighted.data);

  return PLAIN_SHARES.map((share) => {
    const tests = share === Infinity ? scaled(plain, 1 / plainSize) : plus(seen, plain, share / plainSize);
    const bases = once(() => {
      const { right, values } = svd(multiply(tests, transpose(weighted)));
      const count = Math.min(highest, rankOf(values, NEGLIGIBLE_SQUARE));
      const mix = tabulate(count, right.cols, (k, j) => at(right, k, j) / Math.sqrt(values[k]));
      return { trial: multiply(mix, reach), test: multiply(mix, tests), values };
    });
    return {
      at(order) {
        const { trial, test } = bases();
        return order <= trial.rows ? { trial: rowRange(trial, 0, order), test: rowRange(test, 0, order) } : undefined;
      },
      orderFor: (left) => countFor(bases().values, left),
    };
  });
}

/** Whether xᵀEx is an energy on these directions: symmetric and not negative. */
function isEnergy(reach: Matrix, weighted: Matrix): boolean {
  const gram = multiply(reach, transpose(weighted));
  const isSymmetric = peak(plus(gram, transpose(gram), -1).data) <= 1e-10 * peak(gram.data);
  return isSymmetric && integers(0, gram.rows - 1).every((k) => at(gram, k, k) >= 0);
}

/** The system with its operating point moved to the largest snapshots, for the sake of its Jacobian there. */
function frozenSystems({ original: { system }, runs: known }: Reference, runs: readonly ReferenceRun[]): System[] {
  if (isLinearSystem(system)) return [];
  const largest = runs.flatMap(({ signal }) =>
    known
      .snapshots(signal)
      .toSorted((a, b) => norm(b.x) - norm(a.x))
      .slice(0, 1),
  );
  const stride = Math.max(1, largest.length / FROZEN_POINTS);
  return integers(0, Math.min(FROZEN_POINTS, largest.length) - 1).map((k) => {
    const { x, u } = largest[largest.length - 1 - Math.floor(k * stride)];
    return restingOff(system, x, u);
  });
}

/** The rows of C(sE − A)⁻¹ at points around the band: a factor of the observability Gramian, by quadrature. */
function costatesOf(system: System, { conditions: { band }, frequencyResponse }: Reference): Float64Array[] {
  const { outputSizes } = frequencyResponse().samples;
  const [low, high] = [band[0] / 3, 10 * band[1]];
  const linear = linearPart(system);
  return logSpaced(low, high, Math.ceil(SHIFTS_PER_DECADE * Math.log10(high / low))).flatMap((im) =>
    (responseAt(linear, { re: im / 4, im }, true)?.costates ?? []).flatMap(({ re, im: imaginary }, i) =>
      [re, imaginary].map((part) => scaleInPlace(part, Math.sqrt(im) / outputSizes[i])),
    ),
  );
}
