import { eigenvalues } from '../../../numerics/dense/eigenvalues';
import { inverse } from '../../../numerics/dense/inverse';
import {
  addScaled,
  apply,
  at,
  beside,
  block,
  columnOf,
  copy,
  dot,
  fromRows,
  identity,
  type Matrix,
  multiply,
  norm,
  peak,
  plus,
  rowOf,
  rowRange,
  rowsOf,
  scaled,
  scaleInPlace,
  setColumn,
  stack,
  tabulate,
  transpose,
  withColumns,
  zeros,
} from '../../../numerics/dense/matrix';
import { sparseNonnegativeFit } from '../../../numerics/fit/nonnegative';
import { integers } from '../../../numerics/grids';
import { cached } from '../../../numerics/lazy';
import { seededRandom } from '../../../numerics/random';
import { applyToRows, toDense } from '../../../numerics/sparse/algebra';
import { transposeSparse } from '../../../numerics/sparse/sparse';
import { stepRunner, type System, valuesAtRest } from '../../../system/system';
import { timesMass } from '../../validation/projection';
import { tangentFunction } from '../../validation/tangents';
import { polynomialPart, projectExactly } from './exact';
import type { Projected } from './model';
import type { Projection } from './projection';
import { type Sampled, TermList } from './term-list';
import type { OriginalTerms } from './terms';

/** Each term that is chosen costs a pass over all candidates, and of so many, most have a near twin. */
const MOST_CANDIDATES = 4000;
/** A term below this share of the largest would count only with a weight that makes its rounding show in the runs. */
const FAINT = 1e-9;
/** Stands for a size of zero, and its reciprocal can still be squared. */
const TINY = 1e-100;
/** A mode with less damping than the first magnifies an error. One with less than the second has no time to. */
const AMPLE_DAMPING = 0.1;
const LEAST_DAMPING = 0.005;

export interface Sampling {
  /** Typical values of z, one a row, and the weight with which each counts. */
  readonly points: Matrix;
  readonly weights: Float64Array;
  /** The rate, in rad/s, down to which an error in the state equation piles up in the state. */
  readonly slowest: number;
  /** The rate up to which modes are driven. */
  readonly fastest?: number;
  /** The relative error in the state that the sampling may cause, and the most terms that one sum may keep. */
  readonly tolerance: number;
  readonly most: number;
}

/**
 * Projects the original, and keeps few of its terms: energy-conserving sampling and weighting (Farhat et al., 2014).
 * The linear part stays exact. What each term adds beyond it is given a non-negative weight, most of them zero, such
 * that the projected sum is reproduced on the typical points.
 */
export function sampledProjection(original: OriginalTerms, projection: Projection, sampling: Sampling): Projected {
  const { system } = original;
  const [lift, test] = [projection.lift, projection.test].map((rows) => withColumns(rows, system.states));
  const [states, unknowns] = [test.rows, projection.dual?.rows ?? 0];
  const tangents = tangentsOf(system, lift);
  const task: Task = {
    original,
    lift,
    sampling,
    tangents,
    remainders: remaindersOf(system, tangents, sampling),
    list: new TermList(original, tangents, (row) =>
      sampled(task, fromRows([row]), (linear) => ownSizes(linear, sampling)),
    ),
  };
  const rate = sampled(task, applyToRows(transposeSparse(original.rate), test), (linear) =>
    effectOnStates(linear, projection, sampling),
  );
  const output = sampled(task, toDense(original.output), (linear) => ownSizes(linear, sampling));
  const { terms, sums } = task.list;
  const filled = ({ linear, columns }: Sampled): Matrix =>
    beside(
      linear,
      tabulate(linear.rows, terms.length, (i, term) => columns.get(term)?.[i] ?? 0),
    );
  const reading = stack(timesMass(rowRange(test, 0, states - unknowns), system), zeros(unknowns, system.states));
  return {
    states,
    unknowns,
    inputs: system.inputs,
    sums: fromRows(sums, lift.rows),
    terms,
    rate: filled(rate),
    output: filled(output),
    projection: withColumns(reading, projection.test.cols),
  };
}

