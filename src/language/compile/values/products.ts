import { inverse } from '../../../numerics/dense/inverse';
import { multiply } from '../../../numerics/dense/matrix';
import { kronecker, multiplySparse, productWork } from '../../../numerics/sparse/product';
import {
  applySparse,
  entryCount,
  sequence,
  type Sparse,
  sparseIdentity,
  transposeSparse,
} from '../../../numerics/sparse/sparse';
import { gather, mapAffine } from '../../../system/affine';
import { type Fix, replacement } from '../../problem';
import type { Link } from '../../syntax';
import { counted } from '../../wording';
import { fail, type Site, spend } from '../context';
import { Irregular, refuseRanged } from '../expressions/frame';
import { add, divideEntries, multiplyEntries, raiseEntries } from './elementwise';
import { factorsOf } from './factoring';
import { checkRows, invertible, PRODUCTS_PER_ENTRY, solution, solver } from './solve';
import { entriesAt, isStored, rearrangeStored, tripletsOf, valueOfTriplets } from './stored';
import { productStored } from './stored-algebra';
import type { Constant, Extent, Value } from './types';
import {
  asDense,
  asForm,
  asMatrix,
  asSparse,
  checkFinite,
  columnOf,
  denseValue,
  isScalar,
  isVector,
  lengthOf,
  matrixValue,
  picked,
  sameShape,
  scalarValue,
  shapeText,
  sharedIfCostly,
  sparseValue,
  varyingValue,
} from './value';
import { onColumns, wideOf } from './wide';

const MAX_MATRIX_POWER = 1000;

/** One binary operator, with MATLAB's meaning. */
export function applyOperator(site: Site, { operator, operatorRange }: Link, a: Value, b: Value): Value {
  const dotted = (): Fix[] => [replacement(`Change ${operator} to .${operator}`, operatorRange, `.${operator}`)];
  switch (operator) {
    case '+':
    case '-':
      return add(site, a, b, operator === '+' ? 1 : -1);
    case '.*':
      return multiplyEntries(site, a, b);
    case './':
      return divideEntries(site, a, b);
    case '.^':
      return raiseEntries(site, a, b);
    case '*':
      if (isScalar(a) || isScalar(b)) return multiplyEntries(site, a, b);
      if (a.cols === b.rows) return matrixProduct(site, a, b);
      if (sameShape(a, b))
        fail(
          'elementwise',
          site.range,
          `\`*\` is the matrix product, and both sides are ${shapeText(a)}. Write \`.*\` to multiply entry by entry.`,
          dotted(),
        );
      return fail(
        'shape',
        site.range,
        `Cannot multiply ${shapeText(a)} by ${shapeText(b)}: the left has ${counted(a.cols, 'column')} and the right has ${counted(b.rows, 'row')}. Check the sizes, or transpose with \`'\`.`,
      );
    case '/':
      if (isScalar(b)) return divideEntries(site, a, b);
      return fail(
        'elementwise',
        site.range,
        `\`/\` needs a scalar on its right, and this is ${shapeText(b)}. Write \`./\` to divide entry by entry; a mass matrix goes on the left, as in \`E * x'\`.`,
        dotted(),
      );
    case '\\':
      return leftDivision(site, a, b);
    case '^':
      if (isScalar(a) && isScalar(b)) return raiseEntries(site, a, b);
      if (b.kind === 'varying') refuseRanged(site, 'The exponent of a matrix');
      if (isScalar(b) && !isVector(a) && a.rows === a.cols && b.kind !== 'varying') {
        if (b.batch > 1) throw new Irregular();
        return matrixPower(site, a, asDense(site, b).data[0], dotted());
      }
      return fail(
        'elementwise',
        site.range,
        `\`^\` is the matrix power, and this is ${shapeText(isScalar(a) ? b : a)}. Write \`.^\` to raise each entry.`,
        dotted(),
      );
  }
}

/** a \ b */
function leftDivision(site: Site, a: Value, b: Value): Value {
  if (isScalar(a)) return divideEntries(site, b, a);
  checkRows(site, a, b);
  const [matrix, wide] = [invertible(site, a), wideOf(b)];
  if (wide) return onColumns(site, wide, (packed) => leftDivision(site, a, packed));
  return b.kind !== 'varying' && a.rows === a.cols
    ? solution(site, matrix, b)
    : matrixProduct(site, solver(site, matrix), b);
}

