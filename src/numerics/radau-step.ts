import type { Factor } from './lu/types';
import { COMPLEX_MODE, cubicWeights, NODES, REAL_MODE, SLOPES, START_SLOPE } from './radau-tableau';
import { applySparse, type Sparse } from './sparse';

const MAX_NEWTON_ITERATIONS = 8;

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

type Triple = readonly [Float64Array, Float64Array, Float64Array];

/** One step of Radau IIA, by simplified Newton iteration (Hairer and Wanner, Solving ODEs II, IV.8). */
export class RadauStep {
  /** The iterations that the last attempt took. */
  iterations = 0;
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
    private readonly scale: Float64Array,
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
    const d0 = START_SLOPE[0],
      d1 = START_SLOPE[1],
      d2 = START_SLOPE[2];
    if (this.previousLength === 0) this.ode.rate(t, this.x, defect);
    else defect.set(this.endRate);
    for (let i = 0; i < defect.length; i++) defect[i] -= (d0 * z0[i] + d1 * z1[i] + d2 * z2[i]) / h;
    real.solveUnchecked(defect);
    const error = this.sizeOf(defect);
    if (error <= tolerance) return error;
    // A second smoothing removes what very stiff and algebraic states contribute, which the method damps anyway.
    const smoothed = this.ode.mass ? applySparse(this.ode.mass, defect, this.point) : defect;
    real.solveUnchecked(smoothed);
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
    for (let i = 0; i < x.length; i++) {
      endRate[i] = (SLOPE[6] * z0[i] + SLOPE[7] * z1[i] + SLOPE[8] * z2[i]) / h;
      x[i] += increment[i];
      if (Math.abs(x[i]) > scale[i]) scale[i] = Math.abs(x[i]);
    }
    const spare = this.previous;
    this.previous = this.stages;
    this.stages = spare;
    this.previousLength = h;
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
    factors.real.solveUnchecked(rates[0]);
    factors.complex.solveUnchecked(rates[1], rates[2]);
    return addFromModes(stages, rates, scale);
  }

  private massTimesStages(): Triple {
    const { mass } = this.ode;
    if (!mass) return this.stages;
    for (let s = 0; s < 3; s++) applySparse(mass, this.stages[s], this.weighted[s]);
    return this.weighted;
  }

  private sizeOf(error: Float64Array): number {
    const increment = this.stages[2];
    let largest = 0;
    for (let i = 0; i < error.length; i++) {
      largest = Math.max(largest, Math.abs(error[i]) / Math.max(this.scale[i], Math.abs(increment[i])));
    }
    return largest;
  }
}

const SLOPE = Float64Array.from(SLOPES.flat());
const LEFT = Float64Array.from([
  ...REAL_MODE.left.map((z) => z.re),
  ...COMPLEX_MODE.left.map((z) => z.re),
  ...COMPLEX_MODE.left.map((z) => z.im),
]);
const RIGHT = Float64Array.from(
  [0, 1, 2].flatMap((s) => [REAL_MODE.right[s].re, 2 * COMPLEX_MODE.right[s].re, -2 * COMPLEX_MODE.right[s].im]),
);

/** Overwrites the stages' rates with the collocation residual: its real mode, then the two parts of its complex one. */
function toModes(rates: Triple, stages: Triple, perLength: number): void {
  const f0 = rates[0],
    f1 = rates[1],
    f2 = rates[2];
  const z0 = stages[0],
    z1 = stages[1],
    z2 = stages[2];
  for (let i = 0; i < f0.length; i++) {
    const r0 = f0[i] - (SLOPE[0] * z0[i] + SLOPE[1] * z1[i] + SLOPE[2] * z2[i]) * perLength;
    const r1 = f1[i] - (SLOPE[3] * z0[i] + SLOPE[4] * z1[i] + SLOPE[5] * z2[i]) * perLength;
    const r2 = f2[i] - (SLOPE[6] * z0[i] + SLOPE[7] * z1[i] + SLOPE[8] * z2[i]) * perLength;
    f0[i] = LEFT[0] * r0 + LEFT[1] * r1 + LEFT[2] * r2;
    f1[i] = LEFT[3] * r0 + LEFT[4] * r1 + LEFT[5] * r2;
    f2[i] = LEFT[6] * r0 + LEFT[7] * r1 + LEFT[8] * r2;
  }
}

/** @returns the size of the change, against the scale */
function addFromModes(stages: Triple, modes: Triple, scale: Float64Array): number {
  const w0 = modes[0],
    w1 = modes[1],
    w2 = modes[2];
  const z0 = stages[0],
    z1 = stages[1],
    z2 = stages[2];
  let largest = 0;
  for (let i = 0; i < w0.length; i++) {
    const d0 = RIGHT[0] * w0[i] + RIGHT[1] * w1[i] + RIGHT[2] * w2[i];
    const d1 = RIGHT[3] * w0[i] + RIGHT[4] * w1[i] + RIGHT[5] * w2[i];
    const d2 = RIGHT[6] * w0[i] + RIGHT[7] * w1[i] + RIGHT[8] * w2[i];
    z0[i] += d0;
    z1[i] += d1;
    z2[i] += d2;
    largest = Math.max(largest, (Math.abs(d0) + Math.abs(d1) + Math.abs(d2)) / (scale[i] + Math.abs(z2[i])));
  }
  return largest;
}
