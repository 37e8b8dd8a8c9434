import { type Matrix, peak, rowOf } from '../../../numerics/dense/matrix';
import { integers } from '../../../numerics/grids';
import { perObject } from '../../../numerics/lazy';
import { keepEntries, toSparse } from '../../../numerics/sparse/algebra';
import { selection } from '../../../numerics/sparse/sparse';
import { monomialCount, monomials } from '../../../series/monomials';
import { expandAlong, Expansion } from '../../../system/expansion/expansion';
import { degreesOf, type System, valuesRead } from '../../../system/system';
import type { OriginalTerms } from './terms';

/** Terms up to this degree can be projected exactly. Beyond it, the monomials outnumber any sample. */
const HIGHEST_DEGREE = 3;
/** A direction moves a term only by rounding below this share of its own size. */
const ROUNDING = 1e-10;

/** The terms of a sum that are polynomials of low degree. */
export interface PolynomialPart {
  readonly values: ReadonlySet<number>;
  readonly degree: number;
  /** The entries of z that they read. */
  readonly variables: readonly number[];
  /** So many sampled terms cost as much as all of them in exact form. */
  readonly breakEven: number;
}

/** @param rows how many forms read the terms */
export function polynomialPart(
  original: OriginalTerms,
  lift: Matrix,
  read: readonly number[],
  rows: number,
): PolynomialPart {
  const { system } = original;
  const degrees = degreesIn(system);
  const values = read.filter((j) => degrees[j] > 1 && degrees[j] <= HIGHEST_DEGREE);
  const degree = values.reduce((highest, j) => Math.max(highest, degrees[j]), 1);
  const isRead = valuesRead(system, { matrix: selection(Int32Array.from(values), system.width) });
  const firstInput = lift.rows - system.inputs;
  const variables = integers(0, lift.rows - 1).filter((k) => {
    const row = rowOf(lift, k);
    const least = ROUNDING * peak(row);
    return (
      (k >= firstInput && isRead[system.states + k - firstInput] === 1) ||
      row.some((value, i) => isRead[i] === 1 && Math.abs(value) > least)
    );
  });
  const exactCost = (monomialCount(variables.length + 1, degree) - 1 - variables.length) * (2 * rows + 1);
  const termCost = 2 * rows + 4 * variables.length + degree;
  return {
    values: new Set(values),
    degree,
    variables,
    breakEven: values.length > 0 ? Math.max(1, Math.ceil(exactCost / termCost)) : Infinity,
  };
}

/** Tells the coefficients, in the forms, of each monomial of z from degree 2 up, as the entries of z that it multiplies. */
export function projectExactly(
  { system }: OriginalTerms,
  lift: Matrix,
  { values, degree, variables }: PolynomialPart,
  forms: Matrix,
  add: (factors: readonly number[], column: Float64Array) => void,
): void {
  const basis = monomials(variables.length, degree);
  const expansion = new Expansion(system, basis);
  const own = keepEntries(toSparse(forms), (_, j) => values.has(j));
  const firstInput = lift.rows - system.inputs;
  const setDirection = (j: number): void => {
    expansion.states.re.set(rowOf(lift, variables[j]));
    if (variables[j] >= firstInput) expansion.inputs.re[variables[j] - firstInput] = 1;
  };
  expandAlong(expansion, basis, setDirection, (k) => {
    const column = basis.factors[k].length > 1 ? expansion.read(own).re : undefined;
    if (column && peak(column) > 0)
      add(
        basis.factors[k].map((j) => variables[j]),
        column,
      );
  });
}

const degreesIn = perObject((system: System) => degreesOf(system));
