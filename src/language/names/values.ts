import { error, record } from '../problem';
import type { Assignment, Block, SourceFile } from '../syntax';
import { blocksOf, pathOf, statementsOf } from '../walk';
import { type Findings, nounFor, type Scope } from './scope';
import { resolveExpression, type Resolver } from './uses';

/* `around` and `initial`, which give values to a model's signals. */

const RULES = {
  around: '`around` gives values to inputs or outputs, and guesses to states: `around u = 1, x = guess`.',
  initial: "`initial` gives values to states and velocities: `initial x = 1, q' = 0`.",
};

/**
 * @param scope that of the statement
 * @param model that of the model, in which the signal is sought
 */
export function resolveSignalValue(
  resolver: Resolver,
  keyword: keyof typeof RULES,
  { left, right }: Assignment,
  scope: Scope,
  model = scope,
): void {
  const findings: Findings = { file: resolver.file, definitionOf: resolver.definitionOf, problems: resolver.problems };
  const path = pathOf(left);
  const target = path && path.primes <= 1 ? path.name : left;
  const own = target.kind === 'name' ? model.names.get(target.text) : undefined;
  const problemsBefore = findings.problems.length;
  const withSignal = own && target.kind === 'name' ? { names: new Map([[target.text, own]]), outer: scope } : scope;
  resolveExpression(findings, withSignal, left);
  const sound = findings.problems.length === problemsBefore && left.kind !== 'invalid';
  const definition = target.kind === 'name' ? findings.definitionOf.get(target) : undefined;
  // A guess is no part of the model, so what it uses is not noted.
  const isPort = definition?.kind === 'input' || definition?.kind === 'output';
  resolveExpression(isPort ? resolver : findings, scope, right);
  if (!sound || definition?.kind === 'state' || (isPort && keyword === 'around' && !path?.primes)) return;
  const cause = target.kind === 'name' && definition ? `\`${target.text}\` is ${nounFor(definition)}. ` : '';
  record(findings.problems, error('misplaced', left.range, `${cause}${RULES[keyword]}`));
  if (target.kind === 'name') findings.definitionOf.delete(target);
}

/** The model that a `simulate` block names, or else the file's only one. */
export function simulatedModel(
  file: SourceFile,
  definitionOf: Findings['definitionOf'],
  block: Block,
): Block | undefined {
  const setting = statementsOf(block, 'assignment').find(({ left }) => left.kind === 'name' && left.text === 'model');
  if (setting) {
    const named = setting.right.kind === 'name' ? definitionOf.get(setting.right) : undefined;
    return named?.kind === 'block' ? named.block : undefined;
  }
  const models = blocksOf(file.blocks, 'model');
  return models.length === 1 ? models[0] : undefined;
}
