import { error, type Problem, replacement } from '../problem';
import type { Expression, Name, SourceFile } from '../syntax';
import { textOf } from './quoting';
import { lookUp, type Scope } from './scope';

/** `dx`, `dxdt`, `dx_dt`, `xdot`, `x_dot`, `dotx`, `xp` and `ẋ`, each with the state's name in its group. */
const SPELLINGS = [
  /^[dD]_?(.+?)_?dt$/,
  /^(.+?)_?(?:[dD]ot|prime)$/,
  /^(?:dot|der)_?(.+)$/,
  /^[dD]_?(.+)$/,
  /^(.+?)_?[dp]$/,
];
export const DOT_ABOVE = '\u0307';
const OPERATORS = ['der', 'diff', 'dot', 'ddt', 'D'];

/** The problem of a left side that spells a derivative as another language would, such as `dx[i]` or `der(x)`. */
export function derivativeProblem(file: SourceFile, scope: Scope, left: Expression): Problem | undefined {
  const meant = primed(file, scope, left);
  if (!meant) return undefined;
  const message = `\`${textOf(file, left.range)}\` is not defined here. Write a derivative with a prime: \`${meant}' = …\`.`;
  return error('unknown-name', left.range, message, [replacement(`Write ${meant}'`, left.range, `${meant}'`)]);
}

/** What the prime should follow. */
function primed(file: SourceFile, scope: Scope, node: Expression): string | undefined {
  const isUnknown = (name: Name): boolean => lookUp(scope, name.text) === undefined;
  const isState = (text?: string): boolean => text !== undefined && lookUp(scope, text)?.kind === 'state';
  const indexed = (target: Expression, brackets: Expression['range']): string | undefined => {
    const state = primed(file, scope, target);
    return state && `${state}[${textOf(file, brackets).slice(1, -1)}]`;
  };
  switch (node.kind) {
    case 'name': {
      const undotted = node.text.normalize('NFD').replace(DOT_ABOVE, '').normalize('NFKC');
      return isUnknown(node)
        ? [undotted, ...SPELLINGS.map((pattern) => pattern.exec(node.text)?.[1])].find(isState)
        : undefined;
    }
    case 'index':
      return indexed(node.target, node.brackets);
    case 'call': {
      const isOwn = !isUnknown(node.callee) && lookUp(scope, node.callee.text)?.kind !== 'builtin';
      if (!OPERATORS.includes(node.callee.text) || isOwn) return indexed(node.callee, node.brackets);
      const [argument] = node.args;
      const target = argument?.kind === 'index' ? argument.target : argument;
      return target?.kind === 'name' && isState(target.text) ? textOf(file, argument.range) : undefined;
    }
    case 'chain': {
      const [{ operator, operand }, ...others] = node.links;
      const isOverTime = operator === '/' && operand.kind === 'name' && operand.text === 'dt' && others.length === 0;
      return isOverTime ? primed(file, scope, node.first) : undefined;
    }
    default:
      return undefined;
  }
}
