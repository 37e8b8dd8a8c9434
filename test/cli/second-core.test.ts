import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { jobRunner } from '../../src/reduction/validation/run-job';
import * as workbench from '../../src/workbench';
import { built } from './support';

const { reduce } = createRequire(import.meta.url)(built('library'));
const MODEL = `model M { states x[300]; inputs u; outputs y
    x' = 40*tridiag(300, 1, -2, 1)*x - sinh(2*x) + 40*unit(300, 1)*u; y = x[4] }
  generator G { frequencies = [0 1]; amplitude = 0.5 }`;

test('the result does not depend on which core made the runs', () => {
  const options = { form: 'projected', plots: false };
  const alone = reduce(MODEL, { ...options, secondCore: undefined });
  expect(alone.reductions[0].verdict.status).toBe('good');
  expect(reduce(MODEL, options)).toEqual(alone);
});

test('a job survives being sent, and its runs are used', () => {
  let taken = 0;
  const secondCore = (job) => {
    const run = jobRunner(structuredClone(job));
    return (index) => (taken++, structuredClone(run(index)));
  };
  const options = { form: 'projected', plots: false };
  const shared = workbench.reduce({ text: MODEL }, { ...options, secondCore });
  expect(taken).toBeGreaterThan(10);
  expect(shared).toEqual(workbench.reduce({ text: MODEL }, options));
});
