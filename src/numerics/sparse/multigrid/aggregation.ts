import { sortRow } from '../algebra';
import { allocateSparse, entryCount, type Sparse, trimmed } from '../sparse';

/** A coupling is strong from this share of the strongest in its row. */
const STRONG = 0.25;
/** A row with more entries than this many times √size is a sum over the mesh, and no neighbour of anything. */
const DENSE_ROW = 10;
/** The step of Jacobi's method that best smooths an operator whose scaled spectrum ends at 2. */
const DAMPING = 2 / 3;
const NONE = -1;

/**
 * Smoothed aggregation (Vaněk, Mandel and Brezina, 1996). Strongly coupled states share a coarse state, and one step of
 * Jacobi's method smooths that piecewise constant map. @returns the map from coarse states to fine ones
 */
export function prolongationFor(a: Sparse): Sparse {
  const { rows, start, column, values } = a;
  const isDense = (i: number): boolean => start[i + 1] - start[i] > DENSE_ROW * Math.sqrt(rows);
  const isStrong = new Uint8Array(entryCount(a));
  for (let i = 0; i < rows; i++) {
    if (isDense(i)) continue;
    let strongest = 0;
    for (let k = start[i]; k < start[i + 1]; k++) {
      isStrong[k] = Number(column[k] !== i && values[k] !== 0 && !isDense(column[k]));
      if (isStrong[k]) strongest = Math.max(strongest, Math.abs(values[k]));
    }
    for (let k = start[i]; k < start[i + 1]; k++) if (Math.abs(values[k]) < STRONG * strongest) isStrong[k] = 0;
  }
  const { groupOf, count } = aggregate(a, isStrong, isDense);

  const out = allocateSparse(rows, count, entryCount(a) + rows);
  for (let i = 0, end = 0; i < rows; i++) {
    const add = (group: number, weight: number): void => {
      let at = out.start[i];
      while (at < end && out.column[at] !== group) at++;
      if (at === end) out.column[end++] = group;
      out.values[at] += weight;
    };
    // Weak couplings join the diagonal, so that a constant stays as smooth as it is.
    let [diagonal, strong] = [0, 0];
    for (let k = start[i]; k < start[i + 1]; k++) {
      if (isStrong[k]) strong += Math.abs(values[k]);
      else diagonal += values[k];
    }
    const step = strong > 0 ? (DAMPING * Math.sign(diagonal)) / Math.max(Math.abs(diagonal), strong) : 0;
    if (groupOf[i] !== NONE) add(groupOf[i], 1 - step * diagonal);
    for (let k = start[i]; k < start[i + 1]; k++)
      if (isStrong[k] && groupOf[column[k]] !== NONE) add(groupOf[column[k]], -step * values[k]);
    out.start[i + 1] = end;
    sortRow(out, i);
  }
  return trimmed(out);
}

/** A state whose neighbours are all free founds a group with them, and the others join a neighbour's. */
function aggregate({ rows, start, column }: Sparse, isStrong: Uint8Array, isDense: (i: number) => boolean) {
  const founded = new Int32Array(rows).fill(NONE);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    let [neighbours, isFree] = [0, founded[i] === NONE];
    for (let k = start[i]; isFree && k < start[i + 1]; k++) {
      neighbours += isStrong[k];
      if (isStrong[k] && founded[column[k]] !== NONE) isFree = false;
    }
    if (!isFree || (neighbours === 0 && !isDense(i))) continue;
    for (let k = start[i]; k < start[i + 1]; k++) if (isStrong[k]) founded[column[k]] = count;
    founded[i] = count++;
  }
  const groupOf = founded.slice();
  for (let i = 0; i < rows; i++)
    for (let k = start[i]; groupOf[i] === NONE && k < start[i + 1]; k++)
      if (isStrong[k]) groupOf[i] = founded[column[k]];
  return { groupOf, count };
}
