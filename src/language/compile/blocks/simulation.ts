import { addScaled } from '../../../numerics/dense/matrix';
import { SystemBuilder } from '../../../system/builder';
import type { Signal } from '../../../system/runs/simulate';
import type { Assignment, Block, Name } from '../../syntax';
import { statementsOf } from '../../walk';
import { type Context, fail, Failure } from '../context';
import { setSignalValue } from '../equations/around';
import type { CompiledSystem } from '../equations/dynamics';
import { restingWith } from '../equations/expression-states';
import { blockSignals, noUnknowns } from '../equations/unknowns';
import { signalOf } from '../input/signal';
import { positiveNumberOf, settingsOf } from './settings';

export interface Simulation {
  readonly name: Name;
  readonly signal: Signal;
  /** The first state as a deviation from the operating point, helpers included. Absent for a run from rest. */
  readonly initial?: Float64Array;
}

export function compileSimulation(context: Context, block: Block, model: CompiledSystem): Simulation {
  const signal = compileSignal(context, block, model.system.inputs);
  const assignments = statementsOf(block, 'initial').flatMap((statement) => statement.assignments);
  return {
    name: block.name,
    signal,
    ...(assignments.length > 0 && { initial: initialState(context, assignments, model, signal) }),
  };
}

function initialState(
  constants: Context,
  assignments: readonly Assignment[],
  { system, declared, inputs, expressions }: CompiledSystem,
  signal: Signal,
): Float64Array {
  const builder = new SystemBuilder(declared.size, inputs.size);
  const context = { ...constants, signals: blockSignals(noUnknowns(declared), inputs, builder) };
  const point = system.rest.slice();
  for (const assignment of assignments) setSignalValue(context, assignment, point, system);
  // A helper may be a sum of inputs too.
  const u = new Float64Array(system.inputs);
  signal.at(0, u);
  addScaled(point.subarray(system.states), 1, u);
  const initial = restingWith(system, point, expressions).rest.slice(0, system.states);
  addScaled(initial, -1, system.rest.subarray(0, system.states));
  return initial;
}

function compileSignal(context: Context, block: Block, inputs: number): Signal {
  const settings = settingsOf(context, block);
  const [input, span] = ['input', 'duration'].map((key) => {
    const setting = settings.get(key);
    if (setting) return setting;
    if (block.damaged) throw new Failure();
    const example = key === 'input' ? '0.1*sin(t)' : '30';
    return fail(
      'missing-setting',
      block.name.range,
      `This block has no \`${key}\`. Add, say, \`${key} = ${example}\`.`,
    );
  });
  return signalOf(input, inputs, positiveNumberOf(span));
}
