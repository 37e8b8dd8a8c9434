import { addScaled } from '../../numerics/dense/matrix';
import { once } from '../../numerics/lazy';
import type { Compiled } from '../../numerics/simd/stages';
import type { Pencil } from '../../numerics/sparse/lu/types';
import type { Sparse } from '../../numerics/sparse/sparse';
import { evaluateAffine } from '../affine';
import { jacobianAt, type Linear, linearPart, pencilAt } from '../linear/linearise';
import { evaluationWork, isLinearSystem, stepRunner, stepsRead, type System, valuesAtRest } from '../system';
import { compiledSystem } from './compiled';

/** A system made ready for many evaluations. States, inputs and outputs are deviations from the operating point. */
export interface Dynamics {
  readonly linear: Linear;
  readonly mass?: Sparse;
  /** The operations of one evaluation, roughly. */
  readonly work: number;
  rate(x: Float64Array, u: Float64Array, out: Float64Array): void;
  output(x: Float64Array, u: Float64Array, out: Float64Array): void;
  pencilAt(x: Float64Array, u: Float64Array): Pencil;
  /** Its state equation as a system, where that can be had. */
  system?(): System;
  /** The same for the SIMD kernels, where they suit it. */
  compiled?(): Compiled | undefined;
}

export function systemDynamics(system: System): Dynamics {
  const { states, rest } = system;
  const values = new Float64Array(system.width);
  const [forRate, forOutput] = [stepsRead(system).rate, stepsRead(system).output].map(stepRunner);
  const restOutput = evaluateAffine(system.output, valuesAtRest(system));
  const load = (x: Float64Array, u: Float64Array, runSteps = forRate): Float64Array => {
    for (let i = 0; i < states; i++) values[i] = rest[i] + x[i];
    for (let i = 0; i < u.length; i++) values[states + i] = rest[states + i] + u[i];
    runSteps(values);
    return values;
  };
  const linear = linearPart(system);
  return {
    linear,
    mass: system.mass,
    system: () => system,
    work: 2 * evaluationWork(system),
    rate: (x, u, out) => evaluateAffine(system.rate, load(x, u), out),
    output: (x, u, out) => addScaled(evaluateAffine(system.output, load(x, u, forOutput), out), -1, restOutput),
    pencilAt: (x, u) => (isLinearSystem(system) ? linear.pencil : pencilAt(system, load(x, u))),
    compiled: once(() => compiledSystem(system, (x, u) => jacobianAt(system, load(x, u)).a)),
  };
}
