import { total } from '../../numerics/grids';
import { noEffort } from '../../numerics/integrate/problem';
import { operationCount } from '../../system/forms/cost';
import type { ReducedModel } from '../../system/forms/reduced-model';
import { linearPart } from '../../system/linear/linearise';
import { effortWork } from '../../system/runs/simulate';
import type { System } from '../../system/system';
import { comparisonOf, type ReferenceRun } from './comparison';
import { trialsOf } from './own-trials';
import type { Reference } from './reference';
import { runOf } from './reference-runs';

/** So many runs tell what a model costs to simulate, which is given to two digits only. */
const RUNS = 3;

/** The operations that a reduced model takes on the first of some runs. */
export function simulationWork(model: ReducedModel, runs: readonly ReferenceRun[]): number {
  const dynamics = model.dynamics();
  const evaluation = operationCount(model.system());
  return total(
    runs
      .slice(0, RUNS)
      .map((run) => effortWork(comparisonOf(dynamics, run).effort ?? noEffort(), dynamics.linear, evaluation)),
  );
}

/**
 * The operations that both models take on the generator's input and the file's, by the same integrator at the same
 * tolerance. An original that is too large to run is taken to need the steps of what was run in its place.
 */
export function simulationCosts(
  model: ReducedModel,
  reference: Reference,
  whole: System,
): { original: number; reduced: number } | undefined {
  const dynamics = model.dynamics();
  const given = trialsOf(reference).filter(
    ({ source, parameters }) => (source === 'generator' || source === 'file') && !parameters,
  );
  const runs = given
    .flatMap((trial) => runOf(reference, trial) ?? [])
    .filter((run) => comparisonOf(dynamics, run).error < Infinity)
    .slice(0, RUNS);
  if (runs.length === 0) return undefined;
  const efforts = runs.map(
    (run) => reference.runs.response(run.signal)?.effort ?? comparisonOf(dynamics, run).effort ?? noEffort(),
  );
  return {
    original: Math.round(total(efforts.map((effort) => effortWork(effort, linearPart(whole), operationCount(whole))))),
    reduced: Math.round(simulationWork(model, runs)),
  };
}
