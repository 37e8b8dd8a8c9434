import { peak } from '../numerics/dense/matrix';
import { zeroVector } from '../numerics/dense/slab';
import { memoised, perObject } from '../numerics/lazy';
import { keepEntries } from '../numerics/sparse/algebra';
import { entryCount, type Sparse, sparseIdentity } from '../numerics/sparse/sparse';
import { applyElementary, type Elementary } from '../series/elementary';
import { type Affine, evaluateAffine } from './affine';

/**
 * E·x' = f(x, u), y = h(x, u), as whole-array operations on one vector of values w = (x, u, results of the steps).
 * Everything linear is a sparse matrix, and an indexed equation is one step however many states it covers.
 */
export interface System {
  readonly states: number;
  readonly inputs: number;
  /** The last states are algebraic helpers: sums that many equations share, which would otherwise fill the Jacobian. */
  readonly helpers: number;
  /** The length of w. */
  readonly width: number;
  /** Each step reads only values that stand before its own. */
  readonly steps: readonly Step[];
  readonly rate: Affine;
  readonly output: Affine;
  /** Absent for the identity. */
  readonly mass?: Sparse;
  /** The operating point (x, u), from which series and simulations measure deviations. */
  readonly rest: Float64Array;
}

/** An element-wise function of one argument, or the element-wise product of two. */
export interface Step {
  readonly operation: Elementary | 'product';
  readonly args: readonly Affine[];
  /** Where its results begin in w. */
  readonly at: number;
  /** The builder's caller's tags, for consecutive stretches of the results. */
  readonly origins: readonly { readonly tag: number; readonly length: number }[];
}

export function lengthOf(step: Step): number {
  return step.args[0].matrix.rows;
}

export function isKink({ operation }: Pick<Step, 'operation'>): boolean {
  return operation === 'sign' || operation === 'abs';
}

export function isLinearSystem({ steps }: System): boolean {
  return steps.length === 0;
}

export function outputCount(system: System): number {
  return system.output.matrix.rows;
}

/** The multiplications in one evaluation of f. */
export function evaluationWork(system: System): number {
  const forms = [system.rate, ...system.steps.flatMap((step) => step.args)];
  return forms.reduce((work, form) => work + entryCount(form.matrix), system.width);
}

/** A function that fills in the steps' results, given the states and inputs at the front of w. */
export function stepRunner(steps: readonly Step[]): (values: Float64Array) => void {
  const buffers = new Map<Affine, Float64Array>();
  const plan = steps.map((step) => {
    const pending: { form: Affine; buffer: Float64Array }[] = [];
    const args = step.args.map((form) => {
      const known = buffers.get(form);
      if (known) return known;
      const buffer = new Float64Array(lengthOf(step));
      buffers.set(form, buffer);
      pending.push({ form, buffer });
      return buffer;
    });
    return { operation: step.operation, at: step.at, pending, left: args[0], right: args[1] ?? args[0] };
  });
  return (values) => {
    for (const { operation, at, pending, left, right } of plan) {
      for (const { form, buffer } of pending) evaluateAffine(form, values, buffer);
      if (operation === 'product') for (let i = 0; i < left.length; i++) values[at + i] = left[i] * right[i];
      else applyElementary(operation, left, values, at);
    }
  };
}

/** All of w at the operating point. Shared, so not to be changed. */
export const valuesAtRest = perObject((system: System): Float64Array =>
  restsAtZero(system) ? new Float64Array(system.width) : valuesAt(system, system.rest),
);

/** A form at the operating point. */
export function formAtRest(system: System, form: Affine): Float64Array {
  if (!restsAtZero(system)) return evaluateAffine(form, valuesAtRest(system));
  return form.constant ?? zeroVector(form.matrix.rows);
}

/** Polynomial terms vanish at the origin, which spares a large model some passes over its equations. */
const restsAtZero = perObject(({ steps, rest }: System) => steps.every(vanishesAtZero) && peak(rest) === 0);

function vanishesAtZero({ operation, args }: Step): boolean {
  const isMonomial = operation === 'product' || (typeof operation === 'number' && operation > 0);
  return isMonomial && args.every((form) => !form.constant);
}

/** All of w at a point (x, u). */
export function valuesAt(system: System, point: Float64Array): Float64Array {
  const values = new Float64Array(system.width);
  values.set(point);
  stepRunner(system.steps)(values);
  return values;
}

/** The system with its operating point moved by these deviations, for the sake of its Jacobian there. */
export function restingOff(system: System, x: Float64Array, u: Float64Array): System {
  return { ...system, rest: system.rest.map((value, k) => value + (k < x.length ? x[k] : u[k - x.length])) };
}

/** For each value of w, 1 if a form reads it, directly or through steps. */
export function valuesRead({ width, steps }: System, form: Affine): Uint8Array {
  const isRead = new Uint8Array(width);
  const mark = ({ matrix: { start, column, values } }: Affine, row: number): void => {
    for (let k = start[row]; k < start[row + 1]; k++) if (values[k] !== 0) isRead[column[k]] = 1;
  };
  for (let row = 0; row < form.matrix.rows; row++) mark(form, row);
  for (const step of steps.toReversed())
    for (let row = 0; row < lengthOf(step); row++)
      if (isRead[step.at + row]) for (const argument of step.args) mark(argument, row);
  return isRead;
}

/** The steps that each of the equations needs. The others, such as those of an output's correction, cost it nothing. */
export const stepsRead = perObject((system: System): Record<'rate' | 'output', Step[]> => {
  const [rate, output] = [system.rate, system.output].map((form) => {
    const isRead = valuesRead(system, form);
    return system.steps.filter((step) => isRead.subarray(step.at, step.at + lengthOf(step)).includes(1));
  });
  return { rate, output };
});

/** How many of a reduced model's states are unknowns without a derivative. They come last, and the others have the mass 1. */
export function unknownCount({ states, mass }: System): number {
  return mass ? states - entryCount(mass) : 0;
}

/** The mass of such a model. Undefined for the identity. */
export function massWithUnknowns(states: number, unknowns: number): Sparse | undefined {
  return unknowns > 0 ? keepEntries(sparseIdentity(states), (i) => i < states - unknowns) : undefined;
}

/** Of each value of w, as a polynomial in the states and in all but the last few inputs. Infinity for one that is none. */
export function degreesOf({ states, inputs, width, steps }: System, constants = 0): Float64Array {
  const degrees = new Float64Array(width).fill(1, 0, states + inputs - constants);
  const degreeOf = ({ matrix: { start, column } }: Affine, row: number): number =>
    column.subarray(start[row], start[row + 1]).reduce((highest, j) => Math.max(highest, degrees[j]), 0);
  for (const step of steps) {
    const { operation, args, at } = step;
    const power = typeof operation === 'number' && Number.isInteger(operation) && operation > 0 ? operation : Infinity;
    for (let row = 0; row < lengthOf(step); row++) {
      const first = degreeOf(args[0], row);
      degrees[at + row] = operation === 'product' ? first + degreeOf(args[1], row) : first && power * first;
    }
  }
  return degrees;
}

/** Whether a form, by default the state equation, is linear while the last inputs, the params, are constant. */
export function isLinearBut(system: System, constants: number, { matrix }: Affine = system.rate): boolean {
  const degrees = knownDegrees(system)(constants);
  return matrix.column.every((j, k) => degrees[j] <= 1 || matrix.values[k] === 0);
}

const knownDegrees = perObject((system: System) => memoised((constants: number) => degreesOf(system, constants)));
