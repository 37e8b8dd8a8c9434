import { afterEach, expect, it, vi } from 'vitest';
import { RUN_WORK } from '../../../src/reduction/validation/original-runs';
import { reduced } from '../run';

vi.mock('../../../src/reduction/design/stand-in/stand-in', () => ({ standInFor: () => undefined }));

const PLATE = `param N = 44; param T = N^2*tridiag(N, -1, 2, -1)
  model M { states a[N^2]; inputs u; outputs y
    a' = -0.05*(kron(T, eye(N)) + kron(eye(N), T))*a - a - a.^3 + ones(N^2, 1)*u; y = a[N*20 + 20] }
  generator G { frequencies = [1]; amplitude = 0.3 }
  reduce R { degree = 2 }`;
const usual = { ...RUN_WORK };
afterEach(() => void Object.assign(RUN_WORK, usual));

it('an original that nothing can stand in for is run beyond the usual limit', () => {
  Object.assign(RUN_WORK, { trial: 0, detail: 0 });
  const { quality, warnings } = reduced(PLATE, { form: 'projected', plots: false });
  expect(warnings).toEqual([]);
  expect(quality.standIn).toBeUndefined();
  expect(quality.worst.error).toBeLessThan(0.01);
});

it('one that is too large even for that gets the first order with a good frequency response, and a warning', () => {
  Object.assign(RUN_WORK, { trial: 0, detail: 0, lastResort: 0 });
  const stages = [];
  const result = reduced(PLATE, { form: 'projected', plots: false, progress: (stage) => stages.push(stage) });
  expect(result.verdict).toMatchObject({ matched: true, status: 'caution', accuracy: 'unknown' });
  expect(result.message('not-simulated')).toContain('`reference = full`');
  expect(stages.findLast((stage) => stage.includes('Designing'))).toContain(`order ${result.order}`);
});

it('and is called unusable if even its frequency response is far off', () => {
  Object.assign(RUN_WORK, { trial: 0, detail: 0, lastResort: 0 });
  const { verdict, quality } = reduced(PLATE.replace('degree = 2', 'degree = 1; poles = -1000'), { plots: false });
  expect([verdict.accuracy, quality.worst.input]).toEqual(['unusable', expect.stringMatching(/small tone/)]);
});
