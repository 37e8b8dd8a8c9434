import { addComplex, type ComplexVector, copyInto } from '../../complex';
import { peak, scaleInPlace } from '../../dense/matrix';
import type { Pool } from './pool';
import { residual } from './residual';
import { scalingFor } from './scaling';
import { NO_VALUES, type Scaling, type Shifted, transposeShifted, type Triangles } from './shifted';
import type { Factor } from './types';

/** Refinement stops at this backward error. */
const ERROR_GOAL = 2e-14;
/** Above this backward error, refinement has failed and the matrix is factored again. */
const ERROR_LIMIT = 1e-11;
const REFINEMENT_LIMIT = 10;
/** With a smaller pivot the matrix may be singular, and only rounding keeps the pivot from zero. */
const SUSPECT_PIVOT = 1e-9;
/** A solution of a suspect matrix counts only if the right-hand side is above this share of it, both scaled. */
const VISIBLE_SHARE = 1e-12;
/** Or if a further correction is below this share of it. */
const SETTLED_SHARE = 1e-6;
/** A right-hand side below this is magnified while it is solved for, to keep it clear of flushing. */
const FAINT = 2 ** -500;

/** What a factor needs of its pencil. */
export interface Owner {
  readonly pool: Pool;
  /** Factors with strict partial pivoting, unless that would take unreasonably long. */
  eliminateStrictly(matrix: Shifted, scaling: Scaling): Triangles | undefined;
  release(matrix: Shifted, scaling: Scaling): void;
}

/** Triangles, with the residual check, the refinement and the second factorisation that make them dependable. */
export class CheckedFactor implements Factor {
  readonly smallestPivot: number;
  private readonly isReal: boolean;
  private transpose: Shifted | undefined;
  private hasRefactored = false;
  private isFreed = false;

  constructor(
    private readonly owner: Owner,
    private readonly matrix: Shifted,
    private readonly scaling: Scaling,
    private triangles: Triangles,
  ) {
    this.smallestPivot = matrix.size > 0 ? triangles.smallestPivot : 1;
    this.isReal = matrix.shift.im === 0;
  }

  solveUnchecked(re: Float64Array, im: Float64Array = NO_VALUES, transposed = false): void {
    if (this.isFreed) throw new Error('The factor was used after it was freed.');
    if (!this.isReal && im.length !== re.length)
      throw new Error('A complex shift needs an imaginary part to solve for.');
    this.triangles.solve(re, this.isReal ? NO_VALUES : im, transposed);
    if (this.isReal && im.length > 0) this.triangles.solve(im, NO_VALUES, transposed);
  }

  solve(re: Float64Array, im: Float64Array = NO_VALUES, transposed = false): number {
    const magnitude = Math.max(peak(re), peak(im));
    if (magnitude === 0) return 0;
    if (magnitude >= FAINT || Number.isNaN(magnitude)) return this.solveChecked({ re, im }, transposed);
    for (const part of [re, im]) scaleInPlace(part, 1 / FAINT);
    const error = this.solveChecked({ re, im }, transposed);
    for (const part of [re, im]) scaleInPlace(part, FAINT);
    return error;
  }

  free(): void {
    if (this.isFreed) return;
    this.isFreed = true;
    this.triangles.free();
    this.owner.release(this.matrix, this.scaling);
  }

  private solveChecked(x: ComplexVector, transposed: boolean): number {
    const { pool } = this.owner;
    const [b, r] = [pool.copyOf(x), pool.takeVector(x.re.length, x.im.length > 0)];
    let error = this.refine(b, x, r, transposed);
    if (error > ERROR_LIMIT && Number.isFinite(peak(b.re) + peak(b.im)) && this.refactor()) {
      copyInto(x, b);
      error = this.refine(b, x, r, transposed);
    }
    const scaling = scalingFor(this.scaling, transposed);
    if (this.smallestPivot < SUSPECT_PIVOT && isLostInRounding(b, x, scaling)) {
      // A regular matrix can look so too, if its scaling is poor. Then a further correction changes nothing.
      this.solveUnchecked(r.re, r.im, transposed);
      if (!(scaledPeak(r, scaling.columns) < SETTLED_SHARE * scaledPeak(x, scaling.columns))) error = 1;
    }
    pool.giveVectors(b, r);
    return error;
  }

  /** Turns x from a copy of b into the solution, correcting it for as long as that halves the error. */
  private refine(b: ComplexVector, x: ComplexVector, r: ComplexVector, transposed: boolean): number {
    const matrix = transposed ? (this.transpose ??= transposeShifted(this.matrix)) : this.matrix;
    const scaling = scalingFor(this.scaling, transposed);
    this.solveUnchecked(x.re, x.im, transposed);
    for (let step = 0, previous = 1; ; step++) {
      const error = residual(matrix, scaling, b, x, r);
      if (error <= ERROR_GOAL || error > previous / 2 || step === REFINEMENT_LIMIT) return error;
      previous = error;
      this.solveUnchecked(r.re, r.im, transposed);
      addComplex(x, 1, r);
    }
  }

  /** @returns whether there are new triangles to try. A singular matrix would gain nothing from them. */
  private refactor(): boolean {
    if (this.hasRefactored || this.smallestPivot === 0) return false;
    this.hasRefactored = true;
    const strict = this.owner.eliminateStrictly(this.matrix, this.scaling);
    if (!strict) return false;
    this.triangles.free();
    this.triangles = strict;
    return true;
  }
}

/** The factor of a matrix with an entry that is not finite. */
export const UNSOLVABLE: Factor = {
  smallestPivot: 0,
  solve(re, im) {
    this.solveUnchecked(re, im);
    return 1;
  },
  solveUnchecked(re, im) {
    re.fill(NaN);
    im?.fill(NaN);
  },
  free() {},
};

/** A huge multiple of a null vector has a small backward error whatever b is, and yet solves nothing. */
function isLostInRounding(b: ComplexVector, x: ComplexVector, { rows, columns }: Scaling): boolean {
  const given = Math.max(...[b.re, b.im].map((part) => peak(part.map((value, i) => value * rows[i]))));
  return given < VISIBLE_SHARE * scaledPeak(x, columns);
}

function scaledPeak(x: ComplexVector, columns: Float64Array): number {
  return Math.max(...[x.re, x.im].map((part) => peak(part.map((value, j) => value / columns[j]))));
}
