import { scalingFor } from './scaling';
import { flush, type Scaling, type Shifted, transposeShifted, type Triangles } from './shifted';

const NONE = -1;

/** Sparse complex columns, appended one after another. */
class Columns {
  readonly start = [0];
  index = new Int32Array(64);
  values = new Float64Array(128);
  count = 0;

  append(index: number, re: number, im: number): void {
    if (this.count === this.index.length) {
      const { index: oldIndex, values: oldValues } = this;
      (this.index = new Int32Array(2 * oldIndex.length)).set(oldIndex);
      (this.values = new Float64Array(2 * oldValues.length)).set(oldValues);
    }
    this.index[this.count] = index;
    this.values[2 * this.count] = re;
    this.values[2 * this.count++ + 1] = im;
  }

  /** x −= column k times x[source]. Vectors hold (re, im) pairs. */
  subtractFrom(x: Float64Array, k: number, source: number): void {
    const { index, values } = this;
    const re = (x[2 * source] = flush(x[2 * source]));
    const im = (x[2 * source + 1] = flush(x[2 * source + 1]));
    for (let q = this.start[k], end = this.start[k + 1]; q < end; q++) {
      x[2 * index[q]] -= values[2 * q] * re - values[2 * q + 1] * im;
      x[2 * index[q] + 1] -= values[2 * q] * im + values[2 * q + 1] * re;
    }
  }

  /** x[target] −= column k dotted with x. */
  subtractDot(x: Float64Array, k: number, target: number): void {
    const { index, values } = this;
    for (let q = this.start[k], end = this.start[k + 1]; q < end; q++) {
      x[2 * target] -= values[2 * q] * x[2 * index[q]] - values[2 * q + 1] * x[2 * index[q] + 1];
      x[2 * target + 1] -= values[2 * q] * x[2 * index[q] + 1] + values[2 * q + 1] * x[2 * index[q]];
    }
  }
}

/** Step k eliminates column order[k] with row pivotRow[k]. Both triangles are indexed by the matrix's own rows. */
interface Factors {
  readonly order: Int32Array;
  readonly pivotRow: Int32Array;
  readonly lower: Columns;
  readonly upper: Columns;
  readonly inverses: Float64Array;
  readonly work: Float64Array;
}

/**
 * Gilbert and Peierls's column-by-column LU with strict partial pivoting: slow, but free to take any row.
 * @returns nothing once the entries of L and U exceed `entryLimit`.
 */
export function eliminateLeftLooking(
  matrix: Shifted,
  scaling: Scaling,
  order: Int32Array,
  entryLimit: number,
): Triangles | undefined {
  const { size, shift } = matrix;
  const { start, column: row, a, e } = transposeShifted(matrix);
  const [lower, upper] = [new Columns(), new Columns()];
  const [inverses, work] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  const pivotRow = new Int32Array(size);
  const stepOf = new Int32Array(size).fill(NONE);
  const reach = reachFinder(lower, stepOf);
  let smallestPivot = Infinity;
  for (let k = 0, unused = 0; k < size; k++) {
    const j = order[k];
    for (let q = start[j]; q < start[j + 1]; q++) {
      const scale = scaling.rows[row[q]] * scaling.columns[j];
      work[2 * row[q]] = (shift.re * e[q] - a[q]) * scale;
      work[2 * row[q] + 1] = shift.im * e[q] * scale;
    }
    const reached = reach(row.subarray(start[j], start[j + 1]));
    for (const i of reached) if (stepOf[i] !== NONE) lower.subtractFrom(work, stepOf[i], i);

    while (stepOf[unused] !== NONE) unused++;
    const square = (i: number) => work[2 * i] * work[2 * i] + work[2 * i + 1] * work[2 * i + 1];
    let pivot = stepOf[j] === NONE ? j : unused;
    for (const i of reached) if (stepOf[i] === NONE && square(i) > square(pivot)) pivot = i;
    smallestPivot = Math.min(smallestPivot, Math.sqrt(square(pivot)) || 0);
    if (square(pivot) > 0) inverses.set([work[2 * pivot] / square(pivot), -work[2 * pivot + 1] / square(pivot)], 2 * k);

    for (const i of reached) {
      const isLower = stepOf[i] === NONE;
      if (isLower) multiplyAt(work, i, inverses, k);
      if (i !== pivot && square(i) > 0) (isLower ? lower : upper).append(i, work[2 * i], work[2 * i + 1]);
      work[2 * i] = work[2 * i + 1] = 0;
    }
    if (lower.count + upper.count > entryLimit) return undefined;
    lower.start.push(lower.count);
    upper.start.push(upper.count);
    pivotRow[k] = pivot;
    stepOf[pivot] = k;
  }
  const factors = { order, pivotRow, lower, upper, inverses, work };
  return {
    smallestPivot,
    solve: (re, im, transposed) => solve(factors, scaling, shift.im === 0 ? [re] : [re, im], transposed),
    free() {},
  };
}

/** The rows that a solve with L fills from the given ones, each before those that it changes. */
function reachFinder(lower: Columns, stepOf: Int32Array): (rows: Int32Array) => Int32Array {
  const size = stepOf.length;
  const [seenAt, path, cursor, reached] = [0, 1, 2, 3].map(() => new Int32Array(size));
  let visit = 0;
  return (rows) => {
    let top = size;
    let depth = 0;
    visit++;
    const enter = (i: number) => {
      if (seenAt[i] === visit) return;
      seenAt[i] = visit;
      cursor[i] = stepOf[i] === NONE ? 0 : lower.start[stepOf[i]];
      path[depth++] = i;
    };
    for (const root of rows) {
      enter(root);
      while (depth > 0) {
        const i = path[depth - 1];
        if (cursor[i] < lower.start[stepOf[i] + 1]) enter(lower.index[cursor[i]++]);
        else reached[--top] = path[--depth];
      }
    }
    return reached.subarray(top);
  };
}

function solve(factors: Factors, scaling: Scaling, parts: Float64Array[], transposed: boolean): void {
  const { order, pivotRow, lower, upper, inverses, work } = factors;
  const size = order.length;
  const [from, to] = transposed ? [order, pivotRow] : [pivotRow, order];
  const { rows: before, columns: after } = scalingFor(scaling, transposed);
  work.fill(0);
  parts.forEach((x, part) => from.forEach((i, k) => (work[2 * pivotRow[k] + part] = x[i] * before[i])));
  if (transposed) {
    for (let k = 0; k < size; k++) {
      upper.subtractDot(work, k, pivotRow[k]);
      multiplyAt(work, pivotRow[k], inverses, k);
    }
    for (let k = size - 1; k >= 0; k--) lower.subtractDot(work, k, pivotRow[k]);
  } else {
    for (let k = 0; k < size; k++) lower.subtractFrom(work, k, pivotRow[k]);
    for (let k = size - 1; k >= 0; k--) {
      multiplyAt(work, pivotRow[k], inverses, k);
      upper.subtractFrom(work, k, pivotRow[k]);
    }
  }
  parts.forEach((x, part) => to.forEach((i, k) => (x[i] = work[2 * pivotRow[k] + part] * after[i])));
}

/** x[i] *= factors[k] */
function multiplyAt(x: Float64Array, i: number, factors: Float64Array, k: number): void {
  const re = x[2 * i];
  x[2 * i] = re * factors[2 * k] - x[2 * i + 1] * factors[2 * k + 1];
  x[2 * i + 1] = re * factors[2 * k + 1] + x[2 * i + 1] * factors[2 * k];
}
