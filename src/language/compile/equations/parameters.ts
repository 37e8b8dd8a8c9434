import { cached } from '../../../numerics/lazy';
import type { ParamDefinition } from '../../names/scope';
import type { Definition, Resolution } from '../../resolve';
import type { Name, Range } from '../../syntax';
import { figure } from '../../wording';
import { vectorOf } from '../blocks/settings';
import { type Context, fail } from '../context';
import { scalars } from '../expressions/frame';
import type { Value } from '../values/types';

/** A param with a range, which the reduced model keeps. */
export interface Parameter {
  readonly name: string;
  readonly nominal: number;
  readonly low: number;
  readonly high: number;
  /** Its name, where it is defined. */
  readonly range: Range;
}

export function hasRange(definition: Definition): definition is ParamDefinition {
  return definition.kind === 'param' && definition.statement.limits !== undefined;
}

/** Nothing for a param without a range. */
export function parameterOf(
  context: Context,
  { name, statement }: ParamDefinition,
  value: Value,
): Parameter | undefined {
  const { limits, range } = statement;
  if (!limits) return undefined;
  const site = { context, range: statement.value.range };
  const [nominal] = scalars(site, value, 'A param with a range');
  const [low, high] = vectorOf(
    { context, key: 'in', node: limits, range: limits.range, statement: range },
    { length: 2, meaning: 'the lowest and the highest value' },
  );
  if (!(low < high))
    fail(
      'invalid-value',
      limits.range,
      `A range runs from a lower value to a higher one, but this is ${figure(low, 6)} to ${figure(high, 6)}. Correct it, or remove it to fix \`${name.text}\`.`,
    );
  if (nominal < low || nominal > high)
    fail(
      'invalid-value',
      site.range,
      `The nominal value ${figure(nominal, 6)} lies outside the range of \`${name.text}\`, ${figure(low, 6)} to ${figure(high, 6)}. Move it inside, or widen the range.`,
    );
  return { name: name.text, nominal, low, high, range: name.range };
}

/** The params with a range that some names lead to, and every definition on the way to one. */
export function dependentsOf({ definitionOf, usesOf }: Resolution, names: Iterable<Name>): Set<Definition> {
  const users = new Map<Definition, Definition[]>();
  const note = (name: Name, user?: Definition): void => {
    const definition = definitionOf.get(name);
    if (!definition) return;
    const known = cached(users, definition, (): Definition[] => []);
    if (user) known.push(user);
  };
  for (const name of names) note(name);
  // The nominal value of one such param may use another, but it does not vary with it.
  for (const user of users.keys()) if (!hasRange(user)) for (const name of usesOf.get(user) ?? []) note(name, user);
  const dependents = new Set<Definition>([...users.keys()].filter(hasRange));
  for (const definition of dependents) for (const user of users.get(definition) ?? []) dependents.add(user);
  return dependents;
}
