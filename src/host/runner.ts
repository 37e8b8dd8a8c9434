import path from 'node:path';
import { Worker } from 'node:worker_threads';
import type { JobKind, Jobs, Reply } from './protocol';

/** All bundles lie in one folder. */
export const WORKER_SCRIPT = path.join(__dirname, 'worker.js');
const WORKER_HEAP_MB = 2048;

/** The rejection of a job that was stopped on purpose. */
export class Cancelled extends Error {}

/** The rejection of a job whose thread ended, as for lack of memory. The message is for the user. */
export class WorkerDied extends Error {}

/** The rejection of a job that threw. An error loses its class between threads, so the name of that comes with it. */
export class JobError extends Error {
  constructor(
    message: string,
    readonly errorClass: string,
  ) {
    super(message);
  }
}

/** Runs one job at a time on a worker thread, which stays warm between jobs until `stop`. */
export class Runner {
  private worker?: Worker;
  private abort?: (reason: Error) => void;

  /** @param script the path of the bundled worker */
  constructor(
    private readonly script: string,
    private readonly heapMegabytes = WORKER_HEAP_MB,
  ) {}

  get busy(): boolean {
    return this.abort !== undefined;
  }

  /** Starts a job, cancelling the one under way. A worker that dies rejects the job, and the next job gets a new one. */
  run<Kind extends JobKind>(
    kind: Kind,
    input: Jobs[Kind]['input'],
    onProgress?: (value: Jobs[Kind]['progress']) => void,
  ): Promise<Jobs[Kind]['output']> {
    if (this.busy) this.stop();
    const worker = (this.worker ??= this.spawn());
    return new Promise((resolve, reject) => {
      const finish = (): void => {
        worker.off('message', listen);
        this.abort = undefined;
      };
      const listen = (reply: Reply<Kind>): void => {
        if (reply.type === 'progress') return onProgress?.(reply.value);
        finish();
        if (reply.type === 'done') resolve(reply.value);
        else reject(new JobError(reply.message, reply.errorClass));
      };
      this.abort = (reason) => {
        finish();
        reject(reason);
      };
      worker.on('message', listen);
      worker.postMessage({ kind, input });
    });
  }

  /** Ends the thread, wherever it is, and so frees its memory. A job under way rejects with `Cancelled`. */
  stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.abort?.(new Cancelled('Cancelled.'));
  }

  private spawn(): Worker {
    const worker = new Worker(this.script, { resourceLimits: { maxOldGenerationSizeMb: this.heapMegabytes } });
    const died = (cause: string): void => {
      if (this.worker !== worker) return;
      this.worker = undefined;
      this.abort?.(
        new WorkerDied(`The computation stopped unexpectedly (${cause}). Run it again, or try a smaller model.`),
      );
    };
    worker.on('error', (failure) => died(failure.message));
    worker.on('exit', (status) => died(`exit status ${status}`));
    return worker;
  }
}
