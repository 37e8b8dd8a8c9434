import { cached } from '../../../numerics/lazy';
import { pickRows, stackRows } from '../../../numerics/sparse/algebra';
import { invert } from '../../../numerics/sparse/lu/graph';
import { selection, sequence, type Sparse } from '../../../numerics/sparse/sparse';
import { type Affine, constantAffine, pickAffine, stackAffine } from '../../../system/affine';
import { error } from '../../problem';
import type { Range } from '../../syntax';
import { counted } from '../../wording';
import { type Context, fail, Failure, report, required } from '../context';
import { sizeOf } from '../values/value';
import { type LeftSide, UNPAIRED } from './left-side';
import { augmentMatching } from './matching';
import { type DeclaredSignal, entryName, type Layout, signalAt } from './signals';

/** How many arrays a message names. */
const LONGEST_LIST = 6;

/** The rows that one statement gives to the state or the output equation. */
export interface Equations extends LeftSide {
  readonly right: Affine;
  readonly ranges: { readonly left: Range; readonly right: Range };
  /** The entries that take these rows where their targets have other equations. */
  readonly spares?: Int32Array;
}

/** factor ∘ (mass · x') = right, or y = right, with a row for each entry. */
export interface Assembled {
  readonly right: Affine;
  readonly mass?: Sparse;
  readonly factor?: Affine;
  /** The two sides of the equation of an entry. */
  readonly rangeOf: (entry: number) => Range;
  readonly leftRangeOf: (entry: number) => Range;
  /** The entries that each part's rows went to. */
  readonly entries: readonly Int32Array[];
  /** For each statement with constraints, the entries that they went to, in the order of the declarations. */
  readonly unpaired: readonly Int32Array[];
}

/** Puts every entry's one equation in its place, or reports those that are missing or doubled. */
export function assemble(context: Context, layout: Layout, parts: readonly Equations[], complete: boolean): Assembled {
  const masses = parts.some((part) => part.mass)
    ? stackRows(parts.map((part) => part.mass ?? selection(part.targets, layout.size)))
    : undefined;
  const entries = masses ? distinctTargets(parts, masses, layout.size) : parts.map((part) => part.targets);
  const rowOf = new Int32Array(layout.size).fill(-1);
  let [next, inOrder, sound] = [0, true, complete];
  const open: { part: number; k: number; row: number }[] = [];
  entries.forEach((targets, part) => {
    const { spares, ranges } = parts[part];
    let doubled = -1;
    for (let k = 0; k < targets.length; k++, next++) {
      if (spares) targets[k] = rowOf[parts[part].targets[k]] < 0 ? parts[part].targets[k] : spares[k];
      inOrder &&= targets[k] === next;
      if (targets[k] === UNPAIRED) open.push({ part, k, row: next });
      else if (rowOf[targets[k]] >= 0 && doubled < 0) doubled = targets[k];
      else rowOf[targets[k]] = next;
    }
    if (doubled < 0) return;
    sound = false;
    const message = `\`${entryName(layout, doubled)}\` already has an equation. Remove one, or narrow the ranges so that they do not overlap.`;
    report(context, error('duplicate-equation', ranges.left, message));
  });
  const unpaired = new Map<Range, number[]>();
  if (open.length > 0) {
    if (!sound) throw new Failure();
    const free = sequence(layout.size).filter((entry) => rowOf[entry] < 0);
    checkCount(layout, free, open.length, parts[open[Math.min(free.length, open.length - 1)].part].ranges.left);
    open.forEach(({ part, k, row }, place) => {
      rowOf[(entries[part][k] = free[place])] = row;
      cached(unpaired, parts[part].ranges.left, () => []).push(free[place]);
    });
  }
  if (complete && rowOf.includes(-1)) reportMissing(context, layout, rowOf);
  if (!sound || rowOf.includes(-1)) throw new Failure();

  const placed = (forms: Affine[]): Affine => (inOrder ? stackAffine(forms) : pickAffine(stackAffine(forms), rowOf));
  const rangesOf = (entry: number) => required(parts.find((_, part) => entries[part].includes(entry))).ranges;
  const factorOf = (part: Equations): Affine =>
    part.factor ?? constantAffine(new Float64Array(part.targets.length).fill(1));
  return {
    right: placed(parts.map((part) => part.right)),
    mass: masses && { ...pickRows(masses, rowOf), cols: layout.size },
    factor: parts.some((part) => part.factor) ? placed(parts.map(factorOf)) : undefined,
    rangeOf: (entry) => rangesOf(entry).right,
    leftRangeOf: (entry) => rangesOf(entry).left,
    entries,
    unpaired: Array.from(unpaired.values(), (list) => Int32Array.from(list)),
  };
}

