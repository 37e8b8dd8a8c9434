import { type Expression, type ExpressionOf, type Link, rangeOf } from '../../syntax';
import { isSum } from '../../walk';
import { type Context, hold, type Site } from '../context';
import { kron } from '../values/constructors';
import { add } from '../values/elementwise';
import { applyOperator } from '../values/products';
import { canContract, contract } from '../values/tensors';
import type { Shape, Value } from '../values/types';
import { bytesOf, isScalar, isVector, lengthOf } from '../values/value';

/** Sums longer than this are added in halves, so that one of thousands of terms is not copied thousands of times. */
const LONG_SUM = 32;

export type Evaluator = (expression: Expression) => Value;

/** Operands joined by operators of one precedence, such as `a - b + c`. */
export function chainValue(site: Site, node: ExpressionOf<'chain'>, evaluate: Evaluator): Value {
  const { first, links } = node;
  if (links.length > LONG_SUM && isSum(node)) return longSum(site, node, evaluate);
  const { held } = site.context.spent;
  const upTo = (link: Link): Site => ({ ...site, range: rangeOf(first.range, link.operand.range) });
  let left = evaluate(first);
  let ahead: Value | undefined;
  for (let k = 0; k < links.length; k++) {
    if (!ahead && isTimesKron(site.context, links[k])) {
      left = timesKron(upTo(links[k]), links[k], left, evaluate);
      hold(site, held, bytesOf(left));
      continue;
    }
    let right = ahead ?? evaluate(links[k].operand);
    ahead = undefined;
    while (links[k].operator === '*' && links[k + 1]?.operator === '*') {
      const product = filledProduct(left, right);
      if (!product) break;
      if (isTimesKron(site.context, links[k + 1])) {
        if (isScalar(right)) [left, right] = [right, left];
        k++;
        right = timesKron(upTo(links[k]), links[k], right, evaluate);
        continue;
      }
      ahead = evaluate(links[k + 1].operand);
      if (ahead.rows !== product.cols) break;
      if (isScalar(right)) [left, right] = [right, left];
      k++;
      right = applyOperator(upTo(links[k]), links[k], right, ahead);
      ahead = undefined;
    }
    left = applyOperator(upTo(links[k]), links[k], left, right);
    hold(site, held, bytesOf(left));
  }
  return left;
}

/**
 * The shape of a·b if that is a full matrix made of far less, as `u*N` and `B*K` are. Then a·b·x is taken as a·(b·x),
 * which stays sparse.
 */
function filledProduct(a: Value, b: Value): Shape | undefined {
  const [scalar, matrix] = isScalar(a) ? [a, b] : [b, a];
  if (isScalar(scalar))
    return !isVector(matrix) && (scalar.kind === 'varying' || lengthOf(scalar) > 1) ? matrix : undefined;
  return a.cols === b.rows && a.cols < Math.min(a.rows, b.cols) ? { rows: a.rows, cols: b.cols } : undefined;
}

function longSum(site: Site, node: ExpressionOf<'chain'>, evaluate: Evaluator): Value {
  const terms = [{ operator: '+', operand: node.first }, ...node.links];
  const sign = (k: number): number => (terms[k].operator === '+' ? 1 : -1);
  // The sum of terms from … to − 1, divided by the sign of the first.
  const sum = (from: number, to: number): Value => {
    if (to - from === 1) return evaluate(terms[from].operand);
    const { held } = site.context.spent;
    const middle = (from + to) >> 1;
    const range = rangeOf(terms[from].operand.range, terms[to - 1].operand.range);
    const total = add({ ...site, range }, sum(from, middle), sum(middle, to), sign(from) * sign(middle));
    hold({ ...site, range }, held, bytesOf(total));
    return total;
  };
  return sum(0, terms.length);
}

/** The factors of `kron(a, kron(b, c))`, or just the expression if it is no such call. */
function factorsOf(context: Context, node: Expression): Expression[] {
  const isKron = node.kind === 'call' && node.callee.text === 'kron';
  if (!isKron || context.definitionOf.get(node.callee)?.kind !== 'builtin') return [node];
  return node.args.flatMap((argument) => factorsOf(context, argument));
}

function isTimesKron(context: Context, { operator, operand }: Link): boolean {
  return operator === '*' && factorsOf(context, operand).length > 1;
}

/** `left * kron(…)`. A constant matrix takes only the products that it has entries for. */
function timesKron(site: Site, link: Link, left: Value, evaluate: Evaluator): Value {
  const factors = factorsOf(site.context, link.operand).map((node) => evaluate(node));
  const call = { ...site, range: link.operand.range };
  if (canContract(left, factors)) return contract(call, left, factors);
  return applyOperator(site, link, left, kron(call, factors));
}
