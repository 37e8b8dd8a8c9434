/** Functions and powers as SPICE expressions that Newton's method may evaluate anywhere. */
import { integers } from '../../numerics/grids';
import { ELEMENTARY, type Elementary } from '../../series/elementary';
import { productOf } from './functions';
import { sumText } from './layout';

/** The node `w<place>` carries (value − rest)/scale. So every node is at 0 V at rest, and moves by about a volt. */
export interface Node {
  readonly rest: number;
  readonly scale: number;
  /** A bound below the value, such as 0 for a square. Only an iterate can pass it. */
  readonly least?: number;
}

/** A function is exact up to this relative distance from an end of its domain. ngspice reads only 11 digits. */
const MARGIN = 1e-9;
const HIGHEST_PRODUCT = 8;
/** Beyond this, erf is ±1 to 11 digits. */
const ERF_LIMIT = 5;

export function valueAt(operation: Elementary, a: number): number {
  return typeof operation === 'number' ? a ** operation : ELEMENTARY[operation](a);
}

/** 0 for a function that is never negative on this argument. */
export function leastValue(operation: Elementary, { least = -Infinity }: Node): number | undefined {
  if (typeof operation === 'number') return operation % 2 === 0 || least >= 0 ? 0 : undefined;
  return ['exp', 'cosh', 'abs'].includes(operation) ? 0 : undefined;
}

/**
 * The function of a node, whose value is the expression `a`. Past an end of its domain it goes on as a steep line, which
 * leads an iterate back. A flat one would leave a state to its leak, and the other side of a pole has equilibria that no
 * run can reach.
 */
export function continuedFunction(operation: Elementary, a: string, node: Node): string {
  const { rest, least = -Infinity } = node;
  const [low] = domainOf(operation, rest);
  const ends = reachableEnds(operation, node);
  const lines = ends.map(({ end, margin }) => {
    const limit = end + margin;
    const chord = (to: number) => (valueAt(operation, to) - valueAt(operation, limit)) / (to - limit);
    // A power above 1 is flat at its end, so the chord to the point of rest is the steeper one.
    const slopes = [chord(end + margin / 2), chord(rest)].filter(Number.isFinite);
    const slope = slopes.reduce((steepest, each) => (Math.abs(each) > Math.abs(steepest) ? each : steepest), 0);
    return { slope, excess: `${margin > 0 ? 'min' : 'max'}(${sumText(-limit, [1], [a])}, 0)` };
  });
  const within = ends.reduce(
    (text, { end, margin }) => `${margin > 0 ? 'max' : 'min'}(${text}, ${end + margin})`,
    Number.isFinite(low) && least > low ? `max(${a}, ${least})` : a,
  );
  const weights = [1, ...lines.map(({ slope }) => slope)];
  return sumText(0, weights, [applied(operation, within), ...lines.map(({ excess }) => excess)]);
}

/**
 * Near an end of a domain, Newton's steps are so short that the simulator would take them for convergence. Each of these
 * expressions is about the squared logarithm of the distance to an end, so a node that carries it moves until the search
 * is over. The bare logarithm would not: beside `log`, each step gives it the same value.
 */
export function distancesToEnds(operation: Elementary, a: string, node: Node): string[] {
  return reachableEnds(operation, node).map(({ end, margin }) => {
    const logarithm = `asinh(${1 / margin}*(${sumText(-end, [1], [a])}))`;
    return productOf(`(${sumText(-Math.asinh((node.rest - end) / margin), [1], [logarithm])})`, 2);
  });
}

/** The ends of the domain that the node's own bound does not keep it from. Each margin points inwards. */
function reachableEnds(operation: Elementary, { rest, scale, least = -Infinity }: Node) {
  const [low, high] = domainOf(operation, rest);
  const margin = (end: number) => MARGIN * (Math.max(Math.abs(end), Math.abs(rest)) || scale);
  return [
    ...(low > -Infinity && low >= least ? [{ end: low, margin: margin(low) }] : []),
    ...(high < Infinity ? [{ end: high, margin: -margin(high) }] : []),
  ];
}

/** The interval around `rest` in which a function is real and has no pole. */
function domainOf(operation: Elementary, rest: number): [number, number] {
  if (operation === 'asin' || operation === 'acos' || operation === 'atanh') return [-1, 1];
  if (operation === 'tan') {
    const middle = Math.PI * Math.round(rest / Math.PI);
    return [middle - Math.PI / 2, middle + Math.PI / 2];
  }
  const endsAtZero =
    operation === 'log' || (typeof operation === 'number' && (operation < 0 || !Number.isInteger(operation)));
  if (!endsAtZero) return [-Infinity, Infinity];
  return rest < 0 ? [-Infinity, 0] : [0, Infinity];
}

function applied(operation: Elementary, a: string): string {
  if (typeof operation === 'number') return power(a, operation);
  if (operation === 'erf') return erf(`max(min(${a}, ${ERF_LIMIT}), ${-ERF_LIMIT})`);
  return `${operation === 'sign' ? 'sgn' : operation === 'log' ? 'ln' : operation}(${a})`;
}

/** Simulators disagree on the power of a negative number, so none is asked for. */
function power(a: string, exponent: number): string {
  if (!Number.isInteger(exponent)) return `pow(${a}, ${exponent})`;
  if (exponent <= 0) return exponent === 0 ? '1' : `(1 / ${power(a, -exponent)})`;
  if (exponent <= HIGHEST_PRODUCT) return productOf(a, exponent);
  return exponent % 2 === 0 ? `pow(${a} * ${a}, ${exponent / 2})` : `(${a} * ${power(a, exponent - 1)})`;
}

/** SPICE has no erf. This is the trapezoid rule on (2/π)·∫ exp(−t²)·sin(2at)/t dt, good to 1e-11 for |a| ≤ 5. */
function erf(a: string): string {
  const [step, points] = [0.3, integers(1, 16)];
  const weights = [step, ...points.map((k) => Math.exp(-((k * step) ** 2)) / k)].map(
    (weight) => (2 / Math.PI) * weight,
  );
  return `(${sumText(0, weights, [a, ...points.map((k) => `sin(${(2 * k * step).toFixed(1)}*${a})`)])})`;
}
