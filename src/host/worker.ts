import { parentPort } from 'node:worker_threads';
import { listVariables } from '../formats/load';
import { analyse, reduce, resimulate } from '../workbench';
import { exportModel } from './export';
import { readWhole } from './files';
import type { JobKind, Jobs, Reply, Request } from './protocol';
import { secondCore } from './second-core';
import { availableMemory, importFrom, locate, sourceOf } from './sources';

/** Checks run unasked, on every file that is opened, so they get far less memory than a reduction. */
const ANALYSIS_MEMORY = 2e9;

type Handlers = {
  [Kind in JobKind]: (
    input: Jobs[Kind]['input'],
    progress: (value: Jobs[Kind]['progress']) => void,
  ) => Jobs[Kind]['output'];
};

const HANDLERS: Handlers = {
  analyse: ({ document }, publish) =>
    analyse(sourceOf(document), { memory: Math.min(ANALYSIS_MEMORY, availableMemory()) }, publish),
  reduce: ({ document, name, order, stop }, progress) => {
    const isStopped = (): boolean => stop !== undefined && Atomics.load(stop, 0) !== 0;
    const options = { name, order, isStopped, progress, memory: availableMemory(), secondCore: secondCore() };
    return reduce(sourceOf(document), { ...options, defaultForm: 'auto' });
  },
  resimulate: ({ document, reduced, scale, ...variation }, progress) =>
    resimulate(sourceOf(document), reduced, scale, { ...variation, progress, memory: availableMemory() }),
  export: ({ reduced, format, fileStem, compile }, warn) => exportModel(reduced, format, fileStem, { compile, warn }),
  import: ({ path, folder }) => importFrom(path, folder),
  variables: ({ document, path }) => listVariables(readWhole(locate(document, path), path), path),
};

function run<Kind extends JobKind>(kind: Kind, input: Jobs[Kind]['input']): void {
  const send = (reply: Reply<Kind>): void => parentPort?.postMessage(reply);
  try {
    send({ type: 'done', value: HANDLERS[kind](input, (value) => send({ type: 'progress', value })) });
  } catch (failure) {
    send({ type: 'failed', message: failure instanceof Error ? failure.message : String(failure) });
  }
}

parentPort?.on('message', ({ kind, input }: Request) => run(kind, input));
