import { rounded } from '../../numerics/rounding';
import type { Conditions } from '../../reduction/validation/inputs';
import { withConstants } from '../../reduction/validation/parameters';
import { TRIAL_TOLERANCE } from '../../reduction/validation/trials';
import { equationsOfSystem, systemOfEquations } from '../../system/forms/equations';
import type { ReducedModel } from '../../system/forms/reduced-model';
import { type RunOptions, simulate } from '../../system/runs/simulate';
import { stepRunner, valuesAtRest } from '../../system/system';

const SAMPLES = 50;

/**
 * How far each value of the model's equations moves under the generator's input, with each param at the top of its
 * range. A coefficient alone does not tell how large its term is. Undefined if that run does not finish.
 */
export function valueSizes(model: ReducedModel, { given, ranges, parameters }: Conditions): number[] | undefined {
  if (given.length === 0) return undefined;
  const deviations = Float64Array.from(parameters, ({ nominal, low, high }) => high - nominal || low - nominal);
  const equations = equationsOfSystem(model.system());
  const system = systemOfEquations(equations, ranges.length + parameters.length);
  const [rest, fillTerms] = [valuesAtRest(system), stepRunner(system.steps)];
  const [values, sizes] = [rest.slice(), new Float64Array(rest.length)];
  const { signal } = given[0];
  const stride = Math.ceil(signal.intervals / SAMPLES);
  const watch: RunOptions['watch'] = (k, x, u) => {
    if (k % stride > 0) return true;
    values.set(x);
    values.set(u, x.length);
    fillTerms(values);
    values.forEach((value, j) => (sizes[j] = Math.max(sizes[j], Math.abs(value - rest[j]))));
    return true;
  };
  const run = simulate(model.dynamics(), withConstants(signal, ranges.length, deviations), {
    tolerance: TRIAL_TOLERANCE,
    watch,
  });
  const isSound = run.ending === 'finished' && sizes.every(Number.isFinite);
  if (!isSound) return undefined;
  // A system has its unknowns before its inputs, and the equations have them after.
  const all = Array.from(sizes, (size) => rounded(size, 2));
  const unknowns = all.splice(equations.derivative.length, equations.constraints?.length ?? 0);
  return all.toSpliced(equations.derivative.length + system.inputs, 0, ...unknowns);
}
