import type { Definition } from '../../resolve';
import { counted, figure } from '../../wording';
import { fail, Failure, type Signals } from '../context';
import { evaluate } from '../expressions/evaluate';
import { LIMITS } from '../limits';
import { asForm, columnOf, isVector, shapeText, sizeOf, varyingValue } from '../values/value';
import { evaluateFormula, type Formula, formulaOf, type Term } from './formula';
import type { Inspection } from './inspection';
import { type Switch, Trace } from './trace';

/** Evaluating a node of the syntax tree costs about as much as bounding this many terms. */
const NODE_COST = 8;

/** The input between two jumps. */
export interface Piece {
  /** The time of its jump, or 0. */
  readonly start: number;
  /** The span in which no switch changes. It begins an instant after `start`, so that jumps which differ by rounding are one. */
  readonly from: number;
  readonly to: number;
  readonly formula: Formula;
  /** One for each input. */
  readonly results: readonly Term[];
  /** The input at `start`, where another formula holds there. */
  readonly first?: readonly number[];
}

export function piecesOf(inspection: Inspection): Piece[] {
  const { setting, duration, instant } = inspection;
  const time = [...setting.context.definitionOf.values()].find((definition) => definition.kind === 'time');
  const pieces: Piece[] = [];
  for (let start = 0; ;) {
    const from = Math.min(start + instant, duration);
    const { switches, ...traced } = traceAt(inspection, time, from);
    const jump = firstJump(inspection, switches, formulaOfSwitches(switches), from, duration);
    const first = holdAt(switches, start) ? undefined : valuesAt(inspection, time, start);
    pieces.push({ start, from, to: jump?.before ?? duration, first, ...traced });
    if (!jump) return pieces;
    if (pieces.length > LIMITS.jumps)
      fail(
        'limit',
        setting.range,
        `This input has more than ${counted(LIMITS.jumps, 'jump')}. Shorten \`duration\`, or smooth it.`,
      );
    start = jump.after;
  }
}

function traceAt(inspection: Inspection, time: Definition | undefined, t: number) {
  const { setting, inputs } = inspection;
  const trace = new Trace(t);
  const now = varyingValue(columnOf(1), trace.time);
  const signals: Signals = { values: new Map(time && [[time, now]]), origins: [], trace };
  const context = { ...setting.context, signals, spent: { ...setting.context.spent, nodes: 0 } };
  let results: Term[];
  try {
    const value = evaluate(context, setting.node);
    if (!isVector(value) || sizeOf(value) !== inputs)
      fail(
        'shape',
        setting.range,
        `\`input\` takes ${counted(inputs, 'number')}, one for each input of the model, but this is ${shapeText(value)}. Check its entries.`,
      );
    results = trace.termsOf(asForm({ context, range: setting.range }, value));
  } catch (failure) {
    if (!(failure instanceof Failure) || failure.problem?.code !== 'invalid-value') throw failure;
    const when = t > inspection.instant ? figure(t) : '0';
    throw new Failure({ ...failure.problem, message: `At t = ${when}: ${failure.problem.message}` });
  }
  inspection.spend(NODE_COST * context.spent.nodes + trace.size, t);
  return { formula: formulaOf(results), results, switches: trace.switches };
}

function valuesAt(inspection: Inspection, time: Definition | undefined, t: number): number[] | undefined {
  try {
    return traceAt(inspection, time, t).results.map(({ value }) => value);
  } catch (failure) {
    // Between two jumps that differ by rounding, an index may well be out of range.
    if (failure instanceof Failure) return undefined;
    throw failure;
  }
}

function formulaOfSwitches(switches: readonly Switch[]): Formula {
  return formulaOf(switches.map(({ argument }) => argument));
}

function holdAt(switches: readonly Switch[], t: number): boolean {
  evaluateFormula(formulaOfSwitches(switches), t);
  return switches.every(({ argument, levelOf, level }) => levelOf(argument.value) === level);
}

/** Halves the span for as long as the bounds of some switch leave room for a change, so no pulse is too short to be found. */
function firstJump(
  inspection: Inspection,
  switches: readonly Switch[],
  formula: Formula,
  from: number,
  to: number,
): { before: number; after: number } | undefined {
  inspection.bound(formula, from, to);
  const open = switches.filter(
    ({ argument, levelOf, level }) => levelOf(argument.low) !== level || levelOf(argument.high) !== level,
  );
  if (open.length === 0) return undefined;
  const middle = (from + to) / 2;
  if (middle <= from || middle >= to) return holdAt(open, to) ? undefined : { before: from, after: to };
  const needed = open.length === switches.length ? formula : formulaOfSwitches(open);
  return firstJump(inspection, open, needed, from, middle) ?? firstJump(inspection, open, needed, middle, to);
}
