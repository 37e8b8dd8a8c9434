import { fromRows, multiply, toRows } from '../dense/matrix';
import { FROM_MODES, TO_MODES } from '../integrate/radau-modes';
import { COMPLEX_MODE, REAL_MODE, SLOPES, START_SLOPE } from '../integrate/radau-tableau';
import { CACHED_FACTORS, NEW_MOTION, type Stages, type StepFactors } from '../integrate/stages';
import { type Sparse, sparseIdentity } from '../sparse/sparse';
import type { Fill } from './fill';
import { type Loaded, loadOperations, loadSparse, operationBytes, type Program, sparseBytes } from './program';
import { QUAD, roomFor, type Scratch } from './scratch';

/** The bytes of a factor's entry. */
const ENTRY = 24;
/** A mass matrix needs pivoting if a pivot is below this share of its terms. */
const LEAST_PIVOT = 1e-6;

/** The matrices that mix the parts of a quad. There the real mode comes last. */
const MIXERS = (() => {
  const left = [TO_MODES[1], TO_MODES[2], TO_MODES[0]];
  const right = FROM_MODES.map(([real, re, im]) => [re, im, real]);
  const matrices = [left, toRows(multiply(fromRows(left), fromRows(SLOPES))), right];
  return Float64Array.from(matrices.flatMap((rows) => [0, 1, 2].flatMap((j) => [...rows.map((row) => row[j]), 0])));
})();

/** E·x' = f(x, u), in the form that the kernels take. */
export interface Compiled {
  readonly program: Program;
  readonly mass?: Sparse;
  /** What the matrix of a step comes to as the step gets short, up to the size of each row. Absent for the identity. */
  readonly leading?: Sparse;
  /** It holds the mass and every Jacobian. */
  readonly fill: Fill;
  readonly inputs: number;
  /** One that is good enough to start with. */
  readonly jacobian: Sparse;
  jacobianAt(x: Float64Array, u: Float64Array): Sparse;
}

interface Factors extends StepFactors {
  readonly entries: number;
}

/** The scratch memory that `CompiledStages` takes. */
export function compiledBytes({ program, fill, mass, inputs }: Compiled): number {
  const [states, entries] = [fill.order.length, fill.column.length];
  return (
    operationBytes([...program.rate, ...program.output]) +
    (mass ? 2 * sparseBytes(mass) : 0) +
    roomFor(QUAD * program.width, 8 * inputs, 300 * states, (16 + CACHED_FACTORS * ENTRY) * entries, 4096)
  );
}

/** The stages of a model whose equations and factors fit in the scratch memory, where all three are computed at once. */
export class CompiledStages implements Stages<Factors> {
  readonly x: Float64Array;
  readonly scale: Float64Array;
  private readonly point: Float64Array;
  private readonly u: Float64Array;
  private readonly inputRest: Float64Array;
  private readonly stateRest: Float64Array;
  private readonly outputs: Loaded;
  private outputRest?: Float64Array;
  // Addresses.
  private readonly run: number;
  private readonly values: number;
  private readonly modes: number;
  private readonly predictor: number;
  private readonly fill: number;
  private readonly mass: number;
  private readonly spareEntries: number[] = [];
  private jacobian: Sparse;
  private weights?: readonly number[];

  constructor(
    private readonly scratch: Scratch,
    private readonly model: Compiled,
    private readonly inputAt: (t: number, out: Float64Array) => void,
    initial: Float64Array,
    scale: Float64Array,
  ) {
    const { program, fill, mass, inputs } = model;
    const states = initial.length;
    const doubles = (): number => scratch.takeZeros(8 * states);
    const quads = (): number => scratch.takeZeros(QUAD * states);
    const rest = scratch.put(program.rest);
    const [x, sizes, point] = [scratch.put(initial), scratch.put(scale), doubles()];
    this.x = scratch.view(x, states);
    this.scale = scratch.view(sizes, states);
    this.point = scratch.view(point, states);
    this.u = scratch.view(scratch.takeZeros(8 * inputs), inputs);
    this.stateRest = scratch.view(rest, states);
    this.inputRest = scratch.view(rest + 8 * states, inputs);
    this.values = scratch.takeZeros(QUAD * program.width);
    this.modes = quads();
    this.predictor = scratch.takeZeros(3 * QUAD);
    this.jacobian = model.jacobian;
    this.mass = scratch.putIntegers(loadSparse(scratch, mass ?? sparseIdentity(states)));
    const lists = [fill.order, fill.start, fill.diagonal, fill.column].map((list) => scratch.putIntegers(list));
    this.fill = scratch.putIntegers([states, ...lists, quads()]);
    for (let k = 0; k < CACHED_FACTORS; k++) this.spareEntries.unshift(scratch.take(ENTRY * fill.column.length));
    this.outputs = loadOperations(scratch, program.output, this.values);

    const rate = loadOperations(scratch, program.rate, this.values);
    const timesMass = mass ? loadOperations(scratch, [{ at: 0, sparse: mass }], this.values).from : 0;
    const mixers = scratch.put(MIXERS);
    // The fields of `Run` in assembly/stages.ts.
    this.run = scratch.putIntegers([
      ...[states, this.fill, timesMass, rate.from, rate.end],
      ...[rest, x, sizes, point, doubles()],
      ...[this.values, rate.result, this.modes, quads(), quads(), mass ? quads() : 0],
      ...[this.predictor, mixers, mixers + 3 * QUAD, mixers + 6 * QUAD],
    ]);
  }

