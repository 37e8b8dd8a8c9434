import { error, type Problem, record } from '../problem';
import type { Block, Name, Signal, SourceFile, Statement, StatementOf } from '../syntax';
import { BUILTINS, CONSTANTS } from '../vocabulary';

/** What a name stands for. There is one object for each definition. */
export type Definition =
  | { readonly kind: 'param' | 'let'; readonly name: Name; readonly statement: StatementOf<'param' | 'let'> }
  | { readonly kind: 'function'; readonly name: Name; readonly statement: StatementOf<'function'> }
  | { readonly kind: 'state' | 'input' | 'output'; readonly name: Name; readonly signal: Signal }
  | { readonly kind: 'argument' | 'loop'; readonly name: Name }
  | { readonly kind: 'block'; readonly name: Name; readonly block: Block }
  | { readonly kind: 'builtin'; readonly text: string }
  | { readonly kind: 'time' }
  /** The last index, inside square brackets. */
  | { readonly kind: 'end' }
  /** The left side of a setting. */
  | { readonly kind: 'key' }
  /** A value such as `minimal`. */
  | { readonly kind: 'word' };

export type ParamDefinition = Extract<Definition, { kind: 'param' | 'let' }>;

/** A definition that the file makes. */
export type Declared = Extract<Definition, { name: Name }>;

export interface Scope {
  /** Null for a name whose declaration is misplaced: its uses are neither resolved nor reported. */
  readonly names: Map<string, Definition | null>;
  readonly outer?: Scope;
}

/** What resolving has found so far. */
export interface Findings {
  readonly file: SourceFile;
  readonly definitionOf: Map<Name, Definition>;
  readonly problems: Problem[];
}

const PI: Definition = { kind: 'builtin', text: 'pi' };

export const BUILTIN_SCOPE: Scope = {
  names: new Map<string, Definition>([...BUILTINS.keys()].map((text) => [text, { kind: 'builtin', text }]))
    .set('pi', PI)
    .set('π', PI),
};

export function innerScope(outer: Scope): Scope {
  return { names: new Map(), outer };
}

export function lookUp(scope: Scope | undefined, text: string): Definition | null | undefined {
  for (let current = scope; current; current = current.outer) {
    const found = current.names.get(text);
    if (found !== undefined) return found;
  }
  return undefined;
}

/** The names in reach, the innermost first. */
export function* visibleNames(scope: Scope): Generator<[string, Definition]> {
  for (let current: Scope | undefined = scope; current; current = current.outer) {
    for (const [text, definition] of current.names) {
      if (definition && lookUp(scope, text) === definition) yield [text, definition];
    }
  }
}

export function isFunction(definition: Definition): boolean {
  return definition.kind === 'function' || (definition.kind === 'builtin' && !CONSTANTS.has(definition.text));
}

const NOUNS: Record<Definition['kind'], string> = {
  param: 'a param',
  let: 'a named expression',
  function: 'a function',
  state: 'a state',
  input: 'an input',
  output: 'an output',
  argument: 'an argument',
  loop: 'a loop variable',
  block: 'a block',
  builtin: 'built in',
  time: 'the time',
  end: 'the last index',
  key: 'a setting',
  word: 'the value of a setting',
};

/** Completes "`x` is …". */
export function nounFor(definition: Definition): string {
  return NOUNS[definition.kind];
}

export function declare(findings: Findings, scope: Scope, definition: Declared): void {
  const { name } = definition;
  const earlier = scope.names.get(name.text);
  if (earlier) {
    const message = `\`${name.text}\` is already ${nounFor(earlier)} here. Rename or remove one of the two.`;
    return record(findings.problems, error('duplicate-name', name.range, message));
  }
  scope.names.set(name.text, definition);
  findings.definitionOf.set(name, definition);
}

const SIGNAL_KINDS = { states: 'state', inputs: 'input', outputs: 'output' } as const;

export function declaredBy(statement: Statement): Extract<Declared, { statement: unknown } | { signal: Signal }>[] {
  switch (statement.kind) {
    case 'param':
    case 'let':
      return [{ kind: statement.kind, name: statement.name, statement }];
    case 'function':
      return [{ kind: 'function', name: statement.name, statement }];
    case 'states':
    case 'inputs':
    case 'outputs':
      return statement.signals.map((signal) => ({ kind: SIGNAL_KINDS[statement.kind], name: signal.name, signal }));
    default:
      return [];
  }
}
