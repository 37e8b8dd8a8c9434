import { pseudoInverse } from '../../../numerics/dense/svd';
import { analysePencil } from '../../../numerics/sparse/lu/pencil';
import { sparseIdentity } from '../../../numerics/sparse/sparse';
import { SOLVE_TOLERANCE } from '../../../system/linear/linearise';
import { counted, gigabytes } from '../../wording';
import { fail, type Site, spend } from '../context';
import { Irregular, refuseRanged } from '../expressions/frame';
import { LIMITS } from '../limits';
import type { Constant, Value } from './types';
import {
  asDense,
  asMatrix,
  asSparse,
  checkFinite,
  denseValue,
  lengthOf,
  matrixValue,
  shapeText,
  sizeOf,
  sparseValue,
} from './value';

/** Multiplications count as entries at this rate. */
export const PRODUCTS_PER_ENTRY = 32;
/** A matrix with a smaller scaled pivot is singular but for rounding. */
const SINGULAR_PIVOT = 1e-14;
/** The multiplications of a singular value decomposition, for each entry and each singular value. They are slow ones. */
const SVD_WORK = 10;

const ON_THE_LEFT = "A mass matrix needs no inverse: write it on the left, as in `E * x'`.";

/** A matrix that is to be inverted. */
export function invertible(site: Site, a: Value): Constant {
  if (a.batch > 1) throw new Irregular();
  if (a.kind !== 'varying') return a;
  refuseRanged(site, 'A matrix that is inverted');
  return fail(
    'invalid-value',
    site.range,
    `Only a constant matrix can be inverted, and this one varies. ${ON_THE_LEFT}`,
  );
}

export function inverseOf(site: Site, a: Constant): Constant {
  if (a.rows !== a.cols)
    fail(
      'shape',
      site.range,
      `Only a square matrix has an inverse, and this is ${shapeText(a)}. For least squares, write \`A\\b\`.`,
    );
  return solution(site, a, sparseValue(sparseIdentity(a.rows)));
}

/** The matrix that gives the solution of a·x = b from b: the shortest of least squares, if a is not square. */
export function solver(site: Site, a: Constant): Constant {
  if (a.rows === a.cols || sizeOf(a) === 0) return inverseOf(site, a);
  spendOnSvd(site, a);
  return matrixValue(pseudoInverse(asMatrix(site, a)));
}

export function spendOnSvd(site: Site, a: Constant): void {
  spend(site, 3 * sizeOf(a), SVD_WORK * sizeOf(a) * Math.min(a.rows, a.cols));
}

export function checkRows(site: Site, a: Value, b: Value): void {
  if (a.rows === b.rows) return;
  fail(
    'shape',
    site.range,
    `\`A\\b\` needs as many rows in b as in A, but A has ${counted(a.rows, 'row')} and b has ${counted(b.rows, 'row')}. Check the sizes, or transpose with \`'\`.`,
  );
}

/** a⁻¹·b for a square a, by one sparse factorisation. */
export function solution(site: Site, a: Constant, b: Constant): Constant {
  const { context, range } = site;
  spend(site, lengthOf(b));
  if (a.rows === 0) return b;
  const pencil = analysePencil(asSparse(a));
  const room = Math.min(context.memory, LIMITS.factorBytes);
  if (pencil.factorBytes > room)
    fail(
      'limit',
      range,
      `This needs a factorisation of about ${gigabytes(pencil.factorBytes)}, and one can use ${gigabytes(room)}. ${ON_THE_LEFT}`,
    );
  spend(site, 0, (pencil.factorWork + b.cols * b.batch * pencil.solveWork) / PRODUCTS_PER_ENTRY);
  // The pencil at 0 is −a.
  const data = asDense(site, b).data.map((entry) => -entry);
  const factor = pencil.factor({ re: 0, im: 0 });
  let isSolved = factor.smallestPivot > SINGULAR_PIVOT;
  for (let first = 0; isSolved && first < data.length; first += a.rows)
    isSolved = factor.solve(data.subarray(first, first + a.rows)) <= SOLVE_TOLERANCE;
  factor.free();
  if (!isSolved) fail('invalid-value', range, `This matrix is singular, so it has no inverse. ${ON_THE_LEFT}`);
  return checkFinite(site, denseValue(b, data));
}
