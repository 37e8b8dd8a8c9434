import type { ModelForm, Settings } from '../matching/settings';
import { EXACT_MATCH, MATCH } from '../moments/target';
import type { ReferenceRun } from '../validation/comparison';
import { frequencyError } from '../validation/frequency-response';
import type { Reference } from '../validation/reference';
import type { Design, Family } from './design';
import { closest } from './polynomial/candidates';
import type { Judged } from './tuner';

/** The designs that the forms offer, sorted by whether their moments match to full accuracy. */
export class Offers {
  /** The least order so far whose frequency response met the tolerance. */
  linearlyGood = Infinity;
  /** The least error at each order before any tuning. One above its bound is that of the first run to pass the bound. */
  readonly errors = new Map<number, number>();
  private readonly inexact: Design[] = [];

  constructor(
    private readonly families: ReadonlyMap<ModelForm, Family>,
    private readonly reference: Reference | undefined,
    private readonly settings: Settings,
  ) {}

  /**
   * A form's design of an order, if it matches exactly and its error is within the bound.
   * @param isWanted false for an order that must not be the result, should nothing match
   */
  of(
    form: ModelForm,
    order: number,
    runs: readonly ReferenceRun[],
    bound: number,
    isWanted = true,
  ): Design | undefined {
    const design = this.families.get(form)?.at(order, runs, bound);
    const response = this.reference?.frequencyResponse();
    if (design && response && frequencyError(design.space, response).error <= this.settings.tolerance)
      this.linearlyGood = Math.min(this.linearlyGood, order);
    if (design && runs.length > 0) this.errors.set(order, Math.min(design.error, this.errors.get(order) ?? Infinity));
    if (!design || (design.unmatchedError ?? design.error) > bound) return undefined;
    if (this.isExact(design)) return design;
    if (isWanted) this.inexact.push(design);
    return undefined;
  }

  all(order: number, runs: readonly ReferenceRun[], bound = Infinity, isWanted = true): Design[] {
    return [...this.families.keys()].flatMap((form) => this.of(form, order, runs, bound, isWanted) ?? []);
  }

  isExact(design: Design): boolean {
    return this.mismatchOf(design) <= EXACT_MATCH;
  }

  /** Where nothing matched exactly: the best match that conditioning has cost digits, or else the closest failure. */
  closest(prefersLeastOrder: boolean): Judged | undefined {
    const [loose] = this.inexact
      .filter((design) => this.mismatchOf(design) <= MATCH)
      .sort((a, b) => (prefersLeastOrder && a.order - b.order) || a.error - b.error || 0);
    const design = loose ?? closest(this.inexact.map((each) => ({ each, mismatch: each.mismatch() })))?.each;
    return design && { design, error: design.error };
  }

  private mismatchOf({ mismatch }: Design): number {
    return mismatch().length < this.settings.degree ? Infinity : Math.max(...mismatch());
  }
}
