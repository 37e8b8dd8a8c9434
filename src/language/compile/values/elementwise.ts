import { cached } from '../../../numerics/lazy';
import { addSparse, forEachEntry, sparseEntry } from '../../../numerics/sparse/algebra';
import { entryCount, type Sparse } from '../../../numerics/sparse/sparse';
import { applyElementary, type Elementary } from '../../../series/elementary';
import { addAffine, type Affine, gather, scaleAffine } from '../../../system/affine';
import { fail, required, retain, type Site, spend } from '../context';
import type { Operation } from '../input/formula';
import type { Trace } from '../input/trace';
import { factoredEntries } from './factoring';
import { entriesAt, isSparse, placeTriplets, tripletsOf, valueOfTriplets } from './stored';
import type { Constant, Extent, Value } from './types';
import {
  asDense,
  asForm,
  broadcast,
  bytesOf,
  checkFinite,
  columnOf,
  denseValue,
  isScalar,
  isVector,
  joinEntries,
  lengthOf,
  rearranged,
  sameShape,
  scalarValue,
  shapeText,
  sizeOf,
  sparseValue,
  varyingValue,
} from './value';
import { onColumns, wideOf } from './wide';

export const NOT_LINEAR =
  "The left of an equation must be linear in the derivatives, as in `M * x'` or `c(x) .* x'`. Move the rest to the right.";

/** a + sign · b */
export function add(site: Site, a: Value, b: Value, sign: number): Value {
  const extent = commonExtent(site, a, b);
  if (a.kind === 'sparse' && b.kind === 'sparse' && sameShape(a, b)) {
    spend(site, entryCount(a.matrix) + entryCount(b.matrix));
    return checkFinite(site, sparseValue(addSparse(a.matrix, b.matrix, sign)));
  }
  if (a.kind !== 'varying' && b.kind !== 'varying') return combine(site, a, b, sign > 0 ? plus : minus);
  if (isSparse(a) && isSparse(b) && !isVector(extent)) {
    const parts = [a, multiplyEntries(site, scalarValue(sign), b)].map((value) => tripletsOf(site, value));
    return placeTriplets(site, extent, parts);
  }
  const [left, right] = formsOver(site, [a, b], extent);
  spend(site, entryCount(left.matrix) + entryCount(right.matrix));
  return varyingValue(extent, addAffine(left, right, sign));
}

export function multiplyEntries(site: Site, a: Value, b: Value): Value {
  const [wide, other] = wideOf(a) ? [wideOf(a), b] : [wideOf(b), a];
  if (wide && isNumber(other)) return onColumns(site, wide, (packed) => multiplyEntries(site, packed, other));
  const extent = commonExtent(site, a, b);
  const varies = a.kind === 'varying' || b.kind === 'varying';
  if (varies && (isSparse(a) || isSparse(b)) && extent.batch === 1 && !isVector(extent))
    return multiplyStored(site, a, b);
  if (a.kind === 'varying' && b.kind === 'varying') {
    const [left, right] = formsOver(site, [a, b], extent);
    const multiply = (...args: Affine[]): Affine => step(site, 'product', args);
    const form = site.context.signals?.ranged ? factoredEntries(left, right, multiply) : multiply(left, right);
    return varyingValue(extent, form);
  }
  if (a.kind === 'varying') return multiplyEntries(site, b, a);
  if (b.kind === 'varying') {
    const factors = entriesOver(site, a, extent);
    const form = asForm(site, broadcast(site, b, extent));
    spend(site, entryCount(form.matrix));
    return varyingValue(extent, scaleAffine(form, factors.length === 1 ? factors[0] : factors));
  }
  return b.kind === 'sparse' && a.kind === 'dense' ? combine(site, b, a, times) : combine(site, a, b, times);
}

function isNumber(value: Value): boolean {
  return value.kind === 'dense' && lengthOf(value) === 1;
}

export function divideEntries(site: Site, a: Value, b: Value): Value {
  const wide = wideOf(a);
  if (wide && isNumber(b)) return onColumns(site, wide, (packed) => divideEntries(site, packed, b));
  if (a.kind !== 'varying' && b.kind !== 'varying') return combine(site, a, b, over);
  commonExtent(site, a, b);
  return multiplyEntries(site, a, applyFunction(site, -1, b));
}

export function raiseEntries(site: Site, base: Value, exponent: Value): Value {
  if (base.kind !== 'varying' && exponent.kind !== 'varying') return combine(site, base, exponent, Math.pow);
  const extent = commonExtent(site, base, exponent);
  if (exponent.kind === 'varying') return exponential(site, base, exponent);
  const { data } = asDense(site, exponent);
  const [first = 1] = data;
  if (data.every((power) => power === first)) return raised(site, broadcast(site, base, extent), first);

  // Entries with one whole power are raised together. All other powers need a positive base, and are exp(p·log b).
  const powers = asDense(site, broadcast(site, exponent, extent) as Constant).data;
  const groups = new Map<number | undefined, number[]>();
  powers.forEach((power, k) => cached(groups, Number.isInteger(power) ? power : undefined, () => []).push(k));
  const bases = broadcast(site, base, extent);
  const position = new Int32Array(powers.length);
  let next = 0;
  const parts = [...groups].map(([power, members]) => {
    const [list, column] = [Int32Array.from(members), columnOf(members.length)];
    for (const k of list) position[k] = next++;
    const part = rearranged(site, bases, column, list);
    if (power !== undefined) return raised(site, part, power);
    return exponential(site, part, denseValue(column, gather(powers, list)));
  });
  return rearranged(site, joinEntries(site, parts, extent), extent, position);
}

