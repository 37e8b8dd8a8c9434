import { stack, zeros } from '../../numerics/dense/matrix';
import { integers } from '../../numerics/grids';
import { once } from '../../numerics/lazy';
import { equationsOfSystem, type Form, systemOfEquations } from '../../system/forms/equations';
import { type Polynomial, resized, type StateSpace, withStateSpace } from '../../system/forms/polynomial';
import { polynomialModel, type ReducedModel, systemModel } from '../../system/forms/reduced-model';
import type { Method, ModelForm } from '../matching/settings';
import { type ReferenceRun, worstError } from '../validation/comparison';
import { frequencyError, type FrequencyResponse } from '../validation/frequency-response';
import { horizonOf } from '../validation/horizon';
import { RUN_WORK } from '../validation/original-runs';
import { judgedTrials } from '../validation/own-trials';
import type { Reference } from '../validation/reference';
import { expectProbes, isSensitive, probeRun, runOf } from '../validation/reference-runs';
import { probesOf } from '../validation/search/extremes';
import { upperBranchTrials } from '../validation/search/periodic-states';
import { strongestResonances } from '../validation/search/resonances';
import { scaleBelowRunaway } from '../validation/trust';

/** A reduced model that a form offers to the search. */
export interface Design {
  readonly form: ModelForm;
  readonly method: Method;
  readonly order: number;
  /** By `designError`, on the runs that it was made for. Infinity for one that does not match. */
  readonly error: number;
  /** Its error before the match, where that is far smaller: about what tuning can win back. */
  readonly unmatchedError?: number;
  /** Its linearisation. */
  readonly space: StateSpace;
  /** Completes the match, which ranking does not need. Entry l − 1 is for degree l, and it ends early at a degree that fails. */
  readonly mismatch: () => readonly number[];
  readonly finished: () => Finished;
  /** Ever better designs of the same order, for as long as the caller wants more. */
  tuning(runs: readonly ReferenceRun[]): Iterable<Design>;
  /** The floating-point operations of one of those, roughly. */
  tuningWork(runs: readonly ReferenceRun[]): number;
  /** The same model with fewer terms, where that costs next to no accuracy. */
  pruned?(runs: readonly ReferenceRun[]): Design | undefined;
}

export interface Finished {
  readonly model: ReducedModel;
  /** The model itself, if it is a polynomial. */
  readonly polynomial?: Polynomial;
  /** The multiple of the generator's amplitude within which the projected form's correction acts. */
  readonly radius?: number;
  /** Where it keeps the form of a structure: the places of its positions, each followed after as many places by its velocity. */
  readonly positions?: readonly number[];
}

/** The designs of one form. A `bound` is an error above which the caller has no use for one, so that its runs may stop there. */
export interface Family {
  /** Its best design of at most this order, before tuning. */
  at(order: number, runs: readonly ReferenceRun[], bound: number): Design | undefined;
  /** For each of its bases, the order at which the singular values promise an error. */
  ordersFor?(error: number): number[];
  /** One that at least stays bounded, for where all others fail. */
  lastResort?(order: number, runs: readonly ReferenceRun[], bound: number): Design | undefined;
}

/** The one measure that ranks designs: the worst error of the frequency response and of the runs from rest. */
export function designError(
  model: ReducedModel,
  response: FrequencyResponse,
  runs: readonly ReferenceRun[],
  cutoff = Infinity,
): number {
  const linear = frequencyError(model.space, response).error;
  return linear > cutoff ? linear : Math.max(linear, worstError(model.dynamics(), runs, cutoff));
}

/** The runs that a design starts with: the judged trials but for the held-out one, the first probes, and the upper branch of a bent resonance. */
export function firstRuns(reference: Reference, tolerance: number): ReferenceRun[] {
  const own = judgedTrials(reference).flatMap((trial) =>
    trial.source === 'held-out' ? [] : (runOf(reference, trial) ?? []),
  );
  if (own.length === 0 || reference.runs.work(own[0].signal) > RUN_WORK.detail) return own;
  const { first, further } = probesOf(reference, 1);
  expectProbes(reference, [...first, ...further], 1);
  const lower = scaleBelowRunaway(reference);
  const runsAt = (scale: number) =>
    probesOf(reference, scale).first.flatMap((probe) => probeRun(reference, probe, scale, true) ?? []);
  const held = lower ? runsAt(lower).filter(({ probe }) => probe?.shape === 'held') : [];
  const upper = upperBranchTrials(reference).flatMap((trial) => runOf(reference, trial) ?? []);
  const all = [...new Set([...own, ...runsAt(1), ...held, ...upper])];
  const sound = mayJump(reference) ? all.filter((run) => !isSensitive(reference, run, tolerance)) : all;
  return sound.length > 0 ? sound : all;
}

/** A response jumps where a resonance bends over, or where a held input takes the equilibrium away. */
function mayJump(reference: Reference): boolean {
  return strongestResonances(reference, reference.poles).length > 0 || horizonOf(reference, 1).cause === 'runaway';
}

/** The same model with further states that nothing reads, which follow the inputs. */
export function paddedDesign(design: Design, order: number, rate: number): Design {
  const finished = once((): Finished => {
    const { model, polynomial, ...rest } = design.finished();
    const added = order - design.order;
    const inputs = model.space.d.cols;
    const shifted = (form: Form): Form => ({
      ...form,
      indices: form.indices.map((j) => (j < design.order ? j : j + added)),
    });
    const { terms, derivative, output, constraints } = equationsOfSystem(model.system());
    const idle = integers(0, added - 1).map((k): Form => {
      const pole = rate * (1 + k);
      return { constant: 0, indices: [design.order + k, order + (k % inputs)], weights: [-pole, pole] };
    });
    const system = systemOfEquations(
      {
        terms: terms.map((term) => ({ ...term, arguments: term.arguments.map(shifted) })),
        derivative: [...derivative.map(shifted), ...idle],
        output: output.map(shifted),
        constraints: constraints?.map(shifted),
      },
      inputs,
    );
    const { projection } = model.dynamics();
    if (!polynomial)
      return { ...rest, model: systemModel(system, projection && stack(projection, zeros(added, projection.cols))) };
    const wider = withStateSpace(resized(polynomial, order), systemModel(system).space);
    return { ...rest, model: polynomialModel(wider), polynomial: wider };
  });
  return { ...design, order, finished, tuning: () => [], pruned: undefined };
}

/** The runs that bases and terms are chosen on: those and the further probes, which validation will need anyway. */
export function broadRuns(reference: Reference, tolerance: number): ReferenceRun[] {
  const first = firstRuns(reference, tolerance);
  let work = 0;
  const further = probesOf(reference, 1).further.flatMap((probe) => {
    const run = first.length > 0 && work < RUN_WORK.trial ? probeRun(reference, probe, 1, true) : undefined;
    if (run) work += reference.runs.work(run.signal);
    return run ?? [];
  });
  return [...new Set([...first, ...further])];
}
