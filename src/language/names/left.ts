import { error, insertion, MAX_PROBLEMS, record, replacement } from '../problem';
import { closest } from '../spelling';
import type { StatementOf } from '../syntax';
import { derivativeProblem } from './derivatives';
import { lookUp, type Scope, visibleNames } from './scope';
import { resolveExpression, type Resolver } from './uses';

/** The left of an equation. An unknown name alone there is a derivative, an output or a definition, and nothing else. */
export function resolveLeft(resolver: Resolver, scope: Scope, { left, loops, range }: StatementOf<'assignment'>): void {
  const derivative = derivativeProblem(resolver.file, scope, left);
  if (derivative) return record(resolver.problems, derivative);
  if (left.kind !== 'name' || lookUp(scope, left.text) !== undefined || resolver.problems.length > MAX_PROBLEMS)
    return resolveExpression(resolver, scope, left);
  const outputs = [...visibleNames(scope)].filter(([, { kind }]) => kind === 'output').map(([text]) => text);
  const meant = closest(left.text, outputs);
  const wayOut = meant
    ? `Did you mean \`${meant}\`?`
    : `To name this expression, write \`let ${left.text} = …\`; to make it an output, declare it after \`outputs\`.`;
  const fixes = meant
    ? [replacement(`Change to ${meant}`, left.range, meant)]
    : loops.length === 0
      ? [insertion('Insert let', range.start, 'let ')]
      : [];
  record(
    resolver.problems,
    error('unknown-name', left.range, `\`${left.text}\` is not defined here. ${wayOut}`, fixes),
  );
}
