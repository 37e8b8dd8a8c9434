import { integers } from '../../../numerics/grids';
import { operatingPoint, trimmedPoint } from '../../../system/equilibria/operating-point';
import { linearPart } from '../../../system/linear/linearise';
import type { System } from '../../../system/system';
import { record } from '../../problem';
import type { Assignment, Range } from '../../syntax';
import { pathOf } from '../../walk';
import { counted, figure, gigabytes } from '../../wording';
import { type Context, fail, required } from '../context';
import { evaluate, evaluateConstant } from '../expressions/evaluate';
import { LIMITS } from '../limits';
import { asDense, isScalar, shapeText, sizeOf } from '../values/value';
import { entriesOf } from './left-side';
import { type Layout, signalValues } from './signals';
import { checkRegular, type Place, type PointName } from './smoothness';

/** Beyond these operations for one factorisation, no equilibrium is sought for the sake of a quick fix. */
const QUICK_FACTOR = 1e6;

/** What `around` asks for. */
export interface AskedPoint {
  /** (x, u): the guess of the states, and the inputs. */
  readonly point: Float64Array;
  /** The value of each fixed output, by its row. */
  readonly outputs: ReadonlyMap<number, number>;
  /** The inputs that are to be found. */
  readonly freeInputs: readonly number[];
}

export function askedPoint(
  context: Context,
  assignments: readonly Assignment[],
  system: System,
  layouts: { inputs: Layout; outputs: Layout },
): AskedPoint {
  const point = system.rest.slice();
  const onOutputs = assignments.filter((assignment) => signalKind(context, assignment) === 'output');
  const given = new Set<number>();
  for (const assignment of assignments.filter((each) => !onOutputs.includes(each)))
    for (const place of setSignalValue(context, assignment, point, system))
      if (place >= system.states) given.add(place - system.states);
  if (onOutputs.length === 0) return { point, outputs: new Map(), freeInputs: [] };

  const signals = { ...required(context.signals), values: new Map(signalValues(layouts.outputs, 0)) };
  const outputs = new Map<number, number>();
  for (const assignment of onOutputs) {
    const { entries, values } = assigned({ ...context, signals }, assignment);
    entries.forEach((row, k) => outputs.set(row, values[k]));
  }
  const freeInputs = integers(0, layouts.inputs.size - 1).filter((j) => !given.has(j));
  if (freeInputs.length === outputs.size) return { point, outputs, freeInputs };
  const wayOut = freeInputs.length > outputs.size ? 'Give the other inputs a value' : 'Leave out as many inputs';
  return fail(
    'contradiction',
    onOutputs[0].left.range,
    `\`around\` finds one input for each output that it fixes, but it fixes ${counted(outputs.size, 'output')} and leaves ${counted(freeInputs.length, 'input')} open. ${wayOut}, or change the outputs that are fixed.`,
  );
}

/** Whether `around` or `initial` gives this value to a state, an input or an output. */
export function signalKind({ definitionOf }: Context, { left }: Assignment): string | undefined {
  const path = pathOf(left);
  return path && definitionOf.get(path.name)?.kind;
}

/** Writes the value of `around` or `initial` into a point (x, u) of the system, and gives the places that it wrote. */
export function setSignalValue(
  context: Context,
  assignment: Assignment,
  point: Float64Array,
  { states }: System,
): Int32Array {
  const { entries, values } = assigned(context, assignment);
  const declared = required(context.signals?.builder).states;
  const places = entries.map((entry) => (entry < declared ? entry : entry - declared + states));
  places.forEach((place, k) => (point[place] = values[k]));
  return places;
}

function assigned(context: Context, { left, right }: Assignment): { entries: Int32Array; values: Float64Array } {
  const path = pathOf(left);
  if (path?.primes && !context.signals?.secondOrder?.has(required(context.definitionOf.get(path.name))))
    fail(
      'prime',
      left.range,
      `Only a state of second order has a velocity to set, and no equation holds \`${path.name.text}''\`. Remove the prime.`,
    );
  const target = evaluate(context, left);
  const site = { context: { ...context, signals: undefined }, range: right.range };
  const value = asDense(site, evaluateConstant(site.context, right, 'The value of a signal'));
  if (!isScalar(value) && sizeOf(value) !== sizeOf(target)) {
    fail(
      'shape',
      right.range,
      `The left side is ${shapeText(target)}, but this is ${shapeText(value)}. Give one number for each entry, or one for all.`,
    );
  }
  const values = isScalar(value) ? new Float64Array(sizeOf(target)).fill(value.data[0]) : value.data;
  return { entries: required(entriesOf(target)), values };
}

/** False where `around` is known to find no equilibrium from this guess. */
export function mayRest(guess: System): boolean {
  return linearPart(guess).pencil.factorWork > QUICK_FACTOR || !('residual' in operatingPoint(guess));
}

/** The system at rest in the equilibrium that `around` asks for. */
export function foundRest(guess: System, asked: AskedPoint, around: Range, place: Place, name: PointName): System {
  const { context } = place;
  const [needed, room] = [linearPart(guess).pencil.factorBytes, Math.min(context.memory, LIMITS.factorBytes)];
  if (needed > room) {
    const message = `Newton's method needs a factorisation of about ${gigabytes(needed)}, and one can use ${gigabytes(room)}. Use a coarser model.`;
    fail('limit', around, message);
  }
  const isTrimmed = asked.outputs.size > 0;
  const found = isTrimmed ? trimmedPoint(guess, asked.outputs, asked.freeInputs) : operatingPoint(guess);
  if ('residual' in found) {
    checkRegular(place, guess, {
      where: 'the guess',
      wayOut: 'Give `around` a guess of the states at which it is smooth.',
    });
    return fail(
      'no-operating-point',
      around,
      `Newton's method found no equilibrium for these ${isTrimmed ? 'outputs' : 'inputs'}: it stopped with a derivative of ${figure(found.residual)}. There may be none; otherwise give a closer guess, as in \`around ${isTrimmed ? 'y' : 'u'} = …, x = guess\`.`,
    );
  }
  checkRegular(place, found.system, name);
  if (found.beyondPole !== undefined) {
    record(context.problems, {
      severity: 'warning',
      code: 'beyond-a-pole',
      range: place.origins[found.beyondPole] ?? around,
      message:
        'This term has a pole between the guess and the operating point, and no equilibrium was found on the side of the guess. The point may have no physical meaning. Change the values of `around`, or give it a guess beyond the pole if that is meant.',
    });
  }
  return found.system;
}
