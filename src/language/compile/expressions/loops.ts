import { scattering, sequence } from '../../../numerics/sparse/sparse';
import type { Expression, ExpressionOf, Loop } from '../../syntax';
import { fail, required, type Site, spend } from '../context';
import { mapEntries } from '../values/products';
import { stepCount } from '../values/sequences';
import type { Value } from '../values/types';
import { broadcast, denseValue, joinEntries, sameShape, scalarValue, shapeText, sizeOf } from '../values/value';
import { checkScalar, type Frame, inIterations, Irregular, wholeNumbers } from './frame';

export type Evaluator = (expression: Expression, frame: Frame) => Value;

/** A frame with one iteration for each combination of the loops, and which iteration of the first frame each is in. */
export function enterLoops(
  site: Site,
  outer: Frame,
  loops: readonly Loop[],
  evaluate: Evaluator,
): { frame: Frame; owner: Int32Array } {
  let [frame, owner] = [outer, sequence(outer.count)];
  for (const loop of loops) {
    if (frame.count === 0) break;
    const [from, step, to] = [loop.from, loop.step, loop.to].map((part) => {
      if (!part) return Float64Array.of(1);
      const place = { ...site, range: part.range };
      const what = part === loop.step ? 'The step of a loop' : 'The end of a range';
      return wholeNumbers(place, checkScalar(place, evaluate(part, frame), what), what).data;
    });
    const lengthAt = (k: number): number => stepCount(from[k % from.length], step[k % step.length], to[k % to.length]);
    let count = 0;
    for (let k = 0; k < frame.count; k++) count += lengthAt(k);
    spend({ ...site, range: loop.range }, count);
    const [iteration, values, owners] = [new Int32Array(count), new Float64Array(count), new Int32Array(count)];
    for (let k = 0, next = 0; k < frame.count; k++) {
      const first = from[k % from.length];
      const stride = step[k % step.length];
      for (let offset = 0, length = lengthAt(k); offset < length; offset++, next++) {
        iteration[next] = k;
        owners[next] = owner[k];
        values[next] = first + offset * stride;
      }
    }
    const variable = required(site.context.definitionOf.get(loop.variable));
    frame = {
      count,
      bindings: new Map([[variable, denseValue({ rows: 1, cols: 1, batch: count }, values)]]),
      outer: { frame, iteration },
    };
    owner = owners;
  }
  return { frame, owner };
}

/** `sum(term for i in …)`. One that does not depend on the enclosing loops is evaluated once for all their iterations. */
export function sumOverLoops(site: Site, node: ExpressionOf<'sum'>, frame: Frame, evaluate: Evaluator): Value {
  const { depth } = site.context.spent;
  if (frame.count > 1) {
    try {
      return sumOverLoops(site, node, { count: 1, bindings: new Map(), outer: { frame } }, evaluate);
    } catch (failure) {
      if (!(failure instanceof Irregular)) throw failure;
      site.context.spent.depth = depth;
    }
  }
  const { frame: inner, owner } = enterLoops(site, frame, node.loops, evaluate);
  const parts = inIterations(site, inner, (part) => {
    const term = evaluate(node.term, part);
    return broadcast(site, term, { ...term, batch: part.count });
  });
  if (parts.length === 0) return scalarValue(0);
  const odd = parts.find((part) => !sameShape(part, parts[0]));
  if (odd)
    fail(
      'shape',
      node.term.range,
      `The terms of a sum must have one shape, but one is ${shapeText(parts[0])} and another ${shapeText(odd)}. Check the slices.`,
    );

  const [{ rows, cols }, size] = [parts[0], sizeOf(parts[0])];
  const targets = sequence(inner.count * size).map((k) => owner[Math.floor(k / size)] * size + (k % size));
  const terms = joinEntries(site, parts, { rows, cols, batch: inner.count });
  return mapEntries(site, scattering(targets, frame.count * size), terms, { rows, cols, batch: frame.count });
}
