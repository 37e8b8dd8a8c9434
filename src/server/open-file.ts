import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Document, Jobs } from '../host/protocol';
import type { Problem } from '../language/problem';
import { read, type Reading } from '../workbench/editor';
import type { Insight } from '../workbench/insight';
import type { Analyser } from './analyser';
import type { Client } from './client';

/** How long a list without errors waits for the complete one, so that warnings do not blink at each keystroke. */
const GRACE_MS = 250;
/** A long text waits a millisecond for this many characters before it is read, so that a burst of edits is read once. */
const CHARACTERS_PER_MS = 10_000;

/** How long lenses, hints and fixes wait for an analysis that is under way. */
export const ANALYSIS_WAIT_MS = 300;

export interface Services {
  readonly analyser: Analyser;
  documentOf(file: TextDocument): Document;
  publish(file: TextDocument, problems: readonly Problem[]): void;
  /** A new text has been read, and its analysis begins. */
  checking(): void;
  /** An analysis is complete. */
  analysed(): void;
}

/** What is known of an open file. All of it is of the current text: an edit forgets the rest. */
export class OpenFile {
  insight?: Insight;
  private cachedReading?: Reading;
  private timer?: NodeJS.Timeout;
  /** What the editor shows holds an error that the text alone revealed. */
  private showsTextErrors = false;
  private readonly waiting = new Set<() => void>();

  constructor(
    readonly document: TextDocument,
    private readonly services: Services,
  ) {}

  get reading(): Reading {
    return (this.cachedReading ??= read(this.document.getText()));
  }

  get problems(): readonly Problem[] {
    return this.insight?.problems ?? this.reading.problems;
  }

  /** Starts afresh, because the text or a data file has changed. */
  refresh(): void {
    this.forget();
    this.timer = setTimeout(() => this.check(), this.document.getText().length / CHARACTERS_PER_MS);
  }

  forget(): void {
    clearTimeout(this.timer);
    this.services.analyser.withdraw(this.document.uri);
    this.cachedReading = this.insight = undefined;
  }

  /** Resolves when the analysis is complete, or after this time at the latest. */
  settled(milliseconds: number): Promise<void> {
    if (this.insight?.complete) return Promise.resolve();
    return new Promise((resolve) => {
      const done = (): void => {
        clearTimeout(timer);
        this.waiting.delete(done);
        resolve();
      };
      const timer = setTimeout(done, milliseconds);
      this.waiting.add(done);
    });
  }

  /** Waits for the analysis, and tells whether the text is still the one that a request was about. */
  async stillCurrent(milliseconds: number): Promise<boolean> {
    const { version } = this.document;
    await this.settled(milliseconds);
    return this.document.version === version;
  }

  private check(): void {
    this.services.checking();
    if (this.reading.problems.length > 0 || this.showsTextErrors) this.publish();
    else this.timer = setTimeout(() => this.publish(), GRACE_MS);
    this.services.analyser.request(this.document.uri, {
      document: this.services.documentOf(this.document),
      report: (insight) => this.learn(insight),
      abandon: (code, message) => {
        const range = this.reading.file.blocks.at(0)?.name.range ?? { start: 0, end: 0 };
        const note: Problem = { severity: code === 'unchecked' ? 'info' : 'warning', code, message, range };
        const known = this.insight ?? { values: [], models: [], generators: [], reductions: [] };
        this.learn({ ...known, problems: [...this.problems, note], complete: true });
      },
    });
  }

  private learn(insight: Insight): void {
    this.insight = insight;
    const holding = this.timer !== undefined && !insight.problems.some(({ severity }) => severity === 'error');
    if (insight.complete || !holding) this.publish();
    if (!insight.complete) return;
    for (const done of this.waiting) done();
    this.services.analysed();
  }

  private publish(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.showsTextErrors = this.reading.problems.length > 0;
    this.services.publish(this.document, this.problems);
  }
}

export interface Context {
  readonly files: ReadonlyMap<string, OpenFile>;
  readonly client: Client;
  variablesOf(document: TextDocument, path: string): Promise<Jobs['variables']['output']>;
}
