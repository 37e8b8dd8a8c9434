import { pickRows } from '../algebra';
import { type Method, type Pair, permuted, type Triangles } from './shifted';

/** With fewer than this share of the rows off the transversal, delayed pivots are cheaper than a new analysis. */
const MOVED_SHARE = 0.1;
/** A new analysis is not used if it needs more than this many times the memory of the first. */
const MEMORY_GROWTH = 2;

/**
 * Fronts expect their pivots near the diagonal. When the large entries lie elsewhere, as in a second-order system at a
 * low frequency, this moves them there by exchanging rows, and analyses that pattern. The latest analysis is kept.
 */
export function followingTransversal(plain: Method, analyse: (pair: Pair) => Method): Method {
  let latest: { rowOf: Int32Array; method: Method } | undefined;
  return {
    ...plain,
    eliminate(matrix, scaling) {
      const rowOf = scaling.transversal;
      if (!rowOf || rowOf.filter((i, j) => i !== j).length < MOVED_SHARE * matrix.size) {
        return plain.eliminate(matrix, scaling);
      }
      const moved = permuted(matrix, (part) => pickRows(part, rowOf));
      if (!latest?.rowOf.every((i, j) => i === rowOf[j])) latest = { rowOf, method: analyse(moved) };
      if (latest.method.factorBytes > MEMORY_GROWTH * plain.factorBytes) return plain.eliminate(matrix, scaling);
      const rows = scaling.rows.map((_, j) => scaling.rows[rowOf[j]]);
      return withRowsFrom(latest.method.eliminate(moved, { rows, columns: scaling.columns }), rowOf);
    },
  };
}

/** The triangles of M, from those of the matrix whose row j is row rowOf[j] of M. */
function withRowsFrom(triangles: Triangles, rowOf: Int32Array): Triangles {
  const copy = new Float64Array(rowOf.length);

  function permute(x: Float64Array, back: boolean): void {
    copy.set(x);
    if (back) for (let j = 0; j < x.length; j++) x[rowOf[j]] = copy[j];
    else for (let j = 0; j < x.length; j++) x[j] = copy[rowOf[j]];
  }

  return {
    ...triangles,
    solve(re, im, transposed) {
      if (transposed) triangles.solve(re, im, true);
      permute(re, transposed);
      permute(im, transposed);
      if (!transposed) triangles.solve(re, im, false);
    },
  };
}
