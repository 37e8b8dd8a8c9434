import type { Problem } from '../language/problem';
import type { Range } from '../language/syntax';
import type { Checked, Rows } from './result';

/** What evaluating and checking a file found out, as plain data for the editor's squiggles, hovers and lenses. */
export interface Insight {
  /** Every problem of the file, those of its syntax and names included. */
  problems: Problem[];
  /** False while the numerical checks of the models and reductions are still to come. */
  complete: boolean;
  values: ValueFacts[];
  models: ModelFacts[];
  generators: GeneratorFacts[];
  reductions: Checked[];
}

/** A param, a let, a declared signal or a `load` call. */
export interface ValueFacts {
  /** The name where it is defined, or the whole call. */
  range: Range;
  rows: number;
  cols: number;
  /** The stored entries of a large sparse matrix. */
  nonzeros?: number;
  /** The entries of a small constant. */
  entries?: Rows;
}

export interface ModelFacts {
  name: string;
  states: number;
  inputs: number;
  outputs: number;
  linear: boolean;
  /** Nearest to the imaginary axis first, one of each conjugate pair. Empty where unchecked. */
  slowestPoles: { re: number; im: number }[];
  /** A sentence with its figures. */
  stability: string;
}

export interface GeneratorFacts {
  name: string;
  states: number;
  outputs: number;
  linear: boolean;
  frequencies: number[];
  /** Null where the generator is unobservable. */
  observabilityIndex: number | null;
  /** harmonics[l − 1]: the distinct sums of l frequencies, up to the highest degree that a reduction asks of it. */
  harmonics: number[][];
}
