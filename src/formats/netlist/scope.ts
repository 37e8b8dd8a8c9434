/** What names mean within one instance of a subcircuit, and the values of expressions there. */
import { quoted } from '../errors';
import { branchOf, type Circuit, code, entryOf, GROUND } from './circuit';
import { interpolation, OPERATIONS, pointsOf, type Value } from './operations';
import { type Card, LIMITS, placed, refuse } from './syntax/cards';
import type { Body } from './syntax/definitions';
import { type Expression, parseExpression } from './syntax/expression';

/** The numbers of `.options`, with `temp` and `tnom` in °C. */
export const DEFAULT_OPTIONS = {
  temp: 27,
  tnom: 27,
  gmin: 1e-12,
  scale: 1,
  defl: 1e-4,
  defw: 1e-4,
  defad: 0,
  defas: 0,
};

/** What holds for the whole netlist. */
export interface Globals {
  readonly circuit: Circuit;
  readonly nodes: ReadonlySet<string>;
  readonly options: typeof DEFAULT_OPTIONS;
  /** The times of `.tran`. */
  transient?: { readonly step: number; readonly stop: number };
  readonly spent: { elements: number; characters: number };
}

export interface Scope {
  readonly globals: Globals;
  readonly body: Body;
  /** The scope of the instance's card, where names are looked up next. */
  readonly caller?: Scope;
  /** Stands before the names of its elements and nodes, as `x1.x2.`. */
  readonly path: string;
  readonly pins: ReadonlyMap<string, string>;
  /** The params that are known so far. */
  readonly values: Map<string, number>;
  /** So many in parallel. */
  readonly copies: number;
}

/** A card in one instance. */
export interface Site {
  readonly scope: Scope;
  readonly card: Card;
}

interface Frame extends Site {
  /** Those of the function that is being expanded. */
  readonly args?: ReadonlyMap<string, Value>;
  readonly depth: number;
}

const CONSTANTS = new Map(Object.entries({ pi: Math.PI, e: Math.E }));
const MOST_DEPTH = 1000;
const LONGEST_FORMULA = 1e6;
/** What one operation counts against the limit of characters. */
const OPERATION_SIZE = 10;

export function warn({ scope, card }: Site, message: string): void {
  scope.globals.circuit.warnings.add(placed(card, message));
}

export function nodeOf({ globals, pins, path }: Scope, name: string): string {
  if (name === GROUND || (name === 'gnd' && !pins.has(name))) return GROUND;
  return pins.get(name) ?? (globals.nodes.has(name) ? name : path + name);
}

/** The nearest scope of which a test holds. */
export function scopeWith(scope: Scope, has: (scope: Scope) => boolean): Scope | undefined {
  return has(scope) ? scope : scope.caller && scopeWith(scope.caller, has);
}

export function valueOf(site: Site, expression: string | Expression): Value {
  const tree = typeof expression === 'string' ? parseExpression(site.card, expression) : expression;
  return evaluate({ scope: site.scope, card: site.card, depth: 0 }, tree);
}

export function numberOf(site: Site, text: string): number {
  return constant(site, valueOf(site, text));
}

function constant({ card }: Site, value: Value): number {
  if (typeof value === 'number') return value;
  return refuse(card, 'needs a constant where it reads a voltage or a current. Use a B source for that.');
}

function evaluate(outer: Frame, expression: Expression): Value {
  const frame = { ...outer, depth: outer.depth + 1 };
  if (frame.depth > MOST_DEPTH)
    refuse(
      frame.card,
      `is defined by itself, or by over ${MOST_DEPTH} operations in a chain. Break the circle, or split it.`,
    );
  const value = unchecked(frame, expression);
  const size = typeof value === 'string' ? value.length : 0;
  if (size > LONGEST_FORMULA || (frame.scope.globals.spent.characters += size + OPERATION_SIZE) > LIMITS.characters)
    refuse(frame.card, 'is too long once its functions are expanded. Simplify them.');
  if (typeof value === 'number' && !Number.isFinite(value))
    refuse(
      frame.card,
      'has a value that is no finite number. Look for a division by 0, or a root of a negative number.',
    );
  return value;
}

