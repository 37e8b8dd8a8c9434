/** Ctrl-C during a reduction. Only an idle thread hears a signal, so the work goes to another. */
import { setImmediate } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import { FormatError } from '../formats/errors';
import { FileError } from '../host/files';
import type { Jobs } from '../host/protocol';
import { reduceJob } from '../host/reduce-job';
import { JobError, Runner, WORKER_SCRIPT } from '../host/runner';
import { hasAddressLimit } from '../host/second-core';
import { UsageError } from '../workbench';
import { EXIT, print, showProgress } from './terminal';

/** A launcher such as npx passes on the signal that the terminal has already sent. */
const ECHO_MS = 50;

/** The first Ctrl-C ends the search with the best model so far. Any other ends the process, but never within a write. */
export async function reduceInterruptibly(input: Jobs['reduce']['input']): Promise<Jobs['reduce']['output']> {
  const stop = new Int32Array(new SharedArrayBuffer(4));
  let [isSearching, stoppedAt] = [true, -Infinity];
  const listen = () =>
    process.on('SIGINT', () => {
      if (performance.now() < stoppedAt + ECHO_MS) return;
      if (!isSearching) quit();
      [isSearching, stoppedAt] = [false, performance.now()];
      Atomics.store(stop, 0, 1);
      print('Stopping the search, and verifying the best model so far. Press Ctrl-C again to quit.', process.stderr);
    });
  if (hasAddressLimit()) {
    const result = reduceJob(input, showProgress);
    isSearching = false;
    listen();
    return result;
  }

  listen();
  const runner = new Runner(WORKER_SCRIPT, getHeapStatistics().heap_size_limit / 2 ** 20);
  try {
    const result = await runner.run('reduce', { ...input, stop }, showProgress);
    if (!isSearching)
      print('The search was stopped by Ctrl-C, so a longer one may find a better model.', process.stderr);
    return result;
  } catch (failure) {
    if (!(failure instanceof JobError)) throw failure;
    const kind = [UsageError, FileError, FormatError].find(({ name }) => name === failure.errorClass);
    throw kind ? new kind(failure.message) : failure;
  } finally {
    isSearching = false;
    runner.stop();
  }
}

/** Lets a Ctrl-C that came during a long call take effect. The event loop looks for signals between two of its turns. */
export async function heedInterrupt(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

function quit(): never {
  print([], process.stderr);
  process.exit(EXIT.interrupted);
}
