import { lastWhere } from '../numerics/bisection';
import { memoised } from '../numerics/lazy';
import { moveColumns, stackRows } from '../numerics/sparse/algebra';
import { entryCount, selection, sequence, type Sparse, sparseIdentity, sparseZeros } from '../numerics/sparse/sparse';
import type { Elementary } from '../series/elementary';
import { addAffine, type Affine, stackAffine } from './affine';
import { lengthOf, type Step, type System } from './system';

/** Steps shorter than this merge with others of their kind, so that scalar equations cost no more than indexed ones. */
const SHORT_STEP = 1024;
/** A few short steps beside long ones are not worth renumbering everything for. */
const VALUES_PER_SAVED_STEP = 10_000;

/** Collects the steps of a system while its equations are evaluated symbolically. */
export class SystemBuilder {
  /** The length of w so far. */
  width: number;
  private readonly steps: Step[] = [];
  private readonly helpers: { at: number; residual: Affine }[] = [];
  private readonly added: { at: number; count: number }[] = [];
  private readonly knownArguments = new Map<string, Affine>();

  constructor(
    /** The states that are known from the start. */
    readonly states: number,
    private readonly inputs: number,
  ) {
    this.width = states + inputs;
  }

  /** Entries first … first + count − 1 of w. */
  values(first: number, count: number): Affine {
    return { matrix: selection(sequence(count, first), this.width) };
  }

  step(operation: Elementary | 'product', args: readonly Affine[], tag = -1): Affine {
    const length = args[0].matrix.rows;
    this.steps.push({
      operation,
      args: args.map((form) => this.intern(form)),
      at: this.width,
      origins: [{ tag, length }],
    });
    return this.grow(length);
  }

  /** Names a form by helper states, so that using it in many rows takes one entry each. */
  share(form: Affine): Affine {
    const at = this.width;
    const helper = this.grow(form.matrix.rows);
    this.helpers.push({ at, residual: addAffine(form, helper, -1) });
    return helper;
  }

  /** Further states, which follow the first ones in the system. `finish` needs their equations too. */
  newStates(count: number): Affine {
    this.added.push({ at: this.width, count });
    return this.grow(count);
  }

  /** Gives a function that takes back all that has been built since, and that gives the steps among it. */
  checkpoint(): () => Step[] {
    const [width, steps, helpers, added] = [this.width, this.steps.length, this.helpers.length, this.added.length];
    return () => {
      [this.width, this.helpers.length, this.added.length] = [width, helpers, added];
      return this.steps.splice(steps);
    };
  }

  /** How many states a form depends on, through the steps that it reads. */
  statesRead({ matrix }: Affine): number {
    const seen = new Set(matrix.column.subarray(0, entryCount(matrix)));
    let count = 0;
    for (const j of seen) {
      if (j < this.states) count++;
      const step = this.stepOf(j);
      if (!step) continue;
      for (const { start, column } of step.args.map((form) => form.matrix))
        for (let k = start[j - step.at]; k < start[j - step.at + 1]; k++) seen.add(column[k]);
    }
    return count;
  }

  finish(rate: Affine, output: Affine, mass?: Sparse): System {
    const { width, inputs } = this;
    const helpers = this.helpers.reduce((count, helper) => count + helper.residual.matrix.rows, 0);
    const own = this.added.reduce((sum, { count }) => sum + count, this.states);
    const states = own + helpers;
    const common = { states, inputs, helpers, width, rest: new Float64Array(states + inputs) };
    const groups = mergeable(this.steps, width);
    if (states === this.states && (this.steps.length - groups.length) * VALUES_PER_SAVED_STEP < width) {
      return { ...common, steps: this.steps, rate, output, mass };
    }

    const place = sequence(width);
    let next = this.states;
    const move = (from: number, length: number): void => {
      for (let k = 0; k < length; k++) place[from + k] = next++;
    };
    for (const { at, count } of this.added) move(at, count);
    for (const helper of this.helpers) move(helper.at, helper.residual.matrix.rows);
    move(this.states, inputs);
    for (const step of groups.flat()) move(step.at, lengthOf(step));

    const renumber = memoised((form: Affine): Affine => ({ ...form, matrix: moveColumns(form.matrix, place, width) }));
    const steps = groups.map((group) => ({
      operation: group[0].operation,
      args: group[0].args.map((_, k) => renumber(this.intern(stackAffine(group.map((step) => step.args[k]))))),
      at: place[group[0].at],
      origins: group.flatMap((step) => step.origins),
    }));
    return {
      ...common,
      steps,
      rate: renumber(stackAffine([rate, ...this.helpers.map((helper) => helper.residual)])),
      output: renumber(output),
      mass: helpers === 0 ? mass : stackRows([mass ?? sparseIdentity(own), sparseZeros(helpers, states)]),
    };
  }

  /** The step that gives a value, found by bisection. */
  private stepOf(place: number): Step | undefined {
    const { steps } = this;
    const step: Step | undefined = steps[lastWhere(-1, steps.length - 1, (k) => steps[k].at <= place)];
    return step && place < step.at + lengthOf(step) ? step : undefined;
  }

  private grow(length: number): Affine {
    this.width += length;
    return this.values(this.width - length, length);
  }

  /** Equal arguments become one object, so that x² and x³ share the powers of x. */
  private intern(form: Affine): Affine {
    const { rows, column, values } = form.matrix;
    const last = entryCount(form.matrix) - 1;
    const key = `${rows} ${last} ${column[0]} ${column[last]} ${values[0]}`;
    const known = this.knownArguments.get(key);
    if (known && known.matrix.cols <= this.width && sameForm(known, form)) return known;
    this.knownArguments.set(key, form);
    return form;
  }
}

function sameForm(a: Affine, b: Affine): boolean {
  const same = (x: ArrayLike<number> = [], y: ArrayLike<number> = []): boolean => {
    for (let k = 0; k < x.length; k++) if (x[k] !== y[k]) return false;
    return x.length === y.length;
  };
  const [p, q] = [a.matrix, b.matrix];
  return (
    a === b ||
    (same(p.start, q.start) && same(p.column, q.column) && same(p.values, q.values) && same(a.constant, b.constant))
  );
}

/** Groups the short steps that do the same thing at the same depth, in an order in which they can run. */
function mergeable(steps: readonly Step[], width: number): Step[][] {
  const depthOf = new Int32Array(width);
  const groups = new Map<string | Step, { depth: number; members: Step[] }>();
  for (const step of steps.filter((candidate) => lengthOf(candidate) > 0)) {
    let depth = 1;
    for (const { matrix } of step.args) {
      for (let k = 0, end = entryCount(matrix); k < end; k++) depth = Math.max(depth, depthOf[matrix.column[k]] + 1);
    }
    depthOf.fill(depth, step.at, step.at + lengthOf(step));
    const key = lengthOf(step) < SHORT_STEP ? `${depth} ${step.operation}` : step;
    const group = groups.get(key) ?? { depth, members: [] };
    group.members.push(step);
    groups.set(key, group);
  }
  return [...groups.values()].sort((a, b) => a.depth - b.depth).map((group) => group.members);
}
