import { integers } from '../../../numerics/grids';
import { once } from '../../../numerics/lazy';
import { analysePencil } from '../../../numerics/lu/pencil';
import {
  addScaled,
  apply,
  block,
  type Matrix,
  multiply,
  peak,
  rowOf,
  rowsOf,
  tabulate,
  zeros,
} from '../../../numerics/matrix';
import { toSparse } from '../../../numerics/sparse-algebra';
import { type Elementary, ELEMENTARY, taylorCoefficients } from '../../../series/elementary';
import { type StateSpace, stateSpaceOf } from '../../../system/polynomial';
import type { ReducedDynamics, ReducedModel } from '../../../system/reduced-model';
import type { Step } from '../../../system/system';
import { toLinear } from '../../matching/spectrum';
import { correctionAdder, type OutputCorrection } from './correction';
import { projectedSystem } from './system';

/** constant + factor·sums[sum] + Σ weights·(earlier terms less their values at rest). `sum` is −1 where there is none. */
export interface Argument {
  readonly constant: number;
  readonly sum: number;
  readonly factor: number;
  readonly terms: readonly number[];
  readonly weights: readonly number[];
}

/** One entry of one of the original's nonlinear steps, such as the current through one diode. */
export interface SampledTerm {
  readonly operation: Step['operation'];
  readonly args: readonly Argument[];
  /** Its value at rest. */
  readonly rest: number;
}

/**
 * x' = rate·f and y = output·f. The features f are z = (x, u), and then each term less its value at rest.
 * The terms read z through the linear forms sums·z.
 */
export interface Projected {
  readonly states: number;
  readonly inputs: number;
  readonly sums: Matrix;
  readonly terms: readonly SampledTerm[];
  readonly rate: Matrix;
  readonly output: Matrix;
  /** The map from the original's state to this one. */
  readonly projection: Matrix;
}

/** The features at a point, and their derivatives. Both reuse their results' memory. */
export interface Evaluator {
  features(x: Float64Array, u: Float64Array): Float64Array;
  /** ∂f/∂z at the point last given to `features`. */
  slopes(): Matrix;
}

export function evaluatorOf({ states, inputs, sums, terms }: Projected): Evaluator {
  const variables = states + inputs;
  const features = new Float64Array(variables + terms.length);
  const [sumValues, points] = [new Float64Array(sums.rows), new Float64Array(2 * terms.length)];
  const slopes = tabulate(features.length, variables, (i, j) => (i === j ? 1 : 0));
  const [slopeRows, sumRows, series] = [rowsOf(slopes), rowsOf(sums), new Float64Array(2)];
  const valueOf = ({ constant, sum, factor, terms: read, weights }: Argument): number => {
    let value = sum < 0 ? constant : constant + factor * sumValues[sum];
    for (let k = 0; k < read.length; k++) value += weights[k] * features[variables + read[k]];
    return value;
  };
  return {
    features(x, u) {
      for (let i = 0; i < states; i++) features[i] = x[i];
      for (let j = 0; j < inputs; j++) features[states + j] = u[j];
      apply(sums, features, sumValues);
      for (let k = 0; k < terms.length; k++) {
        const { operation, args, rest } = terms[k];
        const a = (points[2 * k] = valueOf(args[0]));
        const value = operation === 'product' ? a * (points[2 * k + 1] = valueOf(args[1])) : applied(operation, a);
        features[variables + k] = value - rest;
      }
      return features;
    },
    slopes() {
      terms.forEach(({ operation, args }, k) => {
        const row = slopeRows[variables + k].fill(0);
        args.forEach(({ sum, factor, terms: read, weights }, side) => {
          const slope =
            operation === 'product'
              ? points[2 * k + 1 - side]
              : taylorCoefficients(operation, points[2 * k], series)[1];
          if (sum >= 0) addScaled(row, slope * factor, sumRows[sum]);
          for (let j = 0; j < read.length; j++) addScaled(row, slope * weights[j], slopeRows[variables + read[j]]);
        });
      });
      return slopes;
    },
  };
}

function applied(operation: Elementary, a: number): number {
  if (operation === 'exp') return Math.exp(a);
  if (typeof operation !== 'number') return ELEMENTARY[operation](a);
  return operation === 2 ? a * a : operation === 3 ? a * a * a : operation === 1 ? a : a ** operation;
}

/** ∂f/∂z at rest. */
export function slopesAtRest(model: Projected): Matrix {
  const evaluator = evaluatorOf(model);
  evaluator.features(new Float64Array(model.states), new Float64Array(model.inputs));
  return evaluator.slopes();
}

export function linearisation(model: Projected): StateSpace {
  const slopes = slopesAtRest(model);
  const [rate, output] = [model.rate, model.output].map((matrix) => [zeros(0, 0), multiply(matrix, slopes)]);
  return stateSpaceOf({ ...model, rate, output });
}

export function projectedModel(model: Projected, correction?: OutputCorrection): ReducedModel {
  const space = linearisation(model);
  const dynamics = once((): ReducedDynamics => {
    const evaluator = evaluatorOf(model);
    const corrector = correction && correctionAdder(correction);
    return {
      linear: toLinear(space),
      projection: model.projection,
      rate: (x, u, out) => apply(model.rate, evaluator.features(x, u), out),
      output(x, u, out) {
        const features = evaluator.features(x, u);
        apply(model.output, features, out);
        corrector?.(features, out);
      },
      pencilAt(x, u) {
        evaluator.features(x, u);
        const jacobian = multiply(model.rate, evaluator.slopes());
        return analysePencil(toSparse(block(jacobian, 0, 0, model.states, model.states)));
      },
    };
  });
  return { space, dynamics, system: once(() => projectedSystem(model, correction)) };
}

/** For each feature, whether it holds an input. */
export function inputDependence({ states, inputs, sums, terms }: Projected): boolean[] {
  const holds = integers(0, states + inputs - 1).map((j) => j >= states);
  const reads = ({ sum, terms: read }: Argument): boolean =>
    (sum >= 0 && peak(rowOf(sums, sum).subarray(states)) > 0) || read.some((term) => holds[states + inputs + term]);
  for (const { args } of terms) holds.push(args.some(reads));
  return holds;
}
