import type { Affine } from '../../system/affine';
import { SystemBuilder } from '../../system/builder';
import { findEquilibrium, firstNonzero, restingAt } from '../../system/equilibrium';
import { linearPart } from '../../system/linearise';
import type { System } from '../../system/system';
import type { Assignment, Block, Range, Statement } from '../syntax';
import { figure, gigabytes } from '../wording';
import { attempt, type Context, fail, Failure, required, type Signals } from './context';
import { assemble, evaluateEquation } from './equations';
import { definedValue, evaluate } from './evaluate';
import { constantOf } from './frame';
import { entriesOf } from './left-side';
import { LIMITS } from './limits';
import { entryName, type Layout, layoutOf, signalValues } from './signals';
import { checkRegular, checkSmooth, type Kink, type Place } from './smoothness';
import { asDense, isScalar, shapeText, sizeOf } from './value';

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

  const results = block.statements.map((statement) =>
    attempt(context, () => {
      const definition = statement.kind === 'let' ? required(context.definitionOf.get(statement.name)) : undefined;
      if (definition?.kind === 'let') definedValue(context, definition);
      return statement.kind === 'assignment' && isEquation(statement)
        ? evaluateEquation(context, statement, outputs)
        : [];
    }),
  );
  const complete = !block.damaged && results.every((result) => result !== undefined);
  const parts = results.flatMap((result) => result ?? []);
  const [rate, output] = (['states', 'outputs'] as const)
    .map((of) =>
      attempt(context, () =>
        assemble(
          context,
          of === 'states' ? states : outputs,
          parts.filter((part) => part.of === of),
          complete,
        ),
      ),
    )
    .map(required);

  const built = builder.finish(rate.right, output.right, rate.mass);
  const arounds = block.statements.filter((statement) => statement.kind === 'around');
  const point = built.rest.slice();
  for (const assignment of arounds.flatMap((statement) => statement.assignments))
    setOperatingValue(context, assignment, point, built);
  const compiled = {
    states,
    inputs,
    outputs,
    around: arounds[0]?.range,
    rateRange: rate.rangeOf,
    outputRange: output.rangeOf,
  };
  return {
    ...compiled,
    ...settle({ ...compiled, system: restingAt(built, point) }, { context, block, origins: signals.origins }),
  };
}

function setOperatingValue(context: Context, { left, right }: Assignment, point: Float64Array, system: System): void {
  const target = evaluate(context, left);
  const site = { context: { ...context, signals: undefined }, range: right.range };
  const value = asDense(site, constantOf(site, evaluate(site.context, right), 'The operating point'));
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
function settle(compiled: CompiledSystem, place: Place): Pick<CompiledSystem, 'system' | 'kink'> {
  const { system, around } = compiled;
  const { block, context } = place;
  if (!around) {
    const kink = checkSmooth(
      place,
      system,
      block.kind === 'model' ? 'the origin' : 'v = 0',
      block.kind === 'model' ? 'Move the operating point with `around`, or use a smooth term.' : 'Use a smooth term.',
    );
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
    return { system, kink };
  }
  const [needed, room] = [linearPart(system).pencil.factorBytes, Math.min(context.memory, LIMITS.factorBytes)];
  if (needed > room) {
    const message = `Newton's method needs a factorisation of about ${gigabytes(needed)}, and one can use ${gigabytes(room)}. Use a coarser model.`;
    fail('limit', around, message);
  }
  const found = findEquilibrium(system);
  if ('residual' in found) {
    checkRegular(place, system, 'the guess', 'Give `around` a guess of the states at which it is smooth.');
    fail(
      'no-operating-point',
      around,
      `Newton's method found no equilibrium for these inputs: it stopped with a derivative of ${figure(found.residual)}. There may be none; otherwise give a closer guess, as in \`around u = …, x = guess\`.`,
    );
  }
  const wayOut = 'Choose another operating point, or use a smooth term.';
  return { system: found, kink: checkSmooth(place, found, 'the operating point', wayOut, system.rest) };
}
