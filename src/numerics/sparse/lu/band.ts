import { type BandFactors, solveBand } from './band-solve';
import { invert } from './graph';
import type { Pool } from './pool';
import { DIAGONAL_PREFERENCE, type Method, NO_VALUES, type Pattern, type Scaling, type Shifted } from './shifted';

/** The diagonals that a pattern occupies when its rows and columns are taken in `order`. */
export interface Band {
  readonly order: Int32Array;
  readonly place: Int32Array;
  readonly below: number;
  readonly above: number;
}

export function measureBand({ size, start, column }: Pattern, order: Int32Array): Band {
  const place = invert(order);
  let below = 0;
  let above = 0;
  for (let i = 0; i < size; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) {
      const offset = place[column[k]] - place[i];
      above = Math.max(above, offset);
      below = Math.max(below, -offset);
    }
  }
  return { order, place, below, above };
}

/** Gaussian elimination with row exchanges inside a band. A small full matrix is the band of full width. */
export function bandMethod(band: Band, pool: Pool): Method {
  const { order, below, above } = band;
  const size = order.length;
  // Row exchanges widen U by the band below the diagonal.
  const width = Math.min(size, 2 * below + above + 1);
  const [stride, base] = width < size ? [width - 1, below] : [size, 0];
  const spareIndices: Int32Array[] = [];
  return {
    factorBytes: size * (16 * width + 28),
    factorWork: size * (1 + below * Math.min(2 * above + 1, (2 * size) / 3)),
    solveWork: 2 * size * Math.min(size, below + above + 1),
    eliminate(matrix, scaling) {
      const isComplex = matrix.shift.im !== 0;
      const factors: BandFactors = {
        order,
        scaling,
        below,
        stride,
        base,
        isComplex,
        re: pool.take(size * width).fill(0),
        im: isComplex ? pool.take(size * width).fill(0) : NO_VALUES,
        workRe: pool.take(size),
        workIm: isComplex ? pool.take(size) : NO_VALUES,
        pivotRow: spareIndices.pop() ?? new Int32Array(size),
        rowEnd: spareIndices.pop() ?? new Int32Array(size),
      };
      load(matrix, scaling, band.place, factors);
      return {
        smallestPivot: eliminate(factors),
        solve: (re, im, transposed) => solveBand(factors, re, im, transposed),
        free() {
          spareIndices.push(factors.pivotRow, factors.rowEnd);
          pool.giveVectors(factors, { re: factors.workRe, im: factors.workIm });
        },
      };
    },
  };
}

function load(matrix: Shifted, { rows, columns }: Scaling, place: Int32Array, factors: BandFactors): void {
  const { size, start, column, a, e } = matrix;
  const { re: shiftRe, im: shiftIm } = matrix.shift;
  const { re, im, stride, base, rowEnd, isComplex } = factors;
  for (let i = 0; i < size; i++) {
    const row = place[i];
    let end = row + 1;
    for (let k = start[i]; k < start[i + 1]; k++) {
      const j = place[column[k]];
      const scale = rows[i] * columns[column[k]];
      re[base + row * stride + j] = (shiftRe * e[k] - a[k]) * scale;
      if (isComplex) im[base + row * stride + j] = shiftIm * e[k] * scale;
      if (j >= end) end = j + 1;
    }
    rowEnd[row] = end;
  }
}

/** @returns the smallest pivot's magnitude. */
function eliminate(factors: BandFactors): number {
  const { re, im, stride, base, below, rowEnd, isComplex } = factors;
  const size = rowEnd.length;
  let smallestSquare = Infinity;
  for (let k = 0; k < size; k++) {
    const bottom = Math.min(size, k + below + 1);
    choosePivot(factors, k, bottom);
    const top = base + k * stride;
    const end = rowEnd[k];
    const pivotIm = isComplex ? im[top + k] : 0;
    const square = re[top + k] * re[top + k] + pivotIm * pivotIm;
    if (!(square >= smallestSquare)) smallestSquare = square || 0;
    const inverseRe = square > 0 ? re[top + k] / square : 0;
    const inverseIm = square > 0 ? -pivotIm / square : 0;
    re[top + k] = inverseRe;
    if (isComplex) im[top + k] = inverseIm;

    for (let i = k + 1, row = top + stride; i < bottom; i++, row += stride) {
      const entryRe = re[row + k];
      const entryIm = isComplex ? im[row + k] : 0;
      if (entryRe === 0 && entryIm === 0) continue;
      if (rowEnd[i] < end) rowEnd[i] = end;
      const lRe = (re[row + k] = entryRe * inverseRe - entryIm * inverseIm);
      if (isComplex) {
        const lIm = (im[row + k] = entryRe * inverseIm + entryIm * inverseRe);
        for (let j = k + 1; j < end; j++) {
          const uRe = re[top + j];
          const uIm = im[top + j];
          re[row + j] -= lRe * uRe - lIm * uIm;
          im[row + j] -= lRe * uIm + lIm * uRe;
        }
      } else {
        for (let j = k + 1; j < end; j++) re[row + j] -= lRe * re[top + j];
      }
    }
  }
  return Math.sqrt(smallestSquare);
}

/** Brings the pivot of column k to row k. The multipliers of earlier columns stay where they are. */
function choosePivot(
  { re, im, stride, base, pivotRow, rowEnd, isComplex }: BandFactors,
  k: number,
  bottom: number,
): void {
  const top = base + k * stride;
  let best = k;
  let toBeat = (Math.abs(re[top + k]) + (isComplex ? Math.abs(im[top + k]) : 0)) / DIAGONAL_PREFERENCE;
  for (let i = k + 1, at = top + stride + k; i < bottom; i++, at += stride) {
    const magnitude = Math.abs(re[at]) + (isComplex ? Math.abs(im[at]) : 0);
    if (magnitude > toBeat) {
      best = i;
      toBeat = magnitude;
    }
  }
  pivotRow[k] = best;
  if (best === k) return;
  const end = rowEnd[best];
  rowEnd[best] = Math.max(rowEnd[k], best + 1);
  rowEnd[k] = end;
  const count = Math.max(end, rowEnd[best]) - k;
  exchange(re, top + k, base + best * stride + k, count);
  if (isComplex) exchange(im, top + k, base + best * stride + k, count);
}

function exchange(values: Float64Array, first: number, second: number, count: number): void {
  for (let j = 0; j < count; j++) {
    const kept = values[first + j];
    values[first + j] = values[second + j];
    values[second + j] = kept;
  }
}
