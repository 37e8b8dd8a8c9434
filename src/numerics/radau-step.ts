import { memoised } from './lazy';
import type { Factor } from './lu/types';
import { addFromModes, toModes, type Triple } from './radau-modes';
import { cubicWeights, NODES, REAL_MODE, SLOPES, START_SLOPE } from './radau-tableau';
import { applySparse, type Sparse } from './sparse';

const MAX_NEWTON_ITERATIONS = 8;
/** A state that one step takes to this many times its scale has only just begun to move. */
const NEW_MOTION = 1e3;

/** E·x' = f(t, x). E may be singular. */
export interface Ode {
  readonly mass?: Sparse;
  rate(t: number, x: Float64Array, out: Float64Array): void;
}

/** λ/h·E − J for the method's real and complex eigenvalue λ. */
export interface StepFactors {
  readonly real: Factor;
  readonly complex: Factor;
}

/** One step of Radau IIA, by simplified Newton iteration (Hairer and Wanner, Solving ODEs II, IV.8). */
export class RadauStep {
  /** The iterations that the last attempt took. */
  iterations = 0;
  /** How far the last attempt's first iteration moved the prediction, against the scale. */
  surprise = 0;
  /** Whether to leave out of all measures the states that have just begun to move: no step length suits t^k from zero. */
  sparesNewMotion = false;
  private stages: Triple;
  private previous: Triple;
  private previousLength = 0;
  private readonly rates: Triple;
  private readonly weighted: Triple;
  private readonly point: Float64Array;
  /** E·x' at the end of the last step, which collocation makes equal to the rate there. */
  private readonly endRate: Float64Array;
  private readonly predictors = new Map<number, number[]>();
  private contraction = 1;

  /** @param scale the size of each state against which errors are measured; it grows with the state */
  constructor(
    private readonly ode: Ode,
    readonly x: Float64Array,
    readonly scale: Float64Array,
  ) {
    const triple = (): Triple => [new Float64Array(x.length), new Float64Array(x.length), new Float64Array(x.length)];
    [this.stages, this.previous, this.rates, this.weighted] = [triple(), triple(), triple(), triple()];
    this.point = new Float64Array(x.length);
    this.endRate = new Float64Array(x.length);
  }

  /** After a jump in the input, the last step says nothing of the next. */
  forget(): void {
    this.previousLength = 0;
    this.contraction = 1;
  }

  /** Solves for the stages to within `accuracy`. False if the iteration does not converge. */
  attempt(t: number, h: number, factors: StepFactors, accuracy: number): boolean {
    this.predict(h);
    // The last step's rate of contraction is trusted less with every step that does not measure it afresh.
    let rate = 3 * Math.max(this.contraction, 1e-9);
    for (let k = 1, last = Infinity; k <= MAX_NEWTON_ITERATIONS; k++) {
      const change = this.iterate(t, h, factors);
      if (k > 1) rate = change / last;
      else this.surprise = change;
      if (!(change < Infinity) || (k > 1 && rate > 0.9 && change > accuracy)) break;
      if (change * Math.min(1, 2 * rate) <= accuracy) {
        this.contraction = Math.min(rate, 1);
        this.iterations = k;
        return true;
      }
      last = change;
    }
    this.contraction = 1;
    return false;
  }

  /** The defect at the step's start, smoothed by the real factor: an estimate of order h⁴, well above the true error. */
  error(t: number, h: number, { real }: StepFactors, tolerance: number): number {
    const defect = this.rates[0];
    const weighted = this.massTimesStages();
    const z0 = weighted[0],
      z1 = weighted[1],
      z2 = weighted[2];
    const d0 = START_SLOPE[0] / h,
      d1 = START_SLOPE[1] / h,
      d2 = START_SLOPE[2] / h;
    if (this.previousLength === 0) this.ode.rate(t, this.x, defect);
    else defect.set(this.endRate);
    for (let i = 0; i < defect.length; i++) defect[i] -= d0 * z0[i] + d1 * z1[i] + d2 * z2[i];
    solveForNewton(real, defect);
    const error = this.sizeOf(defect);
    if (error <= tolerance) return error;
    // A second smoothing removes what very stiff and algebraic states contribute, which the method damps anyway.
    const smoothed = this.ode.mass ? applySparse(this.ode.mass, defect, this.point) : defect;
    solveForNewton(real, smoothed);
    return (this.sizeOf(smoothed) * REAL_MODE.value.re) / h;
  }

