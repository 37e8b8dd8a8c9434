/** The result of every command, as plain data: `--json` prints it and the page draws it. No number in it is NaN or infinite. */

import type { Pins } from '../formats/netlist/pins';
import type { Judge, Measure } from '../reduction/matching/settings';
import type { Cause } from '../reduction/validation/causes';
import type { Probe } from '../reduction/validation/inputs';
import type { Equations } from '../system/forms/equations';

export type { Equations, Form, Term } from '../system/forms/equations';

/** A matrix as an array of rows. */
export type Rows = number[][];

/** Keyed by degree: "1", "2", … */
export type ByDegree<T> = Record<string, T>;

export type Method = 'I' | 'II';

export interface Result<Entry extends Checked = Checked> {
  format: 1;
  diagnostics: Diagnostic[];
  reductions: Entry[];
}

/** Lines and columns count from 1; the end is exclusive. */
export interface Diagnostic {
  severity: 'error' | 'warning' | 'info';
  code: string;
  message: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface Assumption {
  id: string;
  /** What is assumed, in a few words. */
  title: string;
  /** What it buys, in one sentence. Absent in results that were stored before it was added. */
  purpose?: string;
  status: 'holds' | 'fails' | 'unchecked';
  /** The measured figures. */
  detail: string;
}

/** One inequality that a method puts on the order. */
export interface BoundTerm {
  /** Where it comes from, such as "degree 1". */
  label: string;
  /** Such as "n ≥ p(⌈σ/m⌉ − 1)". */
  formula: string;
  /** The same with this file's numbers, such as "1·(⌈5/2⌉ − 1) = 2". */
  numbers: string;
  order: number;
  /** It is the one that sets its method's bound. */
  binds: boolean;
}

export interface BoundDetails {
  terms: Record<Method, BoundTerm[]>;
  /** The smallest order at which a match was found and verified; absent where none was tried or found. */
  working: Partial<Record<Method, number>>;
  /** Sentences: which bound is smaller and why, where the working order differs, and what would lower it. */
  notes: string[];
}

/** What every command reports of a reduction. */
export interface Checked {
  name: string;
  /** The name of the `model` or `moments` block. */
  model: string;
  degree: number;
  /** `states` is null where only moments are given. */
  sizes: { states: number | null; inputs: number; outputs: number; generator: number };
  /** One name for each scalar signal, such as "u[1]" or "torque". */
  signals: { inputs: string[]; outputs: string[]; generator: string[] };
  bounds: Record<Method, number>;
  boundDetails: BoundDetails;
  assumptions: Assumption[];
  generator: {
    name: string;
    S: ByDegree<Rows>;
    U: ByDegree<Rows>;
    /** In rad/s, distinct and ascending. */
    frequencies: number[];
    /** v(0). Absent where the file gives none and the command had no need to choose one. */
    initial?: number[];
  };
  /** With `around`: the input and output at the equilibrium. Everything else speaks of deviations from them. */
  operatingPoint?: { u: number[]; y: number[] };
  /** For moments fitted to measurements. `residual` is relative to the data, in the L2 norm. */
  fit?: { residual: number; rank: number; unknowns: number; degree: number; samples: number };
}

export interface WithMoments extends Checked {
  moments: { original: ByDegree<Rows> };
}

/** x' = Ax + Bu + Σ F_l·z_l and y = Cx + Du + Σ H_l·z_l, where z_l is x^[l], x^[l−1] ⊗ u, …, u^[l]. */
export interface Reduced extends WithMoments {
  moments: { original: ByDegree<Rows>; reduced: ByDegree<Rows> };
  /** Absent in results that were stored before there were forms, all of which are polynomial. */
  form?: 'polynomial' | 'projected';
  method: Method;
  order: number;
  A: Rows;
  B: Rows;
  C: Rows;
  D: Rows;
  F: ByDegree<Rows>;
  H: ByDegree<Rows>;
  /** The monomial of each column, as ascending 0-based indices of its factors: in v for Y_l, in (x, u) for F_l and H_l. */
  columns: { Y: ByDegree<number[][]>; F: ByDegree<number[][]> };
  /** The whole model, in either form. Absent in results that were stored before there were forms. */
  equations?: Equations;
  /** With the plots: how far each value of `equations` moves under the generator's input. */
  valueSizes?: number[];
  /** The params with a range. `equations` reads their deviations from `nominal` as further inputs. */
  parameters?: { name: string; nominal: number; low: number; high: number }[];
  /** With `states = true` or an initial state: the full state is about rest + lift·x, and x = project·(full state − rest). */
  stateMaps?: { names: string[]; rest: number[]; lift: Rows; project: Rows; error: number };
  /** Where the model keeps the form of a structure: M·q″ + C·q′ + K·q at rest, and the places of q and q′ among the states, from 0. */
  secondOrder?: { M: Rows; C: Rows; K: Rows; positions: number[]; velocities: number[] };
  /** With the setting `subcircuit`: the pins of the SPICE export, and the one to which each input and output belongs. */
  subcircuit?: Pins;
  /** In the projected form: the input peak below which the correction of the output acts. Null where it has none. */
  correctionRadius?: number | null;
  /**
   * The additions and multiplications in one evaluation of each model, where a function such as exp counts 20.
   * `simulation` has those of their runs on the generator's input and the file's, by the same stiff integrator.
   */
  cost?: { original: number | null; reduced: number; simulation?: { original: number; reduced: number } };
  /** With `stateMaps`: the indexed states of both models at some times of one run. */
  stateFrames?: { input: string; times: number[]; states: StateFrames[] };
  poles: { re: number; im: number }[];
  mismatch: ByDegree<number>;
  verdict: Verdict;
  quality: Quality;
  plots: Plot[];
}

export interface StateFrames {
  name: string;
  /** The indices that are shown, from 1. A state with one index has the one column 1. */
  rows: number[];
  columns: number[];
  /** For each time, the values row after row. */
  original: Rows;
  reduced: Rows;
}

export interface Verdict {
  /** The moments were recomputed from the finished model, and agree. */
  matched: boolean;
  /** `good`: matched, with no warning. `caution`: matched, with warnings. `failed`: not matched. */
  status: 'good' | 'caution' | 'failed';
  /**
   * The worst error from rest: `within` the tolerance, `missed` by up to ten times, `unusable` beyond that or with a
   * blow-up, or `unknown`. Absent in results that were stored before it was added.
   */
  accuracy?: 'within' | 'missed' | 'unusable' | 'unknown';
  /** One sentence. */
  summary: string;
  warnings: string[];
}

/** A run of both models from rest. */
export interface Trial {
  input: string;
  /** `probe`: an input of the tool's own, across the band. `held-out`: one that no design was fitted to. */
  source: 'generator' | 'file' | 'probe' | 'held-out';
  outcome: 'ok' | 'reduced-blows-up' | 'not-simulated';
  /** The relative L2 error of the worst output; null unless the outcome is `ok`. */
  error: number | null;
  /** The same for the linearised original, where that was run. */
  linearisedError: number | null;
  /** False where the verdict does not rest on it: it is not among the inputs that are judged, or the original jumps there. */
  judged?: false;
  /** What the input was made from, where it is a plain step, pulse, tone, square wave, chirp or noise of the tool's own. */
  probe?: Probe;
}

export interface Quality {
  tolerance: number;
  /** The settings `judge` and `error`. Absent in results that were stored before them, which means `any` and `relative`. */
  judge?: Judge;
  measure?: Measure;
  band: [number, number];
  trials: Trial[];
  /** Null where nothing could be simulated. */
  meetsTolerance: boolean | null;
  /** The peak of the generator's input, over all inputs. */
  amplitude: number;
  /** The largest input peak tried up to which the tolerance held; null if it held at none, or none was tried. `claim` gives the signs. */
  trustedAmplitude: number | null;
  /** The largest error of all inputs tried, with that input's name; null for a blow-up. Absent where none was compared. */
  worst?: { input: string; error: number | null };
  /** With `judge = steady`, a given linear part or the least order: the error on the generator's input once it has settled. Null for a blow-up. */
  settledError?: number | null;
  /** Where the tolerance is missed. */
  miss?: Miss;
  /** Where the original is too large to run: the order of the projection that stood in for it, and its estimated error. */
  standIn?: { order: number; error: number };
  /** How many inputs both models were compared on. `trials` lists the given ones and the worst of each kind. */
  inputsTried?: number;
  /** Where the tolerance held: each input's range about the operating point, in the band, for so many seconds from rest. */
  claim?: { ranges: [number, number][]; band: [number, number]; duration: number };
  /** Both models are linear, so the errors are the same at every amplitude. */
  everyAmplitude?: true;
  /** For a linear original that was reduced in the frequency domain. */
  linear?: LinearQuality;
  /** Every F_l is zero, so the model is stable for every bounded input. */
  linearStateEquation: boolean;
  /** Sentences that say all this in words. */
  notes: string[];
}

export interface Miss {
  cause: Cause;
  /** A sentence or two, with the way out. */
  explanation: string;
  /** Changes of the file that were tried, and with which the tolerance is met. */
  remedies: Remedy[];
}

export interface Remedy {
  title: string;
  /** The key that it sets in the `reduce` block, if it sets one. */
  key?: string;
  /** Each replaces the text between two offsets, in UTF-16 units. */
  edits: { range: { start: number; end: number }; text: string }[];
  /** Of the model that it gives. */
  order: number;
  error: number;
}

/** All with each input, and then each output, scaled so that the original's gain in the band peaks at 1. */
export interface LinearQuality {
  /** The largest error of the frequency response in the band, from any input to any output, and where it is, in rad/s. */
  peakError: number;
  peakFrequency: number;
  /** The H2 norm of the error over the band, beside the original's. */
  h2Error: number;
  /** Of the original's stable part, largest first. */
  hankelSingularValues: number[];
  /** How many poles on or right of the axis the model has from the original. */
  keptPoles: number;
  /** The model of ample order against which all errors were measured, and its own largest relative error. */
  standIn: { order: number; error: number };
}

export type PlotKind =
  | 'steady-state'
  | 'steady-state-error'
  | 'from-rest'
  | 'from-rest-error'
  | 'input'
  | 'tone'
  | 'tone-error'
  | 'step'
  | 'bode-gain'
  | 'bode-phase'
  | 'frequency'
  | 'singular-values'
  | 'forced-amplitude'
  | 'forced-phase'
  | 'poles'
  | 'amplitude'
  | 'amplitude-from-rest'
  | 'order'
  | 'harmonics';

export interface Plot {
  /** Unique within a reduction. Plots of two reductions of one model that share an id can be overlaid. */
  id: string;
  kind: PlotKind;
  title: string;
  /** How to read it. */
  caption: string;
  /** The output and the trial's input that it shows, where it shows just one. */
  output?: string;
  input?: string;
  /** In a Bode plot or a step response: the model's input that is driven. */
  from?: string;
  /** In a response from rest: the times at which the input jumps. */
  jumps?: number[];
  x: Axis;
  y: Axis;
  series: Series[];
}

export interface Axis {
  label: string;
  scale: 'linear' | 'log';
}

export interface Series {
  label: string;
  /** `reduced`, `error` and `marker` belong to this reduction; the others are the same for all of one model. */
  role: 'original' | 'linearised' | 'reduced' | 'error' | 'marker' | 'guide' | 'input';
  style: 'line' | 'points' | 'line-and-points' | 'stems';
  /** An unstable branch of a forced-response curve, which is dashed. */
  isUnstable?: true;
  /** Its values were not measured. */
  isEstimate?: true;
  x: number[];
  /** Null leaves a gap. */
  y: (number | null)[];
}

/** The responses at another amplitude. Its plots replace those with the same ids. */
export interface Resimulation {
  /** The factor on every input. */
  scale: number;
  /** The name of the trial that was added, if one was. */
  ownInput?: string;
  trials: Trial[];
  plots: Plot[];
}

/** `reduce` keeps the entry of a reduction that gave no model, without the fields of `Reduced`. */
export function hasModel(entry: Checked): entry is Reduced {
  return 'verdict' in entry;
}
