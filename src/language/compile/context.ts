import type { Affine } from '../../system/affine';
import type { SystemBuilder } from '../../system/builder';
import type { Code } from '../codes';
import { error, type Fix, type Problem, record } from '../problem';
import type { Definition } from '../resolve';
import type { Expression, ExpressionOf, Name, Range, SourceFile } from '../syntax';
import type { Path } from '../walk';
import { count, gigabytes } from '../wording';
import type { Trace } from './input/trace';
import { LIMITS } from './limits';
import type { Value } from './values/types';

/** What evaluating one file needs and gathers. */
export interface Context {
  /** For quick fixes that follow its layout. */
  readonly file: SourceFile;
  readonly definitionOf: ReadonlyMap<Name, Definition>;
  readonly readFile?: (path: string) => Uint8Array;
  /** The bytes that params and equations may hold together. */
  readonly memory: number;
  /** Leaves each model at the guess of `around`, unsolved and unchecked, for a caller that finds its equilibrium. */
  readonly isUnsolved?: boolean;
  readonly problems: Problem[];
  /** The params evaluated so far; null where that failed. */
  readonly params: Map<Definition, Value | null>;
  /** Each value that has a place of its own in the text, for hovers. */
  readonly noted: Map<Range, Value>;
  /** The calls in equations, by their range, for quick fixes. */
  readonly calls: Map<Range, ExpressionOf<'call'>>;
  readonly spent: Spent;
  /** The block whose signals are in reach. Absent for constants. */
  readonly signals?: Signals;
}

/** An operation's context, and the text to blame. */
export interface Site {
  readonly context: Context;
  readonly range: Range;
}

/** What counts against the limits. */
export interface Spent {
  nodes: number;
  work: number;
  depth: number;
  /** Memory that stays in use. */
  bytes: number;
  /** Memory of the operands that wait for their operation. */
  held: number;
}

/** The states and inputs of a model or a generator, or the time of a `simulate` block, and the lets made of them. */
export interface Signals {
  readonly values: Map<Definition, Value | null>;
  readonly builder?: SystemBuilder;
  /** The place of each step's tag. */
  readonly origins: Range[];
  /** The states that have a velocity, and the value of `q'` or `q''` from that of its operand. */
  readonly secondOrder?: {
    has(state: Definition): boolean;
    derivative(site: Site, path: Path, operand: Affine): Affine;
  };
  readonly left?: Left;
  /** Where the params with a range are evaluated as inputs. */
  readonly ranged?: {
    /** Those params, and the definitions that use them. */
    readonly dependents: ReadonlySet<Definition>;
    cannotVary(what: string, range: Range): Problem;
  };
  /** In a `simulate` input, in place of the builder. */
  readonly trace?: Trace;
}

/** On the left of an equation. */
export interface Left {
  /** What stands for the derivatives: the entries that they are of, values of w that will be taken back, or true values. */
  readonly holds: 'entries' | 'placeholders' | 'values';
  /** The value of a prime that is a derivative. */
  differentiate(prime: Expression, operandIn: (context: Context) => Value): Value | undefined;
}

/** Ends the evaluation of a statement. Without a problem, the cause has been reported elsewhere. */
export class Failure extends Error {
  constructor(readonly problem?: Problem) {
    super(problem?.message);
  }
}

export function fail(code: Code, range: Range, message: string, fixes?: readonly Fix[]): never {
  throw new Failure(error(code, range, message, fixes));
}

export function report(context: Context, problem: Problem): void {
  const repeats = (other: Problem): boolean =>
    other.code === problem.code &&
    (other.range.start === problem.range.start || (other.message === problem.message && other.code === 'limit'));
  if (!context.problems.some(repeats)) record(context.problems, problem);
}

/** Runs one step of the evaluation, and turns its failure into a reported problem and no result. */
export function attempt<T>(context: Context, step: () => T): T | undefined {
  const { depth, held } = context.spent;
  try {
    return step();
  } catch (failure) {
    if (!(failure instanceof Failure)) throw failure;
    if (failure.problem) report(context, failure.problem);
    return undefined;
  } finally {
    Object.assign(context.spent, { depth, held });
  }
}

/** The result of an earlier step that must have succeeded. */
export function required<T>(result: T | null | undefined): T {
  if (result === undefined || result === null) throw new Failure();
  return result;
}

/** Called before a value of this many entries is made. Its work is counted in entries too. */
export function spend({ context, range }: Site, entries: number, work = entries): void {
  if (!(entries <= LIMITS.entries)) {
    fail(
      'limit',
      range,
      `This needs ${count(entries)} entries (${gigabytes(8 * entries)}), above the limit of ${count(LIMITS.entries)} for one value. Use a smaller size, or keep it sparse with \`tridiag\`, \`kron\`, \`diag\` or an indexed equation.`,
    );
  }
  if ((context.spent.work += work) > LIMITS.work) {
    fail(
      'limit',
      range,
      `The file computes more than ${count(LIMITS.work)} entries in all. Name repeated parts with \`param\` or \`let\`, or use a smaller size.`,
    );
  }
  checkRoom(context, range, context.spent.held + 8 * entries);
}

/** Called for memory that stays in use. */
export function retain({ context, range }: Site, bytes: number): void {
  checkRoom(context, range, bytes);
  context.spent.bytes += bytes;
}

/** Called for the result of an operation, which frees its operands: all that has been held since `before`. */
export function hold({ context, range }: Site, before: number, bytes: number): void {
  context.spent.held = before + bytes;
  checkRoom(context, range, context.spent.held);
}

function checkRoom({ spent, memory }: Context, range: Range, bytes: number): void {
  if (spent.bytes + bytes <= memory) return;
  fail(
    'limit',
    range,
    `With this, the file needs about ${gigabytes(spent.bytes + bytes)}, and ${gigabytes(memory)} are available. Use a smaller size.`,
  );
}
