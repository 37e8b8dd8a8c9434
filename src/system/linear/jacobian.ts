import { addSparse, columnRange, scaleRows, stackRows } from '../../numerics/sparse/algebra';
import { multiplySparse } from '../../numerics/sparse/product';
import { entryCount, type Sparse, sparseZeros } from '../../numerics/sparse/sparse';
import { evaluateAffine } from '../affine';
import { slopesOf, type Weights } from '../expansion/local-series';
import { formAtRest, lengthOf, type Step, stepsRead, type System } from '../system';

/** ∂f/∂(x, u) and ∂h/∂(x, u) at the operating point. Columns beyond those of (x, u) mean nothing. */
export function jacobiansAtRest(system: System): { rate: Sparse; output: Sparse } {
  const { chain } = chainRule(system, (step) => slopesOf(step, (form) => formAtRest(system, form)));
  return { rate: chain(system.rate.matrix), output: chain(system.output.matrix) };
}

/** A function from the values w to ∂f/∂x, always in the same pattern: that of every entry that can be non-zero. */
export function jacobianFunction(system: System): (values: Float64Array) => Sparse {
  const { states } = system;
  const variables = states + system.inputs;
  const patterns = chainRule(system, (step) => step.args.map(() => 1));
  const pattern = columnRange(patterns.chain(system.rate.matrix), 0, states);
  const { start, column } = columnRange(patterns.gradients(), 0, states);
  const gradients = new Float64Array(column.length);
  const sum = new Float64Array(states);

  const addRow = (matrix: Sparse, row: number, factor: number): void => {
    for (let k = matrix.start[row], end = matrix.start[row + 1]; k < end; k++) {
      const j = matrix.column[k];
      const weight = factor * matrix.values[k];
      if (j < states) sum[j] += weight;
      if (j < variables) continue;
      for (let q = start[j - variables], last = start[j - variables + 1]; q < last; q++)
        sum[column[q]] += weight * gradients[q];
    }
  };
  const takeRow = (columns: Int32Array, from: number, to: number, out: Float64Array): void => {
    for (let k = from; k < to; k++) {
      out[k] = sum[columns[k]];
      sum[columns[k]] = 0;
    }
  };
  return (values) => {
    for (const step of stepsRead(system).rate) {
      const slopes = slopesOf(step, (form) => evaluateAffine(form, values));
      for (let i = 0, row = step.at - variables; i < lengthOf(step); i++, row++) {
        for (let k = 0; k < slopes.length; k++) {
          const slope = slopes[k];
          const factor = typeof slope === 'number' ? slope : slope[i];
          if (factor !== 0) addRow(step.args[k].matrix, i, factor);
        }
        takeRow(column, start[row], start[row + 1], gradients);
      }
    }
    const entries = new Float64Array(entryCount(pattern));
    for (let i = 0; i < states; i++) {
      addRow(system.rate.matrix, i, 1);
      takeRow(pattern.column, pattern.start[i], pattern.start[i + 1], entries);
    }
    return { ...pattern, values: entries };
  };
}

/** `gradients` has a row for each result of a step, and `chain` turns a matrix on w into one on (x, u). */
function chainRule(system: System, slopesFor: (step: Step) => Weights[]) {
  const variables = system.states + system.inputs;
  let blocks = [sparseZeros(0, variables)];
  const gradients = (): Sparse => (blocks = [stackRows(blocks)])[0];
  // While every step so far has slope zero, as polynomial terms have at the origin, there is nothing to add.
  const chain = (matrix: Sparse): Sparse => {
    if (blocks.every((part) => entryCount(part) === 0)) return matrix;
    const through = multiplySparse(columnRange(matrix, variables, gradients().rows), gradients());
    return addSparse(columnRange(matrix, 0, variables), through);
  };
  for (const step of system.steps) {
    const terms = slopesFor(step).flatMap((slope, k) =>
      slope === 0 ? [] : [scaleRows(columnRange(chain(step.args[k].matrix), 0, variables), slope)],
    );
    blocks.push(
      terms.length === 0 ? sparseZeros(lengthOf(step), variables) : terms.reduce((sum, term) => addSparse(sum, term)),
    );
  }
  return { chain, gradients };
}
