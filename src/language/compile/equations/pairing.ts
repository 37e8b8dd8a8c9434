import { cached } from '../../../numerics/lazy';
import {
  addSparse,
  columnRange,
  entryRows,
  forEachEntry,
  keepEntries,
  moveColumns,
  pickRows,
} from '../../../numerics/sparse/algebra';
import { multiplySparse, productWork } from '../../../numerics/sparse/product';
import { entryCount, sequence, type Sparse } from '../../../numerics/sparse/sparse';
import { jacobianFunction } from '../../../system/linear/jacobian';
import { type System, valuesAtRest } from '../../../system/system';
import { augmentMatching } from './matching';
import { type DeclaredSignal, type Layout, signalAt } from './signals';

/*
 * Gives each constraint the row of the unknown that it best determines. The order of rows changes no solution, but a
 * reduction projects the equations of each array of states on that array's basis.
 */

/** A constraint on positions reaches its force through two other equations. */
const DEEPEST_INDEX = 3;
/** Past this many products, constraints that read no unknown are paired in their order. */
const MOST_PRODUCTS = 2e7;
const BALANCING_SWEEPS = 20;
/** The weight of a dependence whose slope is 0, or not finite, at the guess. */
const FAINT = 1e-30;

/**
 * For each state, the row that should become its equation.
 * @param groups the rows that hold the constraints of each statement. Their states are the unknowns.
 */
export function pairConstraints(guess: System, states: Layout, groups: readonly Int32Array[]): Int32Array {
  const open = Int32Array.from(groups.flatMap((rows) => [...rows]));
  const weights = balanced(dependence(guess, open));
  const arrays = Array.from(open, (entry) => signalAt(states, entry));
  const rowArrays = pairArrays(weights, groups, arrays);
  const taken = new Set(rowArrays);
  const columnArrays = arrays.map((array) => (taken.has(array) ? array : undefined));
  const rowOf = heavyMatching(keepEntries(weights, (i, j) => rowArrays[i] === columnArrays[j]));

  const placed = new Set(rowOf);
  const waiting = new Map<DeclaredSignal | undefined, number[]>();
  for (let i = open.length - 1; i >= 0; i--) if (!placed.has(i)) cached(waiting, rowArrays[i], () => []).push(i);
  const source = sequence(states.size);
  for (const j of sequence(open.length).sort((a, b) => open[a] - open[b]))
    source[open[j]] = open[rowOf[j] >= 0 ? rowOf[j] : (waiting.get(columnArrays[j])?.pop() ?? j)];
  return source;
}

/** How strongly each constraint depends on each unknown: directly, or else through the derivatives of what it reads. */
function dependence(guess: System, open: Int32Array): Sparse {
  const magnitudes = (a: Sparse): Sparse => ({
    ...a,
    values: a.values.map((value) => (Number.isFinite(value) ? Math.abs(value) + FAINT : FAINT)),
  });
  const slopes = magnitudes(jacobianFunction(guess)(valuesAtRest(guess)));
  const all = guess.mass ? addSparse(slopes, magnitudes(columnRange(guess.mass, 0, guess.states))) : slopes;
  const place = new Int32Array(guess.states).fill(-1);
  open.forEach((entry, k) => (place[entry] = k));
  let reached = pickRows(all, open);
  let found = moveColumns(reached, place, open.length);
  for (let index = 2; index <= DEEPEST_INDEX; index++) {
    const { start } = found;
    const blind = keepEntries(reached, (i) => start[i] === start[i + 1]);
    if (entryCount(blind) === 0 || productWork(blind, slopes) > MOST_PRODUCTS) break;
    reached = multiplySparse(blind, slopes);
    found = addSparse(found, moveColumns(reached, place, open.length));
  }
  return found;
}

/** Sinkhorn's scaling towards rows and columns that sum to 1, after which the units play no part. */
function balanced(a: Sparse): Sparse {
  const { rows, start, column } = a;
  const values = a.values.slice(0, entryCount(a));
  for (let sweep = 0; sweep < BALANCING_SWEEPS; sweep++) {
    const sums = new Float64Array(a.cols);
    values.forEach((value, k) => (sums[column[k]] += value));
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let k = start[i]; k < start[i + 1]; k++) sum += values[k] /= sums[column[k]] || 1;
      for (let k = start[i]; k < start[i + 1]; k++) values[k] /= sum || 1;
    }
  }
  return { ...a, values };
}

/** For each constraint, the array of unknowns that has the size of its statement and that it depends on most. */
function pairArrays(
  weights: Sparse,
  groups: readonly Int32Array[],
  arrays: readonly DeclaredSignal[],
): (DeclaredSignal | undefined)[] {
  const sizes = new Map<DeclaredSignal, number>();
  for (const array of arrays) sizes.set(array, (sizes.get(array) ?? 0) + 1);
  const groupOf = groups.flatMap((rows, group) => Array.from(rows, () => group));
  const shares = groups.map(() => new Map<DeclaredSignal, number>());
  forEachEntry(weights, (i, j, weight) => {
    const own = shares[groupOf[i]];
    own.set(arrays[j], (own.get(arrays[j]) ?? 0) + weight);
  });
  const chosen = new Map<number, DeclaredSignal>();
  const choose = (group: number, array: DeclaredSignal): void => {
    if (chosen.has(group) || groups[group].length === 1 || sizes.get(array) !== groups[group].length) return;
    chosen.set(group, array);
    sizes.delete(array);
  };
  const offers = shares.flatMap((own, group) => Array.from(own, ([array, share]) => ({ group, array, share })));
  for (const { group, array } of offers.sort((a, b) => b.share - a.share)) choose(group, array);
  shares.forEach((own, group) => {
    const isLeftOver = groups[group].length > 1 && ![...own.keys()].some((array) => sizes.has(array));
    if (isLeftOver) for (const array of sizes.keys()) choose(group, array);
  });
  return groupOf.map((group) => chosen.get(group));
}

/** The row of each column, or −1: the heaviest entries first, and then more along augmenting paths. */
function heavyMatching(a: Sparse): Int32Array {
  const { rows, column, values } = a;
  const [rowOf, columnOf] = [new Int32Array(a.cols).fill(-1), new Int32Array(rows).fill(-1)];
  const row = entryRows(a);
  for (const k of sequence(row.length).sort((p, q) => values[q] - values[p] || p - q))
    if (columnOf[row[k]] < 0 && rowOf[column[k]] < 0) [columnOf[row[k]], rowOf[column[k]]] = [column[k], row[k]];
  const unmatched = sequence(rows).filter((i) => columnOf[i] < 0);
  augmentMatching(a, unmatched, rowOf, columnOf);
  return rowOf;
}
