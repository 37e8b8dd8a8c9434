import { SystemBuilder } from '../../../system/builder';
import { restingAt } from '../../../system/equilibria/equilibrium';
import type { System } from '../../../system/system';
import type { ParamDefinition } from '../../names/scope';
import { error, type Problem } from '../../problem';
import type { Definition, Resolution } from '../../resolve';
import { type Block, contains, type Range } from '../../syntax';
import { attempt, type Context, fail, Failure, required, type Signals } from '../context';
import { evaluateConstant } from '../expressions/evaluate';
import { columnOf, varyingValue } from '../values/value';
import { signalKind } from './around';
import { reordered } from './assemble';
import { type CompiledSystem, pointName } from './dynamics';
import { blockEquations } from './equations';
import { dependentsOf, hasRange, type Parameter } from './parameters';
import { checkSmooth, type Kink } from './smoothness';
import { blockSignals, noUnknowns, stateCount } from './unknowns';
import { withConstantMass } from './varying-mass';

/** A model whose ranged params are further inputs, after its own. They rest at their nominal values. */
export interface Parametric {
  readonly parameters: readonly Parameter[];
  /** Its declared states are those of the nominal system, but its helpers may be others. */
  readonly system: System;
}

/** Evaluates a sound model again, with the ranged params that it reads as inputs. Nothing if it reads none. */
export function compileParametric(
  constants: Context,
  resolution: Resolution,
  known: ReadonlyMap<Definition, Parameter>,
  block: Block,
  nominal: CompiledSystem,
): { parametric: Parametric; kink?: Kink } | undefined {
  const dependents = dependentsOf(resolution, resolution.usesOf.get(block) ?? []);
  const ranged = [...dependents].filter(hasRange).sort((a, b) => a.name.range.start - b.name.range.start);
  if (ranged.length === 0) return undefined;
  const parameters = ranged.map((definition) => required(known.get(definition)));
  const twin = parameters.find(({ name }, k) => parameters.findIndex((other) => other.name === name) < k);
  if (twin)
    fail(
      'duplicate-name',
      twin.range,
      `This model reads two params with a range that are called \`${twin.name}\`. Rename one.`,
    );

  const { states, declared, inputs, outputs, pairing } = nominal;
  const first = declared.size + inputs.size;
  const builder = new SystemBuilder(declared.size, inputs.size + ranged.length);
  const cannotVary = (what: string, range: Range): Problem => rangeProblem(resolution, ranged, what, range);
  const unknowns = noUnknowns(declared, states);
  const signals: Signals = { ...blockSignals(unknowns, inputs, builder), ranged: { dependents, cannotVary } };
  ranged.forEach((definition, k) =>
    signals.values.set(definition, varyingValue(columnOf(1), builder.values(first + k, 1))),
  );
  // Hovers keep the nominal values.
  const context: Context = { ...constants, signals, noted: new Map(constants.noted), problems: [] };
  const compiled = attempt(context, () => {
    checkFixed(context, block);
    // A let may add states, which must come in the same order as before.
    const statements = block.statements.filter(({ kind }) => kind === 'assignment' || states !== declared);
    const { rate: unordered, output } = blockEquations(context, block, statements, unknowns, outputs);
    if (stateCount(unknowns) !== states.size)
      throw new Failure(cannotVary('A mass matrix that is not diagonal', block.range));
    const rate = pairing ? reordered(unordered, pairing) : unordered;
    const built = builder.finish(rate.right, output.right, rate.mass);
    const point = built.rest.slice();
    point.set(nominal.system.rest.subarray(0, states.size));
    point.set(
      [...nominal.system.rest.subarray(nominal.system.states), ...parameters.map((one) => one.nominal)],
      built.states,
    );
    const system = withConstantMass(builder, rate, output.right, restingAt(built, point));
    const { where } = pointName(block, nominal.around);
    const wayOut = `It has one only while ${listed(ranged)} cannot vary. Remove the range, or move the operating point.`;
    const kink = checkSmooth({ context, block, origins: signals.origins }, system, { where, wayOut });
    return { parametric: { parameters, system }, kink };
  });
  // One range that cannot be is likely to spoil every equation.
  if (!compiled) throw new Failure(context.problems.at(0));
  return compiled;
}

/** The sizes, and the inputs and outputs of the operating point. */
function checkFixed(context: Context, block: Block): void {
  for (const statement of block.statements) {
    for (const extent of 'signals' in statement ? statement.signals.flatMap(({ extents }) => extents) : [])
      evaluateConstant(context, extent, 'A size');
    for (const assignment of statement.kind === 'around' ? statement.assignments : []) {
      const kind = signalKind(context, assignment);
      if (kind !== 'state') evaluateConstant(context, assignment.right, `An ${kind} of the operating point`);
    }
  }
}

function rangeProblem(resolution: Resolution, all: readonly ParamDefinition[], what: string, range: Range): Problem {
  const names = [...resolution.definitionOf.keys()].filter((name) => contains(range, name.range));
  const read = [...dependentsOf(resolution, names)].filter(hasRange);
  // In the body of a function, the cause may have come in as an argument.
  const causes = read.length > 0 ? read : all;
  const edits = causes.map(({ statement: { value, range: whole } }) => {
    // Parentheses around a name are not in its range, so this looks for the `in`.
    const gap = resolution.file.source.slice(value.range.end, whole.end).search(/\s*\bin\b/);
    return { range: { start: value.range.end + gap, end: whole.end }, text: '' };
  });
  return error(
    'invalid-value',
    range,
    `${what} cannot vary, but this depends on ${listed(causes)}, which has a range. Remove the range, or use a param without one here.`,
    [{ title: `Remove the range of ${causes.map(({ name }) => name.text).join(', ')}`, edits }],
  );
}

function listed(params: readonly ParamDefinition[]): string {
  return params.map(({ name }) => `\`${name.text}\``).join(' or ');
}
