import type { ComplexVector } from '../../numerics/complex';
import {
  at,
  beside,
  block,
  identity,
  type Matrix,
  multiply,
  norm,
  plus,
  rowsOf,
  scaleInPlace,
  stack,
  tabulate,
  zeros,
} from '../../numerics/dense/matrix';
import { copyOf } from '../../numerics/dense/slab';
import { integers } from '../../numerics/grids';
import { memoised, once } from '../../numerics/lazy';
import { monomialCount, monomials, multinomial, ofDegree } from '../../series/monomials';
import { forEachImage, substitute } from '../../series/substitute';
import { type Polynomial, stateSpaceOf, withTerms } from '../../system/forms/polynomial';
import { toModalBasis } from '../moments/drive';
import type { SteadyState } from '../moments/steady-state';
import type { Target } from '../moments/target';
import { type Correction, correctionSolver, outputSolver, type Shape } from './correction';
import { allowedFeatures, type Freedom, freedomAt, withFixedTerms } from './freedom';
import { correctByInverse } from './left-inverse';
import { correctByNormalEquations } from './normal-equations';
import { injectionGain, mapRows, omegaOf } from './omega';
import { type Corrector, type MatchingEquation, outputEquation, refine, type Refined, SLACK } from './refinement';
import type { Settings } from './settings';
import type { Specification } from './specification';
import { type ComplexMatrix, whitening } from './spectrum';

/**
 * Ξ_l is solved whole if that takes few operations. Otherwise the normal equations give the first digits, and a left
 * inverse of Ω_1 the rest. Where there is none, Ξ_l is solved whole after all, if those digits show it to be worth it.
 */
const QUICK_SOLVE = 4e8;
/** Some seconds, which only an equation that is known to have a solution is worth. */
const LARGEST_SOLVE = 2e10;
/** Their dense matrix then takes 70 MB, and its factorisation some seconds. */
const MOST_NORMAL_EQUATIONS = 3000;
/** The normal equations square the condition, so this is about all that they can give. */
const NEARLY_SOLVED = 1e-5;
/** With fewer, a solve for each output saves too little. */
const MANY_OUTPUTS = 16;

/** How large a change to F_l and H_l is: in monomials of the whitened z = (x, u), beside each equation's linear part. */
export interface Metric {
  readonly whiten: Matrix;
  /** For the state equations, then the output equations. */
  readonly rowSizes: readonly number[];
}

/** @param signals typical values of z, one a column */
export function metricOf(model: Polynomial, signals: Matrix): Metric {
  const sizes = rowsOf(multiply(stack(model.rate[1], model.output[1]), signals)).map(norm);
  const fallback = Math.max(...sizes) || 1;
  return { whiten: whitening(signals), rowSizes: sizes.map((size) => size || fallback) };
}

/**
 * One pass of Algorithm 3 (Method I, Theorems 4 and 5) and of Algorithm 4 (Method II, Theorems 6 and 7). With X_l
 * eliminated, both are the equation Ξ_l·vec[F_l; H_l] = vec Y_l', so one solver serves. Of its solutions this takes
 * the nearest, in the metric, to the start's F_l and H_l.
 */
export function matchHigherDegree(
  start: Polynomial,
  degree: number,
  target: Target,
  settings: Settings,
  metric: Metric,
): Refined {
  const { drive } = target;
  const freedom = freedomAt(degree, settings);
  let model = withFixedTerms(start, degree, settings);
  const assigned = settings.assigned.get(degree);
  if (assigned?.kind === 'X') {
    // F_l alone decides X_l; H_l then makes up the output.
    const matrix = assigned.matrix ?? zeros(model.states, monomialCount(drive.basis.variables, degree));
    const wanted = toModalBasis(
      drive,
      integers(0, degree).map((l) => (l === degree ? matrix : undefined)),
    );
    const sizes = integers(1, model.states).map(() => norm(matrix.data) || 1);
    const equation: MatchingEquation = { drive, degree, sizes, quantity: 'states', wanted, slack: 0 };
    model = refine(model, equation, corrector(equation, { ...freedom, rate: true, output: false }, metric)).model;
  }
  const equation = outputEquation(target, degree, SLACK);
  return refine(model, equation, corrector(equation, freedom, metric));
}

/** Ξ_l for these freedoms. */
export function degreeCorrection(
  equation: Pick<MatchingEquation, 'drive' | 'degree' | 'sizes' | 'quantity'>,
  model: Polynomial,
  state: SteadyState,
  freedom: Freedom,
  metric: Metric,
): Correction {
  const weights = monomialWeights(model, equation.degree);
  const features: ComplexVector[] = [];
  forEachImage(mapRows(metric.whiten, omegaOf(equation.drive, state)), equation.degree, (place, { re, im }) => {
    features.push({ re: scaleInPlace(copyOf(re), weights[place]), im: scaleInPlace(copyOf(im), weights[place]) });
  });
  return {
    ...equation,
    features,
    allowed: allowedFeatures(model, equation.degree, freedom),
    gain: scaledGain(equation.quantity, model, metric),
  };
}