interface Task {
  readonly original: OriginalTerms;
  readonly lift: Matrix;
  readonly sampling: Sampling;
  readonly tangents: Matrix;
  readonly remainders: Matrix;
  readonly list: TermList;
}

/**
 * Linear forms of the original's values, in few terms. Polynomial terms are projected exactly once a sample would cost more.
 * @param weighing for forms with this linear part, the map under which a residual of length 1 may remain
 */
function sampled(task: Task, forms: Matrix, weighing: (linear: Matrix) => Matrix): Sampled {
  const { original, lift, sampling, tangents, remainders, list } = task;
  const first = original.system.states + original.system.inputs;
  const exact = multiply(forms, tangents);
  const byValue = transpose(forms);
  const read = integers(first, original.system.width - 1).filter((j) => peak(rowOf(byValue, j)) > 0);
  const columns = new Map<number, Float64Array>();
  const add = (term: number, weight: number, column: Float64Array): void =>
    addScaled(
      cached(columns, term, () => new Float64Array(forms.rows)),
      weight,
      column,
    );
  const others = list.factorOut(read, (term, weight, j) => add(term, weight, rowOf(byValue, j)));
  const weigh = transpose(weighing(exact));
  const sample = (values: readonly number[], most: number): [number, number][] => {
    const effects = multiply(
      fromRows(
        values.map((j) => rowOf(byValue, j)),
        forms.rows,
      ),
      weigh,
    );
    const weights = chosenWeights(
      effects,
      fromRows(
        values.map((j) => rowOf(remainders, j - first)),
        remainders.cols,
      ),
      most,
    );
    return [...weights].map(([k, weight]) => [values[k], weight]);
  };

  const polynomial = polynomialPart(original, lift, others, forms.rows);
  const isPure = polynomial.values.size === others.length;
  let chosen = sample(others, isPure ? Math.min(sampling.most, polynomial.breakEven) : sampling.most);
  if (chosen.filter(([j]) => polynomial.values.has(j)).length >= polynomial.breakEven) {
    projectExactly(original, lift, polynomial, forms, (factors, column) => add(list.monomial(factors), 1, column));
    chosen = sample(
      others.filter((j) => !polynomial.values.has(j)),
      sampling.most,
    );
  }
  for (const [j, weight] of chosen) add(list.term(j), weight, rowOf(byValue, j));
  const linear = copy(exact);
  for (const [term, column] of columns)
    rowsOf(linear).forEach((row, i) => addScaled(row, -column[i], list.tangent(term)));
  return { linear, columns };
}

/** Each form may be off by a tenth of the tolerance, beside its own size. */
function ownSizes(linear: Matrix, sampling: Sampling): Matrix {
  const sizes = rowsOf(linear).map((row) => (sampling.tolerance / 10) * weightedNorm(fromRows([row]), sampling));
  // A form without a linear part has no size here, and is sampled as closely as can be.
  return tabulate(linear.rows, linear.rows, (i, j) => (i === j ? 1 / (sizes[i] || TINY) : 0));
}

/** From an error in the state equation to that of the states, each group beside its own size. A resonance magnifies it. */
function effectOnStates(linear: Matrix, { groups }: Projection, sampling: Sampling): Matrix {
  const states = linear.rows;
  const a = block(linear, 0, 0, states, states);
  const sizes = integers(0, states - 1).map((k) =>
    norm(columnOf(sampling.points, k).map((value, s) => value * sampling.weights[s])),
  );
  let next = 0;
  const worths = (groups ?? [sizes.map(() => 1)]).flatMap((group) => {
    const size = Math.hypot(...group.map((worth) => worth * sizes[next++]));
    return group.map((worth) => worth / (size || 1));
  });
  const ringing = (eigenvalues(a) ?? []).filter(({ re, im }) => re < 0 && im > 0 && im < (sampling.fastest ?? 0));
  const tolerance =
    sampling.tolerance * Math.min(1, ...ringing.map(({ re, im }) => Math.max(LEAST_DAMPING, -re / im) / AMPLE_DAMPING));
  const response = inverse(plus(scaled(identity(states), sampling.slowest), a, -1));
  return tabulate(states, states, (i, j) => (worths[i] * at(response, i, j)) / tolerance);
}

