import { availableParallelism } from 'node:os';
import path from 'node:path';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Recorded, RunJob, SecondCore } from '../reduction/validation/run-job';

/** Who has each run of a job. Either thread takes one by changing its entry from `free`. */
export const TAKEN = { free: 0, byCaller: 1, byHelper: 2, delivered: 3 } as const;
/** Should the helper die during a run, the caller makes the run itself after this many milliseconds. */
const PATIENCE = 120_000;

export interface Assignment {
  readonly job: RunJob;
  readonly taken: Int32Array;
  readonly port: MessagePort;
}

let helper: Worker | undefined;
let previous: Assignment['taken'] | undefined;

/** Runs of the original on a second thread, which works from the end of each list. Undefined on a machine with one core. */
export function secondCore(): SecondCore | undefined {
  return availableParallelism() > 1 ? share : undefined;
}

const share: SecondCore = (job) => {
  // A new job ends the last one, whose remaining runs may never be asked for.
  previous?.forEach((_, index, all) => Atomics.compareExchange(all, index, TAKEN.free, TAKEN.byCaller));
  const taken = (previous = new Int32Array(new SharedArrayBuffer(4 * job.probes.length)));
  const { port1, port2 } = new MessageChannel();
  port1.unref();
  started()?.postMessage({ job, taken, port: port2 } satisfies Assignment, [port2]);
  const delivered = new Map<number, Recorded>();
  return (index) => {
    if (Atomics.compareExchange(taken, index, TAKEN.free, TAKEN.byCaller) === TAKEN.byHelper)
      Atomics.wait(taken, index, TAKEN.byHelper, PATIENCE);
    for (let next = receiveMessageOnPort(port1); next; next = receiveMessageOnPort(port1))
      delivered.set(...(next.message as [number, Recorded]));
    return delivered.get(index);
  };
};

/** Where no thread can be had, the caller makes every run. */
function started(): Worker | undefined {
  try {
    helper ??= new Worker(path.join(__dirname, 'runs.js')).on('error', () => (helper = undefined));
    helper.unref();
  } catch {
    return undefined;
  }
  return helper;
}
