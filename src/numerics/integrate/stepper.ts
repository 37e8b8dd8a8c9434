import { noiseThrough } from '../sparse/noise';
import { makeConsistent } from './consistent-start';
import { ExponentialStepper } from './exponential-stepper';
import { type Effort, type Ending, noEffort, type Problem, type Schedule } from './problem';
import { RadauStep } from './radau-step';
import { CACHED_FACTORS, GeneralStages, type Ode, type Stages, type StepFactors } from './stages';

/** A step is a sampling interval halved at most this often. One that needs more meets a singularity. */
const MAX_HALVINGS = 36;
const FRACTIONS = Float64Array.from({ length: MAX_HALVINGS + 1 }, (_, k) => 2 ** -k);
/** The share of the tolerance to which the stages are solved for, as the true error is far below its estimate. */
const NEWTON_SHARE = 1e-2;
/** A Newton iteration this slow is worth a new Jacobian. */
const SLOW_ITERATIONS = 5;
/** Rates are evaluated this far inside an interval, relative to the duration, so that a jump stays on its own side. */
export const JUMP_MARGIN = 1e-13;
/** From this many halvings on, a failure may be due to rounding; from the second, to a state that leaves zero. */
const HALVINGS_TO_DOUBT = 3;
const HALVINGS_TO_SPARE = 10;
/** The scale of a state that has none. */
const LEAST_SCALE = 1e-280;
/** The length, in sampling intervals, of the steps that make a state consistent. */
const INSTANT = 2 ** -24;
/**
 * A leap is one step over several samples, which are read off its cubic. It may use this share of the tolerance.
 * Within its step a cubic errs about 300 times less than it does continued over the next, which the prediction shows.
 */
const LONGEST_LEAP = 8;
const LEAP_SHARE = 0.2;
const PREDICTION_RATIO = 300;
/** One of Newton's iterations costs about as much as this many products in an exponential step. */
const PRODUCTS_PER_ITERATION = 4;
/** Doubling a step multiplies its error by 16, and this leaves a margin. */
const DOUBLING = 24;

/** Chooses the steps, and keeps their Jacobian and factors. */
export class Stepper {
  readonly stages: Stages;
  readonly step: RadauStep;
  /** The samples that the next step can be expected to cover. */
  stride = 1;
  private readonly factors = new Map<number, StepFactors>();
  private readonly effort: Effort;
  private readonly accuracy: number;
  private exponential: ExponentialStepper | undefined;
  private jacobianIsFresh = false;
  private halvings = 0;
  private steps = 0;
  /** The last step length, which is nearly always the next one too. */
  private last?: { readonly h: number; readonly factors: StepFactors };

  constructor(
    private readonly problem: Problem,
    private readonly schedule: Schedule,
  ) {
    this.stages = problem.stages ?? new GeneralStages(problem, problem.initial.slice(), problem.scale.slice());
    this.step = new RadauStep(this.stages, problem.isLinear);
    this.effort = schedule.effort ?? noEffort();
    const { scale } = this.stages;
    for (let i = 0; i < scale.length; i++) scale[i] = Math.max(scale[i], LEAST_SCALE);
    const ode: Ode = { mass: problem.mass, rate: (t, x, out) => problem.rate(this.step.inside(t), x, out) };
    this.exponential = problem.ringing && new ExponentialStepper(ode, problem.ringing, schedule.tolerance);
    this.accuracy = schedule.accuracy ?? Math.max(NEWTON_SHARE * schedule.tolerance, 1e-13);
    if (problem.expectedRounding)
      this.allowFor(problem.expectedRounding, this.factorsFor(schedule.duration / schedule.intervals));
  }

  /** At the start, and after a jump. */
  restart(t: number): void {
    const { problem, schedule, step } = this;
    step.forget();
    this.stride = 1;
    const instant = (INSTANT * schedule.duration) / schedule.intervals;
    if (!problem.hasConstraints) return;
    makeConsistent(problem, t, instant, this.stages.x, this.stages.scale, this.accuracy);
    step.keepWithin(t + instant, t + instant);
    this.refreshJacobian(t);
  }