  /** Whether short steps can be factored without pivoting. */
  isSafe(): boolean {
    const { leading } = this.model;
    const entries = this.spareEntries[this.spareEntries.length - 1];
    return !leading || this.eliminate(leading, Infinity, entries) >= LEAST_PIVOT;
  }

  output(x: Float64Array, u: Float64Array, y: Float64Array): void {
    // Computed in the same way, the outputs at rest cancel exactly.
    this.outputRest ??= this.outputsAt(new Float64Array(x.length), new Float64Array(u.length), y).slice();
    this.outputsAt(x, u, y);
    for (let i = 0; i < y.length; i++) y[i] -= this.outputRest[i];
  }

  linearise(t: number): boolean {
    const before = this.jacobian;
    this.inputAt(t, this.u);
    this.jacobian = this.model.jacobianAt(this.x, this.u);
    return this.jacobian !== before;
  }

  factor(h: number): Factors {
    const { scratch, modes, spareEntries } = this;
    const entries = spareEntries.pop();
    if (entries === undefined) throw new Error('More factors are in use than are cached.');
    this.eliminate(this.jacobian, h, entries);
    return {
      entries,
      solveReal: (x) => {
        const { doubles } = scratch;
        doubles.fill(0, modes / 8, modes / 8 + 4 * x.length);
        for (let i = 0; i < x.length; i++) doubles[modes / 8 + 4 * i + 2] = x[i];
        scratch.kernels.solve(this.fill, entries, modes);
        for (let i = 0; i < x.length; i++) x[i] = doubles[modes / 8 + 4 * i + 2];
      },
      free: () => void spareEntries.push(entries),
    };
  }

  predict(times: Float64Array, weights?: readonly number[]): void {
    const { doubles, kernels } = this.scratch;
    for (let s = 0; s < 3; s++) this.setInputs(times[s], s);
    if (!weights) return void kernels.clearStages(this.run);
    if (weights !== this.weights)
      for (let k = 0; k < 9; k++) doubles[this.predictor / 8 + 4 * (k % 3) + Math.floor(k / 3)] = weights[k];
    this.weights = weights;
    kernels.predict(this.run);
  }

  iterate(h: number, { entries }: Factors): number {
    return this.scratch.kernels.iterate(this.run, entries, 1 / h);
  }

  sparedChange(): number {
    return Math.max(...[0, 1, 2].map((part) => this.scratch.kernels.sizeOf(this.run, part, NEW_MOTION)));
  }

  startRate(t: number): void {
    this.setInputs(t, 0);
    this.scratch.kernels.startRate(this.run);
  }

  defect(h: number, { entries }: Factors, sparesNewMotion: boolean): number {
    const { kernels } = this.scratch;
    kernels.defect(this.run, entries, START_SLOPE[0] / h, START_SLOPE[1] / h, START_SLOPE[2] / h);
    return kernels.sizeOf(this.run, 2, sparesNewMotion ? NEW_MOTION : Infinity);
  }

  smoothAgain({ entries }: Factors, sparesNewMotion: boolean): number {
    const { kernels } = this.scratch;
    kernels.smoothAgain(this.run, entries);
    return kernels.sizeOf(this.run, 2, sparesNewMotion ? NEW_MOTION : Infinity);
  }

  accept(h: number): void {
    const slopes = SLOPES[2];
    this.scratch.kernels.accept(this.run, slopes[0] / h, slopes[1] / h, slopes[2] / h);
  }

  within(weights: readonly number[]): Float64Array {
    this.scratch.kernels.within(this.run, weights[0], weights[1], weights[2]);
    return this.point;
  }

  private setInputs(t: number, stage: number): void {
    const { u, inputRest } = this;
    const { doubles } = this.scratch;
    this.inputAt(t, u);
    const first = (this.values >> 3) + 4 * this.x.length + stage;
    for (let j = 0; j < u.length; j++) doubles[first + 4 * j] = inputRest[j] + u[j];
  }

  private outputsAt(x: Float64Array, u: Float64Array, y: Float64Array): Float64Array {
    const { stateRest, inputRest } = this;
    const { from, end, result } = this.outputs;
    const { doubles, kernels } = this.scratch;
    const first = this.values >> 3;
    for (let i = 0; i < x.length; i++) doubles[first + 4 * i] = stateRest[i] + x[i];
    for (let j = 0; j < u.length; j++) doubles[first + 4 * (x.length + j)] = inputRest[j] + u[j];
    kernels.evaluate(this.values, from, end);
    for (let i = 0; i < y.length; i++) y[i] = doubles[(result >> 3) + 4 * i];
    return y;
  }

  private eliminate(jacobian: Sparse, h: number, entries: number): number {
    const { scratch } = this;
    const { top } = scratch;
    const { re, im } = COMPLEX_MODE.value;
    const a = scratch.putIntegers(loadSparse(scratch, jacobian));
    const share = scratch.kernels.factor(this.fill, this.mass, a, re / h, im / h, REAL_MODE.value.re / h, entries);
    scratch.top = top;
    return share;
  }
}
