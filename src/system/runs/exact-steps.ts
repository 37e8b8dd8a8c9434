import { divide } from '../../numerics/dense/inverse';
import { addScaled, apply, beside, type Matrix, multiply, plus, scaled, zeros } from '../../numerics/dense/matrix';
import { addPhiFunctions, type PhiFunctions } from '../../numerics/integrate/phi-functions';
import type { Problem } from '../../numerics/integrate/problem';
import { cached, memoised, perObject } from '../../numerics/lazy';
import { columnRange, toDense } from '../../numerics/sparse/algebra';
import { hasConstraints } from '../linear/constraints';
import { jacobiansAtRest } from '../linear/jacobian';
import { isLinearBut, restingOff, type System } from '../system';
import type { Dynamics } from './dynamics';

/** Beyond this, dense products cost more than the sparse steps of a linear model do. */
const MOST_STATES = 40;

/**
 * Exact steps for a small model that is linear while its last inputs, the params, are constant. Over a step, each of the
 * other inputs is the parabola through its start, its middle and its end.
 */
export function exactSteps(
  dynamics: Dynamics,
  inputAt: (t: number) => Float64Array,
  constants: number,
): Problem['exactStep'] {
  const system = constants > 0 ? dynamics.system?.() : undefined;
  if (!system || system.states > MOST_STATES || hasConstraints(dynamics.linear) || !isLinearBut(system, constants))
    return undefined;
  const { states } = system;
  const inputs = system.inputs - constants;
  const [rest, held] = [new Float64Array(states), inputAt(0).slice().fill(0, 0, inputs)];
  const changeOver = cached(knownChanges(system), held.join(), () => {
    const [{ rate }, offset] = [jacobiansAtRest(restingOff(system, rest, held)), zeros(states, 1)];
    dynamics.rate(rest, held, offset.data);
    const parts = [toDense(columnRange(rate, 0, states)), toDense(columnRange(rate, states, inputs)), offset];
    const [a, b, constant] = parts.map((part) => (system.mass ? divide(toDense(system.mass), part) : part));
    return memoised((h: number) => changeMatrix(a, b, constant, h));
  });
  const [z, change] = [new Float64Array(states + 3 * inputs + 1).fill(1), new Float64Array(states)];
  return (x, h, times) => {
    z.set(x);
    for (let k = 0, next = states; k < 3; k++) {
      const u = inputAt(times[k]);
      for (let j = 0; j < inputs; j++) z[next++] = u[j];
    }
    addScaled(x, 1, apply(changeOver(h), z, change));
  };
}

/** By the values of the params, and the length of a step. */
const knownChanges = perObject<System, Map<string, (h: number) => Matrix>>(() => new Map());

/** For x' = A·x + B·u + constant, the change of x over a step from z = (x, the inputs at its three times, 1). */
function changeMatrix(a: Matrix, b: Matrix, constant: Matrix, h: number): Matrix {
  const functions: PhiFunctions = new Map();
  addPhiFunctions(functions, a, h, 0);
  const [growth, ...phis] = functions.get(h) ?? [];
  const [first, second, third] = phis.map((phi) => scaled(multiply(phi, b), h));
  return beside(
    growth,
    plus(plus(first, second, -3), third, 4),
    plus(scaled(second, 4), third, -8),
    plus(scaled(third, 4), second, -1),
    scaled(multiply(phis[0], constant), h),
  );
}
