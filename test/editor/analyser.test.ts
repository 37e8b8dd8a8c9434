import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Analyser } from '../../src/server/analyser';

const NEVER = 1e9;

/** An analyser on the scripted worker, with a log of what each request heard. */
function setUp(timing) {
  const script = fileURLToPath(new URL('scripted-worker.mjs', import.meta.url));
  const analyser = new Analyser(script, {
    patienceMs: NEVER,
    shortPatienceMs: 20,
    pauseMs: 10,
    limitMs: NEVER,
    ...timing,
  });
  onTestFinished(() => analyser.stop());
  const log: string[] = [];
  const threads = new Set();
  const request = (key, order, label) =>
    analyser.request(key, {
      document: { text: String(order) },
      report: ({ complete, threadId }) => {
        log.push(`${label} ${complete ? 'done' : 'begun'}`);
        threads.add(threadId);
      },
      abandon: (code) => log.push(`${label} ${code}`),
    });
  const until = (entry, times = 1) =>
    vi.waitFor(() => expect(log.filter((one) => one === entry)).toHaveLength(times), { timeout: 30_000, interval: 5 });
  return { analyser, request, log, threads, until };
}

test('quick jobs share a warm worker, and only the newest version of a file is heard of', async () => {
  const { request, log, threads, until } = setUp({});
  request('a', 0, 'warm-up');
  await until('warm-up done');
  for (const label of ['a1', 'a2', 'a3']) request('a', 5, label);
  request('b', 0, 'b');
  await until('b done');
  expect(log.slice(2)).toEqual(['a3 begun', 'a3 done', 'b begun', 'b done']);
  expect(threads.size).toBe(1);
});

test('an edit ends a long job', async () => {
  const { request, log, until } = setUp({ patienceMs: 20 });
  request('a', NEVER, 'old');
  await until('old begun');
  request('a', 0, 'new');
  await until('new done');
  expect(log).toEqual(['old begun', 'new begun', 'new done']);
});

test('a long job gives way to another file, and then starts again', async () => {
  const { request, log, until } = setUp({ patienceMs: 20 });
  request('huge', NEVER, 'huge');
  await until('huge begun');
  request('small', 0, 'small');
  await until('huge begun', 2);
  expect(log).toEqual(['huge begun', 'small begun', 'small done', 'huge begun']);
});

test('a job that outlasts the limit is reported as unchecked', async () => {
  const { request, log, until } = setUp({ limitMs: 100 });
  request('a', NEVER, 'a');
  await until('a unchecked');
  expect(log).not.toContain('a internal');
});

test('a dead worker is reported and replaced', async () => {
  const { request, log, until } = setUp({});
  request('a', 'die', 'a');
  request('b', 0, 'b');
  await until('b done');
  expect(log).toEqual(['a internal', 'b begun', 'b done']);
});
