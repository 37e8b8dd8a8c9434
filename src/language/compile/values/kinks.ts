import { integers } from '../../../numerics/grids';
import { scattering, sequence } from '../../../numerics/sparse/sparse';
import { figure } from '../../wording';
import { fail, type Site } from '../context';
import { constantEntries, Irregular } from '../expressions/frame';
import { type Curve, interpolate, slopeOf } from '../input/formula';
import type { Argument } from './constructors';
import { add, applyFunction, combine, mapConstant, multiplyEntries, traceEntries } from './elementwise';
import { mapEntries } from './products';
import type { Value } from './types';
import { columnOf, denseValue, isVector, joinEntries, lengthOf, picked, scalarValue, shapeText, sizeOf } from './value';

/*
 * `min`, `max` and `interp`. On signals, each branch is multiplied by a factor made of signs, which is exactly 1 or 0
 * away from the kinks. So the active branch keeps all its digits, which (a + b + |a − b|)/2 would not.
 * The sum of the branches is one step, so that the equations read a continuous value.
 */

/** Slopes that agree to this, relatively, make no kink. */
const SAME_SLOPE = 1e-12;

export function extreme(site: Site, name: 'min' | 'max', a: Value, b?: Value): Value {
  if (!b) return extremeEntry(site, name, a);
  if (a.kind !== 'varying' && b.kind !== 'varying') return combine(site, a, b, Math[name]);
  const trace = site.context.signals?.trace;
  if (trace) return traceEntries(site, trace, name, [a, b]);
  const side = applyFunction(site, 'sign', name === 'max' ? add(site, a, b, -1) : add(site, b, a, -1));
  const branch = (value: Value, sign: number): Value => {
    const factor = multiplyEntries(site, scalarValue(0.5), add(site, scalarValue(1), side, sign));
    // A constant times 1 − side would be spread over two terms that cancel.
    return multiplyEntries(site, value, value.kind === 'varying' ? factor : applyFunction(site, 1, factor));
  };
  if (isZero(b)) return branch(a, 1);
  if (isZero(a)) return branch(b, -1);
  return applyFunction(site, 1, add(site, branch(a, 1), branch(b, -1), 1));
}

function isZero(value: Value): boolean {
  return value.kind === 'dense' && value.data.every((entry) => entry === 0);
}

/** Compares the two halves of a vector, again and again. */
function extremeEntry(site: Site, name: 'min' | 'max', vector: Value): Value {
  const length = sizeOf(vector);
  if (!isVector(vector) || length === 0)
    fail(
      'shape',
      site.range,
      `\`${name}\` of one value needs a vector with entries, but this is ${shapeText(vector)}. Give a vector, or two values.`,
    );
  if (length === 1) return vector;
  const { batch } = vector;
  const part = (first: number, rows: number): Value =>
    picked(site, vector, { rows, cols: 1, batch }, (k) => Math.floor(k / rows) * length + first + (k % rows));
  const half = length >> 1;
  const best = extremeEntry(site, name, extreme(site, name, part(0, half), part(half, half)));
  return length % 2 === 0 ? best : extreme(site, name, best, part(length - 1, 1));
}

export function interp(site: Site, [xs, ys, { value }]: readonly Argument[]): Value {
  const curve = curveOf(xs, ys);
  if (value.kind !== 'varying') return mapConstant(site, value, (x) => interpolate(curve, x));
  const trace = site.context.signals?.trace;
  if (trace) return traceEntries(site, trace, curve, [value]);

  // Branch k lies between kinks k − 1 and k. Each list holds all the entries for one k, then for the next.
  const kinks = integers(0, curve.xs.length - 1).filter((k) => {
    const [before, after] = [slopeOf(curve, k), slopeOf(curve, k + 1)];
    return Math.abs(after - before) > SAME_SLOPE * Math.abs(before);
  });
  const length = lengthOf(value);
  const column = (count: number) => ({ rows: count * length, cols: 1, batch: 1 });
  const spread = (list: readonly number[]): Value => {
    const constants = denseValue(columnOf(list.length), Float64Array.from(list));
    return picked(site, constants, column(list.length), (i) => Math.floor(i / length));
  };
  const offsets = (points: readonly number[]): Value => {
    const copies = picked(site, value, column(points.length), (i) => i % length);
    return add(site, copies, spread(points.map((k) => curve.xs[k])), -1);
  };
  const sides = applyFunction(site, 'sign', offsets(kinks));
  const [after, before] = [
    [spread([1]), sides],
    [sides, spread([-1])],
  ].map((parts) => joinEntries(site, parts, column(kinks.length + 1)));
  const factors = multiplyEntries(site, scalarValue(0.5), add(site, after, before, -1));
  // Each line is measured from its end that is nearer to zero, where a small value keeps its digits.
  const anchors = [0, ...kinks].map((k, branch) =>
    Math.abs(curve.ys[kinks[branch]]) < Math.abs(curve.ys[k]) ? kinks[branch] : k,
  );
  const slopes = spread([0, ...kinks.map((k) => slopeOf(curve, k + 1))]);
  const lines = add(site, multiplyEntries(site, slopes, offsets(anchors)), spread(anchors.map((k) => curve.ys[k])), 1);
  const entries = sequence(lines.rows).map((i) => i % length);
  const sums = scattering(entries, length);
  return applyFunction(site, 1, mapEntries(site, sums, multiplyEntries(site, factors, lines), value));
}

function curveOf(...args: [Argument, Argument]): Curve {
  const [xs, ys] = args.map((argument) => {
    if (argument.value.batch > 1) throw new Irregular();
    const { data, ...shape } = constantEntries(argument, argument.value, 'A point of a curve');
    if (isVector(shape) && data.length >= 2 && data.length === sizeOf(args[0].value)) return data;
    return fail(
      'shape',
      argument.range,
      `\`interp\` takes two vectors of the same length, 2 or more, but this is ${shapeText(shape)}. Write \`interp(xs, ys, x)\`.`,
    );
  });
  const direction = xs[xs.length - 1] < xs[0] ? -1 : 1;
  const back = xs.findIndex((x, k) => direction * x <= direction * xs[k - 1]);
  if (back < 0) return direction > 0 ? { xs, ys } : { xs: xs.toReversed(), ys: ys.toReversed() };
  return fail(
    'invalid-value',
    args[0].range,
    `The points of a curve must ascend or descend, but ${figure(xs[back], 6)} follows ${figure(xs[back - 1], 6)}. Sort them, and list each once.`,
  );
}
