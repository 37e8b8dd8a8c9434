import { entryCount, fromTriplets, sequence, sparseIdentity, sparseZeros } from '../../numerics/sparse';
import { allocateSparse, scaleRows, sparseEntry, trimmed } from '../../numerics/sparse-algebra';
import { kronecker } from '../../numerics/sparse-product';
import { ELEMENTARY } from '../../series/elementary';
import { concatenate } from './concatenate';
import { fail, spend } from './context';
import { applyFunction, combine, mapConstant, multiplyEntries } from './elementwise';
import { checkScalar, constantOf, Irregular, wholeNumber } from './frame';
import { LIMITS } from './limits';
import { mapEntries, matrixProduct, stretchSums } from './products';
import {
  asDense,
  asSparse,
  checkFinite,
  type Constant,
  denseValue,
  isVector,
  lengthOf,
  places,
  rearranged,
  scalarValue,
  shapeText,
  type Site,
  sizeOf,
  sparseValue,
  type Value,
} from './value';

/** A call's arguments, each with its own place. */
type Argument = Site & { readonly value: Value };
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
      noteBranches(
        site,
        combine(site, a, b, (x, y) => (y === 0 ? 0 : Math.floor(x / y))),
      );
      return combine(site, a, b, (x, y) => (y === 0 ? x : x - Math.floor(x / y) * y));
    },
    min: extreme('min', Math.min),
    max: extreme('max', Math.max),
    sum(site, [{ value }]) {
      if (!isVector(value)) return matrixProduct(site, filled(site, 1, value.rows, 1), value);
      spend(site.context, site.range, lengthOf(value));
      return mapEntries(site, stretchSums(value.batch, sizeOf(value)), value, { rows: 1, cols: 1, batch: value.batch });
    },
    eye: (_, [n]) => sparseValue(sparseIdentity(size(n))),
    zeros: (_, [rows, cols = rows]) => sparseValue(sparseZeros(size(rows), size(cols))),
    ones: (site, [rows, cols = rows]) => filled(site, size(rows), size(cols), 1),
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

function size(argument: Argument): number {
  const value = wholeNumber(argument, argument.value, 'A size', 0, LIMITS.states);
  spend(argument.context, argument.range, value);
  return value;
}

function filled(site: Site, rows: number, cols: number, value: number): Constant {
  spend(site.context, site.range, rows * cols);
  return denseValue({ rows, cols, batch: 1 }, new Float64Array(rows * cols).fill(value));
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

/** A constant that is the same in every iteration. */
function fixed(argument: Argument, what: string): Constant {
  if (argument.value.batch > 1) throw new Irregular();
  return constantOf(argument, argument.value, what);
}

function diag(site: Site, [argument]: readonly Argument[]): Value {
  const { value } = argument;
  if (value.batch > 1) throw new Irregular();
  const length = isVector(value) ? sizeOf(value) : Math.min(value.rows, value.cols);
  const column = { rows: length, cols: 1, batch: 1 };
  if (!isVector(value)) {
    if (value.kind === 'sparse')
      return denseValue(
        column,
        new Float64Array(length).map((_, k) => sparseEntry(value.matrix, k, k)),
      );
    return rearranged(
      site,
      value,
      column,
      places(site, length, (k) => k * (value.rows + 1)),
    );
  }
  if (value.kind !== 'varying') return sparseValue(scaleRows(sparseIdentity(length), asDense(site, value).data));
  spend(site.context, site.range, length ** 2);
  const spread = fromTriplets(
    length ** 2,
    length,
    sequence(length).map((k) => k * (length + 1)),
    sequence(length),
    new Float64Array(length).fill(1),
  );
  return mapEntries(site, spread, value, { rows: length, cols: length, batch: 1 });
}

function blkdiag(site: Site, args: readonly Argument[]): Value {
  const width = args.reduce((cols, { value }) => cols + value.cols, 0);
  let before = 0;
  const strips = args.map(({ value, range }) => {
    const padding = (cols: number) => ({ value: sparseValue(sparseZeros(value.rows, cols)), range });
    const strip = [padding(before), { value, range }, padding(width - before - value.cols)];
    before += value.cols;
    return { value: concatenate(site, strip, 'beside'), range };
  });
  return concatenate(site, strips, 'above');
}

function kron(site: Site, args: readonly Argument[]): Value {
  const [a, b] = args.map(({ value }) => value);
  const extent = { rows: a.rows * b.rows, cols: a.cols * b.cols, batch: 1 };
  if (a.batch > 1 || b.batch > 1) throw new Irregular();
  if (a.kind !== 'varying' && b.kind !== 'varying') {
    const [left, right] = [asSparse(a), asSparse(b)];
    spend(site.context, site.range, Math.max(entryCount(left) * entryCount(right), extent.rows, extent.cols));
    return checkFinite(site, sparseValue(kronecker(left, right)));
  }
  const factor = (value: Value, place: (i: number, j: number) => number): Value =>
    rearranged(
      site,
      value,
      extent,
      places(site, sizeOf(extent), (k) => place(k % extent.rows, Math.floor(k / extent.rows))),
    );
  const outer = factor(a, (i, j) => Math.floor(j / b.cols) * a.rows + Math.floor(i / b.rows));
  return multiplyEntries(
    site,
    outer,
    factor(b, (i, j) => (j % b.cols) * b.rows + (i % b.rows)),
  );
}

/** Each diagonal is one number, or a vector of its own length. */
function tridiag(site: Site, [n, ...args]: readonly Argument[]): Value {
  const length = size(n);
  const diagonals = args.map((argument, k) => {
    const { data, ...shape } = asDense(argument, fixed(argument, 'A diagonal'));
    const wanted = k === 1 ? length : length - 1;
    if (data.length === 1 || (isVector(shape) && data.length === wanted)) return data;
    return fail(
      'shape',
      argument.range,
      `This diagonal takes one number or ${wanted}, but it is ${shapeText(shape)}. Check its length.`,
    );
  });
  spend(site.context, site.range, 3 * length);
  const out = allocateSparse(length, length, 3 * length);
  for (let i = 0, next = 0; i < length; i++) {
    for (let j = Math.max(0, i - 1); j <= Math.min(length - 1, i + 1); j++) {
      const diagonal = diagonals[j - i + 1];
      out.column[next] = j;
      out.values[next++] = diagonal[diagonal.length === 1 ? 0 : Math.min(i, j)];
    }
    out.start[i + 1] = next;
  }
  return sparseValue(trimmed(out));
}
