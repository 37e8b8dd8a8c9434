import { isFunction, lookUp } from '../../language/names/scope';
import type { Definition } from '../../language/resolve';
import { BUILTINS } from '../../language/vocabulary';
import { surroundingsAfter, tokenBefore } from './cursor';
import { prose } from './markdown';
import { blockAt, type Reading } from './reading';

export interface Signature {
  readonly label: string;
  /** Where each parameter stands in the label. */
  readonly parameters: [start: number, end: number][];
  readonly markdown: string;
}

export function signatureOf(definition: Definition): Signature | undefined {
  if (definition.kind === 'function') {
    const parameters = definition.statement.parameters.map(({ text }) => text);
    return signature(definition.name.text, parameters, '');
  }
  if (definition.kind !== 'builtin' || !isFunction(definition)) return undefined;
  const builtin = BUILTINS.get(definition.text);
  return builtin && signature(definition.text, builtin.parameters, builtin.help);
}

function signature(name: string, parameters: readonly string[], help: string): Signature {
  let next = name.length + '('.length;
  const places = parameters.map(({ length }): [number, number] => {
    const start = next;
    next += length + ', '.length;
    return [start, start + length];
  });
  return { label: `${name}(${parameters.join(', ')})`, parameters: places, markdown: prose(help) };
}

/** The innermost call around the cursor, and which of its arguments is being written. */
export function signatureHelp(reading: Reading, offset: number): (Signature & { active: number }) | undefined {
  const { tokens, file, scopeOf } = reading;
  const scope = scopeOf.get(blockAt(reading, offset) ?? file);
  const { brackets } = surroundingsAfter(tokens, tokenBefore(tokens, offset));
  for (const { index, commas } of brackets.toReversed()) {
    const callee = tokens.at(index - 1);
    const definition = tokens.kind(index) === '(' && callee.kind === 'name' && lookUp(scope, callee.text);
    const found = definition && signatureOf(definition);
    if (!found) continue;
    return { ...found, active: found.label.endsWith('…)') ? Math.min(commas, found.parameters.length - 1) : commas };
  }
  return undefined;
}
