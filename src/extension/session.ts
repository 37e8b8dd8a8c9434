import * as vscode from 'vscode';
import { messageOf } from '../formats/errors';
import type { Variation } from '../host/protocol';
import { Cancelled, Runner, WORKER_SCRIPT } from '../host/runner';
import { hasModel, type Checked, type Reduced, type Resimulation, type Result } from '../workbench/result';
import { isSearching } from '../workbench/wording/stages';
import { dataStamp, findDocument, isCurrent, jobDocument, openModels, titleOf } from './documents';
import type { Resimulated, Run, Status, ToPage } from './messages';
import { withProgress } from './notify';
import { nameInFile, withOrder } from './orders';
import type { ReductionProblems } from './problems';
import { refreshesOnSave } from './settings';

/** The worker stays warm this long for another job, and then gives back its memory. */
const IDLE_MS = 60_000;

/** What one panel shows, and the job that runs for it. A new job ends the one before it, which then shows nothing. */
export class Session {
  private readonly runner = new Runner(WORKER_SCRIPT);
  private status: Omit<Status, 'refreshOnSave'> = { outOfDate: false };
  private jobs = 0;
  private checks = 0;
  private idle?: NodeJS.Timeout;
  /** Shared with the worker while it searches. */
  private stop?: Int32Array;

  constructor(
    public run: Run,
    private readonly post: (message: ToPage) => void,
    private readonly problems: ReductionProblems,
  ) {}

  get uri(): vscode.Uri {
    return vscode.Uri.parse(this.run.uri);
  }