  /** After `error`, which leaves E times the stages at hand. */
  accept(h: number): void {
    const { x, scale, endRate } = this;
    const increment = this.stages[2];
    const weighted = this.ode.mass ? this.weighted : this.stages;
    const z0 = weighted[0],
      z1 = weighted[1],
      z2 = weighted[2];
    const s0 = SLOPES[2][0] / h,
      s1 = SLOPES[2][1] / h,
      s2 = SLOPES[2][2] / h;
    for (let i = 0; i < x.length; i++) {
      endRate[i] = s0 * z0[i] + s1 * z1[i] + s2 * z2[i];
      x[i] += increment[i];
      if (Math.abs(x[i]) > scale[i]) scale[i] = Math.abs(x[i]);
    }
    const spare = this.previous;
    this.previous = this.stages;
    this.stages = spare;
    this.previousLength = h;
  }

  /** The state at a fraction of the last accepted step, on its cubic. */
  within(fraction: number): Float64Array {
    const { x, point } = this;
    const weights = weightsAt(fraction);
    const [w0, w1, w2] = [weights[0], weights[1], weights[2] - 1];
    const [p0, p1, p2] = this.previous;
    for (let i = 0; i < x.length; i++) point[i] = x[i] + w0 * p0[i] + w1 * p1[i] + w2 * p2[i];
    return point;
  }

  /** Starts from the last step's cubic, continued. */
  private predict(h: number): void {
    const ratio = h / this.previousLength;
    if (!(ratio <= 4)) return this.stages.forEach((stage) => stage.fill(0));
    let weights = this.predictors.get(ratio);
    if (!weights) this.predictors.set(ratio, (weights = NODES.flatMap((node) => cubicWeights(1 + node * ratio))));
    const p0 = this.previous[0],
      p1 = this.previous[1],
      p2 = this.previous[2];
    for (let s = 0; s < 3; s++) {
      const stage = this.stages[s];
      const w0 = weights[3 * s];
      const w1 = weights[3 * s + 1];
      const w2 = weights[3 * s + 2] - 1;
      for (let i = 0; i < stage.length; i++) stage[i] = w0 * p0[i] + w1 * p1[i] + w2 * p2[i];
    }
  }

  /** In the eigenbasis of the tableau, Newton's equations fall into one real and one complex system. */
  private iterate(t: number, h: number, factors: StepFactors): number {
    const { x, point, scale, stages, rates } = this;
    for (let s = 0; s < 3; s++) {
      const stage = stages[s];
      for (let i = 0; i < x.length; i++) point[i] = x[i] + stage[i];
      this.ode.rate(t + NODES[s] * h, point, rates[s]);
    }
    toModes(rates, this.massTimesStages(), 1 / h);
    solveForNewton(factors.real, rates[0]);
    solveForNewton(factors.complex, rates[1], rates[2]);
    const change = addFromModes(stages, rates, scale);
    return this.sparesNewMotion && change < Infinity ? Math.max(...rates.map((mode) => this.sizeOf(mode))) : change;
  }

  private massTimesStages(): Triple {
    const { mass } = this.ode;
    if (!mass) return this.stages;
    for (let s = 0; s < 3; s++) applySparse(mass, this.stages[s], this.weighted[s]);
    return this.weighted;
  }

  private sizeOf(error: Float64Array): number {
    const { scale, sparesNewMotion } = this;
    const increment = this.stages[2];
    let largest = 0;
    for (let i = 0; i < error.length; i++) {
      const moved = Math.abs(increment[i]);
      if (sparesNewMotion && moved > NEW_MOTION * scale[i]) continue;
      const size = Math.abs(error[i]) / (moved > scale[i] ? moved : scale[i]);
      if (size > largest) largest = size;
      else if (Number.isNaN(size)) return NaN;
    }
    return largest;
  }
}

function solveForNewton(factor: Factor, re: Float64Array, im?: Float64Array): void {
  if (factor.solveRoughly) factor.solveRoughly(re, im);
  else factor.solveUnchecked(re, im);
}

const weightsAt = memoised(cubicWeights);
