import type { Definition } from '../../resolve';
import { figure } from '../../wording';
import { fail, Failure, required, type Site } from '../context';
import type { Constant, DenseValue, Value } from '../values/types';
import { asDense, isScalar, picked, shapeText, sizeOf } from '../values/value';

/** The iterations that are being evaluated together, with the loop variables and arguments in reach. */
export interface Frame {
  readonly count: number;
  readonly bindings: Map<Definition, Value>;
  /** The enclosing frame, and which of its iterations each of these belongs to. Without that list, to all alike. */
  readonly outer?: { readonly frame: Frame; readonly iteration?: Int32Array };
  /** In an index: what `end` stands for. */
  readonly end?: number;
}

export const OUTSIDE_LOOPS: Frame = { count: 1, bindings: new Map() };

/** Thrown where iterations cannot be evaluated together, as when a size depends on the loop variable. */
export class Irregular extends Error {}

export function bound(site: Site, frame: Frame, definition: Definition): Value {
  const own = frame.bindings.get(definition);
  if (own) return own;
  const { frame: enclosing, iteration } = required(frame.outer);
  const value = bound(site, enclosing, definition);
  if (value.batch === 1) return value;
  if (!iteration) throw new Irregular();
  const size = sizeOf(value);
  const source = (k: number): number => iteration[Math.floor(k / size)] * size + (k % size);
  const spread = picked(site, value, { ...value, batch: frame.count }, source);
  frame.bindings.set(definition, spread);
  return spread;
}

export function lastIndex(frame: Frame): number {
  return frame.end ?? lastIndex(required(frame.outer).frame);
}

/** Evaluates all iterations at once if they allow it, and otherwise one by one. */
export function inIterations<T>(site: Site, frame: Frame, evaluate: (frame: Frame) => T): T[] {
  const { depth } = site.context.spent;
  try {
    return frame.count === 0 ? [] : [evaluate(frame)];
  } catch (failure) {
    if (!(failure instanceof Irregular) || frame.count === 1) throw failure;
    site.context.spent.depth = depth;
    return Array.from({ length: frame.count }, (_, k) =>
      evaluate({ count: 1, bindings: new Map(), outer: { frame, iteration: Int32Array.of(k) } }),
    );
  }
}

/** Where params vary, all has been evaluated once with them fixed. So they are the cause if something is not constant. */
export function refuseRanged({ context, range }: Site, what: string): void {
  const ranged = context.signals?.ranged;
  if (ranged) throw new Failure(ranged.cannotVary(what, range));
}

export function constantOf(site: Site, value: Value, what: string): Constant {
  if (value.kind !== 'varying') return value;
  refuseRanged(site, what);
  return fail(
    'invalid-value',
    site.range,
    `${what} must be a constant, but this depends on a state or an input. Use params and loop variables only.`,
  );
}

/** The entries of a constant. */
export function constantEntries(site: Site, value: Value, what: string): DenseValue {
  return asDense(site, constantOf(site, value, what));
}

/** The entries of a constant, which must be whole numbers but for rounding. */
export function wholeNumbers(site: Site, value: Value, what: string): DenseValue {
  const dense = constantEntries(site, value, what);
  let { data } = dense;
  for (let k = 0; k < data.length; k++) {
    const whole = Math.round(data[k]);
    if (whole === data[k]) continue;
    if (Math.abs(data[k] - whole) > 1e-9)
      fail(
        'invalid-value',
        site.range,
        `${what} must be a whole number, but it is ${figure(data[k], 12)}. Round it with \`floor\`.`,
      );
    if (data === dense.data) data = data.slice();
    data[k] = whole;
  }
  return { ...dense, data };
}

export function checkScalar<V extends Value>(site: Site, value: V, what: string): V {
  if (isScalar(value)) return value;
  return fail('shape', site.range, `${what} must be a scalar, but this is ${shapeText(value)}. Give one number.`);
}

/** A constant scalar, in each iteration or in all alike. */
export function scalars(site: Site, value: Value, what: string): Float64Array {
  return asDense(site, checkScalar(site, constantOf(site, value, what), what)).data;
}

/** One whole number for all iterations. */
export function wholeNumber(site: Site, value: Value, what: string, least: number, most: number): number {
  const { data } = wholeNumbers(site, checkScalar(site, value, what), what);
  if (data.some((entry) => entry !== data[0])) throw new Irregular();
  if (data[0] < least)
    fail('invalid-value', site.range, `${what} must be at least ${least}, but it is ${figure(data[0], 12)}. Raise it.`);
  if (data[0] > most)
    fail('limit', site.range, `${what} is ${figure(data[0], 12)}, above the limit of ${figure(most, 12)}. Lower it.`);
  // V8 then holds it as an integer. One size that is held as a double slows down the index arithmetic of all matrices.
  return Math.trunc(data[0]);
}
