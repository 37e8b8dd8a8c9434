// AssemblyScript. Products of dense matrices, stored by rows that lie `stride` doubles apart. Where fewer than four
// rows are left, a pass takes the last one again.
import { doubleAt, storeQuad, sumOf, withProduct } from './quad';

/** C = A·B, four columns at a time. It needs at least four. */
export function product(
  c: usize,
  cStride: i32,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  rows: i32,
  inner: i32,
  columns: i32,
): void {
  const step = doubleAt(0, bStride);
  for (let next = 0; next < columns; next += 4) {
    const j = min(next, columns - 4);
    for (let i = 0; i < rows; i += 4) {
      const left = rows - 1 - i;
      const second = doubleAt(0, min(1, left) * aStride),
        third = doubleAt(0, min(2, left) * aStride),
        fourth = doubleAt(0, min(3, left) * aStride);
      let low0 = f64x2.splat(0),
        low1 = low0,
        low2 = low0,
        low3 = low0;
      let high0 = low0,
        high1 = low0,
        high2 = low0,
        high3 = low0;
      let from = doubleAt(b, j);
      for (let at = doubleAt(a, i * aStride), end = doubleAt(at, inner); at < end; at += 8, from += step) {
        const low = v128.load(from),
          high = v128.load(from, 16);
        let factor = v128.load64_splat(at);
        low0 = withProduct(low0, factor, low);
        high0 = withProduct(high0, factor, high);
        factor = v128.load64_splat(at + second);
        low1 = withProduct(low1, factor, low);
        high1 = withProduct(high1, factor, high);
        factor = v128.load64_splat(at + third);
        low2 = withProduct(low2, factor, low);
        high2 = withProduct(high2, factor, high);
        factor = v128.load64_splat(at + fourth);
        low3 = withProduct(low3, factor, low);
        high3 = withProduct(high3, factor, high);
      }
      storeQuad(doubleAt(c, i * cStride + j), low0, high0);
      if (left > 0) storeQuad(doubleAt(c, (i + 1) * cStride + j), low1, high1);
      if (left > 1) storeQuad(doubleAt(c, (i + 2) * cStride + j), low2, high2);
      if (left > 2) storeQuad(doubleAt(c, (i + 3) * cStride + j), low3, high3);
    }
  }
}

/** y = A·x */
export function dots(y: usize, a: usize, stride: i32, x: usize, rows: i32, columns: i32): void {
  const pairs = doubleAt(0, columns & ~1);
  for (let i = 0; i < rows; i += 4) {
    const left = rows - 1 - i,
      row0 = doubleAt(a, i * stride);
    const row1 = doubleAt(row0, min(1, left) * stride),
      row2 = doubleAt(row0, min(2, left) * stride),
      row3 = doubleAt(row0, min(3, left) * stride);
    let sum0 = f64x2.splat(0),
      sum1 = sum0,
      sum2 = sum0,
      sum3 = sum0;
    for (let at: usize = 0; at < pairs; at += 16) {
      const value = v128.load(x + at);
      sum0 = withProduct(sum0, value, v128.load(row0 + at));
      sum1 = withProduct(sum1, value, v128.load(row1 + at));
      sum2 = withProduct(sum2, value, v128.load(row2 + at));
      sum3 = withProduct(sum3, value, v128.load(row3 + at));
    }
    if (columns & 1) {
      const value = v128.load64_zero(x + pairs);
      sum0 = withProduct(sum0, value, v128.load64_zero(row0 + pairs));
      sum1 = withProduct(sum1, value, v128.load64_zero(row1 + pairs));
      sum2 = withProduct(sum2, value, v128.load64_zero(row2 + pairs));
      sum3 = withProduct(sum3, value, v128.load64_zero(row3 + pairs));
    }
    store<f64>(doubleAt(y, i), sumOf(sum0));
    if (left > 0) store<f64>(doubleAt(y, i), sumOf(sum1), 8);
    if (left > 1) store<f64>(doubleAt(y, i), sumOf(sum2), 16);
    if (left > 2) store<f64>(doubleAt(y, i), sumOf(sum3), 24);
  }
}

/** y = Aᵀ·x */
export function combination(y: usize, a: usize, stride: i32, x: usize, rows: i32, columns: i32): void {
  memory.fill(y, 0, doubleAt(0, columns));
  const pairs = doubleAt(0, columns & ~1),
    step = doubleAt(0, stride);
  let i = 0;
  for (; i + 3 < rows; i += 4) {
    const row0 = doubleAt(a, i * stride),
      row1 = row0 + step,
      row2 = row1 + step,
      row3 = row2 + step;
    const factor0 = v128.load64_splat(doubleAt(x, i)),
      factor1 = v128.load64_splat(doubleAt(x, i), 8),
      factor2 = v128.load64_splat(doubleAt(x, i), 16),
      factor3 = v128.load64_splat(doubleAt(x, i), 24);
    // An odd column is computed with the double after it, and stored alone.
    for (let at: usize = 0, end = doubleAt(0, columns); at < end; at += 16) {
      const first = withProduct(f64x2.mul(factor0, v128.load(row0 + at)), factor1, v128.load(row1 + at));
      const second = withProduct(f64x2.mul(factor2, v128.load(row2 + at)), factor3, v128.load(row3 + at));
      const sum = f64x2.add(v128.load(y + at), f64x2.add(first, second));
      if (at < pairs) v128.store(y + at, sum);
      else v128.store64_lane(y + at, sum, 0);
    }
  }
  for (; i < rows; i++) addScaled(y, load<f64>(doubleAt(x, i)), doubleAt(a, i * stride), columns);
}

/** A += weight·x·yᵀ */
export function addOuter(a: usize, stride: i32, weight: f64, x: usize, y: usize, rows: i32, columns: i32): void {
  for (let i = 0; i < rows; i++) addScaled(doubleAt(a, i * stride), weight * load<f64>(doubleAt(x, i)), y, columns);
}

function addScaled(y: usize, factor: f64, x: usize, length: i32): void {
  const pair = f64x2.splat(factor);
  for (const end = doubleAt(x, length & ~3); x < end; x += 32, y += 32)
    storeQuad(y, withProduct(v128.load(y), pair, v128.load(x)), withProduct(v128.load(y, 16), pair, v128.load(x, 16)));
  for (const end = doubleAt(x, length & 3); x < end; x += 8, y += 8)
    store<f64>(y, load<f64>(y) + factor * load<f64>(x));
}

/**
 * Four rows at a time meet all reflectors, while they are in the cache.
 * @param end where the first row ends
 * @param list for each reflector its weight, and the address and the length of its vector
 */
export function reflectRows(end: usize, stride: i32, rows: i32, list: usize, count: i32, overlaps: usize): void {
  for (let i = 0; i < rows; i += 4) {
    for (let k = 0, group = min(4, rows - i), reflector = list; k < count; k++, reflector += 16) {
      const v = load<usize>(reflector, 8),
        length = load<i32>(reflector, 12),
        first = doubleAt(end, i * stride - length);
      dots(overlaps, first, stride, v, group, length);
      addOuter(first, stride, -load<f64>(reflector), overlaps, v, group, length);
    }
  }
}
