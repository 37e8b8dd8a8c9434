import { balanced } from './eigenvalues';
import { memoised } from './lazy';
import { addScaled, apply, at, identity, type Matrix, multiply, norm, plus, scaled, tabulate } from './matrix';
import type { Ode } from './radau-step';

const MAX_HALVINGS = 6;
const MAX_ITERATIONS = 8;
const TAYLOR_TERMS = 10;
/** The share of the tolerance for the error of one interval, since an undamped mode adds those errors up. */
const ERROR_SHARE = 1e-2;

/** E⁻¹·A and E⁻¹, for the linear term A·x of a rate. */
export interface LinearTerm {
  readonly a: Matrix;
  readonly inverseMass?: Matrix;
}

const knownFunctions = new WeakMap<LinearTerm, (h: number) => Matrix[]>();

/**
 * Exponential collocation for x' = A·x + g(t, x): the linear term is integrated exactly, and g as the parabola through
 * the start, the middle and the end of a step. So a step may span any number of periods of a linear oscillation.
 */
export class ExponentialStepper {
  private readonly functionsFor: (h: number) => Matrix[];
  private halvings = 0;

  constructor(
    private readonly ode: Ode,
    private readonly term: LinearTerm,
    private readonly tolerance: number,
  ) {
    this.functionsFor = knownFunctions.get(term) ?? memoised((h: number) => phiFunctions(term.a, h));
    knownFunctions.set(term, this.functionsFor);
  }

  /** Advances x over an interval without jumps, checked by steps of half the length. False, with x as it was, if g is too stiff or too rough. */
  cross(from: number, length: number, x: Float64Array, scale: Float64Array): boolean {
    const goal = ERROR_SHARE * this.tolerance;
    const across = (steps: number): Float64Array | undefined => {
      let state: Float64Array | undefined = x;
      for (let k = 0; state && k < steps; k++)
        state = this.step(from + (k * length) / steps, length / steps, state, scale);
      return state;
    };
    for (let coarse = across(2 ** this.halvings); this.halvings < MAX_HALVINGS; this.halvings++) {
      const fine = across(2 ** (this.halvings + 1));
      // The method has order 3 at least, so the finer result is off by a seventh of the difference at most.
      const error = coarse && fine ? distance(coarse, fine, scale) / 7 : Infinity;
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

  private step(t: number, h: number, x: Float64Array, scale: Float64Array): Float64Array | undefined {
    const functions = this.functionsFor(h / 2);
    /** Over half a step, under the forcing g + slope·τ + bend·τ²/2 for τ from 0 to 1. */
    const advanced = (...parts: Float64Array[]): Float64Array => {
      const next = parts[0].slice();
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
      middle = advanced(
        x,
        first,
        slope.map((value, i) => value - bend[i]),
        bend,
      );
      end = advanced(middle, second, slope, bend);
      if (distance(before, end, scale) <= ERROR_SHARE * this.tolerance) return end;
    }
    return undefined;
  }

  private forcing(t: number, x: Float64Array): Float64Array {
    const { a, inverseMass } = this.term;
    const rate = new Float64Array(x.length);
    this.ode.rate(t, x, rate);
    const g = inverseMass ? apply(inverseMass, rate) : rate;
    addScaled(g, -1, apply(a, x));
    return g;
  }
}

function distance(x: Float64Array, y: Float64Array, scale: Float64Array): number {
  return x.reduce((most, value, i) => Math.max(most, Math.abs(value - y[i]) / Math.max(scale[i], Math.abs(y[i]))), 0);
}

/** e^Z − I, then φ₁ … φ₃ of Z = h·A, where φ_k(z) = Σ z^j/(j + k)!: by a Taylor series, and doubling the argument. */
function phiFunctions(a: Matrix, h: number): Matrix[] {
  const { matrix, scales } = balanced(a);
  const doublings = Math.min(200, Math.max(0, Math.ceil(Math.log2(4 * h * norm(matrix.data)))));
  const [z, unit] = [scaled(matrix, h * 2 ** -doublings), identity(a.rows)];
  let sum = unit;
  for (let k = TAYLOR_TERMS + 3; k > 3; k--) sum = plus(unit, multiply(z, sum), 1 / k);
  let third = scaled(sum, 1 / 6);
  let second = plus(multiply(z, third), unit, 1 / 2);
  let first = plus(multiply(z, second), unit);
  let growth = multiply(z, first);
  for (let k = 0; k < doublings; k++) {
    const doubled = (phi: Matrix): Matrix => plus(multiply(growth, phi), phi, 2);
    third = scaled(plus(plus(doubled(third), second), first, 1 / 2), 1 / 8);
    second = scaled(plus(doubled(second), first), 1 / 4);
    first = scaled(doubled(first), 1 / 2);
    growth = doubled(growth);
  }
  return [growth, first, second, third].map((phi) =>
    tabulate(a.rows, a.rows, (i, j) => (at(phi, i, j) * scales[i]) / scales[j]),
  );
}
