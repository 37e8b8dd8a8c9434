import { type Elementary, taylorCoefficients } from '../../../series/elementary';
import { type Curve, interpolate, segmentAt, slopeOf } from './formula';

/** Interval arithmetic, exact but for rounding. */
export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** Bounds on a function, and on its derivative. */
export interface Enclosure {
  readonly value: Interval;
  readonly slope: Interval;
}

const EVERYTHING: Interval = { low: -Infinity, high: Infinity };
const QUARTER_TURN = Math.PI / 2;
const coefficients = new Float64Array(2);

/** An end that is not a number bounds nothing. */
export function interval(low: number, high: number): Interval {
  return { low: Number.isNaN(low) ? -Infinity : low, high: Number.isNaN(high) ? Infinity : high };
}

export function plus(a: Interval, b: Interval): Interval {
  return interval(a.low + b.low, a.high + b.high);
}

export function times(a: Interval, b: Interval): Interval {
  // Zero times an unbounded end is zero.
  const [p, q, r, s] = [a.low * b.low || 0, a.low * b.high || 0, a.high * b.low || 0, a.high * b.high || 0];
  return { low: Math.min(p, q, r, s), high: Math.max(p, q, r, s) };
}

export function hull(a: Interval, b: Interval): Interval {
  return { low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) };
}

/** The bounds over the part of an interval in which the function is defined. */
export function encloseFunction(fn: Elementary, over: Interval): Enclosure {
  const points = turningPoints(fn, over);
  if (!points) return { value: EVERYTHING, slope: EVERYTHING };
  let [low, high, lowSlope, highSlope] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const point of points) {
    taylorCoefficients(fn, point, coefficients);
    low = Math.min(low, coefficients[0]);
    high = Math.max(high, coefficients[0]);
    lowSlope = Math.min(lowSlope, coefficients[1]);
    highSlope = Math.max(highSlope, coefficients[1]);
  }
  return { value: interval(low, high), slope: interval(lowSlope, highSlope) };
}

/** Points between which both the function and its derivative are monotone. Nothing where there is a pole of tan. */
function turningPoints(fn: Elementary, { low, high }: Interval): number[] | undefined {
  if (fn === 'sin' || fn === 'cos' || fn === 'tan') {
    if (!(high - low < 4 * QUARTER_TURN)) return fn === 'tan' ? undefined : [0, 1, 2, 3].map((k) => k * QUARTER_TURN);
    const points = [low, high];
    const first = Math.ceil(low / QUARTER_TURN);
    for (let k = 0; k < 4 && (first + k) * QUARTER_TURN <= high; k++) {
      if (fn === 'tan' && (first + k) % 2 !== 0) return undefined;
      points.push((first + k) * QUARTER_TURN);
    }
    return points;
  }
  if (fn === 'log' || (typeof fn === 'number' && !Number.isInteger(fn))) return [Math.max(low, 0), Math.max(high, 0)];
  const most = fn === 'asin' || fn === 'acos' || fn === 'atanh' ? 1 : Infinity;
  const ends = [low || 0, high || -0].map((end) => Math.max(-most, Math.min(end, most)));
  // A negative power tells the two zeros apart.
  return low < 0 && high > 0 ? [...ends, -0, 0] : ends;
}

export function encloseCurve(curve: Curve, over: Interval): Enclosure {
  const { xs, ys } = curve;
  const [first, last] = [segmentAt(curve, over.low), segmentAt(curve, over.high)];
  const ends = [over.low, over.high].map((x) => interpolate(curve, Math.max(xs[0], Math.min(x, xs[xs.length - 1]))));
  let value = interval(Math.min(...ends), Math.max(...ends));
  let slope = interval(slopeOf(curve, last), slopeOf(curve, last));
  for (let k = first; k < last; k++) {
    value = hull(value, interval(ys[k], ys[k]));
    slope = hull(slope, interval(slopeOf(curve, k), slopeOf(curve, k)));
  }
  return { value, slope };
}
