import { NO_DELAYS } from '../parse/mistakes';
import { error, type Fix, insertAt, type Problem, replacement } from '../problem';
import { contains, type Expression, type ExpressionOf, rangeOf, type Signal, type SourceFile } from '../syntax';
import { lineBreakAt, textOf, unusedName } from './quoting';
import { lookUp, type Scope } from './scope';

/** The problem of a signal that is called with the time, as in `u(t - 2)` or `u(t)`. */
export function delayProblem(file: SourceFile, scope: Scope, call: ExpressionOf<'call'>): Problem | undefined {
  const { callee, args, brackets } = call;
  const time = args[0]?.kind === 'chain' ? args[0].first : args[0];
  if (args.length !== 1 || time.kind !== 'name' || time.text !== 't' || lookUp(scope, 't') !== undefined)
    return undefined;
  const definition = lookUp(scope, callee.text);
  if (!definition || !('signal' in definition || definition.kind === 'let')) return undefined;
  const range = rangeOf(callee.range, brackets);
  const [argument] = args;
  if (argument.kind !== 'chain') {
    const message = `A signal needs no time: \`${callee.text}\` is its present value. Remove \`(t)\`.`;
    return error('call-index', range, message, [replacement(`Write ${callee.text}`, brackets, '')]);
  }
  const [{ operator, operand }, ...others] = argument.links;
  const isPlain = operator === '-' && others.length === 0 && 'signal' in definition && definition.kind !== 'output';
  return error('delay', range, NO_DELAYS, isPlain ? padeForm(file, call, definition.signal, operand) : []);
}

/** The Padé approximant of order 2, (1 − sT/2 + s²T²/12)/(1 + sT/2 + s²T²/12), with two new states. */
function padeForm(file: SourceFile, call: ExpressionOf<'call'>, signal: Signal, delay: Expression): Fix[] {
  const block = file.blocks.find(({ range }) => contains(range, call.range));
  const statement = block?.statements.find(({ range }) => contains(range, call.range));
  if (block?.kind !== 'model' || !statement) return [];
  const u = call.callee.text;
  const [p, q] = ['lag', 'gap'].map((part) => unusedName(file, `${u}_${part}`));
  const size = textOf(file, { start: signal.name.range.end, end: signal.range.end });
  const written = textOf(file, delay.range);
  const T = delay.kind === 'name' || delay.kind === 'number' ? written : `(${written})`;
  const lines = [
    `states ${p}${size}, ${q}${size}`,
    `${p}' = ${q}/${T}`,
    `${q}' = (12*(${u} - ${p}) - 6*${q})/${T}`,
    '',
  ];
  const { start } = statement.range;
  const edits = [
    insertAt(start, lines.join(lineBreakAt(file, start))),
    { range: rangeOf(call.callee.range, call.brackets), text: `(${u} - ${q})` },
  ];
  return [{ title: 'Use a Padé form of order 2', edits }];
}
