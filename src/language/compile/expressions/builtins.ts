import { fromTriplets, sparseZeros } from '../../../numerics/sparse/sparse';
import { ELEMENTARY } from '../../../series/elementary';
import { fail, type Site } from '../context';
import { type Argument, blkdiag, diag, kron, ones, size, sizes, tridiag } from '../values/constructors';
import { applyFunction, divideEntries, mapConstant, multiplyEntries, raiseEntries } from '../values/elementwise';
import { jump, mod } from '../values/jumps';
import { extreme, interp } from '../values/kinks';
import { circshift, repmat, reshape } from '../values/reshaping';
import { linspace } from '../values/sequences';
import { inverseOf, invertible } from '../values/solve';
import { eye, sparse, spdiags } from '../values/sparse-constructors';
import { cumsum, diff, mean, norm, sum } from '../values/sums';
import { ckron } from '../values/tensors';
import type { Value } from '../values/types';
import { checkFinite, denseValue, isScalar, scalarValue, sizeOf, sparseValue } from '../values/value';
import { checkScalar, wholeNumber } from './frame';

type Builtin = (site: Site, args: readonly Argument[]) => Value;

const elementary = Object.keys(ELEMENTARY).map((name): [string, Builtin] => [
  name,
  (site, [x]) => applyFunction(site, name as keyof typeof ELEMENTARY, x.value),
]);

const jumping = (['sign', 'step', 'floor', 'ceil', 'round'] as const).map((name): [string, Builtin] => [
  name,
  (site, [x]) => jump(site, name, x.value),
]);

/** Every built-in function but `load`. The vocabulary has checked the number of arguments. */
export const BUILTIN_FUNCTIONS: ReadonlyMap<string, Builtin> = new Map([
  ...elementary,
  ...jumping,
  ...Object.entries<Builtin>({
    sqrt: (site, [x]) => applyFunction(site, 0.5, x.value),
    log10: (site, [{ value }]) =>
      value.kind === 'varying'
        ? multiplyEntries(site, scalarValue(Math.LOG10E), applyFunction(site, 'log', value))
        : checkFinite(site, mapConstant(site, value, Math.log10)),
    mod: (site, [a, b]) => mod(site, a.value, b.value),
    min: (site, [a, b]) => extreme(site, 'min', a.value, b?.value),
    max: (site, [a, b]) => extreme(site, 'max', a.value, b?.value),
    interp,
    sum,
    linspace: (site, args) => linspace(site, args, 100),
    logspace: (site, args) => raiseEntries(site, scalarValue(10), linspace(site, args, 50)),
    mean,
    diff,
    cumsum,
    norm,
    eye,
    speye: eye,
    sparse,
    full: (_, [{ value }]) => value,
    spdiags,
    reshape,
    repmat,
    circshift,
    inv: (site, [{ value }]) =>
      isScalar(value) ? divideEntries(site, scalarValue(1), value) : inverseOf(site, invertible(site, value)),
    numel: (_, [{ value }]) => scalarValue(sizeOf(value)),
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
    kron: (site, args) =>
      kron(
        site,
        args.map(({ value }) => value),
      ),
    ckron,
    tridiag,
  }),
]);
