import { insertAt } from '../../problem';
import type { ExpressionOf } from '../../syntax';
import { pathOf } from '../../walk';
import { fail, report, type Site } from '../context';
import { transposeValue } from '../values/products';
import type { Value } from '../values/types';
import { isScalar, isVector, varyingValue } from '../values/value';

/** A prime that the left side of an equation does not claim: a velocity, an acceleration or a transpose. */
export function primedValue(site: Site, node: ExpressionOf<'prime'>, operand: Value): Value {
  const { context } = site;
  const secondOrder = context.signals?.secondOrder;
  if (!secondOrder || operand.kind !== 'varying') return transposeValue(site, operand);
  const path = pathOf(node);
  const named = path && context.definitionOf.get(path.name);
  if (path && named && secondOrder.has(named))
    return varyingValue(operand, secondOrder.derivative(site, path, operand.form));

  const written = node.operand;
  const target = written.kind === 'index' ? written.target : written;
  const isRowOrColumn =
    written.kind === 'index' && written.indices.length === 2 && isVector(operand) && !isScalar(operand);
  if (target === path?.name && (named?.kind === 'state' || named?.kind === 'input') && !isRowOrColumn) {
    const { start, end } = written.range;
    const edits = [insertAt(start, '('), insertAt(end, ')')];
    fail(
      'prime',
      node.range,
      `On the right of \`=\`, a prime after \`${path.name.text}\` would read as a derivative. Derivatives stand on the left, but for those of a state of second order; for the transpose write \`(${path.name.text})'\`.`,
      [{ title: 'Transpose it', edits }],
    );
  }
  if (isScalar(operand) && !node.dotted && named?.kind !== 'argument' && !context.signals?.ranged)
    report(context, {
      severity: 'warning',
      code: 'prime',
      range: node.range,
      message:
        "Here this prime is a transpose, which leaves a scalar as it is. For a derivative, move the term to the left of `=`. If a transpose is meant, write `.'`.",
    });
  return transposeValue(site, operand);
}
