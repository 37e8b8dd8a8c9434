import type { Matrix } from '../dense/matrix';
import { entryCount, type Sparse } from '../sparse/sparse';
import { QUAD, roomFor, type Scratch } from './scratch';

/** The kinds of assembly/program.ts. */
const KIND = { sparse: 0, dense: 1, product: 2, whole: 3, power: 4, exp: 5, other: 6 };
const RECORD_BYTES = 32;
/** Whole powers up to this one are taken by multiplying. */
const HIGHEST_WHOLE_POWER = 8;

/** Fills the values from place `at` on, one after the other. An argument is a list of places. */
export type Operation = { readonly at: number } & (
  | { readonly sparse: Sparse; readonly constant?: Float64Array }
  | { readonly dense: Matrix; readonly from: number }
  | { readonly left: Int32Array; readonly right: Int32Array }
  /** A number is that power. */
  | { readonly argument: Int32Array; readonly apply: number | ((a: number) => number) }
);

/** Equations as a list of operations on one vector of values, which begins with the states and the inputs. */
export interface Program {
  readonly width: number;
  /** Added to the states and inputs. */
  readonly rest: Float64Array;
  /** The last operation of each list gives the result. */
  readonly rate: readonly Operation[];
  readonly output: readonly Operation[];
}

/** A list of operations in the scratch memory, with the address of its result. */
export interface Loaded {
  readonly from: number;
  readonly end: number;
  readonly result: number;
}

export function operationBytes(operations: readonly Operation[]): number {
  const sizes = (operation: Operation): number[] => {
    if ('sparse' in operation) return [sparseBytes(operation.sparse), 8 * operation.sparse.rows];
    if ('dense' in operation) return [8 * operation.dense.rows * operation.dense.cols];
    return 'left' in operation
      ? [4 * operation.left.length, 4 * operation.left.length]
      : [4 * operation.argument.length, 8];
  };
  return operations.reduce((sum, operation) => sum + roomFor(RECORD_BYTES, ...sizes(operation)), 0);
}

export function sparseBytes(a: Sparse): number {
  return roomFor(4 * (a.rows + 1), 4 * entryCount(a), 8 * entryCount(a), 12);
}

/** The addresses of the row starts, the columns and the entries. */
export function loadSparse(scratch: Scratch, a: Sparse): number[] {
  const count = entryCount(a);
  return [
    scratch.putIntegers(a.start.length > a.rows + 1 ? a.start.subarray(0, a.rows + 1) : a.start),
    scratch.putIntegers(a.column.length > count ? a.column.subarray(0, count) : a.column),
    scratch.put(a.values.length > count ? a.values.subarray(0, count) : a.values),
  ];
}

/** @param values the address of the values, as quads */
export function loadOperations(scratch: Scratch, operations: readonly Operation[], values: number): Loaded {
  const from = scratch.take(RECORD_BYTES * operations.length);
  operations.forEach((operation, k) =>
    scratch.integers.set(recordOf(scratch, operation, values), (from + k * RECORD_BYTES) / 4),
  );
  const result = values + QUAD * operations[operations.length - 1].at;
  return { from, end: from + RECORD_BYTES * operations.length, result };
}

/** The fields of `Operation` in assembly/program.ts. */
function recordOf(scratch: Scratch, operation: Operation, values: number): number[] {
  const to = values + QUAD * operation.at;
  if ('sparse' in operation) {
    const { sparse, constant } = operation;
    return [KIND.sparse, sparse.rows, to, ...loadSparse(scratch, sparse), constant ? scratch.put(constant) : 0];
  }
  if ('dense' in operation) {
    const { rows, cols, data } = operation.dense;
    return [KIND.dense, rows, to, values + QUAD * operation.from, 0, scratch.put(data), 0, cols];
  }
  if ('left' in operation) {
    const { left, right } = operation;
    return [KIND.product, left.length, to, scratch.putIntegers(left), scratch.putIntegers(right)];
  }
  const { argument, apply } = operation;
  const record = (kind: number, detail = 0, numbers = 0): number[] => {
    return [kind, argument.length, to, scratch.putIntegers(argument), 0, numbers, 0, detail];
  };
  if (typeof apply === 'number') {
    const isWhole = Number.isInteger(apply) && apply !== 0 && Math.abs(apply) <= HIGHEST_WHOLE_POWER;
    return isWhole ? record(KIND.whole, apply) : record(KIND.power, 0, scratch.put(Float64Array.of(apply)));
  }
  if (apply === Math.exp) return record(KIND.exp);
  const { functions } = scratch;
  return record(KIND.other, functions.includes(apply) ? functions.indexOf(apply) : functions.push(apply) - 1);
}
