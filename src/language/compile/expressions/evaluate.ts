import type { ParamDefinition } from '../../names/scope';
import { type Expression, type ExpressionOf, type Name, rangeOf } from '../../syntax';
import { CONSTANTS } from '../../vocabulary';
import { count } from '../../wording';
import { attempt, type Context, fail, Failure, hold, required, retain, type Signals, type Site } from '../context';
import { LIMITS } from '../limits';
import { concatenate } from '../values/concatenate';
import { load } from '../values/data-files';
import { multiplyEntries } from '../values/elementwise';
import { applyIndex } from '../values/indexing';
import { sequenceValue } from '../values/sequences';
import type { Constant, Value } from '../values/types';
import { bytesOf, checkFinite, scalarValue } from '../values/value';
import { BUILTIN_FUNCTIONS } from './builtins';
import { chainValue, type Evaluator } from './chains';
import { bound, constantOf, type Frame, lastIndex, OUTSIDE_LOOPS } from './frame';
import { sumOverLoops } from './loops';
import { primedValue } from './primes';

/** The value of an expression in all iterations of a frame. Throws `Failure`. */
export function evaluate(context: Context, node: Expression, frame: Frame = OUTSIDE_LOOPS): Value {
  const { spent } = context;
  if (++spent.nodes > LIMITS.nodes) {
    fail(
      'limit',
      node.range,
      `With its functions and loops expanded, the file has more than ${count(LIMITS.nodes)} operations. Name repeated parts with \`let\`, and keep slices in a loop of one length.`,
    );
  }
  if (++spent.depth > LIMITS.depth) {
    fail(
      'limit',
      node.range,
      `Expressions, calls and definitions nest more than ${LIMITS.depth} deep here. Name the inner parts with \`param\` or \`let\`, before their use.`,
    );
  }
  const { held } = spent;
  const site = { context, range: node.range };
  const value = valueOf(site, node, frame);
  if (node.kind !== 'name') hold(site, held, bytesOf(value));
  spent.depth--;
  return value;
}

/** @param what names the expression in the message, should it vary */
export function evaluateConstant(context: Context, node: Expression, what: string): Constant {
  return constantOf({ context, range: node.range }, evaluate(context, node), what);
}

/** A param or a let, evaluated at its first use. */
export function definedValue(context: Context, definition: ParamDefinition): Value {
  // A param that varies with a range is a signal like a let.
  const isParam = definition.kind === 'param' && !context.signals?.ranged?.dependents.has(definition);
  const cache = isParam ? context.params : signalsOf(context, definition.name).values;
  if (!cache.has(definition)) {
    const signals = isParam ? undefined : context.signals && { ...context.signals, left: undefined };
    const value = attempt(context, () => {
      const result = evaluate({ ...context, signals }, definition.statement.value);
      retain({ context, range: definition.name.range }, bytesOf(result));
      // A let of a `simulate` block has another value at each time.
      if (!signals?.trace) context.noted.set(definition.name.range, result);
      return result;
    });
    cache.set(definition, value ?? null);
  }
  return required(cache.get(definition));
}

function valueOf(site: Site, node: Expression, frame: Frame): Value {
  const { context } = site;
  const inner = (expression: Expression): Value => evaluate(context, expression, frame);
  switch (node.kind) {
    case 'number':
      if (node.imaginary)
        fail(
          'invalid-value',
          node.range,
          'A complex number stands only in the list of `poles` itself, as in `[-1+2j, -1-2j]`. Elsewhere, write a complex pair as a real block, such as `[-1 2; -2 -1]`.',
        );
      return checkFinite(site, scalarValue(node.value));
    case 'string':
      return fail(
        'invalid-value',
        node.range,
        'Text stands only in `load` and `run`. Remove the quotes to use a name.',
      );
    case 'name':
      return namedValue(site, node, frame);
    case 'negation':
      return multiplyEntries(site, scalarValue(-1), inner(node.operand));
    case 'chain':
      return chainValue(site, node, inner);
    case 'prime':
      return (
        context.signals?.left?.differentiate(node, (plain) => evaluate(plain, node.operand, frame)) ??
        primedValue(site, node, inner(node.operand))
      );
    case 'index':
      return applyIndex(site, node, inner(node.target), (index, end) =>
        evaluate(context, index, { count: frame.count, bindings: frame.bindings, outer: frame.outer, end }),
      );
    case 'sequence':
      return sequenceValue(site, node, inner);
    case 'call':
      return callValue(site, node, frame);
    case 'sum':
      return sumOverLoops(site, node, frame, (expression, within) => evaluate(context, expression, within));
    case 'matrix':
      return matrixLiteral(site, node, inner);
    case 'invalid':
      throw new Failure();
  }
}

function matrixLiteral(site: Site, { rows }: ExpressionOf<'matrix'>, inner: Evaluator): Value {
  const strips = rows.map((row) => {
    const entries = row.map((entry) => ({ value: inner(entry), range: entry.range }));
    return { value: concatenate(site, entries, 'beside'), range: rangeOf(row[0].range, row[row.length - 1].range) };
  });
  return concatenate(site, strips, 'above');
}

function namedValue(site: Site, name: Name, frame: Frame): Value {
  const { context } = site;
  const definition = required(context.definitionOf.get(name));
  switch (definition.kind) {
    case 'param':
    case 'let':
      return definedValue(context, definition);
    case 'argument':
    case 'loop':
      return bound(site, frame, definition);
    case 'builtin':
      return scalarValue(required(CONSTANTS.get(definition.text)));
    case 'end':
      return scalarValue(lastIndex(frame));
    default: {
      const value = signalsOf(context, name).values.get(definition);
      if (value !== undefined || definition.kind !== 'output') return required(value);
      return fail(
        'misplaced',
        name.range,
        `\`${name.text}\` is an output, so it stands only on the left of its own equation. Name its expression with \`let\`, and use that.`,
      );
    }
  }
}

function signalsOf(context: Context, name: Name): Signals {
  return (
    context.signals ??
    fail(
      'misplaced',
      name.range,
      `A constant is needed here, and \`${name.text}\` is not a param. Name a constant with \`param\`, and an expression that varies with \`let\`.`,
    )
  );
}

function callValue(site: Site, node: ExpressionOf<'call'>, frame: Frame): Value {
  const { context } = site;
  const callee = required(context.definitionOf.get(node.callee));
  // Resolving has checked the number of arguments, but for a function that could not be read.
  if (callee.kind === 'function' && node.args.length !== callee.statement.parameters.length) throw new Failure();
  if (callee.kind === 'builtin' && callee.text === 'load') return load(context, node);

  const args = node.args.map((argument) => ({
    context,
    range: argument.range,
    value: evaluate(context, argument, frame),
  }));
  if (context.signals?.builder) context.calls.set(node.range, node);
  if (callee.kind !== 'function') return required(BUILTIN_FUNCTIONS.get(node.callee.text))(site, args);
  const bindings = new Map(
    callee.statement.parameters.map((name, k) => [required(context.definitionOf.get(name)), args[k].value]),
  );
  return evaluate(context, callee.statement.body, { count: frame.count, bindings });
}
