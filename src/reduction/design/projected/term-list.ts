import { addScaled, type Matrix, rowOf } from '../../../numerics/dense/matrix';
import { integers } from '../../../numerics/grids';
import { valuesAtRest } from '../../../system/system';
import { type Argument, NO_ARGUMENT, type SampledTerm } from './model';
import { type OriginalTerms, type Row, rowKey } from './terms';

/**
 * A sum of more terms than this is sampled, where it is another term's argument. A shorter one is one element's law,
 * which must stay whole.
 */
const WIDE = 8;

/** Linear forms of the original's values, as forms of z and of a few terms less their values at rest. */
export interface Sampled {
  readonly linear: Matrix;
  /** By term of the reduced model, its coefficient in each form. */
  readonly columns: Map<number, Float64Array>;
}

/** The terms and sums of a projected model, each made when it is first asked for. */
export class TermList {
  readonly terms: SampledTerm[] = [];
  readonly sums: Float64Array[] = [];
  private readonly slopes: Float64Array[] = [];
  private readonly known = new Map<string | number, number>();
  private readonly first: number;

  /** @param sampleWide samples a long sum of the original's values */
  constructor(
    private readonly original: OriginalTerms,
    private readonly tangents: Matrix,
    private readonly sampleWide: (row: Float64Array) => Sampled,
  ) {
    this.first = original.system.states + original.system.inputs;
  }

  /** ∂term/∂z at rest. */
  tangent(term: number): Float64Array {
    return this.slopes[term];
  }

  /** The term that is the original's value j. */
  term(j: number): number {
    return this.once(j, () => {
      const { operation, args } = this.original.terms[j - this.first];
      const term = {
        operation,
        args: args.map((row) => this.argument(row)),
        rest: valuesAtRest(this.original.system)[j],
      };
      return this.push(term, rowOf(this.tangents, j));
    });
  }

  /** The term that is the product of these entries of z, two or more. */
  monomial(factors: readonly number[]): number {
    return this.once(`z ${factors.join()}`, () => {
      const [lower, last] = [factors.slice(0, -1), factors[factors.length - 1]];
      const first =
        lower.length > 1 ? { ...NO_ARGUMENT, terms: [this.monomial(lower)], weights: [1] } : this.entry(lower[0]);
      return this.push(
        { operation: 'product', args: [first, this.entry(last)], rest: 0 },
        new Float64Array(this.tangents.cols),
      );
    });
  }

  /**
   * Where many products share one factor s, such as a flow rate, and their other factors are linear, their projection
   * is exact with the terms s and s·z alone.
   * @param add is told how much of which term stands for which value
   * @returns the values that are no such product
   */
  factorOut(values: readonly number[], add: (term: number, weight: number, j: number) => void): number[] {
    const groups = new Map<string, { j: number; shared: Row; other: Row }[]>();
    for (const j of values) {
      const { operation, args } = this.original.terms[j - this.first];
      for (const side of operation === 'product' ? [0, 1] : []) {
        const [shared, other] = [args[side], args[1 - side]];
        if (shared.columns.length === 0 || other.columns.some((column) => column >= this.first)) continue;
        const key = rowKey(shared, shared.values[0]);
        if (!groups.has(key)) groups.set(key, []);
        groups.get(key)?.push({ j, shared, other });
      }
    }
    const variables = this.tangents.cols;
    const remaining = new Set(values);
    for (const [key, group] of groups) {
      if (group.length <= variables) continue;
      const leader = group[0].shared;
      const deviation = { ...this.argument(leader), constant: 0 };
      const alone = this.once(`s ${key}`, () =>
        this.push({ operation: 1, args: [deviation], rest: 0 }, this.slopeOf(leader)),
      );
      const products = integers(0, variables - 1).map((k) =>
        this.once(`s·z${k} ${key}`, () => {
          const args = [{ ...NO_ARGUMENT, terms: [alone], weights: [1] }, this.entry(k)];
          return this.push({ operation: 'product', args, rest: 0 }, new Float64Array(variables));
        }),
      );
      for (const { j, shared, other } of group.filter((member) => remaining.delete(member.j))) {
        const ratio = shared.values[0] / leader.values[0];
        if (leader.columns.some((column) => column >= this.first)) add(alone, ratio * this.restOf(other), j);
        this.slopeOf(other).forEach((slope, k) => add(products[k], ratio * slope, j));
      }
    }
    return [...remaining];
  }

  private entry(k: number): Argument {
    return {
      ...NO_ARGUMENT,
      sum: this.once(`z ${k}`, () => this.sums.push(new Float64Array(this.tangents.cols).fill(1, k, k + 1)) - 1),
    };
  }

  private argument(row: Row): Argument {
    const constant = this.restOf(row);
    const split = row.columns.filter((j) => j < this.first).length;
    if (row.columns.length - split > WIDE && !this.holdsBranches(row)) {
      const dense = new Float64Array(this.original.system.width);
      row.columns.forEach((j, k) => (dense[j] = row.values[k]));
      const { linear, columns } = this.sampleWide(dense);
      const sum = this.sums.push(linear.data) - 1;
      return {
        constant,
        sum,
        factor: 1,
        terms: [...columns.keys()],
        weights: [...columns.values()].map(([weight]) => weight),
      };
    }
    const factor = row.values[0] ?? 1;
    const linear = {
      constant: 0,
      columns: row.columns.slice(0, split),
      values: row.values.slice(0, split).map((value) => value / factor),
    };
    const sum = split === 0 ? -1 : this.once(rowKey(linear, 1), () => this.sums.push(this.slopeOf(linear)) - 1);
    return {
      constant,
      sum,
      factor,
      terms: row.columns.slice(split).map((j) => this.term(j)),
      weights: row.values.slice(split),
    };
  }

  /** Whether two terms of a sum switch at the same kink, as a table's branches do. Each jumps there, so none can be left out. */
  private holdsBranches({ columns }: Row): boolean {
    const termAt = (j: number) => (j < this.first ? undefined : this.original.terms[j - this.first]);
    const switches = columns.flatMap((j) =>
      (termAt(j)?.args ?? []).flatMap((factor) => factor.columns.filter((k) => termAt(k)?.operation === 'sign')),
    );
    return new Set(switches).size < switches.length;
  }

  private restOf({ constant, columns, values }: Row): number {
    const atRest = valuesAtRest(this.original.system);
    return columns.reduce((sum, j, k) => sum + values[k] * atRest[j], constant);
  }

  private slopeOf({ columns, values }: Row): Float64Array {
    const slope = new Float64Array(this.tangents.cols);
    columns.forEach((j, k) => addScaled(slope, values[k], rowOf(this.tangents, j)));
    return slope;
  }

  private push(term: SampledTerm, slope: Float64Array): number {
    this.slopes.push(slope);
    return this.terms.push(term) - 1;
  }

  private once(key: string | number, make: () => number): number {
    const place = this.known.get(key) ?? make();
    this.known.set(key, place);
    return place;
  }
}
