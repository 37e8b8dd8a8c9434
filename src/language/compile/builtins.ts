import { fromTriplets, sparseIdentity, sparseZeros } from '../../numerics/sparse';
import { ELEMENTARY } from '../../series/elementary';
import { type Argument, blkdiag, diag, kron, ones, size, sizes, tridiag } from './constructors';
import { fail, spend } from './context';
import { applyFunction, combine, mapConstant, multiplyEntries } from './elementwise';
import { checkScalar, wholeNumber } from './frame';
import { mapEntries, matrixProduct, stretchSums } from './products';
import {
  asDense,
  type Constant,
  denseValue,
  isVector,
  lengthOf,
  scalarValue,
  shapeText,
  type Site,
  sizeOf,
  sparseValue,
  type Value,
} from './value';

type Builtin = (site: Site, args: readonly Argument[]) => Value;

const elementary = Object.keys(ELEMENTARY).map((name): [string, Builtin] => [
  name,
  (site, [x]) => applyFunction(site, name as keyof typeof ELEMENTARY, x.value),
]);

/** Every built-in function but `load`. The vocabulary has checked the number of arguments. */
export const BUILTIN_FUNCTIONS: ReadonlyMap<string, Builtin> = new Map([
  ...elementary,
  ...Object.entries<Builtin>({
    sqrt: (site, [x]) => applyFunction(site, 0.5, x.value),
    abs: (site, [x]) => mapConstant(site, nonSmooth(site, 'abs', x), Math.abs),
    sign: jumping('sign', Math.sign),
    step: jumping('step', (x) => (x >= 0 ? 1 : 0)),
    floor: jumping('floor', Math.floor),
    ceil: jumping('ceil', Math.ceil),
    round: jumping('round', (x) => Math.sign(x) * Math.round(Math.abs(x))),
    mod(site, args) {
      const [a, b] = args.map((argument) => nonSmooth(site, 'mod', argument));
      noteBranches(site, combine(site, a, b, quotient));
      return combine(site, a, b, remainder);
    },
    min: extreme('min', Math.min),
    max: extreme('max', Math.max),
    sum,
    eye: (_, [n]) => sparseValue(sparseIdentity(size(n))),
    zeros: (_, args) => sparseValue(sparseZeros(...sizes(args))),
    ones: (site, args) => ones(site, ...sizes(args)),
    size(_, [{ value }, k]) {
      if (!k) return denseValue({ rows: 1, cols: 2, batch: 1 }, Float64Array.of(value.rows, value.cols));
      return scalarValue([value.rows, value.cols][wholeNumber(k, k.value, 'The dimension', 1, Infinity) - 1] ?? 1);
    },
    length: (_, [{ value }]) => scalarValue(sizeOf(value) === 0 ? 0 : Math.max(value.rows, value.cols)),
    unit(site, [n, k]) {
      const [length, position] = [size(n), wholeNumber(k, k.value, 'The position', -Infinity, Infinity)];
      if (position < 1 || position > length)
        fail(
          'index-range',
          k.range,
          `Position ${position} is out of range for a column of ${length}. Use 1 to ${length}.`,
        );
      return sparseValue(fromTriplets(length, 1, [position - 1], [0], [1]));
    },
    rot(site, [w]) {
      const quarterTurn = denseValue({ rows: 2, cols: 2, batch: 1 }, Float64Array.of(0, -1, 1, 0));
      return multiplyEntries(site, checkScalar(w, w.value, 'The frequency'), quarterTurn);
    },
    diag,
    blkdiag,
    kron,
    tridiag,
  }),
]);

function sum(site: Site, [{ value }, k]: readonly Argument[]): Value {
  const dimension = k ? wholeNumber(k, k.value, 'The dimension', 1, Infinity) : undefined;
  if (dimension === undefined && (value.rows === 1 || value.cols === 1 || value.rows + value.cols === 0)) {
    spend(site.context, site.range, lengthOf(value));
    return mapEntries(site, stretchSums(value.batch, sizeOf(value)), value, { rows: 1, cols: 1, batch: value.batch });
  }
  if (dimension === 2) return matrixProduct(site, value, ones(site, value.cols, 1));
  return (dimension ?? 1) === 1 ? matrixProduct(site, ones(site, 1, value.rows), value) : value;
}

/** A quotient that is whole but for rounding counts as whole, so that mod(0.3, 0.1) is 0. */
function isMultiple(x: number, y: number): boolean {
  return !Number.isInteger(y) && Math.abs(x / y - Math.round(x / y)) <= Number.EPSILON * Math.abs(x / y);
}

function quotient(x: number, y: number): number {
  return y === 0 ? 0 : isMultiple(x, y) ? Math.round(x / y) : Math.floor(x / y);
}

function remainder(x: number, y: number): number {
  return isMultiple(x, y) ? 0 : x - quotient(x, y) * y;
}

function nonSmooth(site: Site, name: string, { value }: Argument): Constant {
  if (value.kind !== 'varying') return value;
  const smooth = name === 'abs' ? '`sqrt(x^2 + 0.01)`' : '`tanh(10*x)`';
  return fail(
    'not-smooth',
    site.range,
    `\`${name}\` of a state or an input has no Taylor series, which the method needs. Use a smooth stand-in, such as ${smooth}.`,
  );
}

function jumping(name: string, fn: (x: number) => number): Builtin {
  return (site, [x]) => noteBranches(site, mapConstant(site, nonSmooth(site, name, x), fn));
}

function noteBranches(site: Site, levels: Constant): Constant {
  const branches = site.context.signals?.branches;
  if (branches) for (const level of asDense(site, levels).data) branches.push(level);
  return levels;
}

function extreme(name: string, pick: (x: number, y: number) => number): Builtin {
  return (site, args) => {
    const [a, b] = args.map((argument) => nonSmooth(site, name, argument));
    if (b) return combine(site, a, b, pick);
    const length = sizeOf(a);
    if (!isVector(a) || length === 0)
      fail(
        'shape',
        site.range,
        `\`${name}\` of one value needs a vector with entries, but this is ${shapeText(a)}. Give a vector, or two values.`,
      );
    const { data } = asDense(site, a);
    const best = new Float64Array(a.batch).map((_, k) =>
      data.subarray(k * length, (k + 1) * length).reduce((x, y) => pick(x, y)),
    );
    return denseValue({ rows: 1, cols: 1, batch: a.batch }, best);
  };
}