/** The norm of some linear forms of z over the typical points. */
function weightedNorm(forms: Matrix, { points, weights }: Sampling): number {
  return norm(weights.map((weight, k) => weight * norm(apply(forms, rowOf(points, k)))));
}

/** Term k adds effects[k]·values[k]ᵀ to the sum. Where few terms could be saved, all are kept as they are. */
function chosenWeights(allEffects: Matrix, allValues: Matrix, most: number): Map<number, number> {
  const sum = multiply(transpose(allEffects), allValues);
  const pool = candidatesOf(allEffects, allValues);
  const [effectRows, valueRows] = [allEffects, allValues].map((all) => pool.map((k) => rowOf(all, k)));
  const [effects, values] = [fromRows(effectRows, allEffects.cols), fromRows(valueRows, allValues.cols)];
  const weights = sparseNonnegativeFit(
    {
      overlaps: Float64Array.from(valueRows, (row, k) => dot(effectRows[k], apply(sum, row))),
      squares: Float64Array.from(valueRows, (row, k) => dot(row, row) * dot(effectRows[k], effectRows[k])),
      gram(k) {
        const overlaps = apply(effects, effectRows[k]);
        return apply(values, valueRows[k]).map((value, j) => value * overlaps[j]);
      },
      square: dot(sum.data, sum.data),
    },
    1,
    most,
  );
  const keepsAll = effects.rows <= Math.max(4, 1.5 * weights.size);
  return keepsAll ? new Map(pool.map((k) => [k, 1])) : new Map([...weights].map(([k, weight]) => [pool[k], weight]));
}

/** The terms that are not faint, or of very many a seeded draw that favours the large ones. */
function candidatesOf(effects: Matrix, values: Matrix): number[] {
  const sizes = integers(0, effects.rows - 1).map((k) => norm(rowOf(effects, k)) * norm(rowOf(values, k)));
  const least = FAINT * peak(Float64Array.from(sizes));
  // One that adds nothing here, such as a kink that no point reaches, never gets a weight, but stays if all are kept.
  const all = [...sizes.keys()].filter((k) => sizes[k] === 0 || sizes[k] >= least);
  if (all.length <= MOST_CANDIDATES) return all;
  const random = seededRandom(sizes.length);
  const priorities = sizes.map((size) => Math.sqrt(size) / random());
  return all.sort((a, b) => priorities[b] - priorities[a]).slice(0, MOST_CANDIDATES);
}

/** ∂w/∂z at rest, a row for each of the original's values. */
function tangentsOf(system: System, lift: Matrix): Matrix {
  const states = lift.rows - system.inputs;
  const along = tangentFunction(system);
  const directions = rowsOf(lift).map((direction, k) => along(direction, k < states ? undefined : k - states));
  return transpose(fromRows(directions, system.width));
}

/** What each term adds beyond its linear part, a row for each, at the weighted points. Zero at a point where one is undefined. */
function remaindersOf(system: System, tangents: Matrix, { points, weights }: Sampling): Matrix {
  const first = system.states + system.inputs;
  const [runSteps, atRest] = [stepRunner(system.steps), valuesAtRest(system)];
  const w = new Float64Array(system.width);
  const linear = multiply(tangents, transpose(points));
  const remainders = zeros(system.width - first, points.rows);
  for (let k = 0; k < points.rows; k++) {
    const own = columnOf(linear, k);
    addScaled(own, 1, atRest);
    w.set(own);
    runSteps(w);
    addScaled(w, -1, own);
    const remainder = scaleInPlace(w.subarray(first), weights[k]);
    if (peak(remainder) < Infinity) setColumn(remainders, k, remainder);
  }
  return remainders;
}
