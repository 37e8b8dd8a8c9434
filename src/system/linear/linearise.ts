import { type Complex, type ComplexVector, complexVector } from '../../numerics/complex';
import { addScaled, type Matrix, setColumn, zeros } from '../../numerics/dense/matrix';
import { cached } from '../../numerics/lazy';
import { columnRange, toDense } from '../../numerics/sparse/algebra';
import { analysePencil } from '../../numerics/sparse/lu/pencil';
import type { Factor, Pencil } from '../../numerics/sparse/lu/types';
import { applySparse, entryCount, type Sparse, sparseIdentity, transposeSparse } from '../../numerics/sparse/sparse';
import { isLinearSystem, type System } from '../system';
import { jacobianFunction, jacobiansAtRest } from './jacobian';

/** E·x' = Ax + Bu, y = Cx + Du. */
export interface Linear {
  readonly a: Sparse;
  readonly b: Sparse;
  readonly c: Sparse;
  readonly d: Matrix;
  readonly e?: Sparse;
  readonly pencil: Pencil;
  /** What it is the linear part of, where that is known. */
  readonly system?: System;
}

const linearisations = new WeakMap<System, Linear>();

/** The linear part at the operating point, computed once for a system. */
export function linearPart(system: System): Linear {
  return cached(linearisations, system, linearise);
}

function linearise(system: System): Linear {
  const { states, inputs, mass } = system;
  const { rate, output } = jacobiansAtRest(system);
  const a = columnRange(rate, 0, states);
  return {
    a,
    b: columnRange(rate, states, inputs),
    c: columnRange(output, 0, states),
    d: toDense(columnRange(output, states, inputs)),
    e: mass,
    pencil: analysePencil(a, mass),
    system,
  };
}

const varying = new WeakMap<System, { valuesAt: (values: Float64Array) => Sparse; pencil: Pencil }>();

/** ∂f/∂x at the values w, and s·E minus it. The pattern and its analysis are the same for all w, and found once. */
export function jacobianAt(system: System, values: Float64Array): { a: Sparse; pencil: Pencil } {
  const linear = linearPart(system);
  if (isLinearSystem(system)) return linear;
  let known = varying.get(system);
  const valuesAt = known?.valuesAt ?? jacobianFunction(system);
  const a = valuesAt(values);
  known ??= {
    valuesAt,
    pencil: entryCount(a) === entryCount(linear.a) ? linear.pencil : analysePencil(a, system.mass),
  };
  varying.set(system, known);
  const { pencil } = known;
  return { a, pencil: { ...pencil, factor: (shift, other) => pencil.factor(shift, other ?? a.values) } };
}

/** s·E − ∂f/∂x at the values w. */
export function pencilAt(system: System, values: Float64Array): Pencil {
  return jacobianAt(system, values).pencil;
}

/** The system without its nonlinear terms, in deviations from the operating point. */
export function linearised(system: System): System {
  const { rate, output } = jacobiansAtRest(system);
  const width = system.states + system.inputs;
  const linear = {
    ...system,
    width,
    steps: [],
    rate: { matrix: columnRange(rate, 0, width) },
    output: { matrix: columnRange(output, 0, width) },
    rest: new Float64Array(width),
  };
  linearisations.set(linear, { ...linearPart(system), system: linear });
  return linear;
}

/** The linear part at one complex frequency s. */
export interface Response {
  /** The columns of (sE − A)⁻¹B. */
  readonly states: ComplexVector[];
  /** The rows of C(sE − A)⁻¹, if asked for. */
  readonly costates: ComplexVector[];
  /** C(sE − A)⁻¹B + D. */
  readonly gain: { re: Matrix; im: Matrix };
}

/** Undefined where s is a pole. */
export function responseAt(linear: Linear, s: Complex, withCostates = false): Response | undefined {
  const factor = linear.pencil.factor(s);
  const states = solveRows(factor, transposeSparse(linear.b), false);
  const costates = withCostates ? solveRows(factor, linear.c, true) : [];
  factor.free();
  if (!states || !costates) return undefined;
  const gain = { re: zeros(linear.d.rows, linear.d.cols), im: zeros(linear.d.rows, linear.d.cols) };
  for (const part of ['re', 'im'] as const) {
    states.forEach((x, j) => setColumn(gain[part], j, applySparse(linear.c, x[part])));
  }
  addScaled(gain.re.data, 1, linear.d.data);
  return { states, costates, gain };
}

/** A solve whose backward error stays above this has no solution. */
export const SOLVE_TOLERANCE = 1e-9;

function solveRows(factor: Factor, rows: Sparse, transposed: boolean): ComplexVector[] | undefined {
  const solutions: ComplexVector[] = [];
  for (let i = 0; i < rows.rows; i++) {
    const x = complexVector(rows.cols);
    for (let k = rows.start[i]; k < rows.start[i + 1]; k++) x.re[rows.column[k]] = rows.values[k];
    if (factor.solve(x.re, x.im, transposed) > SOLVE_TOLERANCE) return undefined;
    solutions.push(x);
  }
  return solutions;
}

export function massOf(linear: Pick<Linear, 'a' | 'e'>): Sparse {
  return linear.e ?? sparseIdentity(linear.a.rows);
}

/** Far beyond the poles, a gain that grows by more than this in a decade is that of a derivative. Any other levels off. */
export const IMPROPER = 5;
