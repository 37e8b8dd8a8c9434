/** A dense real matrix, stored row by row. */
export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
}

export function zeros(rows: number, cols: number): Matrix {
  return { rows, cols, data: new Float64Array(rows * cols) };
}

export function tabulate(rows: number, cols: number, entry: (i: number, j: number) => number): Matrix {
  const out = zeros(rows, cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) out.data[i * cols + j] = entry(i, j);
  return out;
}

export function identity(size: number): Matrix {
  return tabulate(size, size, (i, j) => (i === j ? 1 : 0));
}

export function fromRows(rows: readonly ArrayLike<number>[], cols = rows[0]?.length ?? 0): Matrix {
  const out = zeros(rows.length, cols);
  rows.forEach((row, i) => out.data.set(row, i * cols));
  return out;
}

export function toRows(a: Matrix): number[][] {
  return rowsOf(a).map((row) => Array.from(row));
}

export function at(a: Matrix, i: number, j: number): number {
  return a.data[i * a.cols + j];
}

/** A view: writing to it changes the matrix. */
export function rowOf(a: Matrix, i: number): Float64Array {
  return a.data.subarray(i * a.cols, (i + 1) * a.cols);
}

export function rowsOf(a: Matrix): Float64Array[] {
  return Array.from({ length: a.rows }, (_, i) => rowOf(a, i));
}

export function columnOf(a: Matrix, j: number): Float64Array {
  return block(a, 0, j, a.rows, 1).data;
}

export function setColumn(a: Matrix, j: number, column: Float64Array): void {
  for (let i = 0; i < a.rows; i++) a.data[i * a.cols + j] = column[i];
}

export function copy(a: Matrix): Matrix {
  return { rows: a.rows, cols: a.cols, data: a.data.slice() };
}

export function block(a: Matrix, top: number, left: number, rows: number, cols: number): Matrix {
  return tabulate(rows, cols, (i, j) => at(a, top + i, left + j));
}

export function transpose(a: Matrix): Matrix {
  const out = zeros(a.cols, a.rows);
  for (let i = 0; i < a.rows; i++) for (let j = 0; j < a.cols; j++) out.data[j * a.rows + i] = a.data[i * a.cols + j];
  return out;
}

/** [a; b; …] */
export function stack(...parts: Matrix[]): Matrix {
  return fromRows(parts.flatMap(rowsOf), parts[0].cols);
}

/** [a, b, …] */
export function beside(...parts: Matrix[]): Matrix {
  const out = zeros(
    parts[0].rows,
    parts.reduce((cols, part) => cols + part.cols, 0),
  );
  for (let i = 0, next = 0; i < out.rows; i++) {
    for (const part of parts) {
      out.data.set(rowOf(part, i), next);
      next += part.cols;
    }
  }
  return out;
}

export function scaled(a: Matrix, factor: number): Matrix {
  return { rows: a.rows, cols: a.cols, data: a.data.map((value) => value * factor) };
}

/** a + factor · b */
export function plus(a: Matrix, b: Matrix, factor = 1): Matrix {
  const out = copy(a);
  addScaled(out.data, factor, b.data);
  return out;
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  const out = zeros(a.rows, b.cols);
  const [width, left, right, sum] = [b.cols, a.data, b.data, out.data];
  for (let i = 0; i < a.rows; i++) {
    for (let k = 0; k < a.cols; k++) {
      const factor = left[i * a.cols + k];
      if (factor === 0) continue;
      for (let j = 0, to = i * width, from = k * width; j < width; j++) sum[to + j] += factor * right[from + j];
    }
  }
  return out;
}

/** out = A x. */
export function apply(a: Matrix, x: Float64Array, out: Float64Array = new Float64Array(a.rows)): Float64Array {
  for (let i = 0; i < a.rows; i++) out[i] = dotAt(a.data, i * a.cols, x, 0, a.cols);
  return out;
}

export function dot(x: Float64Array, y: Float64Array): number {
  return dotAt(x, 0, y, 0, x.length);
}

/** The dot product of two stretches. Four running sums keep the processor's adders busy. */
export function dotAt(x: Float64Array, xFrom: number, y: Float64Array, yFrom: number, length: number): number {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let i = xFrom;
  let j = yFrom;
  const end = xFrom + length;
  for (; i + 3 < end; i += 4, j += 4) {
    s0 += x[i] * y[j];
    s1 += x[i + 1] * y[j + 1];
    s2 += x[i + 2] * y[j + 2];
    s3 += x[i + 3] * y[j + 3];
  }
  for (; i < end; i++, j++) s0 += x[i] * y[j];
  return s0 + s1 + s2 + s3;
}

/** y += factor · x */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < x.length; i++) y[i] += factor * x[i];
}

export function scaleInPlace(x: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < x.length; i++) x[i] *= factor;
  return x;
}

export function norm(x: Float64Array): number {
  return Math.sqrt(dot(x, x));
}

/** The largest magnitude, or NaN if there is one. */
export function peak(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) {
    const size = Math.abs(x[i]);
    if (size > largest) largest = size;
    else if (Number.isNaN(size)) return NaN;
  }
  return largest;
}
