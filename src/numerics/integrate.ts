import type { Pencil } from './lu/types';
import { type Ode, RadauStep, type StepFactors } from './radau-step';
import { COMPLEX_MODE, REAL_MODE } from './radau-tableau';

/** A step is a sampling interval halved at most this often. One that needs more meets a singularity. */
const MAX_HALVINGS = 36;
const FRACTIONS = Float64Array.from({ length: MAX_HALVINGS + 1 }, (_, k) => 2 ** -k);
const CACHED_STEP_LENGTHS = 6;
/** The share of the tolerance to which the stages are solved for, as the true error is far below its estimate. */
const NEWTON_SHARE = 3e-3;
/** A Newton iteration this slow is worth a new Jacobian. */
const SLOW_ITERATIONS = 5;
/** Rates are evaluated this far inside an interval, relative to the duration, so that a jump stays on its own side. */
const JUMP_MARGIN = 1e-13;

export interface Problem extends Ode {
  /** s·E − J for a Jacobian J that is good enough to start with. */
  readonly pencil: Pencil;
  pencilAt(t: number, x: Float64Array): Pencil;
  readonly initial: Float64Array;
  /** A positive, typical size for each state. */
  readonly scale: Float64Array;
}

export interface Schedule {
  readonly duration: number;
  /** The solution is reported at intervals + 1 evenly spaced times, on which the steps land. */
  readonly intervals: number;
  /** Ascending times at which the rate jumps. */
  readonly jumps: readonly number[];
  /** For the error estimate of a step, relative to the scale. The true error is usually far smaller. */
  readonly tolerance: number;
  readonly maxSteps: number;
}

export type Ending = 'finished' | 'stopped' | 'blew-up' | 'too-many-steps';

/**
 * Integrates a stiff system adaptively. Step lengths are the sampling interval over powers of two, so that
 * factorisations are reused. `sample` returns false to stop.
 */
export function integrate(
  problem: Problem,
  schedule: Schedule,
  sample: (k: number, x: Float64Array) => boolean,
): Ending {
  const stepper = new Stepper(problem, schedule);
  const spacing = schedule.duration / schedule.intervals;
  const margin = JUMP_MARGIN * schedule.duration;
  try {
    for (let k = 0, next = 0; sample(k, stepper.step.x); k++) {
      if (k === schedule.intervals) return 'finished';
      let from = k * spacing;
      let length = spacing;
      for (; schedule.jumps[next] < (k + 1) * spacing - margin / 2; next++) {
        const before = schedule.jumps[next] - from;
        const failure = before > margin / 2 ? stepper.cross(from, before) : undefined;
        if (failure) return failure;
        if (before > margin / 2) [from, length] = [from + before, length - before];
        stepper.step.forget();
      }
      const failure = stepper.cross(from, length);
      if (failure) return failure;
    }
    return 'stopped';
  } finally {
    stepper.release();
  }
}

class Stepper {
  readonly step: RadauStep;
  private readonly factors = new Map<number, StepFactors>();
  private pencil: Pencil;
  private jacobianIsFresh = false;
  private halvings = 0;
  private steps = 0;
  private earliest = 0;
  private latest = 0;

  constructor(
    private readonly problem: Problem,
    private readonly schedule: Schedule,
  ) {
    const rate: Ode['rate'] = (t, x, out) => problem.rate(Math.min(Math.max(t, this.earliest), this.latest), x, out);
    this.step = new RadauStep({ mass: problem.mass, rate }, problem.initial.slice(), problem.scale.slice());
    this.pencil = problem.pencil;
  }

  /** Advances over an interval without jumps. */
  cross(from: number, length: number): Ending | undefined {
    const { tolerance, maxSteps, duration } = this.schedule;
    const margin = Math.min(JUMP_MARGIN * duration, length / 4);
    this.earliest = from + margin;
    this.latest = from + length - margin;
    for (let done = 0; done < 1;) {
      if (++this.steps > maxSteps) return 'too-many-steps';
      if (this.halvings > MAX_HALVINGS) return 'blew-up';
      const fraction = FRACTIONS[this.halvings];
      const t = from + done * length;
      const h = fraction * length;
      const factors = this.factorsFor(h);
      if (!this.step.attempt(t, h, factors, Math.max(NEWTON_SHARE * tolerance, 1e-13))) {
        if (this.jacobianIsFresh) this.halvings++;
        else this.refreshJacobian(t);
        continue;
      }
      const error = this.step.error(t, h, factors, tolerance) / tolerance;
      if (!(error <= 1)) {
        this.halvings += error < 16 ? 1 : 2;
        continue;
      }
      this.step.accept(h);
      done += fraction;
      this.jacobianIsFresh = false;
      if (this.step.iterations >= SLOW_ITERATIONS) this.refreshJacobian(t + h);
      else if (error < 1 / 24 && this.halvings > 0 && done % (2 * fraction) === 0) this.halvings--;
    }
    return undefined;
  }

  release(): void {
    for (const h of this.factors.keys()) this.drop(h);
  }

  private refreshJacobian(t: number): void {
    this.release();
    this.pencil = this.problem.pencilAt(Math.min(Math.max(t, this.earliest), this.latest), this.step.x);
    this.jacobianIsFresh = true;
  }

  private factorsFor(h: number): StepFactors {
    const known = this.factors.get(h);
    if (known) return known;
    if (this.factors.size === CACHED_STEP_LENGTHS) this.drop([...this.factors.keys()][0]);
    const [real, complex] = [REAL_MODE, COMPLEX_MODE].map(({ value }) =>
      this.pencil.factor({ re: value.re / h, im: value.im / h }),
    );
    this.factors.set(h, { real, complex });
    return { real, complex };
  }

  private drop(h: number): void {
    this.factors.get(h)?.real.free();
    this.factors.get(h)?.complex.free();
    this.factors.delete(h);
  }
}
