import { apply, beside, block, type Matrix, tabulate, zeros } from '../../numerics/dense/matrix';
import { memoised, once } from '../../numerics/lazy';
import { type Fill, fillOf } from '../../numerics/simd/fill';
import { toSparse } from '../../numerics/sparse/algebra';
import { analysePencil } from '../../numerics/sparse/lu/pencil';
import { entryCount, sequence } from '../../numerics/sparse/sparse';
import { monomialValues } from '../../series/monomials';
import {
  type Polynomial,
  polynomialJacobians,
  toSystem,
  truncated,
  usedDegree,
  usedMonomials,
} from '../forms/polynomial';
import { type Linear, linearPart } from '../linear/linearise';
import { massWithUnknowns, type System } from '../system';
import { programOf } from './compiled';
import type { Dynamics } from './dynamics';

/** Dense coefficients on a list of monomials: several times quicker than the general form, which matters in a search. */
export function polynomialDynamics(model: Polynomial): Dynamics {
  const { states } = model;
  const basis = usedMonomials(model);
  const [rate, output] = [model.rate, model.output].map((terms) => beside(...terms.slice(0, usedDegree(terms) + 1)));
  const [rateTerms, outputTerms] = [rate, output].map(({ cols }) => new Float64Array(cols));
  const point = zeros(1, basis.variables);
  const jacobians = once(() => polynomialJacobians(model));
  return {
    rate: (x, u, out) => apply(rate, monomialValues(basis, loaded(point, states, x, u).data, rateTerms), out),
    output: (x, u, out) => apply(output, monomialValues(basis, loaded(point, states, x, u).data, outputTerms), out),
    work: 2 * rate.data.length,
    ...denseParts(
      linearPart(toSystem(truncated(model, 1))),
      once(() => toSystem(model)),
      (x, u) => ({ rows: states, cols: states, data: jacobians()(loaded(point, states, x, u)).data }),
    ),
  };
}

/** Writes z = (x, u) into a matrix of one row. */
function loaded(point: Matrix, states: number, x: Float64Array, u: Float64Array): Matrix {
  const { cols, data } = point;
  for (let i = 0; i < states; i++) data[i] = x[i];
  for (let i = states; i < cols; i++) data[i] = u[i - states];
  return point;
}

/** The pattern of a full matrix, with its analyses. */
const fullPattern = memoised((size: number) => {
  const full = toSparse(tabulate(size, size, () => 1));
  const pencilWith = memoised((unknowns: number) => analysePencil(full, massWithUnknowns(size, unknowns)));
  return { full, pencilWith, fill: once(() => fillOf({ ...full, size })) };
});

/** That of a matrix that is full but for the rows of positions, which hold their velocities. Those are eliminated first. */
function fillWithPairs(size: number, pairs: ReadonlyMap<number, number>): Fill {
  const pattern = toSparse(tabulate(size, size, (i, j) => Number(!pairs.has(i) || j === i || j === pairs.get(i))));
  const order = Int32Array.from([...pairs.keys(), ...sequence(size).filter((i) => !pairs.has(i))]);
  return fillOf({ ...pattern, size }, order);
}

/**
 * What a small model with a full Jacobian needs beside its rate and output.
 * @param jacobianAt a matrix whose top left corner is ∂f/∂x
 * @param pairs the states whose equation is q' = c·v, each with its v
 */
export function denseParts(
  linear: Linear,
  system: () => System,
  jacobianAt: (x: Float64Array, u: Float64Array) => Matrix,
  pairs: ReadonlyMap<number, number> = new Map(),
): Pick<Dynamics, 'linear' | 'mass' | 'pencilAt' | 'compiled'> {
  const states = linear.a.rows;
  const { full, pencilWith, fill } = fullPattern(states);
  const pencil = pencilWith(linear.e ? states - entryCount(linear.e) : 0);
  const valuesAt = (x: Float64Array, u: Float64Array): Float64Array =>
    block(jacobianAt(x, u), 0, 0, states, states).data;
  return {
    linear,
    mass: linear.e,
    pencilAt(x, u) {
      const values = valuesAt(x, u);
      return { ...pencil, factor: (shift) => pencil.factor(shift, values) };
    },
    compiled: once(() => ({
      program: programOf(system()),
      // Each unknown's own equation holds it, so the steps need no pivoting.
      mass: linear.e,
      fill: pairs.size > 0 ? fillWithPairs(states, pairs) : fill(),
      inputs: linear.d.cols,
      jacobian: linear.a,
      jacobianAt: (x, u) => ({ ...full, values: valuesAt(x, u) }),
    })),
  };
}
