import { parentPort } from 'node:worker_threads';
import { jobRunner } from '../reduction/validation/run-job';
import { type Assignment, TAKEN } from './second-core';

parentPort?.on('message', ({ job, taken, port }: Assignment) => {
  const run = jobRunner(job);
  for (let index = job.probes.length - 1; index >= 0; index--) {
    if (Atomics.compareExchange(taken, index, TAKEN.free, TAKEN.byHelper) !== TAKEN.free) continue;
    try {
      port.postMessage([index, run(index)]);
    } finally {
      Atomics.store(taken, index, TAKEN.delivered);
      Atomics.notify(taken, index);
    }
  }
  port.close();
});
