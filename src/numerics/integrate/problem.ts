import type { Pencil } from '../sparse/lu/types';
import type { LinearTerm } from './exponential-stepper';
import type { Ode, Stages } from './stages';

export interface Problem extends Ode {
  readonly isLinear?: boolean;
  /** Whether E is singular, so that the start and each jump need a consistent state. */
  readonly hasConstraints?: boolean;
  /** s·E − J for a Jacobian J that is good enough to start with. */
  readonly pencil: Pencil;
  pencilAt(t: number, x: Float64Array): Pencil;
  /** Where steps can be exact: advances x by h, and reads the input at the step's start, middle and end. */
  readonly exactStep?: (x: Float64Array, h: number, times: readonly number[]) => void;
  /** A linear term to integrate exactly, because it oscillates too fast for steps to follow. */
  readonly ringing?: LinearTerm;
  readonly initial: Float64Array;
  /** A typical size for each state, or zero if none is known. Errors are measured against it, or the peak so far. */
  readonly scale: Float64Array;
  /** Quicker stages than the general ones, made with that state and scale. */
  readonly stages?: Stages;
  /** How far rounding moves each rate, at that scale and at a point. No accuracy is asked below that. */
  readonly expectedRounding?: Float64Array;
  rounding?(t: number, x: Float64Array): Float64Array;
}

export interface Schedule {
  /** To which the stages are solved for. The default is a share of the tolerance. */
  readonly accuracy?: number;
  readonly duration: number;
  /** The solution is reported at intervals + 1 evenly spaced times. */
  readonly intervals: number;
  /** Ascending times at which the rate jumps. */
  readonly jumps: readonly number[];
  /** For each sample, whether the rate changes so smoothly with time there that a step may pass over it. */
  readonly isSmooth?: Uint8Array;
  /** For the error estimate of a step, relative to the scale. The true error is usually far smaller. */
  readonly tolerance: number;
  readonly maxSteps: number;
  /** Counts what the run takes. */
  readonly effort?: Effort;
}

export interface Effort {
  steps: number;
  /** Of Newton's method, each with three evaluations, a real solve and a complex one. */
  iterations: number;
  jacobians: number;
  /** Each a real factorisation and a complex one. */
  factors: number;
}

export function noEffort(): Effort {
  return { steps: 0, iterations: 0, jacobians: 0, factors: 0 };
}

export type Ending = 'finished' | 'stopped' | 'blew-up' | 'too-many-steps';
