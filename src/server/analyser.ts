import { messageOf } from '../formats/errors';
import type { Document } from '../host/protocol';
import { Cancelled, Runner } from '../host/runner';
import type { Insight } from '../workbench/insight';

export interface Timing {
  /** How long a job may run on once another waits. Stopping it sooner would never let a worker warm up. */
  readonly patienceMs: number;
  /** The same for a file whose last job was long already. */
  readonly shortPatienceMs: number;
  /** How long the editing must pause before a job that had to give way starts again. */
  readonly pauseMs: number;
  readonly limitMs: number;
}

const TIMING: Timing = { patienceMs: 1200, shortPatienceMs: 300, pauseMs: 1500, limitMs: 60_000 };

export interface Analysis {
  readonly document: Document;
  /** Gets the partial insight, then the complete one. */
  report(insight: Insight): void;
  /** Says why no complete insight will come. */
  abandon(code: 'unchecked' | 'internal', message: string): void;
}

interface Job {
  readonly key: string;
  readonly analysis: Analysis;
  wanted: boolean;
  /** It has outlasted the patience. */
  long: boolean;
}

/**
 * Shares one worker between the open files. New requests go first, in order. A long job gives way to them and starts
 * again later, so a huge model does not hold up a small one. A request that was replaced or withdrawn hears nothing more.
 */
export class Analyser {
  private readonly runner: Runner;
  private readonly fresh = new Map<string, Analysis>();
  private readonly displaced = new Map<string, Analysis>();
  private readonly slow = new Set<string>();
  private running?: Job;
  private resumption?: NodeJS.Timeout;

  constructor(
    workerScript: string,
    private readonly timing = TIMING,
  ) {
    this.runner = new Runner(workerScript);
  }

  request(key: string, analysis: Analysis): void {
    this.withdraw(key);
    this.fresh.set(key, analysis);
    this.advance();
  }

  withdraw(key: string): void {
    this.fresh.delete(key);
    this.displaced.delete(key);
    if (this.running?.key === key) this.running.wanted = false;
    this.advance();
  }

  stop(): void {
    this.fresh.clear();
    this.displaced.clear();
    clearTimeout(this.resumption);
    this.runner.stop();
  }

  private advance(): void {
    const { running } = this;
    clearTimeout(this.resumption);
    if (!running) {
      if (this.fresh.size > 0) this.startFirst(this.fresh);
      else if (this.displaced.size > 0) {
        this.resumption = setTimeout(() => this.startFirst(this.displaced), this.timing.pauseMs);
      }
    } else if (running.long && (!running.wanted || this.fresh.size > 0)) {
      if (running.wanted) this.displaced.set(running.key, running.analysis);
      running.wanted = false;
      this.runner.stop();
    }
  }

  private startFirst(queue: Map<string, Analysis>): void {
    const [[key, analysis]] = queue;
    queue.delete(key);
    void this.run(key, analysis);
  }

  private async run(key: string, analysis: Analysis): Promise<void> {
    const job: Job = { key, analysis, wanted: true, long: false };
    this.running = job;
    const started = performance.now();
    const { limitMs } = this.timing;
    const patienceMs = this.slow.has(key) ? this.timing.shortPatienceMs : this.timing.patienceMs;
    const report = (insight: Insight): void => {
      if (job.wanted) analysis.report(insight);
    };
    const patience = setTimeout(() => {
      job.long = true;
      this.slow.add(key);
      this.advance();
    }, patienceMs);
    const limit = setTimeout(() => {
      this.runner.stop();
      const cause = `The editor stopped its checks after ${limitMs / 1000} s, so what they had not reached is unchecked.`;
      analysis.abandon('unchecked', `${cause} \`mmr check\` and "Reduce Model" have no time limit.`);
    }, limitMs);
    try {
      report(await this.runner.run('analyse', { document: analysis.document }, report));
      if (performance.now() - started < this.timing.patienceMs) this.slow.delete(key);
    } catch (failure) {
      if (job.wanted && !(failure instanceof Cancelled)) {
        const cause = messageOf(failure);
        analysis.abandon('internal', `This file could not be checked. ${cause} The next edit starts the checks again.`);
      }
    } finally {
      clearTimeout(patience);
      clearTimeout(limit);
      this.running = undefined;
      this.advance();
    }
  }
}
