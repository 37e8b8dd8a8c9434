import { sequence } from '../../../numerics/sparse/sparse';
import type { ExpressionOf } from '../../syntax';
import { type Site, spend } from '../context';
import type { Evaluator } from '../expressions/chains';
import { checkScalar, Irregular, scalars, wholeNumber } from '../expressions/frame';
import { LIMITS } from '../limits';
import type { Argument } from './constructors';
import { add, divideEntries, multiplyEntries } from './elementwise';
import type { Value } from './types';
import { denseValue, scalarValue } from './value';

/** How many of from, from + step, … lie within `to`. One that passes it only by rounding counts. */
export function stepCount(from: number, step: number, to: number): number {
  if (step === 0) return 0;
  const rounding = (2 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to))) / Math.abs(step);
  return Math.max(0, Math.floor((to - from) / step + Math.min(rounding, 0.25)) + 1);
}

/** `from:step:to`, a row. */
export function sequenceValue(site: Site, node: ExpressionOf<'sequence'>, evaluate: Evaluator): Value {
  const [from, step, to] = [node.from, node.step, node.to].map((part) => {
    if (!part) return Float64Array.of(1);
    const what = part === node.step ? 'The step of a range' : 'The end of a range';
    return scalars({ ...site, range: part.range }, evaluate(part), what);
  });
  const batch = Math.max(from.length, step.length, to.length);
  const cols = stepCount(from[0], step[0], to[0]);
  spend(site, cols * batch);
  const data = new Float64Array(cols * batch);
  for (let k = 0; k < batch; k++) {
    const [a, h, b] = [from, step, to].map((list) => list[k % list.length]);
    if (stepCount(a, h, b) !== cols) throw new Irregular();
    for (let j = 0; j < cols; j++) data[k * cols + j] = h > 0 ? Math.min(a + j * h, b) : Math.max(a + j * h, b);
  }
  return denseValue({ rows: 1, cols, batch }, data);
}

export function linspace(site: Site, [first, last, n]: readonly Argument[], usual: number): Value {
  const [a, b] = [first, last].map((end) => checkScalar(end, end.value, 'The end of a range'));
  const cols = n ? wholeNumber(n, n.value, 'A size', 0, LIMITS.states) : usual;
  if (cols === 1) return b;
  spend(site, cols);
  const steps = denseValue({ rows: 1, cols, batch: 1 }, Float64Array.from(sequence(cols)));
  const offsets = divideEntries(site, multiplyEntries(site, add(site, b, a, -1), steps), scalarValue(cols - 1));
  const row = add(site, a, offsets, 1);
  if (row.kind === 'dense' && b.kind === 'dense' && cols > 0)
    for (let k = 0; k < row.batch; k++) row.data[(k + 1) * cols - 1] = b.data[k % b.batch];
  return row;
}
