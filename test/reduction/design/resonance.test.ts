import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { example, reduced } from '../run';

const field = (name) => readFileSync(new URL(`../../../bench/models/field/${name}.mmr`, import.meta.url), 'utf8');

/** The reduced model's amplitude where its upper branch first passes a frequency, by a parabola through three points. */
function upperAmplitude({ plots }, frequency) {
  const { x, y } = plots
    .find(({ kind }) => kind === 'forced-amplitude')
    .series.find(({ label }) => label === 'reduced');
  const after = x.findIndex((value) => value >= frequency);
  const near = [after - 2, after - 1, after];
  const weight = (k) =>
    near.reduce((product, j) => (j === k ? product : (product * (frequency - x[j])) / (x[k] - x[j])), 1);
  return near.reduce((sum, k) => sum + weight(k) * y[k], 0);
}

// The figures are those of harmonic balance on the originals, in bench/peers/resonance.py.
it.each([
  ['beam', example('beam'), { 30: 1.4467e-4, 33: 3.6841e-4, 36: 6.5175e-4, 39: 8.8261e-4, 40: 9.508e-4 }, 40.75],
  ['plate of 2,700 freedoms', field('panel'), { 28: 9.937e-5, 30: 2.1525e-4, 32: 3.8016e-4, 35: 5.8111e-4 }, 35.67],
])('a %s gets a few modes that are not stiff, and keeps its resonance curve', (_, text, amplitudes, fold) => {
  const result = reduced(text, { form: 'projected', simulate: true });
  expect(result.verdict.status).toBe('good');
  expect(result.quality.trials.some(({ input }) => /periodic state|fold/.test(input))).toBe(true);
  expect(result.order).toBeLessThanOrEqual(10);
  expect([2 * result.secondOrder.K.length, result.equations.constraints]).toEqual([result.order, undefined]);
  expect(Math.max(...result.poles.map(({ re, im }) => Math.hypot(re, im)))).toBeLessThan(2000);
  expect(result.cost.simulation.original / result.cost.simulation.reduced).toBeGreaterThan(10);
  for (const [frequency, amplitude] of Object.entries(amplitudes))
    expect(Math.abs(upperAmplitude(result, Number(frequency)) / amplitude - 1)).toBeLessThan(0.01);
  const folds = result.plots
    .find(({ kind }) => kind === 'forced-amplitude')
    .series.find(({ label }) => label === 'fold');
  expect(Math.abs(Math.max(...folds.x) / fold - 1)).toBeLessThan(0.01);
});

it('a structure that is written with momenta keeps its form, and its first frequency', () => {
  const result = reduced(
    `param K = 1000*tridiag(30, -1, 2, -1)
    model M { states q[30], p[30]; inputs F; outputs y
      q' = p/4; p' = -K*q - 0.3*p - 0.005*K*p - 300*q.^3 + ones(30, 1)*F; y = q[15] }
    generator G { frequencies = [1.5]; amplitude = 0.1 }
    reduce R { band = [1 2.5]; judge = smooth; feedthrough = true }`,
    { form: 'projected', plots: false },
  );
  expect(result.verdict.status).toBe('good');
  const { M, K } = result.secondOrder;
  expect(Math.sqrt(K[0][0] / M[0][0])).toBeCloseTo(Math.sqrt(500 * (1 - Math.cos(Math.PI / 31))), 2);
});

it('a design that the later, harder inputs break is not taken for the best', () => {
  const { verdict, order } = reduced(example('oscillator-chain'), { form: 'projected', plots: false });
  expect(verdict.status).toBe('good');
  expect(order).toBeLessThanOrEqual(24);
});
