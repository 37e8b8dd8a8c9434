import type { ComplexVector } from '../../numerics/complex';
import { integers } from '../../numerics/grids';
import { memoised, once } from '../../numerics/lazy';
import {
  beside,
  block,
  identity,
  type Matrix,
  multiply,
  norm,
  plus,
  rowsOf,
  stack,
  tabulate,
  at,
  zeros,
} from '../../numerics/matrix';
import { monomialCount, monomials, multinomial, ofDegree } from '../../series/monomials';
import { forEachImage, substitute } from '../../series/substitute';
import { type Polynomial, stateSpaceOf, withTerms } from '../../system/polynomial';
import { type Correction, correctionSolver } from './correction';
import { toModalBasis } from '../moments/drive';
import { injectionGain, mapRows, omegaOf } from './first-degree';
import { allowedFeatures, type Freedom, freedomAt, withFixedTerms } from './freedom';
import { correctByInverse } from './left-inverse';
import type { SteadyState } from '../moments/steady-state';
import { correctByNormalEquations } from './normal-equations';
import type { Settings } from './settings';
import { type Corrector, type Goal, settle, type Settled, SLACK } from './refinement';
import { type ComplexMatrix, whitening } from './spectrum';
import { outputSizes, type Target } from '../moments/target';

/**
 * Ξ_l is solved whole if that takes few operations. Otherwise the normal equations give the first digits, and a left
 * inverse of Ω_1 the rest. Where there is none, Ξ_l is solved whole after all, if those digits show it to be worth it.
 */
const QUICK_SOLVE = 4e8;
const LARGEST_SOLVE = 2e10;
const MOST_NORMAL_EQUATIONS = 3000;
const NEARLY_SOLVED = 1e-5;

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

/** Matches Y_l by Algorithm 2 or 4, changing the start's F_l and H_l as little as the metric can tell. */
export function matchHigherDegree(
  start: Polynomial,
  degree: number,
  target: Target,
  settings: Settings,
  metric: Metric,
): Settled {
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
    const goal: Goal = { drive, degree, sizes, quantity: 'states', wanted, slack: 0 };
    model = settle(model, goal, corrector(goal, { ...freedom, rate: true, output: false }, metric)).model;
  }
  const goal: Goal = {
    drive,
    degree,
    sizes: outputSizes(target, degree),
    quantity: 'outputs',
    wanted: target.modal,
    slack: SLACK,
  };
  return settle(model, goal, corrector(goal, freedom, metric));
}

/** Ξ_l for these freedoms. */
export function degreeCorrection(
  goal: Pick<Goal, 'drive' | 'degree' | 'sizes' | 'quantity'>,
  model: Polynomial,
  state: SteadyState,
  freedom: Freedom,
  metric: Metric,
): Correction {
  const weights = monomialWeights(model, goal.degree);
  const features: ComplexVector[] = [];
  forEachImage(mapRows(metric.whiten, omegaOf(goal.drive, state)), goal.degree, (place, { re, im }) => {
    features.push({ re: re.map((value) => value * weights[place]), im: im.map((value) => value * weights[place]) });
  });
  return {
    ...goal,
    features,
    allowed: allowedFeatures(model, goal.degree, freedom),
    gain: scaledGain(goal.quantity, model, metric),
  };
}

/** The operations that solving Ξ_l takes. */
export function correctionWork(
  goal: Pick<Goal, 'drive' | 'degree' | 'sizes'>,
  model: Polynomial,
  freedom: Freedom,
): number {
  const { equations, unknowns } = correctionShape(goal, model, freedom);
  return 4 * equations * unknowns * Math.min(equations, unknowns);
}

function correctionShape(
  { drive, degree, sizes }: Pick<Goal, 'drive' | 'degree' | 'sizes'>,
  model: Polynomial,
  freedom: Freedom,
) {
  const unknowns = allowedFeatures(model, degree, freedom).reduce((count, list) => count + list.length, 0);
  return { equations: sizes.length * monomialCount(drive.basis.variables, degree), unknowns };
}

function corrector(goal: Goal, freedom: Freedom, metric: Metric): Corrector {
  // Only F_l and H_l change between rounds, and Ξ_l depends on neither.
  let prepared: Corrector | undefined;
  return (model, missing, state) => (prepared ??= prepare(goal, model, state, freedom, metric))(model, missing, state);
}

function prepare(goal: Goal, start: Polynomial, state: SteadyState, freedom: Freedom, metric: Metric): Corrector {
  const { degree } = goal;
  const add = (model: Polynomial, change: Matrix): Polynomial => {
    const sized = tabulate(change.rows, change.cols, (i, j) => metric.rowSizes[i] * at(change, i, j));
    const [rate, output] = [model.rate[degree], model.output[degree]];
    const outputChange = block(sized, rate.rows, 0, output.rows, sized.cols);
    return withTerms(model, degree, plus(rate, block(sized, 0, 0, rate.rows, sized.cols)), plus(output, outputChange));
  };
  const solve = once(() => correctionSolver(degreeCorrection(goal, start, state, freedom, metric)));
  const whole: Corrector = (model, missing) => {
    const [theta, weights] = [solve()(missing, goal.slack), monomialWeights(start, degree)];
    const onMonomials = tabulate(theta.rows, theta.cols, (i, j) => at(theta, i, j) * weights[j]);
    return add(model, substitute({ re: onMonomials }, { re: metric.whiten }, degree));
  };
  const work = correctionWork(goal, start, freedom);
  if (work <= QUICK_SOLVE) return whole;

  const { equations, unknowns } = correctionShape(goal, start, freedom);
  const parts = [
    goal,
    omegaOf(goal.drive, state),
    metric.whiten,
    scaledGain(goal.quantity, start, metric),
    freedom,
    start.states,
  ] as const;
  const byInverse = correctByInverse(...parts);
  let isFirst = equations <= MOST_NORMAL_EQUATIONS && unknowns >= equations;
  return (model, missing, current) => {
    if (isFirst) {
      isFirst = false;
      return add(model, correctByNormalEquations(...parts)(missing));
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
  quantity: Goal['quantity'],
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