export function transposeValue(site: Site, value: Value): Value {
  if (value.kind === 'sparse') return sparseValue(transposeSparse(value.matrix));
  if (value.kind === 'varying' && value.stored)
    return rearrangeStored(site, value.stored, (numbers) => transposeValue(site, numbers));
  const { rows, cols, batch } = value;
  if (isVector(value)) return { ...value, rows: cols, cols: rows };
  const size = rows * cols;
  const source = (k: number): number => k - (k % size) + (k % cols) * rows + Math.floor((k % size) / cols);
  return picked(site, value, { rows: cols, cols: rows, batch }, source);
}

/** The value of this extent whose entries are operator · (the entries of another). */
export function mapEntries(site: Site, operator: Sparse, value: Value, extent: Extent): Value {
  if (value.kind !== 'varying')
    return checkFinite(site, denseValue(extent, applySparse(operator, asDense(site, value).data)));
  const work = productWork(operator, value.form.matrix);
  const form = sharedIfCostly(site, value.form, work, entryCount(operator), operator.rows);
  spendOnProduct(site, operator, form.matrix);
  return varyingValue(extent, mapAffine(operator, form));
}

/** The operator that adds up consecutive stretches of this length. */
export function stretchSums(stretches: number, length: number): Sparse {
  const entries = stretches * length;
  return {
    rows: stretches,
    cols: entries,
    start: sequence(stretches + 1).map((k) => k * length),
    column: sequence(entries),
    values: new Float64Array(entries).fill(1),
  };
}

export function matrixProduct(site: Site, a: Value, b: Value): Value {
  const extent = { rows: a.rows, cols: b.cols, batch: Math.max(a.batch, b.batch) };
  const wide = wideOf(b);
  if (wide && a.kind !== 'varying' && a.batch === 1)
    return onColumns(site, wide, (packed) => matrixProduct(site, a, packed));
  if (a.kind !== 'varying' && b.kind !== 'varying' && extent.batch === 1)
    return checkFinite(site, constantProduct(site, a, b));
  if (site.context.signals?.ranged && a.kind === 'varying' && b.kind === 'varying') {
    const factored = a.batch === 1 ? factoredProduct(site, a, b) : undefined;
    if (factored) return factored;
    const mirrored =
      b.batch === 1 ? factoredProduct(site, transposeValue(site, b), transposeValue(site, a)) : undefined;
    if (mirrored) return transposeValue(site, mirrored);
  }
  // The zeros of a mass matrix must not count as factors of a derivative.
  const isMass = site.context.signals?.left && a.kind === 'varying' && extent.batch === 1;
  if (isStored(a) || isStored(b) || isMass) {
    if (extent.batch > 1) throw new Irregular();
    return productStored(site, a, b);
  }
  if (a.kind !== 'varying' && a.batch === 1) {
    const [left, copies] = [asSparse(a), b.cols * b.batch];
    spend(site, copies * Math.max(entryCount(left), left.rows));
    return mapEntries(site, copies === 1 ? left : kronecker(sparseIdentity(copies), left), b, extent);
  }
  if (b.kind !== 'varying' && b.batch === 1)
    return transposeValue(site, matrixProduct(site, transposeValue(site, b), transposeValue(site, a)));

  // Term t of the result is a[i, k] · b[k, j], with k running fastest.
  const inner = a.cols;
  const terms = columnOf(inner * lengthOf(extent));
  const factor = (value: Value, place: (i: number, k: number, j: number) => number): Value => {
    const stride = value.batch === 1 ? 0 : value.rows * value.cols;
    return picked(site, value, terms, (t) => {
      const entry = Math.floor(t / inner);
      const column = Math.floor(entry / extent.rows);
      return Math.floor(column / extent.cols) * stride + place(entry % extent.rows, t % inner, column % extent.cols);
    });
  };
  const products = multiplyEntries(
    site,
    factor(a, (i, k) => k * a.rows + i),
    factor(b, (_, k, j) => j * inner + k),
  );
  return mapEntries(site, stretchSums(lengthOf(extent), inner), products, extent);
}

