import { block, plus, rowsOf, stack, zeros } from '../../../numerics/dense/matrix';
import { type Polynomial, stateSpaceOf } from '../../../system/forms/polynomial';
import { isLinearSystem } from '../../../system/system';
import { dualSamples, originalAlong } from '../../matching/least-squares';
import type { Settings } from '../../matching/settings';
import { dual } from '../../matching/spectrum';
import type { Reference } from '../../validation/reference';
import { project } from './projection';

/**
 * Gives a linear model, whatever its poles, the original's nonlinear terms. Least squares over the band says which
 * state of the original each z = (x, u) stands for, and how a term in each of the original's equations should be
 * spread over the reduced state and output equations to have the same effect on the output.
 */
export function inheritNonlinearity(
  linear: Polynomial,
  reference: Reference,
  { degree, linear: kept }: Settings,
): Polynomial {
  const { system } = reference.original;
  const { samples, responses } = reference.frequencyResponse();
  if (isLinearSystem(system) || degree === 1 || !samples.gains) return linear;
  const { states } = linear;
  const space = stateSpaceOf(linear);
  const outputs = space.d.rows;
  const lift = originalAlong(space, samples, responses, 'states', [0, states + linear.inputs]);
  const [first, end] = [kept === 'state' ? states : 0, kept === 'output' ? states : states + outputs];
  const spread = originalAlong(dual(space), dualSamples(samples), responses, 'costates', [first, end]);
  const test = stack(zeros(first, system.states), spread, zeros(states + outputs - end, system.states));
  const { rate, output } = project(system, rowsOf(lift), states, test, degree);
  return {
    ...linear,
    rate: linear.rate.map((term, l) => (l < 2 ? term : block(rate[l], 0, 0, states, term.cols))),
    output: linear.output.map((term, l) =>
      l < 2 ? term : plus(output[l], block(rate[l], states, 0, outputs, term.cols)),
    ),
  };
}