  /** @param shown the entry that the page turns to */
  async reduce(
    document: vscode.TextDocument,
    name: string | undefined,
    location: vscode.ProgressLocation,
    shown?: string,
  ): Promise<Result<Checked | Reduced> | undefined> {
    const { uri } = document;
    const text = document.getText();
    const stamp = dataStamp(uri, text);
    if (!this.shows(document) || name !== this.run.name) this.run = { uri: uri.toString(), title: titleOf(uri), name };
    const outcome = await this.perform('reduce', location, async (onStage) => {
      if (!this.run.outcome) this.showRun();
      const stop = (this.stop = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)));
      const result = await this.runner.run('reduce', { document: jobDocument(uri, text), name, stop }, onStage);
      return { result, text, dataStamp: await stamp, ...(stop[0] !== 0 && { wasStopped: true }) };
    });
    if (!outcome) return undefined;
    this.run = { ...this.run, outcome };
    this.showRun(shown);
    await Promise.all([this.checkFreshness(), this.problems.show(uri, outcome)]);
    return outcome.result;
  }

  /** Ends the search for an order once the order under way is done. Its best model is then verified as any other. */
  keepBest(): void {
    if (this.stop) Atomics.store(this.stop, 0, 1);
  }

  /** Adds to the result one of its reductions at another order. The file stays as it is. */
  async takeOrder(entry: string, order: number): Promise<void> {
    const { outcome } = this.run;
    if (!outcome || this.status.work?.job === 'reduce') return;
    const name = nameInFile(outcome, entry);
    const models = outcome.result.reductions.filter(hasModel);
    const known = models.find((model) => model.order === order && nameInFile(outcome, model.name) === name);
    if (known) return this.showRun(known.name);
    const job = { document: jobDocument(this.uri, outcome.text), name, order };
    const added = await this.perform('reduce', vscode.ProgressLocation.Window, async (onStage) =>
      withOrder(outcome, await this.runner.run('reduce', job, onStage)),
    );
    if (!added) return;
    this.run = { ...this.run, outcome: added.outcome };
    this.showRun(added.name);
    await this.checkFreshness();
  }

  /** Reduces again if the user wants that on save, and the saved file has no result yet. */
  async refreshIfSaved(): Promise<void> {
    const document = await this.source();
    const due = refreshesOnSave() && document && !document.isDirty && !(await this.resultFor(document));
    if (due) await this.reduce(document, this.run.name, vscode.ProgressLocation.Window);
    else await this.checkFreshness();
  }

  /** The responses under a variation, from the text that gave the result and not from today's. */
  async resimulate(names: string[], variation: Variation): Promise<Resimulated> {
    const { outcome } = this.run;
    if (!outcome || this.status.work?.job === 'reduce') return { failure: 'A reduction is under way.' };
    const document = jobDocument(this.uri, outcome.text);
    const models = outcome.result.reductions.filter(hasModel);
    const answer = await this.perform('resimulate', vscode.ProgressLocation.Window, async (onStage) => {
      const resimulations: Resimulation[] = [];
      try {
        for (const model of names.flatMap((name) => models.find((each) => each.name === name) ?? [])) {
          const reduced = { ...model, name: nameInFile(outcome, model.name), plots: [] };
          resimulations.push(await this.runner.run('resimulate', { document, reduced, ...variation }, onStage));
        }
        return { resimulations };
      } catch (failure) {
        // The result itself still stands, so the page says this beside its controls.
        return { failure: messageOf(failure) };
      }
    });
    this.showStatus();
    return answer ?? { failure: 'Cancelled.' };
  }

  cancel(): void {
    this.runner.stop();
  }

  dispose(): void {
    this.jobs++;
    clearTimeout(this.idle);
    this.runner.stop();
  }

  shows(document: vscode.TextDocument): boolean {
    return document.uri.toString() === this.run.uri;
  }

  /** The model's document. One that was renamed, or saved for the first time, is found again by its text. */
  async source(): Promise<vscode.TextDocument | undefined> {
    const found = await findDocument(this.uri);
    if (found) return found;
    const moved = openModels().find((document) => document.getText() === this.run.outcome?.text);
    if (moved) {
      this.run = { ...this.run, uri: moved.uri.toString(), title: titleOf(moved.uri) };
      this.showRun();
    }
    return moved;
  }

  /** The result on show, if it is this document's and up to date. */
  async resultFor(document: vscode.TextDocument): Promise<Result<Checked | Reduced> | undefined> {
    return this.shows(document) && !(await this.isOutOfDate()) ? this.run.outcome?.result : undefined;
  }

  async checkFreshness(): Promise<void> {
    const check = ++this.checks;
    const outOfDate = await this.isOutOfDate();
    if (check !== this.checks) return;
    this.status.outOfDate = outOfDate;
    this.showStatus();
  }

  showRun(reduction?: string): void {
    this.post({ type: 'run', run: this.run, reduction });
  }

  private showStatus(): void {
    this.post({ type: 'status', status: { ...this.status, refreshOnSave: refreshesOnSave() } });
  }

  private async isOutOfDate(): Promise<boolean> {
    const { outcome } = this.run;
    if (!outcome) return false;
    const document = await this.source();
    return !document || !(await isCurrent(document, outcome));
  }

  /** Resolves to nothing if the job failed, was cancelled or was replaced. A success is the caller's to show. */
  private async perform<Value>(
    job: 'reduce' | 'resimulate',
    location: vscode.ProgressLocation,
    work: (onStage: (stage: string) => void) => Promise<Value>,
  ): Promise<Value | undefined> {
    const ticket = ++this.jobs;
    const verb = job === 'reduce' ? 'Reducing' : 'Simulating';
    const showStage = (stage: string): void => {
      this.status = { outOfDate: this.status.outOfDate, work: { job, stage, canStop: isSearching(stage) } };
      this.showStatus();
    };
    clearTimeout(this.idle);
    if (this.runner.busy) this.runner.stop();
    showStage(verb);

    let value: Value | undefined;
    let interruption: Status['interruption'];
    try {
      value = await withProgress({ title: `${verb} ${this.run.title}`, location }, this.runner, (report) =>
        work((stage) => {
          report(stage);
          showStage(stage);
        }),
      );
    } catch (failure) {
      interruption = { cancelled: failure instanceof Cancelled, message: messageOf(failure) };
    }
    if (ticket !== this.jobs) return undefined;
    this.status = { outOfDate: this.status.outOfDate, interruption };
    this.idle = setTimeout(() => this.runner.stop(), IDLE_MS);
    if (interruption) await this.checkFreshness();
    return value;
  }
}