function constantProduct(site: Site, a: Constant, b: Constant): Constant {
  if (a.kind === 'dense' && b.kind === 'dense') {
    spend(site, a.rows * b.cols, a.rows * b.cols * Math.max(1, a.cols / PRODUCTS_PER_ENTRY));
    return matrixValue(multiply(asMatrix(site, a), asMatrix(site, b)));
  }
  const [left, right] = [asSparse(a), asSparse(b)];
  spendOnProduct(site, left, right);
  return sparseValue(multiplySparse(left, right));
}

function spendOnProduct(site: Site, a: Sparse, b: Sparse): void {
  const work = productWork(a, b);
  const entries = Math.min(work, a.rows * b.cols);
  spend(site, entries, Math.max(entries, work / PRODUCTS_PER_ENTRY));
}

function matrixPower(site: Site, a: Value, power: number, fixes: Fix[]): Value {
  if (power < 0 && a.batch > 1) throw new Irregular();
  if (power < 0 && a.kind === 'varying') refuseRanged(site, 'A matrix that is inverted');
  const lacksInverse = power < 0 && a.kind === 'varying' && !site.context.signals?.trace;
  if (!Number.isInteger(power) || Math.abs(power) > MAX_MATRIX_POWER || lacksInverse) {
    fail(
      'elementwise',
      site.range,
      `A matrix power needs a whole exponent up to ${MAX_MATRIX_POWER}, and a negative one needs a constant matrix. Write \`.^\` to raise each entry.`,
      fixes,
    );
  }
  if (power === 0) return sparseValue(sparseIdentity(a.rows));
  const base = power > 0 ? a : a.kind === 'varying' ? invertedInTime(site, a) : inverted(site, a);
  const raised = (exponent: number): Value => {
    if (exponent === 1) return base;
    const half = raised(exponent >> 1);
    const square = matrixProduct(site, half, half);
    return exponent % 2 === 0 ? square : matrixProduct(site, square, base);
  };
  return raised(Math.abs(power));
}

function inverted(site: Site, a: Constant): Constant {
  spend(site, 2 * a.rows ** 2, (2 * a.rows ** 3) / PRODUCTS_PER_ENTRY);
  const matrix = inverse(asMatrix(site, a));
  if (matrix.data.every(Number.isFinite)) return matrixValue(matrix);
  return fail(
    'invalid-value',
    site.range,
    "This matrix is singular, so it has no inverse. A mass matrix needs none: write it on the left, as in `E * x'`.",
  );
}

/** By the Faddeev–LeVerrier recurrence, which needs no pivots that might vanish at some time. It suits small matrices. */
function invertedInTime(site: Site, a: Value): Value {
  const identity = sparseValue(sparseIdentity(a.rows));
  const diagonal = sequence(a.rows);
  let adjugate: Value = identity;
  for (let k = 1; ; k++) {
    const product = matrixProduct(site, a, adjugate);
    const trace = mapEntries(site, stretchSums(1, a.rows), entriesAt(site, product, diagonal, diagonal), columnOf(1));
    const coefficient = divideEntries(site, trace, scalarValue(k));
    if (k === a.rows) return divideEntries(site, adjugate, coefficient);
    adjugate = add(site, product, multiplyEntries(site, coefficient, identity), -1);
  }
}

/** a · b as A₀·b + Σ wⱼ·(Aⱼ·b), if `a` reads few values wⱼ. */
function factoredProduct(site: Site, a: Value, b: Value): Value | undefined {
  const { row, col, values } = tripletsOf(site, a);
  const form = asForm(site, values);
  const factors = factorsOf(form);
  const times = (weights: Float64Array = new Float64Array(row.length)): Value => {
    const kept = sequence(row.length).filter((k) => weights[k] !== 0);
    const entries = denseValue(columnOf(kept.length), gather(weights, kept));
    const part = valueOfTriplets(site, a, {
      row: kept.map((k) => row[k]),
      col: kept.map((k) => col[k]),
      values: entries,
    });
    return matrixProduct(site, part, b);
  };
  return factors?.reduce(
    (sum, { value, weights }) =>
      add(site, sum, multiplyEntries(site, varyingValue(columnOf(1), value), times(weights)), 1),
    times(form.constant),
  );
}
