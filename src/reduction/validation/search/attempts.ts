import type { ReducedModel } from '../../../system/forms/reduced-model';
import type { Comparison, ReferenceRun } from '../comparison';
import { isSearched } from '../conditions';
import type { FrequencyError } from '../frequency-response';
import type { Probe, Trial } from '../inputs';
import type { Reference } from '../reference';
import { isSensitive, probeRun, runOf } from '../reference-runs';
import { isBeyond } from './extremes';
import type { CurveError } from './periodic-states';

/**
 * The operations that the original's runs may take in one search: a fifth of the budget, as a design is searched
 * several times.
 */
const SEARCH_WORK = 2e10;

export interface Search {
  /** The multiple of the inputs' ranges. */
  readonly scale: number;
  readonly tolerance: number;
  /** An error at which to stop looking for a worse one. */
  readonly enough?: number;
}

/** What a search for the worst input found. Each list has its worst first. */
export interface WorstInputs {
  /** The runs that the claim covers. */
  readonly comparisons: readonly Comparison[];
  /** Long runs on which a miss only shortens the claim. */
  readonly beyond: readonly Comparison[];
  /** Misses that do not count, since the original itself jumps there. */
  readonly sensitive: readonly Comparison[];
  readonly frequency: FrequencyError;
  /** Where the original has a resonance, and nothing else broke the model. */
  readonly curve?: CurveError;
  /** The worst of the comparisons and, where they are judged, of the frequency response and the forced response. */
  readonly error: number;
}

type List = 'comparisons' | 'beyond' | 'sensitive';

/** The comparisons of one search, within its budget. */
export class Attempts {
  error: number;
  private work = 0;
  private readonly found = new Map<ReferenceRun, { comparison: Comparison; list: List }>();

  constructor(
    private readonly model: ReducedModel,
    private readonly reference: Reference,
    private readonly search: Search,
    private readonly frequency: FrequencyError,
  ) {
    this.error = isSearched(reference.conditions) ? frequency.error : 0;
  }

  isOpen(): boolean {
    const work = this.work + this.reference.runs.work({ intervals: 200 });
    return this.error <= (this.search.enough ?? Infinity) && work <= SEARCH_WORK;
  }

  tryAll(inputs: readonly (Probe | Trial)[]): void {
    for (const input of inputs) this.attempt(input);
  }

  /** The comparison on an input, if it was made and counts. @param isNeeded true to go beyond the budget */
  attempt(input: Probe | Trial, isNeeded = false): Comparison | undefined {
    const { reference, search } = this;
    if (!isNeeded && !this.isOpen()) return undefined;
    const run = 'shape' in input ? probeRun(reference, input, search.scale) : runOf(reference, input, search.scale);
    if (!run) return undefined;
    const { comparison, list } = this.found.get(run) ?? this.compared(run);
    return list === 'comparisons' ? comparison : undefined;
  }

  result(): WorstInputs {
    const ranked = [...this.found.values()].sort((a, b) => b.comparison.error - a.comparison.error || 0);
    const [comparisons, beyond, sensitive] = ['comparisons', 'beyond', 'sensitive'].map((name) =>
      ranked.filter(({ list }) => list === name).map(({ comparison }) => comparison),
    );
    return { comparisons, beyond, sensitive, frequency: this.frequency, error: this.error };
  }

  private compared(run: ReferenceRun): { comparison: Comparison; list: List } {
    const { reference } = this;
    const comparison = reference.compare(this.model, run);
    const isLong = comparison.error < Infinity && isBeyond(reference.conditions, run);
    const list = isExcused(reference, comparison, this.search.tolerance)
      ? 'sensitive'
      : isLong
        ? 'beyond'
        : 'comparisons';
    this.work += reference.runs.work(run.signal);
    if (list === 'comparisons') this.error = Math.max(this.error, comparison.error);
    this.found.set(run, { comparison, list });
    return { comparison, list };
  }
}

/** Whether a miss is no fault of the reduced model: it stays bounded, and the original itself jumps. */
export function isExcused(reference: Reference, { run, error }: Comparison, tolerance: number): boolean {
  return error > tolerance && error < Infinity && isSensitive(reference, run, tolerance);
}
