/** Everything that passes between the extension and the page in its panel. */
import type { Checked, Diagnostic, Reduced, Resimulation, Result } from '../workbench/result';

/** What the panel shows. The page stores it, and the extension gets it back after a window reload. */
export interface Run {
  uri: string;
  title: string;
  /** The reduction that was asked for; absent for all of them. */
  name?: string;
  /** The last result that was finished. */
  outcome?: Outcome;
}

/** A result, and what it was computed from. */
export interface Outcome {
  result: Result<Checked | Reduced>;
  text: string;
  /** Tells whether the data files that the text names have changed. */
  dataStamp: string;
}

export interface Status {
  /** The job under way. */
  work?: { job: 'reduce' | 'resimulate'; stage: string };
  /** Why the last job gave nothing. */
  interruption?: { cancelled: boolean; message: string };
  /** The model file, or a data file that it names, has changed since the outcome was computed. */
  outOfDate: boolean;
  refreshOnSave: boolean;
}

export type ToPage =
  | { type: 'run'; run: Run }
  | { type: 'status'; status: Status }
  /** One for each name of the request; absent if it was cancelled or failed. */
  | { type: 'resimulated'; request: number; resimulations?: Resimulation[] };

export type FromPage =
  | { type: 'ready' }
  | { type: 'reduce' }
  | { type: 'cancel' }
  | { type: 'resimulate'; request: number; names: string[]; scale: number }
  | { type: 'reveal'; diagnostic: Diagnostic }
  | { type: 'export'; name: string }
  | { type: 'save-report' }
  | { type: 'save-file'; fileName: string; bytes: Uint8Array }
  | { type: 'copy'; text: string }
  | { type: 'refresh-on-save'; enabled: boolean };
