import { divide, inverse } from '../../../numerics/dense/inverse';
import {
  apply,
  at,
  block,
  dot,
  fromRows,
  identity,
  type Matrix,
  multiply,
  norm,
  peak,
  plus,
  rowsOf,
  scaled,
  scaleInPlace,
  setColumn,
  tabulate,
  zeros,
} from '../../../numerics/dense/matrix';
import { rankOf, svd } from '../../../numerics/dense/svd';
import { randomVector } from '../../../numerics/random';
import { applySparse } from '../../../numerics/sparse/sparse';
import { monomials } from '../../../series/monomials';
import { expandAlong, Expansion } from '../../../system/expansion/expansion';
import {
  type Polynomial,
  resized,
  stateSpaceOf,
  withStateSpace,
  zeroPolynomial,
} from '../../../system/forms/polynomial';
import { isLinearSystem, outputCount, type System } from '../../../system/system';
import { isHurwitz, mayHavePoles } from '../../matching/match';
import type { Specification } from '../../matching/specification';
import { NEGLIGIBLE } from '../balancing';

/** x° ≈ Σ x_j·trial_j, with the equations weighed by the test vectors. Both lists have their best vectors first. */
export interface Basis {
  readonly trial: readonly Float64Array[];
  readonly test: readonly Float64Array[];
}

/** Galerkin's basis: the directions in which the state is largest. */
export function oneSidedBasis(reachable: readonly Float64Array[]): Basis {
  const trial = reachable.map((x) => scaleInPlace(x.slice(), 1 / norm(x)));
  return { trial, test: trial };
}

/** Balancing: from the SVD LᵀER = PΣQᵀ, V = RQΣ^(−1/2) and W = LPΣ^(−1/2). */
export function balancedBasis(
  system: System,
  reachable: readonly Float64Array[],
  observable: readonly Float64Array[],
): Basis {
  if (reachable.length === 0 || observable.length === 0) return { trial: [], test: [] };
  const { left, values, right } = svd(overlaps(system, { trial: reachable, test: observable }));
  const combine = (weights: Matrix, vectors: readonly Float64Array[]): Float64Array[] =>
    rowsOf(multiply(block(weights, 0, 0, rankOf(values, NEGLIGIBLE), weights.cols), fromRows(vectors))).map((x, k) =>
      scaleInPlace(x, values[k] ** -0.5),
    );
  return { trial: combine(right, reachable), test: combine(left, observable) };
}

/**
 * The Taylor polynomials of Wᵀf(Vx, u) and h(Vx, u) for the first vectors of a basis. One expansion at the highest
 * order holds all lower ones.
 * @returns the start of any order up to the highest, with a Hurwitz A if the original has one; undefined where there is none
 */
export function projector(
  system: System,
  full: Basis,
  highest: number,
  spec: Specification,
): (order: number) => Polynomial | undefined {
  const basis = { trial: full.trial.slice(0, highest), test: full.test.slice(0, highest) };
  const available = basis.trial.length;
  const model = project(system, basis.trial, available, fromRows(basis.test, system.states), spec.settings.degree);
  const mass = overlaps(system, basis);
  const startAt = (order: number): Polynomial | undefined => {
    const cut = resized(model, order);
    const start = {
      ...cut,
      rate: cut.rate.map((term) => (peak(term.data) === 0 ? term : divide(block(mass, 0, 0, order, order), term))),
    };
    if (![...start.rate, ...start.output].every((term) => Number.isFinite(peak(term.data)))) return undefined;
    const space = stateSpaceOf(start);
    if (mayHavePoles(space.a, spec)) return start;
    const a = mirrorUnstablePoles(space.a);
    return isHurwitz(a) ? withStateSpace(start, { ...space, a }) : undefined;
  };
  return (order) => {
    const start = startAt(Math.min(order, available));
    if (order <= available) return start;
    return start && available > 0 ? padded(start, order) : undefined;
  };
}

function overlaps({ mass }: System, { trial, test }: Basis): Matrix {
  const weighted = mass ? trial.map((x) => applySparse(mass, x)) : trial;
  return tabulate(test.length, trial.length, (i, j) => dot(test[i], weighted[j]));
}

/** The Taylor polynomials of test·f and of h, where entry j of z = (x, u) moves the original's state along lift[j]. */
export function project(
  system: System,
  lift: readonly Float64Array[],
  states: number,
  test: Matrix,
  degree: number,
): Polynomial {
  const model = zeroPolynomial(states, system.inputs, outputCount(system), degree);
  const rate = model.rate.map(({ cols }) => zeros(test.rows, cols));
  const basis = monomials(states + system.inputs, isLinearSystem(system) ? 1 : degree);
  const expansion = new Expansion(system, basis);
  const term = { re: new Float64Array(system.states) };
  const setDirection = (j: number): void => {
    if (j < lift.length) expansion.states.re.set(lift[j]);
    if (j >= states) expansion.inputs.re[j - states] = 1;
  };
  expandAlong(expansion, basis, setDirection, (k) => {
    const l = basis.factors[k].length;
    expansion.read(system.rate.matrix, term);
    if (peak(term.re) !== 0) setColumn(rate[l], k - basis.first[l], apply(test, term.re));
    setColumn(model.output[l], k - basis.first[l], expansion.read(system.output.matrix).re);
  });
  return { ...model, rate };
}

/** Where the original has too few directions for an order, further states follow the inputs at rates like its own. */
function padded(model: Polynomial, order: number): Polynomial {
  const wider = resized(model, order);
  const space = stateSpaceOf(wider);
  const [rate, gain] = [norm(space.a.data) / model.states, peak(space.b.data)];
  const generic = randomVector(order * model.inputs, order);
  return withStateSpace(wider, {
    ...space,
    a: tabulate(order, order, (i, j) =>
      i === j && i >= model.states ? -rate * 1.7 ** (i - model.states - 0.5) : at(space.a, i, j),
    ),
    b: tabulate(order, model.inputs, (i, j) =>
      i >= model.states ? gain * generic[i * model.inputs + j] : at(space.b, i, j),
    ),
  });
}

/** −A·sign(A) has A's eigenvectors and stable poles, and the negatives of the others. The sign is by Newton's iteration. */
function mirrorUnstablePoles(a: Matrix): Matrix {
  let sign = a;
  for (let step = 0; step < 60; step++) {
    const inverted = inverse(sign);
    const balance = Math.sqrt(norm(inverted.data) / norm(sign.data));
    sign = plus(scaled(sign, balance / 2), inverted, 1 / (2 * balance));
    if (!(peak(plus(multiply(sign, sign), identity(a.rows), -1).data) > 1e-10)) break;
  }
  return scaled(multiply(a, sign), -1);
}