function raised(site: Site, base: Value, power: number): Value {
  if (power === 0) return broadcast(site, scalarValue(1), base);
  return power === 1 ? base : applyFunction(site, power, base);
}

function exponential(site: Site, base: Value, exponent: Value): Value {
  const trace = site.context.signals?.trace;
  if (trace) return traceEntries(site, trace, 'power', [base, exponent]);
  return applyFunction(site, 'exp', multiplyEntries(site, exponent, applyFunction(site, 'log', base)));
}

export function applyFunction(site: Site, fn: Elementary, value: Value): Value {
  if (value.kind === 'varying') return varyingValue(value, step(site, fn, [value.form]));
  const apply = (entries: Float64Array): Float64Array => {
    const out = new Float64Array(entries.length);
    applyElementary(fn, entries, out, 0);
    return out;
  };
  if (value.kind === 'sparse' && apply(new Float64Array(1))[0] === 0) {
    return checkFinite(site, sparseValue({ ...value.matrix, values: apply(value.matrix.values) }));
  }
  spend(site, lengthOf(value));
  return checkFinite(site, denseValue(value, apply(asDense(site, value).data)));
}

export function mapConstant(site: Site, value: Constant, fn: (entry: number) => number): Constant {
  if (value.kind === 'sparse' && fn(0) === 0)
    return sparseValue({ ...value.matrix, values: value.matrix.values.map(fn) });
  spend(site, lengthOf(value));
  return denseValue(value, asDense(site, value).data.map(fn));
}

/** fn(a, b) entry by entry. A sparse `a` stays sparse where fn keeps its zeros. */
export function combine(site: Site, a: Constant, b: Constant, fn: (x: number, y: number) => number): Constant {
  const extent = commonExtent(site, a, b);
  const keepsZeros = fn === times || (b.kind === 'dense' && lengthOf(b) === 1 && fn(0, b.data[0]) === 0);
  if (a.kind === 'sparse' && keepsZeros && extent.batch === 1 && sameShape(a, extent)) {
    return checkFinite(site, sparseValue(onPattern(a.matrix, b, fn)));
  }
  spend(site, lengthOf(extent));
  const [x, y] = [a, b].map((value) => entriesOver(site, value, extent));
  const [xStep, yStep] = [x.length === 1 ? 0 : 1, y.length === 1 ? 0 : 1];
  const out = new Float64Array(lengthOf(extent));
  for (let k = 0; k < out.length; k++) out[k] = fn(x[k * xStep], y[k * yStep]);
  return checkFinite(site, denseValue(extent, out));
}

const plus = (x: number, y: number): number => x + y;
const minus = (x: number, y: number): number => x - y;
const times = (x: number, y: number): number => x * y;
const over = (x: number, y: number): number => x / y;

function onPattern(a: Sparse, b: Constant, fn: (x: number, y: number) => number): Sparse {
  const values = new Float64Array(entryCount(a));
  let k = 0;
  forEachEntry(a, (row, col, value) => {
    const [i, j] = isScalar(b) ? [0, 0] : [row, col];
    values[k++] = fn(value, b.kind === 'dense' ? b.data[j * b.rows + i] : sparseEntry(b.matrix, i, j));
  });
  return { ...a, values };
}

function commonExtent(site: Site, a: Value, b: Value): Extent {
  if (!sameShape(a, b) && !isScalar(a) && !isScalar(b)) {
    const wayOut =
      sizeOf(a) === sizeOf(b)
        ? "Transpose one of them with `'`."
        : 'Only a scalar is repeated to fit; check the sizes and slices.';
    fail(
      'shape',
      site.range,
      `The two sides must have the same shape, but the left is ${shapeText(a)} and the right is ${shapeText(b)}. ${wayOut}`,
    );
  }
  const { rows, cols } = isScalar(a) ? b : a;
  return { rows, cols, batch: Math.max(a.batch, b.batch) };
}

function formsOver(site: Site, values: readonly Value[], extent: Extent): Affine[] {
  return values.map((value) => asForm(site, broadcast(site, value, extent)));
}

/** One number is not repeated. */
function entriesOver(site: Site, value: Constant, extent: Extent): Float64Array {
  return asDense(site, lengthOf(value) === 1 ? value : (broadcast(site, value, extent) as Constant)).data;
}

/** An operation that only a `simulate` input has, on each entry. */
export function traceEntries(site: Site, trace: Trace, operation: Operation, values: readonly Value[]): Value {
  const extent = commonExtent(site, values[0], values[values.length - 1]);
  return varyingValue(extent, trace.step(operation, formsOver(site, values, extent)));
}

function step(site: Site, operation: Elementary | 'product', args: Affine[]): Affine {
  const signals = required(site.context.signals);
  if (signals.left?.holds === 'entries') fail('shape', site.range, NOT_LINEAR);
  const { rows } = args[0].matrix;
  for (const form of args) {
    const argument = checkFinite(site, varyingValue(columnOf(rows), form));
    retain(site, bytesOf(argument) + 24 * rows);
  }
  if (signals.trace) return signals.trace.step(operation, args);
  return required(signals.builder).step(operation, args, signals.origins.push(site.range) - 1);
}

/** a .* b, where one is sparse. */
function multiplyStored(site: Site, a: Value, b: Value): Value {
  if (!isSparse(a)) return multiplyStored(site, b, a);
  const { row, col, values } = tripletsOf(site, a);
  const factors = isScalar(b) ? b : entriesAt(site, b, row, col);
  return valueOfTriplets(site, a, { row, col, values: multiplyEntries(site, values, factors) });
}
