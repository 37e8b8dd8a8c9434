import type { Affine } from '../../system/affine';
import { SystemBuilder } from '../../system/builder';
import { findEquilibrium, firstNonzero, restingAt } from '../../system/equilibrium';
import { linearPart } from '../../system/linearise';
import type { System } from '../../system/system';
import type { Assignment, Block, Range, Statement, StatementOf } from '../syntax';
import { figure, gigabytes } from '../wording';
import { attempt, type Context, fail, Failure, required, type Signals } from './context';
import { blockEquations } from './equations';
import { evaluate } from './evaluate';
import { constantOf } from './frame';
import { entriesOf } from './left-side';
import { LIMITS } from './limits';
import { entryName, type Layout, layoutOf, signalValues } from './signals';
import { checkRegular, checkSmooth, type Kink, type Place, type PointName } from './smoothness';
import { asDense, isScalar, shapeText, sizeOf } from './value';
import { withConstantMass } from './varying-mass';

/** A model or a generator in equations, at rest in an equilibrium where they have a series. */
export interface CompiledSystem {
  readonly system: System;
  readonly kink?: Kink;
  readonly states: Layout;
  readonly inputs: Layout;
  readonly outputs: Layout;
  /** Whether `around` moved the operating point. */
  readonly around?: Range;
  /** The right side of the equation of a state, and of an output. */
  readonly rateRange: (state: number) => Range;
  readonly outputRange: (output: number) => Range;
}

export function compileSystem(
  constants: Context,
  block: Block,
  isEquation: (statement: Statement) => boolean,
): CompiledSystem {
  const layouts = (['states', 'inputs', 'outputs'] as const).map((kind) =>
    attempt(constants, () => {
      const layout = layoutOf(constants, block, kind);
      if (layout.size > 0 || (kind === 'inputs' && block.kind === 'generator')) return layout;
      // A static map has no states.
      if (kind === 'states' && block.kind === 'model') return layout;
      if (block.damaged) throw new Failure();
      return fail(
        'missing-setting',
        block.name.range,
        `This ${block.kind} has no ${kind}. Declare them, as in \`${kind} ${{ states: 'v[2]', inputs: 'u', outputs: 'y' }[kind]}\`.`,
      );
    }),
  );
  const [states, inputs, outputs] = layouts.map(required);
  const builder = new SystemBuilder(states.size, inputs.size);
  const signals: Signals = {
    values: new Map([...signalValues(states, 0), ...signalValues(inputs, states.size)]),
    builder,
    origins: [],
  };
  const context = { ...constants, signals };
  for (const [definition, value] of [...signals.values, ...signalValues(outputs, 0)]) {
    if (value && 'name' in definition) context.noted.set(definition.name.range, value);
  }

  const statements = block.statements.filter((statement) => statement.kind !== 'assignment' || isEquation(statement));
  const { rate, output } = blockEquations(context, block, statements, { states, outputs });
  const built = builder.finish(rate.right, output.right, rate.mass);
  const arounds = block.statements.filter(
    (statement): statement is StatementOf<'around'> => statement.kind === 'around',
  );
  const point = built.rest.slice();
  for (const assignment of arounds.flatMap((statement) => statement.assignments))
    setSignalValue(context, assignment, point, built);
  const compiled = {
    states,
    inputs,
    outputs,
    around: arounds[0]?.range,
    rateRange: rate.rangeOf,
    outputRange: output.rangeOf,
  };
  const place = { context, block, origins: signals.origins };
  const guess = restingAt(built, point);
  const system = withConstantMass(builder, rate, output.right, settle({ ...compiled, system: guess }, place));
  return { ...compiled, system, kink: checkSmooth(place, system, pointName(block, compiled.around), guess.rest) };
}

/** The operating point in messages, and the way to leave a bad one. */
export function pointName({ kind }: Block, around?: Range): PointName {
  if (around) return { where: 'the operating point', wayOut: 'Choose another operating point, or use a smooth term.' };
  if (kind !== 'model') return { where: 'v = 0', wayOut: 'Use a smooth term.' };
  return { where: 'the origin', wayOut: 'Move the operating point with `around`, or use a smooth term.' };
}

/** Writes the value of `around` or `initial` into a point (x, u) of the system. */
export function setSignalValue(
  context: Context,
  { left, right }: Assignment,
  point: Float64Array,
  system: System,
): void {
  const target = evaluate(context, left);
  const site = { context: { ...context, signals: undefined }, range: right.range };
  const value = asDense(site, constantOf(site, evaluate(site.context, right), 'The value of a signal'));
  if (!isScalar(value) && sizeOf(value) !== sizeOf(target)) {
    fail(
      'shape',
      right.range,
      `The left side is ${shapeText(target)}, but this is ${shapeText(value)}. Give one number for each entry, or one for all.`,
    );
  }
  const declared = system.states - system.helpers;
  required(entriesOf(target)).forEach(
    (entry, k) => (point[entry < declared ? entry : entry + system.helpers] = value.data[isScalar(value) ? 0 : k]),
  );
}

/** Finds or checks the equilibrium. */
function settle(compiled: CompiledSystem, place: Place): System {
  const { system, around } = compiled;
  const { block, context } = place;
  if (!around) {
    checkRegular(place, system, pointName(block));
    const wayOut =
      block.kind === 'model'
        ? `or let the tool find the equilibrium with \`around ${compiled.inputs.signals[0].name} = 0\``
        : 'and make a constant input from a state with zero derivative';
    const check = (form: Affine, layout: Layout, rangeOf: (entry: number) => Range, prime: string): void => {
      const found = firstNonzero(system, form);
      if (!found || found.row >= layout.size) return;
      const message = `At the origin \`${entryName(layout, found.row)}${prime}\` is ${figure(found.value, 6)}, and it must be 0. Subtract the constant, ${wayOut}.`;
      fail('not-equilibrium', rangeOf(found.row), message);
    };
    check(system.rate, compiled.states, compiled.rateRange, "'");
    check(system.output, compiled.outputs, compiled.outputRange, '');
    return system;
  }
  const [needed, room] = [linearPart(system).pencil.factorBytes, Math.min(context.memory, LIMITS.factorBytes)];
  if (needed > room) {
    const message = `Newton's method needs a factorisation of about ${gigabytes(needed)}, and one can use ${gigabytes(room)}. Use a coarser model.`;
    fail('limit', around, message);
  }
  const found = findEquilibrium(system);
  if ('residual' in found) {
    checkRegular(place, system, {
      where: 'the guess',
      wayOut: 'Give `around` a guess of the states at which it is smooth.',
    });
    fail(
      'no-operating-point',
      around,
      `Newton's method found no equilibrium for these inputs: it stopped with a derivative of ${figure(found.residual)}. There may be none; otherwise give a closer guess, as in \`around u = …, x = guess\`.`,
    );
  }
  checkRegular(place, found, pointName(block, around));
  return found;
}
