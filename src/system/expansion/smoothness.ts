import { integers } from '../../numerics/grids';
import { once } from '../../numerics/lazy';
import { randomVector } from '../../numerics/random';
import { taylorCoefficients } from '../../series/elementary';
import { type Affine, evaluateAffine } from '../affine';
import { isKink, lengthOf, type Step, type System, valuesAt, valuesAtRest } from '../system';
import { isRoot, tagOf } from './local-series';

/** A sum is zero when it is this small beside its terms. */
const CANCELLATION = 1e-12;
/** A form that takes both signs escapes this many points with a chance of about a billionth. They are this near to rest. */
const NEARBY_POINTS = 30;
const NEARBY = 1e-3;
/** The Taylor coefficients among which a function's first nonzero one is sought. */
const coefficients = new Float64Array(4);

/**
 * How a value behaves within a distance ε of the operating point. It is
 * rest + jump·(the sign step `at`) + O(ε^order), and differs from its series by that jump and O(ε^remainder).
 */
interface Germ {
  readonly rest: number;
  readonly order: number;
  readonly remainder: number;
  /** The tag of the kink that sets the remainder. */
  readonly tag: number;
  readonly jump?: { readonly at: number; readonly size: number; readonly tag: number };
}

export interface Smoothness {
  /** The highest degree to which the equations have a series, and the tag of the kink that limits it. */
  readonly limit?: { readonly degree: number; readonly tag: number };
  /** The places in w of roots of a 0 that is never negative, as in max(x, 0)^1.5 or √(x² + y²). `limit` accounts for them. */
  readonly clippedRoots: ReadonlySet<number>;
}

/**
 * What the kinks at the operating point leave of the series: x·|x| has one of degree 1, and max(x, 0)⁴ of degree 3.
 * The degree is never too high. It is too low where kinks cancel, as in |x|².
 * @param guess where the search for the operating point began, which sets the size of its rounding errors
 */
export function smoothnessOf(system: System, guess = system.rest): Smoothness {
  const clippedRoots = new Set<number>();
  const suspects = system.steps.filter((step) => isKink(step) || isRoot(step.operation));
  if (!suspects.some((step) => meetsZero(step.args[0], valuesAtRest(system), guess))) return { clippedRoots };
  const values = valuesAtRest(system);
  const nearby = once(() => valuesNearRest(system));
  const variables = system.states + system.inputs;
  const results: Germ[] = [];
  const germAt = (j: number): Germ =>
    j < variables ? { rest: values[j], order: 1, remainder: Infinity, tag: -1 } : results[j - variables];
  const sumOf = (form: Affine, row: number): Germ => sum(form, row, germAt, guess);
  for (const step of system.steps) {
    for (let row = 0; row < lengthOf(step); row++) {
      const [a, b] = step.args.map((form) => sumOf(form, row));
      const { operation } = step;
      if (isRoot(operation) && a.rest === 0) {
        const isClipped = a.order === Infinity || a.remainder < Infinity;
        const isSquare = (): boolean => a.order >= 2 && nearby().every((near) => near[step.at + row] >= 0);
        if (isClipped || isSquare()) clippedRoots.add(step.at + row);
      }
      results[step.at + row - variables] = operation === 'product' ? product(a, b) : applied(step, row, a);
    }
  }
  let worst: Germ | undefined;
  for (const form of [system.rate, system.output]) {
    for (let row = 0; row < form.matrix.rows; row++) {
      const germ = withoutJump(sumOf(form, row));
      if (germ.remainder < (worst?.remainder ?? Infinity)) worst = germ;
    }
  }
  return { limit: worst && { degree: Math.max(0, Math.ceil(worst.remainder) - 1), tag: worst.tag }, clippedRoots };
}

/** All of w at some seeded points around the operating point. A root of a negative number is NaN there. */
function valuesNearRest(system: System): Float64Array[] {
  return integers(1, NEARBY_POINTS).map((seed) => {
    const direction = randomVector(system.rest.length, seed);
    return valuesAt(
      system,
      system.rest.map((value, j) => value + NEARBY * (Math.abs(value) || 1) * direction[j]),
    );
  });
}

/** The rounding error that entry j of w brings into a sum. */
function noiseOf(value: number, j: number, guess: Float64Array): number {
  return CANCELLATION * Math.abs(value) + (j < guess.length ? Number.EPSILON * Math.abs(guess[j]) : 0);
}

