import { moveColumns, pickRows, sparseEntry } from '../../../numerics/sparse/algebra';
import type { Expression, ExpressionOf, Slice } from '../../syntax';
import { counted } from '../../wording';
import { fail, type Site, spend } from '../context';
import { checkScalar, Irregular, wholeNumbers } from '../expressions/frame';
import { stepCount } from './sequences';
import { rearrangeStored } from './stored';
import type { Value } from './types';
import { denseValue, isScalar, isVector, lengthOf, picked, places, rearranged, sizeOf, sparseValue } from './value';

/** `length` 0-based positions for each iteration, or for all alike. */
interface Positions {
  readonly length: number;
  readonly batch: number;
  readonly list: Int32Array;
  /** They were given as a row vector. */
  readonly isRow?: boolean;
}

/** `x[i]`, `A[i, j]` and slices. One index runs down the columns. */
export function applyIndex(
  site: Site,
  node: ExpressionOf<'index'>,
  target: Value,
  evaluate: (expression: Expression, end: number) => Value,
): Value {
  if (target.kind === 'varying' && target.stored)
    return rearrangeStored(site, target.stored, (numbers) => applyIndex(site, node, numbers, evaluate));
  const { indices } = node;
  const name = node.target.kind === 'name' ? `\`${node.target.text}\`` : 'this value';
  if (indices.length < 1 || indices.length > 2)
    fail('shape', node.range, `A value takes one index or two, not ${indices.length}. Write \`x[i]\` or \`A[i, j]\`.`);
  const along = (k: number, extent: number, unit: string, plural?: string): Positions =>
    positionsOf(
      { ...site, range: indices[k].range },
      indices[k],
      (expression) => evaluate(expression, extent),
      extent,
      `${name} has ${counted(extent, unit, plural)}`,
    );
  const single = indices.length === 1;
  if (single && sizeOf(target) >= 2 ** 31)
    fail('limit', node.range, 'This matrix is too large for a single index. Write `A[i, j]`.');
  const rows = single ? along(0, sizeOf(target), 'entry', 'entries') : along(0, target.rows, 'row');
  const cols = single ? { length: 1, batch: 1, list: new Int32Array(1) } : along(1, target.cols, 'column');
  const batch = Math.max(rows.batch, cols.batch, target.batch);
  const asRow = single && isRowResult(target, indices[0], rows);
  const extent = { rows: asRow ? 1 : rows.length, cols: asRow ? rows.length : cols.length, batch };

  const isSubmatrix = !single && batch === 1 && lengthOf(extent) > 1;
  if (target.kind === 'sparse' && isSubmatrix && new Set(cols.list).size === cols.length) {
    const place = new Int32Array(target.cols).fill(-1);
    cols.list.forEach((from, to) => (place[from] = to));
    return sparseValue(moveColumns(pickRows(target.matrix, rows.list), place, cols.length));
  }
  const [size, stride] = [sizeOf(extent), target.batch === 1 ? 0 : sizeOf(target)];
  const source = (k: number): number => {
    const [iteration, entry] = [Math.floor(k / size), k % size];
    const row = rows.list[(rows.batch === 1 ? 0 : iteration * rows.length) + (entry % rows.length)];
    const col = cols.list[(cols.batch === 1 ? 0 : iteration * cols.length) + Math.floor(entry / rows.length)];
    return iteration * stride + col * target.rows + row;
  };
  if (target.kind !== 'sparse')
    return single && stride === 0 ? rearranged(site, target, extent, rows.list) : picked(site, target, extent, source);
  spend(site, lengthOf(extent));
  const entryAt = (place: number): number =>
    sparseEntry(target.matrix, place % target.rows, Math.floor(place / target.rows));
  const data = new Float64Array(lengthOf(extent)).map((_, k) => entryAt(source(k)));
  return denseValue(extent, data);
}

/** With one index, a vector keeps its direction, but `:` gives a column. Anything else takes that of a list of indices. */
function isRowResult(target: Value, index: Expression | Slice, positions: Positions): boolean {
  if (index.kind === 'slice' && !index.from && !index.to) return false;
  return isVector(target) && !isScalar(target) ? target.rows === 1 : positions.isRow === true;
}

function positionsOf(
  site: Site,
  index: Expression | Slice,
  evaluate: (expression: Expression) => Value,
  extent: number,
  holds: string,
): Positions {
  const inRange = (position: number, inLoop: boolean): number => {
    if (position >= 1 && position <= extent) return position - 1;
    const start = position < 1 ? ', and indices start at 1' : '';
    const wayOut = inLoop
      ? 'Narrow the range of the loop, and give the ends their own equations.'
      : 'Correct the index, or the size.';
    return fail('index-range', site.range, `Index ${position} is out of range: ${holds}${start}. ${wayOut}`);
  };
  if (index.kind !== 'slice') {
    const { data, ...shape } = wholeNumbers(site, evaluate(index), 'An index');
    if (!isVector(shape))
      fail(
        'shape',
        site.range,
        'An index must be a number or a vector of numbers, but this is a matrix. Write `A[i, j]` for two indices.',
      );
    const list = places(site, data.length, (k) => inRange(data[k], shape.batch > 1));
    return { length: sizeOf(shape), batch: shape.batch, list, isRow: shape.rows === 1 };
  }
  const part = (expression: Expression | undefined, otherwise: number, what: string): Float64Array =>
    expression
      ? wholeNumbers(site, checkScalar(site, evaluate(expression), what), what).data
      : Float64Array.of(otherwise);
  const [from, to] = [part(index.from, 1, 'The end of a slice'), part(index.to, extent, 'The end of a slice')];
  const step = part(index.step, 1, 'The step of a slice');
  const batch = Math.max(from.length, step.length, to.length);
  const length = stepCount(from[0], step[0], to[0]);
  for (let k = 1; k < batch; k++)
    if (stepCount(from[k % from.length], step[k % step.length], to[k % to.length]) !== length) throw new Irregular();
  const positionAt = (k: number, offset: number): number => from[k % from.length] + offset * step[k % step.length];
  if (length > 0) for (const offset of [0, length - 1]) inRange(positionAt(0, offset), batch > 1);
  return {
    length,
    batch,
    list: places(site, length * batch, (k) => inRange(positionAt(Math.floor(k / length), k % length), true)),
  };
}
