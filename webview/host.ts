import type { Diagnostic, Resimulation } from '../src/workbench/result';

/** What the page asks of its surroundings: the editor's panel, or a browser that shows a saved report. */
export interface Host {
  copy(text: string): void;
  save(fileName: string, bytes: Uint8Array<ArrayBuffer>): void;
  /** Changes what the reader has chosen to look at, which outlives a new result. */
  choose(change: Partial<Choices>): void;
  readonly choices: Readonly<Choices>;
  /** Absent in a report. */
  editor?: {
    reveal(diagnostic: Diagnostic): void;
    exportModel(name: string): void;
    /** Resolves to nothing if it was cancelled or failed. */
    resimulate(names: string[], scale: number): Promise<Resimulation[] | undefined>;
  };
}

export interface Choices {
  reduction?: string;
  output?: string;
  input?: string;
  /** The reductions that are overlaid on the plots. */
  compared?: string[];
}