function meetsZero(form: Affine, values: Float64Array, guess: Float64Array): boolean {
  const { start, column, values: weights } = form.matrix;
  return evaluateAffine(form, values).some((value, row) => {
    let noise = CANCELLATION * Math.abs(form.constant?.[row] ?? 0);
    for (let k = start[row]; k < start[row + 1]; k++)
      noise += Math.abs(weights[k]) * noiseOf(values[column[k]], column[k], guess);
    return Math.abs(value) <= noise;
  });
}

function sum({ matrix, constant }: Affine, row: number, germAt: (j: number) => Germ, guess: Float64Array): Germ {
  let [rest, order, remainder, tag] = [constant?.[row] ?? 0, Infinity, Infinity, -1];
  let noise = CANCELLATION * Math.abs(rest);
  let jumps: Map<number, { size: number; noise: number; tag: number }> | undefined;
  for (let k = matrix.start[row]; k < matrix.start[row + 1]; k++) {
    const [j, weight] = [matrix.column[k], matrix.values[k]];
    if (weight === 0) continue;
    const term = germAt(j);
    rest += weight * term.rest;
    noise += Math.abs(weight) * noiseOf(term.rest, j, guess);
    order = Math.min(order, term.order);
    if (term.remainder < remainder) [remainder, tag] = [term.remainder, term.tag];
    if (!term.jump) continue;
    jumps ??= new Map();
    const [size, before] = [weight * term.jump.size, jumps.get(term.jump.at)];
    jumps.set(term.jump.at, {
      size: size + (before?.size ?? 0),
      noise: CANCELLATION * Math.abs(size) + (before?.noise ?? 0),
      tag: term.jump.tag,
    });
  }
  if (Math.abs(rest) <= noise) rest = 0;
  if (!jumps) return { rest, order, remainder, tag };
  const [first, second] = [...jumps].filter(([, jump]) => Math.abs(jump.size) > jump.noise);
  const germ = { rest, order, remainder, tag, jump: first && { at: first[0], ...first[1] } };
  return second ? withoutJump(germ) : germ;
}

/** Counts a jump as a remainder that does not vanish. */
function withoutJump(germ: Germ): Germ {
  return germ.jump ? { rest: germ.rest, order: 0, remainder: 0, tag: germ.jump.tag } : germ;
}

function product(a: Germ, b: Germ): Germ {
  if (b.jump) return a.jump ? product(withoutJump(a), withoutJump(b)) : product(b, a);
  const [aSize, bSize] = [a, b].map(({ rest, order, jump }) => (rest !== 0 || jump ? 0 : order));
  const causes = [
    { remainder: a.remainder + bSize, tag: a.tag },
    { remainder: b.remainder + aSize, tag: b.tag },
    ...(a.jump ? [{ remainder: b.order, tag: a.jump.tag }] : []),
  ];
  return {
    rest: a.rest * b.rest,
    order: Math.min(a.order + bSize, b.order + aSize),
    ...causes.reduce((worst, cause) => (cause.remainder < worst.remainder ? cause : worst)),
    jump: a.jump && b.rest !== 0 ? { ...a.jump, size: a.jump.size * b.rest } : undefined,
  };
}

function applied(step: Step, row: number, argument: Germ): Germ {
  const fn = step.operation as Exclude<Step['operation'], 'product'>;
  if (fn === 1) return argument;
  const a = withoutJump(argument);
  const c = taylorCoefficients(fn, a.rest, coefficients);
  const flat = { rest: c[0], order: Infinity, remainder: Infinity, tag: -1 };
  if (a.order === Infinity) return flat;
  if (a.order === 0) return { ...a, rest: c[0] };
  if (fn === 'sign')
    return a.rest === 0 ? { ...flat, jump: { at: step.at + row, size: 1, tag: tagOf(step, row) } } : flat;
  if (a.rest === 0 && fn === 'abs') return { ...a, remainder: a.order, tag: tagOf(step, row) };
  const isPowerOfZero = a.rest === 0 && typeof fn === 'number';
  const firstTerm = c.findIndex((coefficient, k) => k > 0 && coefficient !== 0);
  const leading = isPowerOfZero ? fn : Math.max(1, firstTerm);
  const remainder = Number.isInteger(leading) ? a.remainder + (leading - 1) * a.order : leading * a.order;
  return { rest: c[0], order: leading * a.order, remainder, tag: a.tag < 0 ? tagOf(step, row) : a.tag };
}
