import { type Complex, type ComplexVector, complexVector } from '../numerics/complex';
import { analysePencil } from '../numerics/lu/pencil';
import type { Factor, Pencil } from '../numerics/lu/types';
import { addScaled, type Matrix, rowOf, zeros } from '../numerics/matrix';
import { applySparse, entryCount, type Sparse, sparseIdentity, sparseZeros, transposeSparse } from '../numerics/sparse';
import { addSparse, columnRange, scaleRows, stackRows, toDense } from '../numerics/sparse-algebra';
import { multiplySparse } from '../numerics/sparse-product';
import { type Affine, evaluateAffine } from './affine';
import { slopesOf } from './local-series';
import { formAtRest, lengthOf, type System } from './system';

/** E·x' = Ax + Bu, y = Cx + Du. */
export interface Linear {
  readonly a: Sparse;
  readonly b: Sparse;
  readonly c: Sparse;
  readonly d: Matrix;
  readonly e?: Sparse;
  readonly pencil: Pencil;
}

const linearisations = new WeakMap<System, Linear>();

/** The linear part at the operating point, computed once for a system. */
export function linearPart(system: System): Linear {
  const known = linearisations.get(system);
  if (known) return known;
  const { states, inputs, mass } = system;
  const { rate, output } = jacobians(system, (form) => formAtRest(system, form));
  const a = columnRange(rate, 0, states);
  const linear = {
    a,
    b: columnRange(rate, states, inputs),
    c: columnRange(output, 0, states),
    d: toDense(columnRange(output, states, inputs)),
    e: mass,
    pencil: analysePencil(a, mass),
  };
  linearisations.set(system, linear);
  return linear;
}

/** s·E − ∂f/∂x at the values w. */
export function pencilAt(system: System, values: Float64Array): Pencil {
  return analysePencil(
    columnRange(jacobians(system, (form) => evaluateAffine(form, values)).rate, 0, system.states),
    system.mass,
  );
}

/** The system without its nonlinear terms, in deviations from the operating point. */
export function linearised(system: System): System {
  const { rate, output } = jacobians(system, (form) => formAtRest(system, form));
  const width = system.states + system.inputs;
  const linear = {
    ...system,
    width,
    steps: [],
    rate: { matrix: columnRange(rate, 0, width) },
    output: { matrix: columnRange(output, 0, width) },
    rest: new Float64Array(width),
  };
  linearisations.set(linear, linearPart(system));
  return linear;
}

/** ∂f/∂(x, u) and ∂h/∂(x, u), by the chain rule through the steps. Columns beyond those of (x, u) mean nothing. */
function jacobians(system: System, valueOf: (form: Affine) => Float64Array): { rate: Sparse; output: Sparse } {
  const variables = system.states + system.inputs;
  let blocks: Sparse[] = [];
  // While every step so far has slope zero, as polynomial terms have at the origin, there is nothing to add.
  const chain = (matrix: Sparse): Sparse => {
    if (blocks.every((part) => entryCount(part) === 0)) return matrix;
    blocks = [stackRows(blocks)];
    const through = multiplySparse(columnRange(matrix, variables, blocks[0].rows), blocks[0]);
    return addSparse(columnRange(matrix, 0, variables), through);
  };
  for (const step of system.steps) {
    const terms = slopesOf(step, valueOf).flatMap((slope, k) =>
      slope === 0 ? [] : [scaleRows(columnRange(chain(step.args[k].matrix), 0, variables), slope)],
    );
    blocks.push(
      terms.length === 0 ? sparseZeros(lengthOf(step), variables) : terms.reduce((sum, term) => addSparse(sum, term)),
    );
  }
  return { rate: chain(system.rate.matrix), output: chain(system.output.matrix) };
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
    states.forEach((x, j) => applySparse(linear.c, x[part]).forEach((y, i) => (rowOf(gain[part], i)[j] = y)));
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

export function massOf(linear: Linear): Sparse {
  return linear.e ?? sparseIdentity(linear.a.rows);
}
