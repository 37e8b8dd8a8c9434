import { mkdirSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Cancelled, Runner } from '../../src/host/runner';
import { sourceOf } from '../../src/host/sources';
import { check } from '../../src/workbench';
import { expectNear } from '../language/support';
import { built, MODEL, workspace } from './support';

const { at, write } = workspace();

describe('Restricted Mode', () => {
  for (const name of ['work', 'work/sub', 'work-2']) mkdirSync(at(name));
  for (const name of ['work/in.csv', 'work/..in.csv', 'work-2/out.csv']) write(name, '1');
  symlinkSync(at('work-2'), at('work/door'), 'junction');
  symlinkSync(at('work'), at('alias'), 'junction');
  const messages = (path, confinedTo, folder = at('work/sub')) =>
    check(sourceOf({ text: `param a = load("${path}")`, folder, confinedTo })).diagnostics.map(
      ({ message }) => message,
    );

  test.each(['../in.csv', '..\\in.csv', '../..in.csv', at('work/in.csv')])('reads %s', (path) => {
    expect(messages(path, [at('work')])).toEqual([]);
  });

  test.each(['../../work-2/out.csv', '..\\..\\work-2\\out.csv', '../door/out.csv', at('work-2/out.csv')])(
    'refuses %s, which a trusted workspace reads',
    (path) => {
      expect(messages(path, [at('work')])).toEqual([expect.stringContaining('outside the workspace')]);
      expect(messages(path, undefined)).toEqual([]);
    },
  );

  test('allows a workspace behind a link, and nothing without a workspace', () => {
    expect(messages('in.csv', [at('alias')], at('alias'))).toEqual([]);
    expect(messages('../in.csv', [])).toEqual([expect.stringContaining('outside the workspace')]);
  });
});

describe('the runner', () => {
  function runnerOf(script) {
    const runner = new Runner(script);
    onTestFinished(() => runner.stop());
    return runner;
  }
  const scripted = () => runnerOf(fileURLToPath(new URL('../editor/scripted-worker.mjs', import.meta.url)));
  const job = (text) => ({ document: { text } });

  test('cancels a real job at its first stage, and then does the next', async () => {
    const runner = runnerOf(built('worker'));
    await expect(runner.run('reduce', job(MODEL), () => runner.stop())).rejects.toBeInstanceOf(Cancelled);
    expect(runner.busy).toBe(false);
    const { reductions } = await runner.run('reduce', job(MODEL));
    expect(reductions).toMatchObject([{ verdict: { matched: true } }]);
    await expect(runner.run('reduce', { ...job(MODEL), name: 'Q' })).rejects.toThrow('No reduction is called "Q"');
  });

  test('cancels the job under way for a new one', async () => {
    const runner = scripted();
    const outcomes = await Promise.allSettled([runner.run('analyse', job('1e9')), runner.run('analyse', job('0'))]);
    expect(outcomes).toMatchObject([{ reason: expect.any(Cancelled) }, { value: { complete: true } }]);
  });

  test('reports a dead worker, and recovers', async () => {
    const runner = scripted();
    await expect(runner.run('analyse', job('die'))).rejects.toThrow('stopped unexpectedly (exit status 3)');
    await expect(runner.run('analyse', job('0'))).resolves.toMatchObject({ complete: true });
  });
});

test('the library checks, reduces and exports', () => {
  const mmr = createRequire(import.meta.url)(built('library'));
  expect(mmr.check('param a = b').diagnostics).toMatchObject([{ code: 'unknown-name' }]);
  write('k.csv', '2');
  const source = mmr.readSource(at(write('model.mmr', MODEL.replace('k = 1', 'k = load("k.csv")'))));
  expectNear(Object.values(mmr.moments(source).reductions[0].moments.original), [1 / 2, 1 / 8, 2 / 32]);
  const [entry] = mmr.reduce(MODEL, { simulate: false }).reductions;
  expect(mmr.hasModel(entry) && entry.verdict.matched).toBe(true);
  expect(new TextDecoder().decode(mmr.exportModel(entry, 'python'))).toContain('import numpy');
  expect(() => mmr.readSource(at('missing.mmr'))).toThrow(mmr.FileError);
  expect(() => mmr.check(MODEL, { name: 'Q' })).toThrow(mmr.UsageError);
});
