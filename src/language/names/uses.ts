import { bracketFix, missingBeforeHertz } from '../parse/mistakes';
import { didYouMean, error, insertion, MAX_PROBLEMS, type Problem, record, replacement } from '../problem';
import { closest } from '../spelling';
import { type Expression, type ExpressionOf, type Loop, type Name, rangeOf, type Slice } from '../syntax';
import { BUILTINS } from '../vocabulary';
import { delayProblem } from './delays';
import { DOT_ABOVE } from './derivatives';
import {
  declare,
  type Definition,
  type Findings,
  innerScope,
  isFunction,
  lookUp,
  nounFor,
  type Scope,
  visibleNames,
} from './scope';

export interface Resolver extends Findings {
  /** Collects the names that the definition being resolved uses. */
  readonly uses?: Name[];
  /** The expression stands in an index. */
  readonly inIndex?: boolean;
}

const END: Definition = { kind: 'end' };

type Role = 'value' | 'function';

const DERIVATIVE = "Write a derivative with a prime, on the left of its equation: `x' = …`.";
const IMAGINARY_UNIT = 'A loop variable needs `for i in 1..N` after its equation; the imaginary unit is `1j`.';

/** What to write in place of a name that other languages have. */
const ADVICE = new Map([
  ['end', 'It means the last index only inside square brackets, as in `x[end]`.'],
  ['t', 'Only a `simulate` block knows the time: a model takes what varies through its `inputs`, and has no delays.'],
  ['i', IMAGINARY_UNIT],
  ['j', IMAGINARY_UNIT],
  ['e', 'Write the exponential as `exp(x)`.'],
  ['der', DERIVATIVE],
  ['kHz', 'Write `1e3*Hz`.'],
  ['MHz', 'Write `1e6*Hz`.'],
  ['GHz', 'Write `1e9*Hz`.'],
  ['ln', 'The natural logarithm is `log`.'],
  ['Inf', 'Every value is finite. For `norm(x, Inf)`, write `max(abs(x))`.'],
]);

export function resolveExpression(resolver: Resolver, scope: Scope, node: Expression | Slice): void {
  switch (node.kind) {
    case 'name':
      return resolveValue(resolver, scope, node);
    case 'negation':
    case 'prime':
      return resolveExpression(resolver, scope, node.operand);
    case 'chain':
      resolveExpression(resolver, scope, node.first);
      for (const { operand } of node.links) resolveExpression(resolver, scope, operand);
      return;
    case 'index':
      if (node.target.kind === 'name') resolveValue(resolver, scope, node.target, node);
      else resolveExpression(resolver, scope, node.target);
      for (const index of node.indices) resolveExpression(inIndex(resolver), scope, index);
      return;
    case 'slice':
    case 'sequence':
      if (node.from) resolveExpression(resolver, scope, node.from);
      if (node.step) resolveExpression(resolver, scope, node.step);
      if (node.to) resolveExpression(resolver, scope, node.to);
      return;
    case 'call': {
      const delay = delayProblem(resolver.file, scope, node);
      if (delay) return record(resolver.problems, delay);
      resolveCallee(resolver, scope, node);
      // `x(end)` has one fault, its brackets.
      const callee = lookUp(scope, node.callee.text);
      for (const argument of node.args)
        resolveExpression(callee && !isFunction(callee) ? inIndex(resolver) : resolver, scope, argument);
      return;
    }
    case 'sum':
      return resolveExpression(resolver, loopScope(resolver, scope, node.loops), node.term);
    case 'matrix':
      for (const row of node.rows) for (const entry of row) resolveExpression(resolver, scope, entry);
      return refuseUnitEntry(resolver, node);
  }
}

/** `[0 50 Hz]` would be three numbers. */
function refuseUnitEntry({ file, definitionOf, problems }: Resolver, { rows, range }: ExpressionOf<'matrix'>): void {
  const isUnit = (entry: Expression): boolean =>
    entry.kind === 'name' && entry.text === 'Hz' && definitionOf.get(entry)?.kind === 'builtin';
  for (const row of rows) {
    row.forEach((entry, k) => {
      if (k === 0 || !isUnit(entry)) return;
      const [value, unit] = [row[k - 1].range, entry.range];
      if (file.source.slice(value.end, unit.start).includes(',')) return;
      const isForAll = k > 1 && unit.end === range.end - 1 && row.findIndex(isUnit) === k;
      const all = replacement('Multiply the list by Hz', { start: value.end, end: range.end }, ']*Hz');
      record(problems, missingBeforeHertz(value, unit, isForAll ? [all] : []));
    });
  }
}

function inIndex(resolver: Resolver): Resolver {
  const { file, definitionOf, problems, uses } = resolver;
  return resolver.inIndex ? resolver : { file, definitionOf, problems, uses, inIndex: true };
}

