import { entryCount, type Sparse } from '../sparse';
import type { Band } from './band';
import { findRoutes, type Fronts } from './fronts';
import { Pool } from './pool';
import { equilibrate } from './scaling';
import { shifted } from './shifted';
import { findStructure } from './structure';
import { createWorkspace, loadValues, measureDemand } from './workspace';

/** For each row, a pivot must keep this share of its diagonal entry, or rounding may be all that makes it positive. */
const MARGIN_PER_ROW = 4 * Number.EPSILON;

/** Whether a symmetric matrix is positive definite: whether elimination down its diagonal meets only positive pivots. */
export function isPositiveDefinite(a: Sparse): boolean {
  const structure = findStructure({ size: a.rows, start: a.start, column: a.column });
  const margin = MARGIN_PER_ROW * a.rows;
  return 'below' in structure ? isBandDefinite(a, structure, margin) : areFrontsDefinite(a, structure, margin);
}

function areFrontsDefinite(a: Sparse, fronts: Fronts, margin: number): boolean {
  const { rows: size, start, column, values } = a;
  const matrix = shifted({ size, start, column, e: values }, new Float64Array(entryCount(a)), { re: 1, im: 0 });
  const scaling = equilibrate(matrix, new Pool());
  // The diagonal of a definite matrix always equilibrates it.
  if (!scaling || scaling.rows !== scaling.columns) return false;
  const workspace = createWorkspace(fronts, findRoutes(matrix, fronts), measureDemand(fronts, 8, 'nothing'));
  if (!workspace) throw new RangeError(`A matrix of ${size} rows with this pattern is too large to factor.`);
  loadValues(workspace, matrix, scaling);
  workspace.kernels.configure({ isSymmetric: 1, definiteMargin: margin });
  return workspace.kernels.factor(false) !== 0;
}

/** Cholesky's factorisation row by row, keeping only the rows that the band still reaches. */
function isBandDefinite(a: Sparse, { order, place, below }: Band, margin: number): boolean {
  const width = below + 1;
  const window = new Float64Array(width * width);
  const rowAt = (i: number) => (i % width) * width + below - i;
  for (let i = 0; i < a.rows; i++) {
    const row = rowAt(i);
    const first = Math.max(0, i - below);
    for (let j = first; j <= i; j++) window[row + j] = 0;
    for (let k = a.start[order[i]]; k < a.start[order[i] + 1]; k++) {
      if (place[a.column[k]] <= i) window[row + place[a.column[k]]] = a.values[k];
    }
    for (let j = first; j <= i; j++) {
      const other = rowAt(j);
      let rest = window[row + j];
      for (let k = first; k < j; k++) rest -= window[row + k] * window[other + k];
      if (j === i && !(rest > margin * Math.abs(window[row + i]))) return false;
      window[row + j] = j < i ? rest / window[other + j] : Math.sqrt(rest);
    }
  }
  return true;
}
