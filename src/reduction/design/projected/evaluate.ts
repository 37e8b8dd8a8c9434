import { addScaled, apply, type Matrix, multiply, rowsOf, tabulate, zeros } from '../../../numerics/dense/matrix';
import { once } from '../../../numerics/lazy';
import { ELEMENTARY } from '../../../series/elementary';
import { seriesAt } from '../../../system/expansion/local-series';
import { type StateSpace, stateSpaceOf, withoutUnknowns } from '../../../system/forms/polynomial';
import type { ReducedDynamics, ReducedModel } from '../../../system/forms/reduced-model';
import { denseParts } from '../../../system/runs/dense-dynamics';
import { massWithUnknowns, type Step } from '../../../system/system';
import { toLinear } from '../../matching/spectrum';
import { correctionAdder, type OutputCorrection } from './correction';
import { NO_ARGUMENT, pairsIn, type Projected } from './model';
import { projectedSystem } from './system';

const PRODUCT = 0;
const EXP = -1;
const OTHER = -2;

/** The features at a point, and their derivatives. Both reuse their results' memory. */
export interface Evaluator {
  features(x: Float64Array, u: Float64Array): Float64Array;
  /** ∂f/∂z at the point last given to `features`. */
  slopes(): Matrix;
}

export function evaluatorOf({ states, inputs, sums, terms }: Projected): Evaluator {
  const variables = states + inputs;
  const features = new Float64Array(variables + terms.length);
  const [sumValues, points] = [new Float64Array(sums.rows + 1), new Float64Array(2 * terms.length)];
  const slopes = tabulate(features.length, variables, (i, j) => (i === j ? 1 : 0));
  const [slopeRows, sumRows, series] = [rowsOf(slopes), rowsOf(sums), new Float64Array(2)];
  // The arguments, two to a term, in flat arrays: this loop is where a design spends most of its time.
  const all = terms.flatMap(({ args }) => [args[0], args[1] ?? NO_ARGUMENT]);
  const [constants, factors] = [
    Float64Array.from(all, (arg) => arg.constant),
    Float64Array.from(all, (arg) => (arg.sum < 0 ? 0 : arg.factor)),
  ];
  const sumOf = Int32Array.from(all, ({ sum }) => Math.max(0, sum));
  const read = Int32Array.from(
    all.flatMap((arg) => arg.terms),
    (term) => variables + term,
  );
  const weights = Float64Array.from(all.flatMap((arg) => arg.weights));
  const ends = new Int32Array(all.length);
  all.forEach((arg, k) => (ends[k] = (k > 0 ? ends[k - 1] : 0) + arg.terms.length));
  const rests = Float64Array.from(terms, ({ rest }) => rest);
  const kinds = Int32Array.from(terms, ({ operation }) => kindOf(operation));
  const functions = terms.map(({ operation }) =>
    typeof operation === 'number'
      ? (a: number) => a ** operation
      : operation === 'product'
        ? Math.abs
        : ELEMENTARY[operation],
  );
  return {
    features(x, u) {
      for (let i = 0; i < states; i++) features[i] = x[i];
      for (let j = 0; j < inputs; j++) features[states + j] = u[j];
      apply(sums, features, sumValues);
      for (let k = 0, next = 0; k < kinds.length; k++) {
        const kind = kinds[k];
        let value = constants[2 * k] + factors[2 * k] * sumValues[sumOf[2 * k]];
        for (; next < ends[2 * k]; next++) value += weights[next] * features[read[next]];
        const a = (points[2 * k] = value);
        if (kind === PRODUCT) {
          let b = constants[2 * k + 1] + factors[2 * k + 1] * sumValues[sumOf[2 * k + 1]];
          for (; next < ends[2 * k + 1]; next++) b += weights[next] * features[read[next]];
          value *= points[2 * k + 1] = b;
        } else if (kind === EXP) value = Math.exp(a);
        else if (kind === OTHER) value = functions[k](a);
        else for (let power = 1; power < kind; power++) value *= a;
        features[variables + k] = value - rests[k];
      }
      return features;
    },
    slopes() {
      terms.forEach(({ operation, args }, k) => {
        const row = slopeRows[variables + k].fill(0);
        args.forEach(({ sum, factor, terms: read, weights }, side) => {
          const slope =
            operation === 'product' ? points[2 * k + 1 - side] : seriesAt(operation, points[2 * k], series)[1];
          if (sum >= 0) addScaled(row, slope * factor, sumRows[sum]);
          for (let j = 0; j < read.length; j++) addScaled(row, slope * weights[j], slopeRows[variables + read[j]]);
        });
      });
      return slopes;
    },
  };
}

/** A small whole power is its own kind. */
function kindOf(operation: Step['operation']): number {
  if (typeof operation === 'number')
    return Number.isInteger(operation) && operation > 0 && operation <= 8 ? operation : OTHER;
  return operation === 'product' ? PRODUCT : operation === 'exp' ? EXP : OTHER;
}

/** ∂f/∂z at rest. */
export function slopesAtRest(model: Projected): Matrix {
  const evaluator = evaluatorOf(model);
  evaluator.features(new Float64Array(model.states), new Float64Array(model.inputs));
  return evaluator.slopes();
}

/** With the unknowns as fast states. */
export function linearisation(model: Projected): StateSpace {
  const slopes = slopesAtRest(model);
  const [rate, output] = [model.rate, model.output].map((matrix) => [zeros(0, 0), multiply(matrix, slopes)]);
  return stateSpaceOf({ ...model, rate, output });
}

export function projectedModel(model: Projected, correction?: OutputCorrection): ReducedModel {
  const [space, unknowns] = [linearisation(model), model.unknowns ?? 0];
  const system = once(() => projectedSystem(model, correction));
  const dynamics = once((): ReducedDynamics => {
    const evaluator = evaluatorOf(model);
    const corrector = correction && correctionAdder(correction);
    return {
      projection: model.projection,
      system,
      work: 2 * (model.rate.data.length + model.sums.data.length) + 10 * model.terms.length,
      rate: (x, u, out) => apply(model.rate, evaluator.features(x, u), out),
      output(x, u, out) {
        const features = evaluator.features(x, u);
        apply(model.output, features, out);
        corrector?.(features, out);
      },
      ...denseParts(
        toLinear(space, massWithUnknowns(model.states, unknowns)),
        system,
        (x, u) => {
          evaluator.features(x, u);
          return multiply(model.rate, evaluator.slopes());
        },
        pairsIn(model),
      ),
    };
  });
  return { space: withoutUnknowns(space, unknowns), dynamics, system };
}