/** The range of each loop sees the variables of the loops before it. */
export function loopScope(resolver: Resolver, outer: Scope, loops: readonly Loop[]): Scope {
  if (loops.length === 0) return outer;
  const scope = innerScope(outer);
  for (const { variable, from, step, to } of loops) {
    resolveExpression(resolver, scope, from);
    if (step) resolveExpression(resolver, scope, step);
    resolveExpression(resolver, scope, to);
    declare(resolver, scope, { kind: 'loop', name: variable });
  }
  return scope;
}

function bind(resolver: Resolver, name: Name, definition: Definition): void {
  resolver.definitionOf.set(name, definition);
  resolver.uses?.push(name);
}

function resolveValue(resolver: Resolver, scope: Scope, name: Name, index?: ExpressionOf<'index'>): void {
  const definition = lookUp(scope, name.text);
  if (definition === undefined && name.text === 'end' && resolver.inIndex) return bind(resolver, name, END);
  if (definition === undefined) return reportUnknown(resolver, scope, name, 'value');
  if (definition === null) return;
  if (!isFunction(definition)) return bind(resolver, name, definition);
  const call = `\`${name.text}\` is a function. Call it with parentheses: \`${name.text}(…)\``;
  const problem = index
    ? error('call-index', index.range, `${call}.`, [bracketFix(name, index.brackets, '()')])
    : error('misplaced', name.range, `${call}, with no space before them inside a matrix.`);
  record(resolver.problems, problem);
}

function resolveCallee(resolver: Resolver, scope: Scope, call: ExpressionOf<'call'>): void {
  const { callee } = call;
  const definition = lookUp(scope, callee.text);
  if (definition === undefined) return reportUnknown(resolver, scope, callee, 'function');
  if (definition === null) return;
  const problem = isFunction(definition) ? wrongCount(call, definition) : notCallable(call, definition);
  if (problem) record(resolver.problems, problem);
  else bind(resolver, callee, definition);
}

function notCallable({ callee, args, brackets }: ExpressionOf<'call'>, definition: Definition): Problem {
  const { text } = callee;
  const message = `\`${text}\` is ${nounFor(definition)}, not a function. Write \`${text}[…]\` to index it, or \`${text}*(…)\` to multiply.`;
  const indexing = bracketFix(callee, brackets, '[]');
  const closeUp = { range: { start: callee.range.end, end: brackets.start + 1 }, text: '[' };
  const fixes = [{ ...indexing, edits: [closeUp, ...indexing.edits.slice(1)] }];
  const product = args.length === 1 ? [insertion(`Write ${text}*(…)`, brackets.start, '*')] : [];
  return error('call-index', rangeOf(callee.range, brackets), message, [...fixes, ...product]);
}

function wrongCount({ callee, args, range }: ExpressionOf<'call'>, definition: Definition): Problem | undefined {
  const own = definition.kind === 'function' ? definition.statement : undefined;
  // The arguments of a function that could not be read are not known.
  if (own?.body.kind === 'invalid') return undefined;
  const builtin = own ? undefined : BUILTINS.get(callee.text);
  const parameters = builtin?.parameters ?? own?.parameters.map(({ text }) => text) ?? [];
  const [fewest, most] = builtin?.arity ?? [parameters.length, parameters.length];
  if (args.length >= fewest && args.length <= most) return undefined;
  const count = arityText(fewest, most);
  const noun = count.endsWith(' 1') || count === '1' ? 'argument' : 'arguments';
  const message = `\`${callee.text}\` takes ${count} ${noun}, not ${args.length}. Write \`${callee.text}(${parameters.join(', ')})\`.`;
  return error('argument-count', range, message);
}

function arityText(fewest: number, most: number): string {
  if (most === Infinity) return `at least ${fewest}`;
  return fewest === most ? `${most}` : `${fewest} ${most === fewest + 1 ? 'or' : 'to'} ${most}`;
}

function* candidates(scope: Scope, role: Role): Generator<string> {
  for (const [text, definition] of visibleNames(scope))
    if (isFunction(definition) === (role === 'function')) yield text;
}

function reportUnknown(resolver: Resolver, scope: Scope, name: Name, role: Role): void {
  if (resolver.problems.length > MAX_PROBLEMS) return;
  const { text, range } = name;
  const advice = ADVICE.get(text) ?? (text.normalize('NFD').includes(DOT_ABOVE) ? DERIVATIVE : undefined);
  const cause = `\`${text}\` is not defined here.`;
  const meant = advice ? undefined : closest(text, candidates(scope, role));
  if (meant) return record(resolver.problems, didYouMean('unknown-name', range, cause, meant));
  const define =
    role === 'function'
      ? `Define it with \`function ${text}(…) = …\`.`
      : `Define it with \`param ${text} = …\`, or declare it after \`states\`, \`inputs\` or \`outputs\`.`;
  record(resolver.problems, error('unknown-name', range, `${cause} ${advice ?? define}`));
}
