import { peak } from '../../numerics/matrix';
import { entryCount, selection, type Sparse } from '../../numerics/sparse';
import { pickRows, stackRows } from '../../numerics/sparse-algebra';
import { type Affine, pickAffine, stackAffine } from '../../system/affine';
import { error, insertion } from '../problem';
import type { Expression, Range, StatementOf } from '../syntax';
import { counted } from '../wording';
import { type Context, fail, Failure, report, required, retain } from './context';
import { evaluate } from './evaluate';
import { type Frame, inIterations, OUTSIDE_LOOPS } from './frame';
import { enterLoops } from './loops';
import { entryName, type Layout, signalAt, signalValues } from './signals';
import { asForm, broadcast, bytesOf, isScalar, sameShape, shapeText, type Site, sizeOf, type Value } from './value';

/** The rows that one statement gives to the state or the output equation. */
export interface Equations {
  readonly of: 'states' | 'outputs';
  /** The entry that each row is the equation of. */
  readonly targets: Int32Array;
  readonly right: Affine;
  /** The rows of the mass matrix, unless the left side is a bare derivative. */
  readonly mass?: Sparse;
  readonly statement: StatementOf<'assignment'>;
}

export function evaluateEquation(context: Context, statement: StatementOf<'assignment'>, outputs: Layout): Equations[] {
  const site = { context, range: statement.range };
  const { frame } = enterLoops(site, OUTSIDE_LOOPS, statement.loops, (node, within) => evaluate(context, node, within));
  return inIterations(site, frame, (part) => {
    const { left, ...rest } = leftSide(context, statement.left, part, outputs);
    const right = evaluate(context, statement.right, part);
    if (!isScalar(right) && !sameShape(left, right)) {
      const wayOut =
        sizeOf(left) === sizeOf(right)
          ? "Transpose the right with `( … )'`, or separate its entries with `;`."
          : 'Check the sizes and slices.';
      fail(
        'shape',
        statement.right.range,
        `The left side is ${shapeText(left)}, but this right side is ${shapeText(right)}. ${wayOut}`,
      );
    }
    const rows = broadcast(site, right, left);
    const form = asForm(site, rows);
    if (!Number.isFinite(peak(form.matrix.values)))
      fail(
        'invalid-value',
        statement.right.range,
        'A coefficient of this equation overflows. Check the numbers that go into it.',
      );
    retain(context, statement.range, 2 * bytesOf(rows));
    return { ...rest, right: form, statement };
  });
}

/** Puts every entry's one equation in its place, or reports those that are missing or doubled. */
export function assemble(context: Context, layout: Layout, parts: readonly Equations[], complete: boolean) {
  const rowOf = new Int32Array(layout.size).fill(-1);
  let [next, inOrder, sound] = [0, true, complete];
  for (const { targets, statement } of parts) {
    let doubled = -1;
    for (let k = 0; k < targets.length; k++, next++) {
      if (rowOf[targets[k]] >= 0 && doubled < 0) doubled = targets[k];
      inOrder &&= targets[k] === next;
      rowOf[targets[k]] = next;
    }
    if (doubled < 0) continue;
    sound = false;
    const message = `\`${entryName(layout, doubled)}\` already has an equation. Remove one, or narrow the ranges so that they do not overlap.`;
    report(context, error('duplicate-equation', statement.left.range, message));
  }
  if (complete && rowOf.includes(-1)) reportMissing(context, layout, rowOf);
  if (!sound || rowOf.includes(-1)) throw new Failure();

  const right = stackAffine(parts.map((part) => part.right));
  const masses = parts.some((part) => part.mass)
    ? stackRows(parts.map((part) => part.mass ?? selection(part.targets, layout.size)))
    : undefined;
  return {
    right: inOrder ? right : pickAffine(right, rowOf),
    mass: masses && { ...pickRows(masses, rowOf), cols: layout.size },
    /** The equation of an entry. */
    rangeOf: (entry: number): Range =>
      required(parts.find((part) => part.targets.includes(entry))).statement.right.range,
  };
}

/** The entries that a signal, or a part of one, stands for. */
export function entriesOf(value: Value): Int32Array | undefined {
  if (value.kind !== 'varying' || value.form.constant) return undefined;
  const { matrix } = value.form;
  for (let k = 0; k < matrix.rows; k++) if (matrix.start[k + 1] !== k + 1 || matrix.values[k] !== 1) return undefined;
  return matrix.column;
}

function reportMissing(context: Context, layout: Layout, rowOf: Int32Array): void {
  for (let entry = rowOf.indexOf(-1); entry >= 0;) {
    const signal = signalAt(layout, entry);
    const end = signal.first + sizeOf(signal);
    const others = rowOf.subarray(entry + 1, end).filter((row) => row < 0).length;
    const name = entryName(layout, entry);
    const subject =
      others === 0 ? `\`${name}\` has` : `\`${name}\` and ${counted(others, 'more entry', 'more entries')} have`;
    const prime = signal.definition.kind === 'state' ? "'" : '';
    report(
      context,
      error('missing-equation', signal.range, `${subject} no equation. Add \`${name}${prime} = …\`, or widen a range.`),
    );
    entry = rowOf.indexOf(-1, end);
  }
}

function leftSide(
  context: Context,
  node: Expression,
  frame: Frame,
  outputs: Layout,
): Pick<Equations, 'of' | 'targets' | 'mass'> & { left: Value } {
  const site: Site = { context, range: node.range };
  const signals = required(context.signals);
  const of = classify(context, node);
  const derivatives: Value[] = [];
  const values = of === 'states' ? signals.values : new Map(signalValues(outputs, 0));
  const value = evaluate({ ...context, signals: { ...signals, values, derivatives } }, node, frame);
  const left = broadcast(site, value, { ...value, batch: frame.count });
  const bare = entriesOf(left);
  if (bare && (of === 'outputs' || derivatives.length === 1)) return { of, left, targets: bare };
  if (of === 'outputs')
    fail(
      'misplaced',
      node.range,
      'An output stands alone on the left of its equation, as in `y = …`. Move the rest to the right.',
    );

  const owner = derivatives.find((candidate) => sizeOf(candidate) === sizeOf(left));
  const targets = owner && entriesOf(broadcast(site, owner, { ...owner, batch: frame.count }));
  const { matrix, constant } = asForm(site, left);
  if (!targets || constant) {
    fail(
      'shape',
      node.range,
      `The left side is ${shapeText(left)}, and must be a derivative of that size times a constant scalar or square matrix, as in \`E * x'\`. Move other terms to the right.`,
    );
  }
  retain(context, node.range, 24 * entryCount(matrix));
  return { of, left, targets, mass: matrix };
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
    else if (node.kind === 'call') for (const argument of node.args) visit(argument, primes);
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
        "The left of an equation is a state's derivative, as in `x' = …`, or an output, as in `y = …`. To name a value, write `let` or `param` before it.",
      );
}
