import type { Affine } from '../../../system/affine';
import { SystemBuilder } from '../../../system/builder';
import { firstNonzero } from '../../../system/equilibria/equilibrium';
import type { System } from '../../../system/system';
import { lineAfter } from '../../names/quoting';
import { secondOrderStates } from '../../names/second-order';
import type { Block, Range } from '../../syntax';
import { statementsOf } from '../../walk';
import { figure } from '../../wording';
import { isSettingStatement } from '../blocks/settings';
import { attempt, type Context, fail, Failure, required } from '../context';
import { askedPoint, foundRest, mayRest } from './around';
import { reordered } from './assemble';
import { blockEquations } from './equations';
import { type ExpressionStates, expressionStates, restingWith } from './expression-states';
import { pairConstraints } from './pairing';
import { entryName, type Layout, layoutOf, signalValues, withVelocities } from './signals';
import { checkRegular, checkSmooth, type Kink, type Place, type PointName } from './smoothness';
import { allStates, blockSignals, noUnknowns } from './unknowns';
import { withConstantMass } from './varying-mass';

/** A model or a generator in equations, at rest in an equilibrium where they have a series. */
export interface CompiledSystem {
  readonly system: System;
  readonly kink?: Kink;
  /** All states of the system but its helpers. */
  readonly states: Layout;
  /** The first of those: what the file declares, and the velocities. */
  readonly declared: Layout;
  /** How the rows were reordered to pair each constraint with its unknown. */
  readonly pairing?: Int32Array;
  readonly expressions: readonly ExpressionStates[];
  readonly inputs: Layout;
  readonly outputs: Layout;
  /** Whether `around` moved the operating point. */
  readonly around?: Range;
  /** The right side of the equation of a state, and of an output. */
  readonly rateRange: (state: number) => Range;
  readonly outputRange: (output: number) => Range;
}

export function compileSystem(constants: Context, block: Block): CompiledSystem {
  const [written, inputs, outputs] = (['states', 'inputs', 'outputs'] as const)
    .map((kind) => attempt(constants, () => checkedLayout(constants, block, kind)))
    .map(required);
  const declared = withVelocities(constants, written, secondOrderStates(constants.definitionOf, block));
  const builder = new SystemBuilder(declared.size, inputs.size);
  const unknowns = noUnknowns(declared);
  const signals = blockSignals(unknowns, inputs, builder);
  const context = { ...constants, signals };
  for (const [definition, value] of [...signals.values, ...signalValues(outputs, 0)]) {
    if (value && 'name' in definition) context.noted.set(definition.name.range, value);
  }

  const statements = block.statements.filter((statement) => !isSettingStatement(context, statement));
  const { rate: unordered, output } = blockEquations(context, block, statements, unknowns, outputs);
  const states = allStates(unknowns);
  const drafted = builder.finish(unordered.right, output.right, unordered.mass);
  const arounds = statementsOf(block, 'around');
  const assignments = arounds.flatMap((statement) => statement.assignments);
  const asked = askedPoint(context, assignments, drafted, { inputs, outputs });
  const draft = restingWith(drafted, asked.point, expressionStates(unknowns, unordered));
  const pairing = unordered.unpaired.length > 0 ? pairConstraints(draft, states, unordered.unpaired) : undefined;
  const rate = pairing ? reordered(unordered, pairing) : unordered;
  const guess = pairing ? { ...builder.finish(rate.right, output.right, rate.mass), rest: draft.rest } : draft;
  const compiled = {
    states,
    declared,
    pairing,
    expressions: expressionStates(unknowns, rate),
    inputs,
    outputs,
    around: arounds[0]?.range,
    rateRange: rate.rangeOf,
    outputRange: output.rangeOf,
  };
  if (context.isUnsolved) return { ...compiled, system: guess };
  const place = { context, block, origins: signals.origins };
  const { around } = compiled;
  const resting = around
    ? foundRest(guess, asked, around, place, pointName(block, around))
    : checkedOrigin({ ...compiled, system: guess }, place);
  const system = withConstantMass(builder, rate, output.right, resting);
  return { ...compiled, system, kink: checkSmooth(place, system, pointName(block, around), guess.rest) };
}

function checkedLayout(context: Context, block: Block, kind: 'states' | 'inputs' | 'outputs'): Layout {
  const layout = layoutOf(context, block, kind);
  // A model that is a static map has no states, and a generator has no inputs.
  const mayLack = kind === (block.kind === 'model' ? 'states' : 'inputs');
  if (layout.size > 0 || mayLack) return layout;
  if (block.damaged) throw new Failure();
  const example = { states: 'v[2]', inputs: 'u', outputs: 'y' }[kind];
  return fail(
    'missing-setting',
    block.name.range,
    `This ${block.kind} has no ${kind}. Declare them, as in \`${kind} ${example}\`.`,
  );
}

/** The operating point in messages, and the way to leave a bad one. */
export function pointName({ kind }: Block, around?: Range): PointName {
  if (around) return { where: 'the operating point', wayOut: 'Choose another operating point, or use a smooth term.' };
  if (kind !== 'model') return { where: 'v = 0', wayOut: 'Use a smooth term.' };
  return { where: 'the origin', wayOut: 'Move the operating point with `around`, or use a smooth term.' };
}

function checkedOrigin(compiled: CompiledSystem, place: Place): System {
  const { system } = compiled;
  const { block } = place;
  checkRegular(place, system, pointName(block));
  const around = `around ${compiled.inputs.signals.map(({ name }) => `${name} = 0`).join(', ')}`;
  const wayOut =
    block.kind === 'model'
      ? `or let the tool find the equilibrium with \`${around}\``
      : 'and make a constant input from a state with zero derivative';
  const check = (form: Affine, layout: Layout, rangeOf: (entry: number) => Range, prime: string): void => {
    const found = firstNonzero(system, form);
    if (!found || found.row >= layout.size) return;
    const { mass } = system;
    const isConstraint = prime !== '' && mass && mass.start[found.row] === mass.start[found.row + 1];
    const subject = isConstraint ? 'this constraint' : `\`${entryName(layout, found.row)}${prime}\``;
    const message = `At the origin ${subject} is ${figure(found.value, 6)}, and it must be 0. Subtract the constant, ${wayOut}.`;
    const last = block.statements[block.statements.length - 1];
    const helps = block.kind === 'model' && mayRest(system);
    const fixes = helps ? [lineAfter(place.context.file, last.range, `Add ${around}`, around)] : [];
    fail('not-equilibrium', rangeOf(found.row), message, fixes);
  };
  check(system.rate, compiled.states, compiled.rateRange, "'");
  check(system.output, compiled.outputs, compiled.outputRange, '');
  return system;
}
