import { gather, scatter } from './scaling';
import { flush, type Scaling } from './shifted';

/** Entry (i, j) lies at base + i·stride + j: multipliers below the diagonal, U above it, reciprocal pivots on it. */
export interface BandFactors {
  readonly order: Int32Array;
  readonly scaling: Scaling;
  readonly below: number;
  readonly stride: number;
  readonly base: number;
  readonly isComplex: boolean;
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** The row that step k exchanged with row k. */
  readonly pivotRow: Int32Array;
  /** One past the last column of each row of U. */
  readonly rowEnd: Int32Array;
  readonly workRe: Float64Array;
  readonly workIm: Float64Array;
}

export function solveBand(factors: BandFactors, re: Float64Array, im: Float64Array, transposed: boolean): void {
  if (transposed) solveTransposed(factors, re, im);
  else if (factors.isComplex) solveComplex(factors, re, im);
  else solveReal(factors, re);
}

function solveReal(factors: BandFactors, x: Float64Array): void {
  const { order, below, stride, base, re, pivotRow, rowEnd, workRe: work } = factors;
  const { rows, columns } = factors.scaling;
  const size = order.length;
  gather(x, order, rows, work);
  for (let k = 0; k < size; k++) {
    const y = takePivot(work, k, pivotRow[k]);
    if (y === 0) continue;
    const bottom = Math.min(size, k + below + 1);
    for (let i = k + 1, at = base + i * stride + k; i < bottom; i++, at += stride) work[i] -= re[at] * y;
  }
  for (let k = size - 1, row = base + k * stride; k >= 0; k--, row -= stride) {
    let sum = work[k];
    for (let j = rowEnd[k] - 1; j > k; j--) sum -= re[row + j] * work[j];
    x[order[k]] = (work[k] = flush(sum * re[row + k])) * columns[order[k]];
  }
}

function solveComplex(factors: BandFactors, xRe: Float64Array, xIm: Float64Array): void {
  const { order, below, stride, base, re, im, pivotRow, rowEnd, workRe, workIm } = factors;
  const { rows, columns } = factors.scaling;
  const size = order.length;
  gather(xRe, order, rows, workRe);
  gather(xIm, order, rows, workIm);
  for (let k = 0; k < size; k++) {
    const yRe = takePivot(workRe, k, pivotRow[k]);
    const yIm = takePivot(workIm, k, pivotRow[k]);
    if (yRe === 0 && yIm === 0) continue;
    const bottom = Math.min(size, k + below + 1);
    for (let i = k + 1, at = base + i * stride + k; i < bottom; i++, at += stride) {
      const lRe = re[at];
      const lIm = im[at];
      workRe[i] -= lRe * yRe - lIm * yIm;
      workIm[i] -= lRe * yIm + lIm * yRe;
    }
  }
  for (let k = size - 1, row = base + k * stride; k >= 0; k--, row -= stride) {
    let sumRe = workRe[k];
    let sumIm = workIm[k];
    for (let j = rowEnd[k] - 1; j > k; j--) {
      const uRe = re[row + j];
      const uIm = im[row + j];
      sumRe -= uRe * workRe[j] - uIm * workIm[j];
      sumIm -= uRe * workIm[j] + uIm * workRe[j];
    }
    const i = order[k];
    xRe[i] = (workRe[k] = flush(sumRe * re[row + k] - sumIm * im[row + k])) * columns[i];
    xIm[i] = (workIm[k] = flush(sumRe * im[row + k] + sumIm * re[row + k])) * columns[i];
  }
}

/** Solves with Uᵀ, then undoes the steps of the elimination from the last to the first. */
function solveTransposed(factors: BandFactors, xRe: Float64Array, xIm: Float64Array): void {
  const { order, below, stride, base, re, im, pivotRow, rowEnd, workRe, workIm, isComplex } = factors;
  const { rows, columns } = factors.scaling;
  const size = order.length;

  /** work[target] −= entry · work[source] */
  function subtract(target: number, entry: number, source: number): void {
    workRe[target] -= re[entry] * workRe[source] - (isComplex ? im[entry] * workIm[source] : 0);
    if (isComplex) workIm[target] -= re[entry] * workIm[source] + im[entry] * workRe[source];
  }

  gather(xRe, order, columns, workRe);
  if (isComplex) gather(xIm, order, columns, workIm);
  for (let k = 0, row = base; k < size; k++, row += stride) {
    const yRe = workRe[k];
    workRe[k] = flush(yRe * re[row + k] - (isComplex ? workIm[k] * im[row + k] : 0));
    if (isComplex) workIm[k] = flush(yRe * im[row + k] + workIm[k] * re[row + k]);
    for (let j = k + 1; j < rowEnd[k]; j++) subtract(j, row + j, k);
  }
  for (let k = size - 1; k >= 0; k--) {
    for (let i = Math.min(size - 1, k + below); i > k; i--) subtract(k, base + i * stride + k, i);
    takePivot(workRe, pivotRow[k], k);
    if (isComplex) takePivot(workIm, pivotRow[k], k);
  }
  scatter(xRe, order, rows, workRe);
  if (isComplex) scatter(xIm, order, rows, workIm);
}

/** Exchanges two entries, and returns the one that arrives at `to`. */
function takePivot(work: Float64Array, to: number, from: number): number {
  const value = flush(work[from]);
  work[from] = work[to];
  return (work[to] = value);
}
