/**
 * An array of three or more dimensions is read as the matrix T for which T·(a ⊗ b ⊗ …) sums T[i, j, k, …]·a[j]·b[k]·….
 * Its rows are the first index, and along a row the last index runs fastest.
 */
import type { Matrix } from '../numerics/dense/matrix';
import { sizeOf } from './binary';
import { damaged, FormatError } from './errors';
import { checkSparseShape } from './limits';
import { sparseVariable, unusable, type Variable } from './variable';

const MOST_DIMENSIONS = 32;

/** The entries of a sparse tensor. `index(k, d)` is the place of entry k along dimension d, from 0. */
export interface Coordinates {
  readonly values: Float64Array;
  readonly index: (entry: number, dimension: number) => number;
}

export function sparseTensor(name: string, extents: readonly number[], entries: () => Coordinates): Variable {
  const areCounts = extents.every((size) => Number.isInteger(size) && size >= 0);
  if (extents.length === 0 || extents.length > MOST_DIMENSIONS || !areCounts)
    throw damaged('the tensor has no valid size');
  const [rows, cols] = [extents[0], sizeOf(extents.slice(1))];
  const matrix = sparseVariable(name, rows, cols, () => {
    const { values, index } = entries();
    checkSparseShape(rows, cols, values.length);
    const [row, col] = [new Float64Array(values.length), new Float64Array(values.length)];
    extents.forEach((extent, d) => {
      for (let k = 0; k < values.length; k++) {
        const place = index(k, d);
        if (!(Number.isInteger(place) && place >= 0 && place < extent))
          throw damaged('an entry lies outside the tensor');
        if (d === 0) row[k] = place;
        else col[k] = col[k] * extent + place;
      }
    });
    return { row, col, values };
  });
  return { ...matrix, description: `${extents.join('×')} sparse`, extents: extents.length > 2 ? extents : undefined };
}

export function isTensorClass(className: string): boolean {
  return className === 'sptensor' || className === 'tensor';
}

/** An object of the Tensor Toolbox. One that is damaged is refused when it is read, and spoils no other variable. */
export function toolboxTensor(name: string, className: string, fields: () => Variable[]): Variable {
  try {
    const own = fields();
    const field = (wanted: string): Variable => {
      const found = own.find((one) => one.name === wanted);
      if (!found) throw damaged(`the tensor has no "${wanted}"`);
      return found;
    };
    if (className === 'tensor') return { ...field('data'), name, fields };
    const size = field('size');
    if (!size.shape || size.shape.rows * size.shape.cols > MOST_DIMENSIONS)
      throw damaged('the tensor has no valid size');
    const extents = Array.from(fullMatrix(size).data);
    const tensor = sparseTensor(name, extents, () => {
      const [subs, { data: values }] = [fullMatrix(field('subs')), fullMatrix(field('vals'))];
      if (subs.data.length !== values.length * extents.length || (values.length > 0 && subs.rows !== values.length))
        throw damaged('the tensor has too many or too few indices');
      return { values, index: (k, d) => subs.data[k * subs.cols + d] - 1 };
    });
    return { ...tensor, fields };
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    return unusable(name, 'unreadable tensor', `The cause: ${error.message}`);
  }
}

function fullMatrix(variable: Variable): Matrix {
  const matrix = variable.read();
  if ('data' in matrix) return matrix;
  throw damaged(`the "${variable.name}" of the tensor is no list of numbers`);
}
