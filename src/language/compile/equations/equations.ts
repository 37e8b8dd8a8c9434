import { selection, sequence } from '../../../numerics/sparse/sparse';
import type { Block, Statement, StatementOf } from '../../syntax';
import type { Term } from '../../walk';
import { attempt, type Context, fail, required, retain } from '../context';
import { definedValue, evaluate } from '../expressions/evaluate';
import { type Frame, inIterations, Irregular, OUTSIDE_LOOPS } from '../expressions/frame';
import { enterLoops } from '../expressions/loops';
import { add } from '../values/elementwise';
import type { Shape, Value } from '../values/types';
import {
  asForm,
  broadcast,
  bytesOf,
  checkFinite,
  isScalar,
  sameShape,
  scalarValue,
  shapeText,
  sizeOf,
} from '../values/value';
import { assemble, type Assembled, type Equations } from './assemble';
import { constraintSide, outputSide, stateSide } from './left-side';
import { type Sides, sidesOf } from './sides';
import type { Layout } from './signals';
import { type Added, allStates, checkpoint, type Unknowns } from './unknowns';

type Assignment = StatementOf<'assignment'>;

/** Evaluates and assembles all the equations of a block, in the signals of the context. */
export function blockEquations(
  context: Context,
  block: Block,
  statements: readonly Statement[],
  unknowns: Unknowns,
  outputs: Layout,
): { rate: Assembled; output: Assembled } {
  const written = { states: [] as Equations[], outputs: [] as Equations[] };
  const results = statements.map((statement) =>
    attempt(context, () => {
      const definition = statement.kind === 'let' ? required(context.definitionOf.get(statement.name)) : undefined;
      if (definition?.kind === 'let') definedValue(context, definition);
      if (statement.kind !== 'assignment') return true;
      const sides = sidesOf(context, statement, unknowns.declared);
      for (const part of evaluateEquation(context, statement, sides, unknowns, outputs)) written[sides.of].push(part);
      return true;
    }),
  );
  const complete = !block.damaged && results.every(Boolean);
  const parts = [...velocityEquations(unknowns.declared), ...written.states, ...unknowns.added.map(addedEquations)];
  const [rate, output] = [
    attempt(context, () => assemble(context, allStates(unknowns), parts, complete)),
    attempt(context, () => assemble(context, outputs, written.outputs, complete)),
  ].map(required);
  return { rate, output };
}

/** `q' = v` for each state of second order. */
function velocityEquations({ signals, size }: Layout): Equations[] {
  return signals.flatMap(({ position, first, range }) => {
    if (!position) return [];
    const right = { matrix: selection(sequence(sizeOf(position), first), size) };
    return { targets: sequence(sizeOf(position), position.first), right, ranges: { left: range, right: range } };
  });
}

function addedEquations({ rateOf, right, first, range, rows, cols }: Added): Equations {
  const side = rateOf
    ? { targets: rateOf, mass: selection(rateOf, first), spares: sequence(rateOf.length, first) }
    : constraintSide({ rows, cols, batch: 1 });
  return { ...side, right, ranges: { left: range, right: range } };
}

function evaluateEquation(
  context: Context,
  statement: Assignment,
  sides: Sides,
  unknowns: Unknowns,
  outputs: Layout,
): Equations[] {
  const site = { context, range: statement.range };
  const { frame } = enterLoops(site, OUTSIDE_LOOPS, statement.loops, (node, within) => evaluate(context, node, within));
  return inIterations(site, frame, (part) => {
    const undo = checkpoint(context, unknowns);
    try {
      return equationsIn(context, statement, sides, part, unknowns, outputs);
    } catch (failure) {
      if (failure instanceof Irregular) undo();
      throw failure;
    }
  });
}

function equationsIn(
  context: Context,
  statement: Assignment,
  sides: Sides,
  frame: Frame,
  unknowns: Unknowns,
  outputs: Layout,
): Equations {
  const site = { context, range: statement.range };
  const place = sides.left && { context, range: sides.left.range, node: sides.left, frame };
  const left = place && (sides.of === 'states' ? stateSide(place, sides, unknowns) : outputSide(place, outputs));
  let shape: Shape | undefined = left?.extent;
  const fitting = ({ node }: Pick<Term, 'node'>): Value => {
    const value = evaluate(context, node, frame);
    if (isScalar(value) || sameShape((shape ??= value), value)) return value;
    const wayOut =
      sizeOf(shape) === sizeOf(value)
        ? "Transpose the right with `( … )'`, or separate its entries with `;`."
        : 'Check the sizes and slices.';
    const cause =
      node === statement.right
        ? `The left side is ${shapeText(shape)}, but this right side is ${shapeText(value)}. ${wayOut}`
        : `This is ${shapeText(value)}, but the rest of the equation is ${shapeText(shape)}. Check the sizes, slices and transposes.`;
    return fail('shape', node.range, cause);
  };
  let right = sides.right ? fitting({ node: sides.right }) : scalarValue(0);
  for (const term of sides.moved) right = add(site, right, fitting(term), -term.sign);
  if (left?.others) right = add(site, right, left.others, -1);
  if (!left && right.kind !== 'varying')
    fail(
      'misplaced',
      statement.range,
      'This constraint holds no state, so it determines none. Remove it, or correct its names.',
    );

  const extent = { rows: shape?.rows ?? 1, cols: shape?.cols ?? 1, batch: frame.count };
  const rows = checkFinite({ context, range: statement.right.range }, broadcast(site, right, extent));
  retain(site, 2 * bytesOf(rows));
  const { targets, mass, factor } = left ?? constraintSide(extent);
  const ranges = { left: statement.left.range, right: statement.right.range };
  return { targets, mass, factor, right: asForm(site, rows), ranges };
}