function unchecked(frame: Frame, expression: Expression): Value {
  switch (expression.kind) {
    case 'number':
      return expression.value;
    case 'name':
      return frame.args?.get(expression.name) ?? param(frame, expression.name);
    case 'probe':
      return probed(frame, expression.of, expression.names);
    case 'call':
      return called(frame, expression.name, expression.args);
  }
}

function param(frame: Frame, name: string): number {
  const scope = scopeWith(frame.scope, ({ values, body }) => values.has(name) || body.params.has(name));
  const known = scope?.values.get(name);
  const formula = scope?.body.params.get(name);
  if (known !== undefined) return known;
  if (scope && formula) {
    const inner = { scope, card: formula.card, depth: frame.depth };
    const value = constant(inner, evaluate(inner, parseExpression(formula.card, formula.text)));
    scope.values.set(name, value);
    return value;
  }
  if (name === 'time' || name === 'hertz')
    refuse(
      frame.card,
      `reads "${name}", which a model cannot. Put that part in a V source with a waveform, and read its node.`,
    );
  const builtin = name === 'temper' ? frame.scope.globals.options.temp : CONSTANTS.get(name);
  return (
    builtin ?? refuse(frame.card, `reads ${quoted(name)}, which is not defined. Add a .param, or check the spelling.`)
  );
}

function probed({ scope, card }: Site, of: 'v' | 'i', names: readonly string[]): string {
  const { circuit } = scope.globals;
  if (of === 'i') {
    circuit.sensed.set(scope.path + names[0], card);
    return entryOf(circuit, branchOf(scope.path + names[0]));
  }
  const [plus, minus] = [names[0], names[1] ?? GROUND].map((name) => {
    circuit.read.set(nodeOf(scope, name), card);
    return entryOf(circuit, nodeOf(scope, name));
  });
  return names.length === 1 ? plus : `(${plus} - ${minus})`;
}

function called(frame: Frame, name: string, written: readonly Expression[]): Value {
  const { card } = frame;
  const own = scopeWith(frame.scope, ({ body }) => body.functions.has(name))?.body.functions.get(name);
  if (name === '?' && written.length === 3) {
    // The branch that is not taken may have no value.
    const condition = evaluate(frame, written[0]);
    if (typeof condition === 'number') return evaluate(frame, written[condition ? 1 : 2]);
  }
  const args = written.map((arg) => evaluate(frame, arg));
  if (!own && name === 'pwl') return piecewiseLinear(frame, args);
  const operation = OPERATIONS.get(name);
  const count = own?.args.length ?? operation?.onNumbers.length;
  if (count !== undefined && count !== args.length)
    refuse(card, `gives ${quoted(name)} ${args.length} arguments, and it takes ${count}. Check the call.`);
  if (own) {
    const bound = new Map(own.args.map((arg, k) => [arg, args[k]]));
    return evaluate({ ...frame, args: bound }, parseExpression(own.card, own.text));
  }
  if (!operation)
    refuse(card, `calls ${quoted(name)}, which is not supported. Define it by .func, or write its value.`);
  if (args.every((arg) => typeof arg === 'number')) return operation.onNumbers(...args);
  const isOddPower = (name === '^' || name === 'pow') && typeof args[1] === 'number' && args[1] % 2 === 1;
  if (isOddPower)
    warn(frame, 'takes the power of the magnitude, as ngspice does. Write pwr(x, n) if the sign is to be kept.');
  return (
    operation.onSignals?.(...args) ??
    refuse(card, `applies ${quoted(name)} to a signal, which has no series. Use a smooth function.`)
  );
}

/** pwl(x, x1, y1, x2, y2, …), which goes on beyond its ends with their slopes. */
function piecewiseLinear(site: Site, [x, ...list]: readonly Value[]): string {
  const numbers = list.map((value) => constant(site, value));
  const [xs, ys] = pointsOf(site.card, numbers);
  const last = xs.length - 1;
  const slope = (k: number): number => (ys[k + 1] - ys[k]) / (xs[k + 1] - xs[k]);
  return code`(${interpolation(xs, ys, x)} + ${slope(0)}*min(${x} - ${xs[0]}, 0) + ${slope(last - 1)}*max(${x} - ${xs[last]}, 0))`;
}
