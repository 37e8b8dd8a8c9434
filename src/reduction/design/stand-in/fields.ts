import { fromRows, type Matrix, norm, rowOf, scaleInPlace } from '../../../numerics/dense/matrix';
import { deflate } from '../../../numerics/dense/subspace';
import { hasConstraints } from '../../../system/linear/constraints';
import type { Linear } from '../../../system/linear/linearise';
import { positionsOf } from '../../../system/poles/energy';
import type { System } from '../../../system/system';
import { pairsOf, velocitiesPerRate } from '../pairs';

/** With more fields than this, as from a long list of scalars, the arrays are taken as one. */
const MOST_FIELDS = 8;
/** A vector adds a direction if this share of it is new. Less is what the solves leave of error. */
const NEW_SHARE = 1e-8;

/**
 * A basis in which each vector lies in one field, such as the positions or the currents. A projection on it keeps how
 * the fields are coupled, whatever their units. Positions and their velocities get the same directions.
 */
export class FieldBasis {
  /** The size of each field. The basis vectors are as long as that. */
  readonly units: Float64Array;
  private readonly fieldOf: Int32Array;
  private readonly vectors: { field: number; x: Float64Array }[] = [];
  /** The places in the basis of each direction of positions, and of the same direction of their velocities. */
  readonly pairs = new Map<number, number>();
  /** The same for the states. */
  private readonly velocityOf: ReadonlyMap<number, number>;
  /** And for the fields. */
  private readonly twins: ReadonlyMap<number, number>;

  /** @param arrayOf the declared array that a state belongs to */
  constructor(system: System, linear: Pick<Linear, 'a' | 'e'>, arrayOf: (state: number) => number) {
    // A constraint holds only for all of a vector, and not for its parts.
    const isSplit = !hasConstraints(linear);
    const [positions, pairs] = [positionsOf(linear), pairsOf(system, linear, arrayOf)];
    this.velocityOf = isSplit && new Set(velocitiesPerRate(linear, pairs)).size === 1 ? pairs : new Map();
    const labelsBy = (kindOf: (state: number) => number): Int32Array => {
      const labels = new Int32Array(system.states).map((_, i) => 3 * kindOf(i));
      for (const [q, v] of this.velocityOf) [labels[q], labels[v]] = [labels[q] + 1, labels[q] + 2];
      return labels;
    };
    const byArray = labelsBy((i) => 2 * arrayOf(i) + Number(positions.has(i)));
    const labels = isSplit && new Set(byArray).size <= MOST_FIELDS ? byArray : labelsBy(() => 0);
    const distinct = [...new Set(labels)];
    this.fieldOf = labels.map((label) => distinct.indexOf(label));
    this.twins = new Map(Array.from(this.velocityOf, ([q, v]) => [this.fieldOf[q], this.fieldOf[v]]));
    this.units = new Float64Array(distinct.length);
  }

  get size(): number {
    return this.vectors.length;
  }

  /** The basis, a vector in each row. */
  lift(): Matrix {
    const lift = fromRows(this.vectorsOf(), this.fieldOf.length);
    this.vectors.forEach(({ field }, k) => scaleInPlace(rowOf(lift, k), this.units[field]));
    return lift;
  }

  /** The field of a basis vector. */
  readonly fieldAt = (place: number): number => this.vectors[place].field;

  /** Adds what is new in each field but the velocities, which follow their positions. */
  extend(vectors: readonly Float64Array[]): void {
    const leading = [...this.units.keys()].filter((field) => ![...this.twins.values()].includes(field));
    for (const whole of vectors) {
      const sizes = this.sizesIn([whole]);
      for (const field of leading) {
        const x = whole.map((value, i) => (this.fieldOf[i] === field ? value : 0));
        const length = norm(deflate(x, this.vectorsOf(field)));
        if (!(length > NEW_SHARE * sizes[field])) continue;
        this.vectors.push({ field, x: scaleInPlace(x, 1 / length) });
        this.units[field] ||= sizes[field];
        const twin = this.twins.get(field);
        if (twin === undefined) continue;
        this.pairs.set(this.size - 1, this.size);
        this.vectors.push({ field: twin, x: this.exchanged(x) });
        this.units[twin] ||= sizes[twin] || sizes[field];
      }
    }
  }

  /** A state with its positions as velocities, its velocities as positions, and nothing else. */
  exchanged(x: Float64Array): Float64Array {
    const other = new Float64Array(x.length);
    for (const [q, v] of this.velocityOf) [other[q], other[v]] = [x[v], x[q]];
    return other;
  }

  /** Takes out of x, in place, all that the basis holds. */
  deflated(x: Float64Array): Float64Array {
    return deflate(x, this.vectorsOf());
  }

  /** For each field, the norm of its part of some vectors. */
  sizesIn(vectors: readonly Float64Array[]): Float64Array {
    const squares = new Float64Array(this.units.length);
    for (const x of vectors) for (let i = 0; i < x.length; i++) squares[this.fieldOf[i]] += x[i] * x[i];
    return squares.map(Math.sqrt);
  }

  /** For each state, the reciprocal of its field's size, or 1 where that is zero. */
  perSize(sizes: Float64Array): Float64Array {
    return new Float64Array(this.fieldOf).map((field) => 1 / (sizes[field] || 1));
  }

  /** Changes the units so that all fields are as large in these coordinates of states, and converts those in place. */
  balance(points: readonly Float64Array[]): void {
    const squares = new Float64Array(this.units.length);
    for (const x of points) x.forEach((value, k) => (squares[this.vectors[k].field] += value * value));
    const factors = squares.map((square) => Math.sqrt(square / points.length) || 1);
    for (const x of points) x.forEach((value, k) => (x[k] = value / factors[this.vectors[k].field]));
    factors.forEach((factor, field) => (this.units[field] *= factor));
  }

  /** Those of one field, or all. */
  private vectorsOf(field?: number): Float64Array[] {
    return this.vectors.filter((vector) => field === undefined || vector.field === field).map(({ x }) => x);
  }
}
