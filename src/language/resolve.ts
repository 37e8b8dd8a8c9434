import { breakCycles, type Dependencies } from './names/cycles';
import { resolveLeft } from './names/left';
import {
  BUILTIN_SCOPE,
  declare,
  type Declared,
  declaredBy,
  type Definition,
  type Findings,
  innerScope,
  type Scope,
} from './names/scope';
import { type BlockScopes, isSetting, resolveSetting, type Surroundings } from './names/settings';
import { timedGeneratorProblem } from './names/timed-generator';
import { loopScope, resolveExpression, type Resolver } from './names/uses';
import { resolveSignalValue, simulatedModel } from './names/values';
import { error, type Problem, record, replacement } from './problem';
import type { Block, BlockKind, Name, SourceFile, Statement } from './syntax';
import { HOMES, type StatementKeyword } from './vocabulary';
import { statementsOf } from './walk';

export type { Definition };

export interface Resolution extends Findings {
  /** The names in reach at the top level and in each block. */
  readonly scopeOf: Map<SourceFile | Block, Scope>;
  /** The names that each definition uses, and those on which the equations of each block rest. */
  readonly usesOf: Map<Definition | Block, readonly Name[]>;
}

const TIME: Definition = { kind: 'time' };

/**
 * Finds what each name stands for, from the syntax alone. A name is missing from `definitionOf` only where an error
 * was reported for it or for its statement, and the definitions that remain hold no cycle.
 */
export function resolve(file: SourceFile): Resolution {
  const findings: Resolution = { file, definitionOf: new Map(), problems: [], scopeOf: new Map(), usesOf: new Map() };
  const dependencies: Dependencies = new Map();
  const top = innerScope(BUILTIN_SCOPE);
  findings.scopeOf.set(file, top);
  resolveDefinitions(findings, top, file.definitions, dependencies);

  const blockScopes = declareBlocks(findings, file.blocks);
  for (const block of file.blocks) {
    const scope = innerScope(block.kind === 'simulate' ? { names: new Map([['t', TIME]]), outer: top } : top);
    findings.scopeOf.set(block, scope);
    const statements = block.statements.filter((statement) => admit(findings, scope, statement, block.kind));
    resolveDefinitions(findings, scope, statements, dependencies);
    const timed = timedGeneratorProblem(file, block, scope);
    if (timed) {
      record(findings.problems, timed);
      continue;
    }
    const surroundings = { block, scope, blockScopes, keys: new Set<string>() };
    const uses: Name[] = statements.flatMap(declaredBy).flatMap((owner) => ('signal' in owner ? owner.name : []));
    findings.usesOf.set(block, uses);
    for (const statement of statements) resolveStatement({ ...findings, uses }, statement, surroundings);
  }
  for (const block of file.blocks) if (block.kind === 'simulate') resolveInitialStates(findings, block);
  breakCycles(findings, dependencies);
  for (const [definition, uses] of dependencies) findings.usesOf.set(definition, uses);
  return findings;
}

/** Models and moments share their names, as `model = …` may mean either. */
function declareBlocks(findings: Findings, blocks: readonly Block[]): BlockScopes {
  const [model, generator, simulate, reduce] = Array.from({ length: 4 }, (): Scope => ({ names: new Map() }));
  const scopes = { model, moments: model, generator, simulate, reduce };
  for (const block of blocks) declare(findings, scopes[block.kind], { kind: 'block', name: block.name, block });
  return scopes;
}

/** Whether the statement may stand in a block of this kind. If not, it is reported and its names are silenced. */
function admit(findings: Findings, scope: Scope, statement: Statement, kind: BlockKind): boolean {
  if (statement.kind === 'assignment' || HOMES[statement.kind].includes(kind)) return true;
  record(findings.problems, misplaced(statement.kind, statement.range.start, kind));
  for (const { name } of declaredBy(statement)) scope.names.set(name.text, null);
  return false;
}

function misplaced(keyword: StatementKeyword, start: number, kind: BlockKind): Problem {
  const range = { start, end: start + keyword.length };
  const cause = `\`${keyword}\` cannot stand in a \`${kind}\` block.`;
  if (keyword === 'let') {
    return error('misplaced', range, `${cause} Write \`param\`.`, [replacement('Change to param', range, 'param')]);
  }
  if (keyword === 'initial' && kind === 'generator')
    return error('misplaced', range, 'A generator takes its whole first state at once. Write `initial = [0.1 0]`.');
  if (keyword === 'inputs' && kind === 'generator') {
    const message = "A generator has no inputs. Declare what it feeds to the model's inputs with `outputs`.";
    return error('misplaced', range, message, [replacement('Change to outputs', range, 'outputs')]);
  }
  return error('misplaced', range, `${cause} Move it to a \`${HOMES[keyword].join('` or `')}\` block.`);
}

/** Declares all before it resolves any, so that their order does not matter. */
function resolveDefinitions(
  findings: Findings,
  scope: Scope,
  statements: readonly Statement[],
  dependencies: Dependencies,
): void {
  const definitions = statements.flatMap(declaredBy);
  for (const definition of definitions) declare(findings, scope, definition);
  for (const owner of definitions) dependencies.set(owner, resolveBody(findings, scope, owner));
}

/** Gives the names that the definition uses. */
function resolveBody(findings: Findings, scope: Scope, definition: Declared): Name[] {
  const resolver = { ...findings, uses: [] };
  if (definition.kind === 'function') {
    const inner = innerScope(scope);
    for (const name of definition.statement.parameters) declare(resolver, inner, { kind: 'argument', name });
    resolveExpression(resolver, inner, definition.statement.body);
  } else if ('statement' in definition) {
    const { value, limits } = definition.statement;
    resolveExpression(resolver, scope, value);
    // The value does not rest on the range, which may therefore use it: `in [k/2, 2*k]`.
    if (limits) resolveExpression(findings, scope, limits);
  } else if ('signal' in definition) {
    const { extents, limits } = definition.signal;
    for (const extent of extents) resolveExpression(resolver, scope, extent);
    if (limits) resolveExpression(findings, scope, limits);
  }
  return resolver.uses;
}

function resolveStatement(findings: Resolver, statement: Statement, surroundings: Surroundings): void {
  const { scope } = surroundings;
  if (statement.kind === 'run') resolveExpression(findings, scope, statement.from);
  else if (statement.kind === 'around') {
    for (const assignment of statement.assignments) resolveSignalValue(findings, 'around', assignment, scope);
  } else if (statement.kind === 'assignment') {
    if (isSetting(statement, surroundings)) return resolveSetting(findings, statement, surroundings);
    const inner = loopScope(findings, scope, statement.loops);
    resolveLeft(findings, inner, statement);
    resolveExpression(findings, inner, statement.right);
  }
}

/** `initial` sees the names of its own block, and then the model's. Without a model, the compiler reports that. */
function resolveInitialStates(findings: Resolution, block: Block): void {
  const simulated = simulatedModel(findings.file, findings.definitionOf, block);
  const [own, model] = [block, simulated].map((one) => one && findings.scopeOf.get(one));
  if (!own || !model) return;
  for (const assignment of statementsOf(block, 'initial').flatMap(({ assignments }) => assignments))
    resolveSignalValue(findings, 'initial', assignment, { names: own.names, outer: model }, model);
}