/** The same equations, with the one that entry `source[k]` had as that of entry k. */
export function reordered(equations: Assembled, source: Int32Array): Assembled {
  const { right, mass, factor, rangeOf, leftRangeOf, entries, unpaired } = equations;
  const target = invert(source);
  const moved = (list: Int32Array): Int32Array => list.map((entry) => target[entry]);
  return {
    right: pickAffine(right, source),
    mass: mass && pickRows(mass, source),
    factor: factor && pickAffine(factor, source),
    rangeOf: (entry) => rangeOf(source[entry]),
    leftRangeOf: (entry) => leftRangeOf(source[entry]),
    entries: entries.map(moved),
    unpaired: unpaired.map(moved),
  };
}

function distinctTargets(parts: readonly Equations[], mass: Sparse, size: number): Int32Array[] {
  const all = new Int32Array(mass.rows).fill(UNPAIRED);
  let next = 0;
  const views = parts.map(({ targets, spares }) => {
    if (!spares) all.set(targets, next);
    return all.subarray(next, (next += targets.length));
  });
  resolveClashes(mass, all, size);
  return views;
}

/** `a' + b' = …` is the equation of `a`, unless that has another one: then it may be that of `b`. */
function resolveClashes(mass: Sparse, targets: Int32Array, size: number): void {
  const rowOf = new Int32Array(size).fill(-1);
  const unmatched: number[] = [];
  targets.forEach((entry, row) => {
    if (entry === UNPAIRED) return;
    if (rowOf[entry] < 0) rowOf[entry] = row;
    else unmatched.push(row);
  });
  augmentMatching(mass, unmatched, rowOf, targets);
}

/** Fails unless there are as many constraints as entries without an equation. */
function checkCount(layout: Layout, free: Int32Array, constraints: number, blame: Range): void {
  if (free.length === constraints) return;
  const groups = new Map<DeclaredSignal, number[]>();
  for (const entry of free) cached(groups, signalAt(layout, entry), () => []).push(entry);
  const names = [...groups].map(([signal, list]) => {
    if (list.length === sizeOf(signal)) return `\`${signal.name}\``;
    return `\`${entryName(layout, list[0])}\`${list.length > 1 ? ` and ${list.length - 1} more of \`${signal.name}\`` : ''}`;
  });
  const listed = `${names.slice(0, LONGEST_LIST).join(', ')}${names.length > LONGEST_LIST ? ', …' : ''}`;
  const cause = `Each constraint determines one state that has no other equation. There ${constraints === 1 ? 'is' : 'are'} ${counted(constraints, 'constraint')}, and ${free.length > 0 ? `${counted(free.length, 'such state')}: ${listed}` : 'no such state'}.`;
  if (constraints > free.length)
    fail('duplicate-equation', blame, `${cause} Declare each unknown after \`states\`, or remove a constraint.`);
  fail(
    'missing-equation',
    signalAt(layout, free[0]).range,
    `${cause} Add a constraint or a derivative's equation, or widen a range.`,
  );
}

function reportMissing(context: Context, layout: Layout, rowOf: Int32Array): void {
  for (let entry = rowOf.indexOf(-1); entry >= 0;) {
    const signal = signalAt(layout, entry);
    const end = signal.first + sizeOf(signal);
    const others = rowOf.subarray(entry + 1, end).filter((row) => row < 0).length;
    const name = entryName(layout, entry);
    const subject =
      others === 0 ? `\`${name}\` has` : `\`${name}\` and ${counted(others, 'more entry', 'more entries')} have`;
    const primes = signal.definition.kind === 'state' ? "'" : '';
    const left = signal.position ? `${name.replace("'", '')}''` : name + primes;
    report(
      context,
      error('missing-equation', signal.range, `${subject} no equation. Add \`${left} = …\`, or widen a range.`),
    );
    entry = rowOf.indexOf(-1, end);
  }
}
