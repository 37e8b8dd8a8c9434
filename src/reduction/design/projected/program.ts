import type { Matrix } from '../../../numerics/dense/matrix';
import { cached } from '../../../numerics/lazy';
import { type Allocate, productOperations } from '../../../numerics/simd/blocks';
import type { Operation, Program } from '../../../numerics/simd/program';
import { toSparse } from '../../../numerics/sparse/algebra';
import { sequence } from '../../../numerics/sparse/sparse';
import { stepOperation } from '../../../system/runs/compiled';
import type { Projected, SampledTerm } from './model';

/** A sum of weighted values and a constant. */
interface Row {
  readonly places: readonly number[];
  readonly weights: readonly number[];
  readonly constant: number;
}

/** The model for the SIMD kernels. Its values are the features, and then what the terms are made of. */
export function programOf(model: Projected, withOutput: boolean): Program {
  let width = model.rate.cols;
  const next: Allocate = (count) => (width += count) - count;
  const ofTerms = termOperations(model, next);
  const operationsFor = (coefficients: Matrix): Operation[] => {
    const matrix = toSparse(coefficients);
    const readsTerms = matrix.column.some((j) => j >= model.states + model.inputs);
    return [...(readsTerms ? ofTerms : []), ...productOperations(matrix, undefined, next)];
  };
  const [rate, output] = [operationsFor(model.rate), withOutput ? operationsFor(model.output) : undefined];
  return { width, rate, output };
}

/** They fill in the features that follow the states and the inputs. */
function termOperations({ states, inputs, sums, terms }: Projected, next: Allocate): Operation[] {
  const operations = productOperations(toSparse(sums), undefined, next);
  const firstSum = operations[operations.length - 1].at;
  const placeOf: number[] = [];
  for (const group of groupsOf(terms)) {
    const { operation, args } = terms[group[0]];
    const places = args.map((_, side) => {
      const rows = group.map((k): Row => {
        const { constant, sum, factor, terms: read, weights } = terms[k].args[side];
        return {
          places: [...(sum < 0 ? [] : [firstSum + sum]), ...read.map((term) => placeOf[term])],
          weights: [...(sum < 0 ? [] : [factor]), ...weights],
          constant: read.reduce((value, term, j) => value - weights[j] * terms[term].rest, constant),
        };
      });
      const at = next(group.length);
      operations.push(sumsAt(at, rows));
      return sequence(group.length, at);
    });
    const at = next(group.length);
    operations.push(stepOperation(operation, places, at));
    group.forEach((k, j) => (placeOf[k] = at + j));
  }
  const deviations = terms.map(({ rest }, k) => ({ places: [placeOf[k]], weights: [1], constant: -rest }));
  return [...operations, sumsAt(states + inputs, deviations)];
}

/** Terms of one operation that read only earlier groups. */
function groupsOf(terms: readonly SampledTerm[]): number[][] {
  const depths: number[] = [];
  const groups = new Map<string, number[]>();
  terms.forEach(({ operation, args }, k) => {
    depths[k] = Math.max(0, ...args.flatMap((arg) => arg.terms.map((term) => depths[term] + 1)));
    cached(groups, `${depths[k]} ${operation}`, (): number[] => []).push(k);
  });
  return [...groups.values()].sort((a, b) => depths[a[0]] - depths[b[0]]);
}

function sumsAt(at: number, rows: readonly Row[]): Operation {
  const start = new Int32Array(rows.length + 1);
  rows.forEach(({ places }, i) => (start[i + 1] = start[i] + places.length));
  const column = Int32Array.from(rows.flatMap(({ places }) => places));
  const values = Float64Array.from(rows.flatMap(({ weights }) => weights));
  return {
    at,
    sparse: { rows: rows.length, cols: at, start, column, values },
    constant: Float64Array.from(rows, ({ constant }) => constant),
  };
}
