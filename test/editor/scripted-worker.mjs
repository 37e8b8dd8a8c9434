// A worker whose "document" is an order: work for so many milliseconds, or die. It reports its thread with each result.
import { parentPort, threadId } from 'node:worker_threads';

parentPort.on('message', ({ input: { document } }) => {
  if (document.text === 'die') process.exit(3);
  parentPort.postMessage({ type: 'progress', value: { complete: false, threadId } });
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(document.text));
  parentPort.postMessage({ type: 'done', value: { complete: true, threadId } });
});
