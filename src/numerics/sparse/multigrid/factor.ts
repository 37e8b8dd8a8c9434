import { addComplex, type ComplexVector, copyInto } from '../../complex';
import { peak } from '../../dense/matrix';
import { cached } from '../../lazy';
import type { Pool } from '../lu/pool';
import { residual } from '../lu/residual';
import { scalingFor } from '../lu/scaling';
import { NO_VALUES, type Scaling, type Shifted, transposeShifted } from '../lu/shifted';
import type { Factor } from '../lu/types';
import { bicgstab } from './bicgstab';
import type { Cycle } from './cycle';

/** The shares of the residual that a solve leaves: in full, in each further round, and for a Newton iteration. */
export const SHARES = { full: 1e-11, further: 1e-2, rough: 1e-2 } as const;
/** The backward error at which a checked solve is done. */
const ERROR_GOAL = 2e-10;
const MOST_ROUNDS = 4;
const MOST_CYCLES = 300;
/** With a smaller pivot on the coarsest level the matrix is singular, and no method would do better. */
const SINGULAR_PIVOT = 1e-12;

export interface Sources {
  readonly isSymmetric: boolean;
  cycle(transposed: boolean): Cycle | undefined;
  direct(): Factor;
}

/** Solves by iteration and checks the residual. Once that fails, a direct factorisation takes over. */
export class IterativeFactor implements Factor {
  readonly smallestPivot: number;
  /** By whether they are for the transpose. */
  private readonly cycles = new Map<boolean, Cycle | undefined>();
  private transpose?: Shifted;
  private direct?: Factor;

  constructor(
    private readonly matrix: Shifted,
    private readonly scaling: Scaling,
    private readonly pool: Pool,
    private readonly sources: Sources,
  ) {
    this.smallestPivot = this.cycleFor(false)?.smallestPivot ?? 1;
  }

  solve(re: Float64Array, im?: Float64Array, transposed = false): number {
    const x = this.vectorOf(re, im);
    if (peak(x.re) + peak(x.im) === 0) return 0;
    if (!isFinite(x) || this.smallestPivot < SINGULAR_PIVOT) return 1;
    const [b, r] = [this.pool.copyOf(x), this.pool.copyOf(x)];
    let error = this.refine(b, x, r, transposed && !this.sources.isSymmetric);
    if (error > ERROR_GOAL) error = (this.direct ??= this.sources.direct()).solve(copyInto(x, b).re, x.im, transposed);
    this.pool.giveVectors(b, r);
    return error;
  }

  solveUnchecked(re: Float64Array, im?: Float64Array, transposed = false, share: number = SHARES.full): void {
    const x = this.vectorOf(re, im);
    const b = this.pool.copyOf(x);
    if (!this.iterate(x, share, transposed && !this.sources.isSymmetric) && isFinite(b))
      (this.direct ??= this.sources.direct()).solveUnchecked(copyInto(x, b).re, x.im, transposed);
    this.pool.giveVectors(b);
  }

  solveRoughly(re: Float64Array, im?: Float64Array): void {
    this.solveUnchecked(re, im, false, SHARES.rough);
  }

  free(): void {
    for (const part of [...this.cycles.values(), this.direct]) part?.free();
  }

  private refine(b: ComplexVector, x: ComplexVector, r: ComplexVector, transposed: boolean): number {
    const matrix = transposed ? (this.transpose ??= transposeShifted(this.matrix)) : this.matrix;
    if (!this.iterate(x, SHARES.full, transposed)) return 1;
    for (let round = 1; ; round++) {
      const error = residual(matrix, scalingFor(this.scaling, transposed), b, x, r);
      if (error <= ERROR_GOAL || round === MOST_ROUNDS || !this.iterate(r, SHARES.further, transposed)) return error;
      addComplex(x, 1, r);
    }
  }

  private iterate(x: ComplexVector, share: number, transposed: boolean): boolean {
    const cycle = this.cycleFor(transposed);
    if (!cycle || this.direct) return false;
    if (this.smallestPivot >= SINGULAR_PIVOT) return bicgstab(cycle, x, share, MOST_CYCLES, this.pool) !== undefined;
    const b = this.pool.copyOf(x);
    cycle.precondition(b, x);
    this.pool.giveVectors(b);
    return true;
  }

  private cycleFor(transposed: boolean): Cycle | undefined {
    return cached(this.cycles, transposed, () => this.sources.cycle(transposed));
  }

  /** At a real shift, a real right-hand side costs less. */
  private vectorOf(re: Float64Array, im: Float64Array = NO_VALUES): ComplexVector {
    const isReal = this.matrix.shift.im === 0;
    if (!isReal && im.length !== re.length) throw new Error('A complex shift needs an imaginary part to solve for.');
    return { re, im: isReal && peak(im) === 0 ? NO_VALUES : im };
  }
}

function isFinite({ re, im }: ComplexVector): boolean {
  return peak(re) + peak(im) < Infinity;
}