  /** Advances over an interval without jumps. */
  cross(from: number, length: number): Ending | undefined {
    const { step } = this;
    const { tolerance, maxSteps } = this.schedule;
    this.enter(from, length);
    if (this.problem.exactStep) {
      this.problem.exactStep(this.stages.x, length, [step.inside(from), from + length / 2, step.inside(from + length)]);
      this.count(1);
      return undefined;
    }
    const products = this.exponential?.products ?? 0;
    if (this.exponential?.cross(from, length, this.stages.x, this.stages.scale)) {
      this.count((this.exponential.products - products) / PRODUCTS_PER_ITERATION);
      return undefined;
    }
    this.exponential = undefined;
    for (let done = 0; done < 1;) {
      if (++this.steps > maxSteps) return 'too-many-steps';
      if (this.halvings > MAX_HALVINGS) return 'blew-up';
      const fraction = FRACTIONS[this.halvings];
      const t = from + done * length;
      const h = fraction * length;
      const factors = this.factorsFor(h);
      step.sparesNewMotion = this.halvings >= HALVINGS_TO_SPARE;
      if (!this.attempt(t, h, factors)) {
        if (this.jacobianIsFresh) this.shorten(1, t, factors);
        else this.refreshJacobian(t);
        continue;
      }
      const error = step.error(t, h, factors, tolerance) / tolerance;
      if (!(error <= 1)) {
        this.shorten(error < 16 ? 1 : 2, t, factors);
        continue;
      }
      step.accept(h);
      done += fraction;
      this.jacobianIsFresh = false;
      if (step.iterations >= SLOW_ITERATIONS) this.refreshJacobian(t + h);
      else if (this.halvings === 0) this.stride = this.leapError(error) < 1 / DOUBLING ? 2 : 1;
      else if (error < 1 / DOUBLING && done % (2 * fraction) === 0) this.halvings--;
    }
    return undefined;
  }

  /** Tries one step over several samples, without jumps. */
  leap(from: number, h: number): boolean {
    const { step } = this;
    const { tolerance } = this.schedule;
    this.enter(from, h);
    const factors = this.factorsFor(h);
    const converges = this.attempt(from, h, factors);
    const error = converges ? this.leapError(step.error(from, h, factors, tolerance) / tolerance) : Infinity;
    if (!(error <= 1)) {
      this.stride = 1;
      return false;
    }
    step.accept(h);
    this.jacobianIsFresh = false;
    if (step.iterations >= SLOW_ITERATIONS) this.refreshJacobian(from + h);
    else if (error < 1 / DOUBLING && this.stride < LONGEST_LEAP) this.stride *= 2;
    return true;
  }

  release(): void {
    for (const h of this.factors.keys()) this.drop(h);
  }

  private attempt(t: number, h: number, factors: StepFactors): boolean {
    const converges = this.step.attempt(t, h, factors, this.accuracy);
    this.count(this.step.iterations);
    return converges;
  }

  private count(iterations: number): void {
    this.effort.steps++;
    this.effort.iterations += iterations;
  }

  private enter(from: number, length: number): void {
    const margin = Math.min(JUMP_MARGIN * this.schedule.duration, length / 4);
    this.step.keepWithin(from + margin, from + length - margin);
  }

  /** The last step's error, with that of reading samples off it, against what a leap may have. */
  private leapError(error: number): number {
    return Math.max(error, this.step.predictorError / (PREDICTION_RATIO * this.schedule.tolerance)) / LEAP_SHARE;
  }

  private shorten(halvings: number, t: number, factors: StepFactors): void {
    this.halvings += halvings;
    if (this.halvings >= HALVINGS_TO_DOUBT && this.problem.rounding)
      this.allowFor(this.problem.rounding(this.step.inside(t), this.stages.x), factors);
  }

  private allowFor(rounding: Float64Array, { solveReal }: StepFactors): void {
    const noise = noiseThrough({ solveUnchecked: solveReal }, rounding);
    const { scale } = this.stages;
    for (let i = 0; i < scale.length; i++) scale[i] = Math.max(scale[i], noise[i] / this.accuracy);
  }

  private refreshJacobian(t: number): void {
    if (this.stages.linearise(this.step.inside(t))) this.release();
    this.jacobianIsFresh = true;
    this.effort.jacobians++;
  }

  private factorsFor(h: number): StepFactors {
    if (this.last?.h === h) return this.last.factors;
    let factors = this.factors.get(h);
    if (!factors) {
      if (this.factors.size === CACHED_FACTORS) this.drop([...this.factors.keys()][0]);
      this.effort.factors++;
      this.factors.set(h, (factors = this.stages.factor(h)));
    }
    this.last = { h, factors };
    return factors;
  }

  private drop(h: number): void {
    this.factors.get(h)?.free();
    this.factors.delete(h);
    this.last = undefined;
  }
}
