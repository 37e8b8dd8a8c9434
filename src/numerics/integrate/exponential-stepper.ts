import { addScaled, apply, type Matrix } from '../dense/matrix';
import { zeroVector } from '../dense/slab';
import { perObject } from '../lazy';
import { addPhiFunctions, type PhiFunctions } from './phi-functions';
import type { Ode } from './stages';

const MAX_HALVINGS = 6;
const MAX_ITERATIONS = 8;
/** Each interval of a new length costs some sixty matrix products. A run may spend this many operations on them, and as many on its steps. */
const PRODUCTS_PER_LENGTH = 60;
const MOST_WORK = 2e9;
const CACHED_LENGTHS = 60;
/** The share of the tolerance for the error of one interval, since an undamped mode adds those errors up. */
const ERROR_SHARE = 1e-2;

/** E⁻¹·A and E⁻¹, for the linear term A·x of a rate. */
export interface LinearTerm {
  readonly a: Matrix;
  readonly inverseMass?: Matrix;
}

const knownFunctions = perObject<LinearTerm, PhiFunctions>(() => new Map());

/**
 * Exponential collocation for x' = A·x + g(t, x): the linear term is integrated exactly, and g as the parabola through
 * the start, the middle and the end of a step. So a step may span any number of periods of a linear oscillation.
 */
export class ExponentialStepper {
  /** The products with a matrix so far. */
  products = 0;
  private readonly functions: PhiFunctions;
  private readonly lengths = new Set<number>();
  private halvings = 0;

  constructor(
    private readonly ode: Ode,
    private readonly term: LinearTerm,
    private readonly tolerance: number,
  ) {
    this.functions = knownFunctions(term);
  }

  /** Advances x over an interval without jumps, checked by steps of half the length. False, with x as it was, if g is too stiff or too rough. */
  cross(from: number, length: number, x: Float64Array, scale: Float64Array): boolean {
    const goal = ERROR_SHARE * this.tolerance;
    if (this.lengths.add(length).size * PRODUCTS_PER_LENGTH * 2 * x.length ** 3 > MOST_WORK) return false;
    if (this.products * 2 * x.length ** 2 > MOST_WORK) return false;
    if (![2, 2 ** (MAX_HALVINGS + 1)].every((parts) => this.functions.has(length / parts))) {
      if (this.functions.size > CACHED_LENGTHS) this.functions.clear();
      addPhiFunctions(this.functions, this.term.a, length / 2, MAX_HALVINGS);
    }
    // In an oscillation, a velocity is as large as its position can make it, however small it has been so far.
    const reach = reachOf(this.functionsFor(length / 2)[0], scale);
    const across = (steps: number): Float64Array | undefined => {
      let state: Float64Array | undefined = x;
      for (let k = 0; state && k < steps; k++)
        state = this.step(from + (k * length) / steps, length / steps, state, reach);
      return state;
    };
    for (let coarse = across(2 ** this.halvings); this.halvings < MAX_HALVINGS; this.halvings++) {
      const fine = across(2 ** (this.halvings + 1));
      // The method has order 3 at least, so the finer result is off by a seventh of the difference at most.
      const error = coarse && fine ? distance(coarse, fine, reach) / 7 : Infinity;
      if (fine && error <= goal) {
        x.set(fine);
        for (let i = 0; i < x.length; i++) scale[i] = Math.max(scale[i], Math.abs(x[i]));
        if (error < goal / 32 && this.halvings > 0) this.halvings--;
        return true;
      }
      coarse = fine;
    }
    return false;
  }

  private functionsFor(h: number): Matrix[] {
    return this.functions.get(h) ?? [];
  }

  private step(t: number, h: number, x: Float64Array, scale: Float64Array): Float64Array | undefined {
    const functions = this.functionsFor(h / 2);
    /** Over half a step, under the forcing g + slope·τ + bend·τ²/2 for τ from 0 to 1. */
    const advanced = (...parts: Float64Array[]): Float64Array => {
      const next = parts[0].slice();
      this.products += parts.length;
      parts.forEach((part, k) => addScaled(next, k === 0 ? 1 : h / 2, apply(functions[k], part)));
      return next;
    };
    const first = this.forcing(t, x);
    let middle = advanced(x, first);
    let end = advanced(middle, first);
    for (let k = 0; k < MAX_ITERATIONS; k++) {
      const [second, third] = [this.forcing(t + h / 2, middle), this.forcing(t + h, end)];
      const bend = first.map((g, i) => g - 2 * second[i] + third[i]);
      const slope = first.map((g, i) => (third[i] - g) / 2);
      const before = end;
      const startSlope = slope.map((value, i) => value - bend[i]);
      middle = advanced(x, first, startSlope, bend);
      end = advanced(middle, second, slope, bend);
      if (distance(before, end, scale) <= ERROR_SHARE * this.tolerance) return end;
    }
    return undefined;
  }

  private forcing(t: number, x: Float64Array): Float64Array {
    const { a, inverseMass } = this.term;
    const rate = zeroVector(x.length);
    this.ode.rate(t, x, rate);
    const g = inverseMass ? apply(inverseMass, rate) : rate;
    addScaled(g, -1, apply(a, x));
    return g;
  }
}

function distance(x: Float64Array, y: Float64Array, scale: Float64Array): number {
  return x.reduce((most, value, i) => Math.max(most, Math.abs(value - y[i]) / Math.max(scale[i], Math.abs(y[i]))), 0);
}

/** For each state, its own scale or the most that one other state at its scale gives it over a step. */
function reachOf({ rows, data }: Matrix, scale: Float64Array): Float64Array {
  const reach = scale.slice();
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < rows; j++) if (j !== i) reach[i] = Math.max(reach[i], Math.abs(data[i * rows + j]) * scale[j]);
  return reach;
}