/** The operations that solving Ξ_l takes. */
export function correctionWork(equation: Shape, model: Polynomial, freedom: Freedom): number {
  const { equations, unknowns } = correctionShape(equation, model, freedom);
  return 4 * equations * unknowns * Math.min(equations, unknowns);
}

/** Whether the equations of the top degree are so few that matching it takes next to no time. */
export function isQuickToMatch(model: Polynomial, { target, settings }: Specification): boolean {
  const { degree } = settings;
  return correctionWork(outputEquation(target, degree, SLACK), model, freedomAt(degree, settings)) <= QUICK_SOLVE;
}

function correctionShape({ drive, degree, sizes }: Shape, model: Polynomial, freedom: Freedom) {
  const unknowns = allowedFeatures(model, degree, freedom).reduce((count, list) => count + list.length, 0);
  return { equations: sizes.length * monomialCount(drive.basis.variables, degree), unknowns };
}

function corrector(equation: MatchingEquation, freedom: Freedom, metric: Metric): Corrector {
  // Only F_l and H_l change between rounds, and Ξ_l depends on neither.
  let prepared: Corrector | undefined;
  return (model, missing, state) =>
    (prepared ??= prepare(equation, model, state, freedom, metric))(model, missing, state);
}

function prepare(
  equation: MatchingEquation,
  start: Polynomial,
  state: SteadyState,
  freedom: Freedom,
  metric: Metric,
): Corrector {
  const { degree } = equation;
  const add = (model: Polynomial, change: Matrix): Polynomial => {
    const sized = tabulate(change.rows, change.cols, (i, j) => metric.rowSizes[i] * at(change, i, j));
    const [rate, output] = [model.rate[degree], model.output[degree]];
    const outputChange = block(sized, rate.rows, 0, output.rows, sized.cols);
    return withTerms(model, degree, plus(rate, block(sized, 0, 0, rate.rows, sized.cols)), plus(output, outputChange));
  };
  // With many more outputs than states the state equation can do little of the correcting, at a cost cubic in the outputs.
  const byOutputs =
    freedom.output && equation.quantity === 'outputs' && equation.sizes.length > Math.max(MANY_OUTPUTS, start.states);
  const solve = once(() => {
    const correction = degreeCorrection(equation, start, state, freedom, metric);
    if (!byOutputs) return correctionSolver(correction);
    const each = outputSolver(correction, correction.allowed[start.states]);
    return (missing: Float64Array, slack: number): Matrix => {
      const theta = each(missing, slack);
      const sized = tabulate(theta.rows, theta.cols, (i, j) => at(theta, i, j) / metric.rowSizes[start.states + i]);
      return stack(zeros(start.states, theta.cols), sized);
    };
  });
  const whole: Corrector = (model, missing) => {
    const [theta, weights] = [solve()(missing, equation.slack), monomialWeights(start, degree)];
    const onMonomials = tabulate(theta.rows, theta.cols, (i, j) => at(theta, i, j) * weights[j]);
    return add(model, substitute({ re: onMonomials }, { re: metric.whiten }, degree));
  };
  const work = correctionWork(equation, start, freedom);
  if (work <= QUICK_SOLVE || (byOutputs && work / equation.sizes.length ** 3 <= QUICK_SOLVE)) return whole;

  const { equations, unknowns } = correctionShape(equation, start, freedom);
  const gain = scaledGain(equation.quantity, start, metric);
  const factored = { omega: omegaOf(equation.drive, state), whiten: metric.whiten, gain, states: start.states };
  const byInverse = correctByInverse(equation, factored, freedom);
  let isFirst = equations <= MOST_NORMAL_EQUATIONS && unknowns >= equations;
  return (model, missing, current) => {
    if (isFirst) {
      isFirst = false;
      return add(model, correctByNormalEquations(equation, factored, freedom)(missing));
    }
    if (byInverse) return add(model, byInverse(current));
    return work <= LARGEST_SOLVE && norm(missing) <= NEARLY_SOLVED ? whole(model, missing, current) : undefined;
  };
}

/** With these weights, the length of a polynomial's coefficients does not depend on how z is rotated. */
function monomialWeights({ states, inputs }: Polynomial, degree: number): number[] {
  const basis = monomials(states + inputs, degree);
  return ofDegree(basis, degree).map((k) => Math.sqrt(multinomial(basis.factors[k])));
}

function scaledGain(
  quantity: MatchingEquation['quantity'],
  model: Polynomial,
  { rowSizes }: Metric,
): (frequency: number) => ComplexMatrix {
  const space = stateSpaceOf(model);
  const { states, inputs } = model;
  const gain = injectionGain(
    quantity === 'outputs' ? space : { ...space, c: identity(states), d: zeros(states, inputs) },
  );
  const sized = (part: Matrix): Matrix => {
    const full = quantity === 'outputs' ? part : beside(block(part, 0, 0, states, states), zeros(states, space.d.rows));
    return tabulate(full.rows, full.cols, (i, j) => at(full, i, j) * rowSizes[j]);
  };
  return memoised((frequency) => ({ re: sized(gain(frequency).re), im: sized(gain(frequency).im) }));
}
