import { entryCount, type Sparse } from '../../numerics/sparse';
import { insertion } from '../problem';
import type { Expression } from '../syntax';
import { concatenate } from './concatenate';
import { type Context, fail, Failure, required, retain } from './context';
import { evaluate } from './evaluate';
import type { Frame } from './frame';
import { type Layout, signalValues } from './signals';
import { asForm, broadcast, type Site, sizeOf, type Value } from './value';

/** Their results are constants, whatever their arguments. */
const SHAPE_QUERIES = ['size', 'length'];

export interface LeftSide {
  readonly of: 'states' | 'outputs';
  /** The entry that each row is the equation of. */
  readonly targets: Int32Array;
  /** The rows of the mass matrix, unless the left side is a bare derivative. */
  readonly mass?: Sparse;
}

/** What the left of an equation defines, in all iterations of a frame. */
export function leftSide(
  context: Context,
  node: Expression,
  frame: Frame,
  outputs: Layout,
): LeftSide & { left: Value } {
  const site: Site = { context, range: node.range };
  const signals = required(context.signals);
  const of = classify(context, node);
  const derivatives: Value[] = [];
  const values = of === 'states' ? signals.values : new Map([...signals.values, ...signalValues(outputs, 0)]);
  const value = evaluate({ ...context, signals: { ...signals, values, derivatives } }, node, frame);
  const left = broadcast(site, value, { ...value, batch: frame.count });
  const bare = entriesOf(left);
  if (bare) return { of, left, targets: bare };
  if (of === 'outputs')
    fail(
      'misplaced',
      node.range,
      'An output stands alone on the left of its equation, as in `y = …`. Move the rest to the right.',
    );

  const owner = derivatives.find((candidate) => sizeOf(candidate) === sizeOf(left)) ?? stacked(site, derivatives, left);
  const { matrix, constant } = asForm(site, left);
  const targets =
    (owner && entriesOf(broadcast(site, owner, { ...owner, batch: frame.count }))) ?? leadingColumns(matrix);
  if (!targets || constant) {
    fail(
      'shape',
      node.range,
      "Each row on the left must be a sum of derivatives with constant factors, as in `E * x'`. Move other terms to the right.",
    );
  }
  retain(context, node.range, 24 * entryCount(matrix));
  return { of, left, targets, mass: matrix };
}

/** The first derivative in each row, if each has one. */
function leadingColumns({ rows, start, column }: Sparse): Int32Array | undefined {
  const firsts = start.subarray(0, rows);
  return firsts.every((first, row) => first < start[row + 1]) ? firsts.map((first) => column[first]) : undefined;
}

/** The derivatives of `M * [p'; q']`, as one column. */
function stacked(site: Site, derivatives: readonly Value[], left: Value): Value | undefined {
  const rows = derivatives.reduce((sum, value) => sum + (value.cols === 1 ? value.rows : Infinity), 0);
  if (rows !== sizeOf(left)) return undefined;
  return concatenate(
    site,
    derivatives.map((value) => ({ value, range: site.range })),
    'above',
  );
}

/** Whether a left side is made of derivatives or of outputs. Anything else that varies is an error. */
function classify(context: Context, left: Expression): 'states' | 'outputs' {
  const found = new Set<'states' | 'outputs'>();
  const visit = (node: Expression, primes: number): void => {
    if (node.kind === 'invalid') throw new Failure();
    if (node.kind === 'prime' || node.kind === 'negation')
      visit(node.operand, primes + (node.kind === 'prime' ? 1 : 0));
    else if (node.kind === 'index') visit(node.target, primes);
    else if (node.kind === 'sum') visit(node.term, primes);
    else if (node.kind === 'chain')
      for (const operand of [node.first, ...node.links.map((link) => link.operand)]) visit(operand, primes);
    else if (node.kind === 'matrix') for (const entry of node.rows.flat()) visit(entry, primes);
    else if (node.kind === 'call' && !SHAPE_QUERIES.includes(node.callee.text))
      for (const argument of node.args) visit(argument, primes);
    if (node.kind !== 'name') return;
    const { kind } = required(context.definitionOf.get(node));
    const name = `\`${node.text}\``;
    if (kind === 'input')
      fail(
        'misplaced',
        node.range,
        `${name} is an input, so it has no equation: the generator sets it. Move it to the right.`,
      );
    if (kind === 'let')
      fail(
        'misplaced',
        node.range,
        `${name} is a named expression, and the left of an equation takes only states and params. Write it out, or make it a \`param\`.`,
      );
    if (kind === 'output' && primes > 0)
      fail(
        'prime',
        left.range,
        `${name} is an output, so its equation has no prime. Remove it, or declare ${name} with \`states\`.`,
      );
    if (kind === 'state' && primes > 1)
      fail(
        'prime',
        left.range,
        `Only first derivatives are possible. Add a state for the velocity: \`${node.text}' = w\` and \`w' = …\`.`,
      );
    if (kind === 'state' && primes === 0) {
      const isBare = left === node || (left.kind === 'index' && left.target === node);
      const fixes = isBare ? [insertion('Add the prime', left.range.end, "'")] : undefined;
      fail(
        'prime',
        node.range,
        `${name} is a state, so on the left it needs a prime: \`${node.text}' = …\`. Terms without one belong on the right.`,
        fixes,
      );
    }
    if (kind === 'state' || kind === 'output') found.add(`${kind}s`);
  };
  visit(left, 0);
  const [only] = found;
  return found.size === 1
    ? only
    : fail(
        'misplaced',
        left.range,
        "The left of an equation is a state's derivative, as in `x' = …`, or an output, as in `y = …`. To name a value, write `let` or `param` before it; for a constraint on a state, write `0*x' = …`.",
      );
}

/** The entries that a signal, or a part of one, stands for. */
export function entriesOf(value: Value): Int32Array | undefined {
  if (value.kind !== 'varying' || value.form.constant) return undefined;
  const { matrix } = value.form;
  for (let k = 0; k < matrix.rows; k++) if (matrix.start[k + 1] !== k + 1 || matrix.values[k] !== 1) return undefined;
  return matrix.column;
}
