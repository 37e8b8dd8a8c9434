import { didYouMean, error, type Fix, insertion, MAX_PROBLEMS, record } from '../problem';
import { closest } from '../spelling';
import type { Expression, StatementOf } from '../syntax';
import { partsOf } from '../walk';
import { derivativeProblem } from './derivatives';
import { type Definition, lookUp, type Scope, visibleNames } from './scope';
import { resolveExpression, type Resolver } from './uses';

/** The left of an equation. An unknown name alone there is a derivative, an output or a definition, and nothing else. */
export function resolveLeft(
  resolver: Resolver,
  scope: Scope,
  { left, right, loops, range }: StatementOf<'assignment'>,
): void {
  const derivative = derivativeProblem(resolver.file, scope, left);
  if (derivative) return record(resolver.problems, derivative);
  if (left.kind !== 'name' || resolver.problems.length > MAX_PROBLEMS) return resolveExpression(resolver, scope, left);
  const named = lookUp(scope, left.text);
  if (named !== undefined && named?.kind !== 'builtin') return resolveExpression(resolver, scope, left);
  const outputs = [...visibleNames(scope)].filter(([, { kind }]) => kind === 'output').map(([text]) => text);
  const meant = closest(left.text, outputs);
  const cause = `\`${left.text}\` is not defined here.`;
  if (meant) return record(resolver.problems, didYouMean('unknown-name', left.range, cause, meant));
  const message = `${cause} To name this expression, write \`let ${left.text} = …\`; to make it an output, declare it after \`outputs\`.`;
  const fixes = loops.length === 0 ? [definitionFix(scope, right, range.start)] : [];
  record(resolver.problems, error('unknown-name', left.range, message, fixes));
}

/** Makes a constant a param, and all else a let. Which it is may not be known while it uses names that are not. */
function definitionFix(scope: Scope, value: Expression, start: number): Fix {
  const kinds = new Set<Definition['kind'] | undefined>();
  const visit = (node: Expression): void => {
    if (node.kind === 'name' || node.kind === 'call')
      kinds.add(lookUp(scope, (node.kind === 'call' ? node.callee : node).text)?.kind);
    if (node.kind === 'invalid') kinds.add(undefined);
    partsOf(node).forEach(visit);
  };
  visit(value);
  const varies = kinds.has('state') || kinds.has('input') || kinds.has('let');
  const isKnown = varies || !kinds.has(undefined);
  const keyword = isKnown && !varies ? 'param' : 'let';
  return { ...insertion(`Insert ${keyword}`, start, `${keyword} `), routine: isKnown };
}
