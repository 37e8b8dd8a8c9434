import { breakCycles, type Dependencies } from './names/cycles';
import {
  BUILTIN_SCOPE,
  declare,
  declaredBy,
  innerScope,
  nounFor,
  type Declared,
  type Definition,
  type Findings,
  type Scope,
} from './names/scope';
import { isSetting, resolveSetting, type BlockScopes, type Surroundings } from './names/settings';
import { loopScope, resolveExpression } from './names/uses';
import { error, record, replacement, type Problem } from './problem';
import type { Assignment, Block, BlockKind, Name, SourceFile, Statement } from './syntax';
import { HOMES, type StatementKeyword } from './vocabulary';

export type { Definition };

export interface Resolution extends Findings {
  /** The names in reach at the top level and in each block. */
  readonly scopeOf: Map<SourceFile | Block, Scope>;
}

const TIME: Definition = { kind: 'time' };

/**
 * Finds what each name stands for, from the syntax alone. A name is missing from `definitionOf` only where an error
 * was reported for it or for its statement, and the definitions that remain hold no cycle.
 */
export function resolve(file: SourceFile): Resolution {
  const findings: Resolution = { definitionOf: new Map(), problems: [], scopeOf: new Map() };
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
    const surroundings = { block, scope, blockScopes, keys: new Set<string>() };
    for (const statement of statements) resolveStatement(findings, statement, surroundings);
  }
  breakCycles(findings, dependencies);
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
  for (const owner of definitions) dependencies.set(owner, { owner, uses: resolveBody(findings, scope, owner) });
}

/** Gives the names that the definition uses. */
function resolveBody({ definitionOf, problems }: Findings, scope: Scope, definition: Declared): Name[] {
  const resolver = { definitionOf, problems, uses: [] };
  if (definition.kind === 'function') {
    const inner = innerScope(scope);
    for (const name of definition.statement.parameters) declare(resolver, inner, { kind: 'argument', name });
    resolveExpression(resolver, inner, definition.statement.body);
  } else if ('statement' in definition) resolveExpression(resolver, scope, definition.statement.value);
  else if ('signal' in definition) {
    for (const extent of definition.signal.extents) resolveExpression(resolver, scope, extent);
  }
  return resolver.uses;
}

function resolveStatement(findings: Findings, statement: Statement, surroundings: Surroundings): void {
  const { scope } = surroundings;
  if (statement.kind === 'run') resolveExpression(findings, scope, statement.from);
  else if (statement.kind === 'around') {
    for (const assignment of statement.assignments) resolveOperatingValue(findings, scope, assignment);
  } else if (statement.kind === 'assignment') {
    if (isSetting(statement, surroundings)) return resolveSetting(findings, statement, surroundings);
    const inner = loopScope(findings, scope, statement.loops);
    resolveExpression(findings, inner, statement.left);
    resolveExpression(findings, inner, statement.right);
  }
}

function resolveOperatingValue(findings: Findings, scope: Scope, { left, right }: Assignment): void {
  const problemsBefore = findings.problems.length;
  resolveExpression(findings, scope, left);
  const sound = findings.problems.length === problemsBefore && left.kind !== 'invalid';
  resolveExpression(findings, scope, right);

  const target = left.kind === 'index' ? left.target : left;
  const definition = target.kind === 'name' ? findings.definitionOf.get(target) : undefined;
  if (!sound || definition?.kind === 'input' || definition?.kind === 'state') return;
  const cause = target.kind === 'name' && definition ? `\`${target.text}\` is ${nounFor(definition)}. ` : '';
  const message = `${cause}\`around\` gives values to inputs and guesses to states: \`around u = 1, x = guess\`.`;
  record(findings.problems, error('misplaced', left.range, message));
  if (target.kind === 'name') findings.definitionOf.delete(target);
}
