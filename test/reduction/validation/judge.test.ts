import { describe, expect, it } from 'vitest';
import { applyEdits } from '../../../src/language/problem';
import { range } from '../oracle';
import { errorAgainst, example, reduced } from '../run';

const OPTIONS = { form: 'projected', plots: false };
const rod = (inputs, rest = '', term = 'T.^2') => `model M { states T[15]; inputs ${inputs}; outputs y
  T' = 40*tridiag(15, 1, -2, 1)*T - ${term} + 40*unit(15, 1)*u; y = T[4] }
  generator G { frequencies = [0 1] }\n${rest}`;
const ROD = {
  start: range(15).map(() => 0),
  rate: (T, [u]) => T.map((own, k) => 40 * ((T[k - 1] ?? u) - 2 * own + (T[k + 1] ?? 0)) - own * own),
  output: (T) => [T[3]],
  step: 0.005,
};
/** A string, in which a jump rings every mode. */
const string = (settings) => `param K = 400*tridiag(20, -1, 2, -1)
  model M { states q[20]; inputs u; outputs y
  q'' + 0.8*q' + K*q + q.^3 = 100*unit(20, 2)*u; y = q[6] }
  generator G { frequencies = [1]; amplitude = 0.3 }
  reduce R { band = [0.3 2]; ${settings} }`;
const NOTCH = (settings) => `model M { states x[30]; inputs u; outputs y
  x' = 100*tridiag(30, 1, -2, 1)*x + 100*unit(30, 1)*u; y = x[20] }
  generator G { frequencies = [1] }; reduce R { degree = 1; band = [0.1 100]; ${settings} }`;

it('claims a declared range and no more, where the other sign runs away', () => {
  const result = reduced(rod('u in [0 6]'), OPTIONS);
  expect([result.verdict.status, result.quality.claim.ranges]).toEqual(['good', [[0, 6]]]);
  expect(errorAgainst(ROD, result, (t) => [3 - 3 * Math.cos(t * (0.5 + t / 8))], 12)).toBeLessThan(0.01);
});

describe('judge', () => {
  it('= smooth takes fewer states than jumps do, and tries none', () => {
    const [any, smooth] = ['', 'judge = smooth'].map((setting) => reduced(string(setting), OPTIONS));
    expect([smooth.verdict.status, smooth.quality.judge]).toEqual(['good', 'smooth']);
    expect(smooth.order).toBeLessThan(any.order);
    expect(smooth.quality.notes.join()).toContain('without jumps');
  });

  it("= given holds on an input like the file's, and keeps some of those out of the design", () => {
    const rest = 'simulate Day { input = 2 - 2*cos(0.7*t); duration = 15 }\nreduce R { judge = given }';
    const result = reduced(rod('u', rest), OPTIONS);
    expect([result.verdict.status, result.quality.claim.duration]).toEqual(['good', 15]);
    expect(result.quality.trials.map(({ source }) => source)).toContain('held-out');
    expect(errorAgainst(ROD, result, (t) => [1.7 - 1.7 * Math.cos(0.8 * t)], 15)).toBeLessThan(0.01);
  });

  it("= steady finds the paper's ladder good, and still lists what happens from rest", () => {
    const { verdict, quality } = reduced(example('paper-ladder'), { name: 'MethodOne', plots: false });
    expect([verdict.status, quality.judge]).toEqual(['good', 'steady']);
    expect(quality.settledError).toBeLessThan(quality.tolerance);
    expect(quality.trials.some(({ judged, error }) => judged === false && error > quality.tolerance)).toBe(true);
  });
});

it('error = peak takes fewer states where the response fades, and holds against the peak gain', () => {
  const [relative, peak] = ['', 'error = peak'].map((setting) => reduced(NOTCH(setting), { plots: false }));
  expect([peak.verdict.status, peak.quality.measure]).toEqual(['good', 'peak']);
  expect(peak.order).toBeLessThan(relative.order);
  expect(peak.quality.linear.peakError).toBeLessThan(0.01);
});

/** The current into a line of capacitors, of which the first lies across the source. */
const DRIVEN_LINE = `model M {
  states v[10], i; inputs u; outputs y
  0.01*v' = tridiag(10, 1, -2, 1)*v + unit(10, 1)*i; 0 = v[1] - u; y = i
}
generator G { frequencies = [1 5]; amplitude = 1 }`;

describe('a miss', () => {
  it.each([
    ['jumps', string('order = 6')],
    ['impulse', DRIVEN_LINE],
    ['notch', NOTCH('order = 5')],
    ['directions', NOTCH('order = 1')],
  ])('is put down to %s', (cause, text) => {
    const { quality, message } = reduced(text, OPTIONS);
    expect(quality.miss.cause).toBe(cause);
    expect(message('tolerance-missed')).toContain(quality.miss.explanation);
  });

  it('offers only remedies with which the file then meets its tolerance', () => {
    const text = rod('u', '', '0.02*(exp(6*T) - 1)').replace('[0 1] }', '[0 1]; amplitude = 1 }');
    const { remedies } = reduced(text, { simulate: true, plots: false }).quality.miss;
    expect(remedies.length).toBeGreaterThan(0);
    for (const { edits, order } of remedies) {
      const mended = reduced(applyEdits(text, edits), { plots: false });
      expect([mended.quality.meetsTolerance, mended.order]).toEqual([true, order]);
    }
  });
});

it('is not blamed for blowing up where the original does', () => {
  const { verdict, warnings } = reduced(
    `model M { states x[20]; inputs u; outputs y; x' = tridiag(20, 1, -2.2, 1)*x + x.^2 + unit(20, 1)*u; y = x[3] }
    generator G { frequencies = [0 1]; amplitude = 0.4 }`,
    OPTIONS,
  );
  expect(warnings).toContain('not-simulated');
  expect(verdict.summary).not.toContain('blows up on "generator"');
  expect(verdict.warnings.join()).not.toContain('reduced model blows up on "generator"');
});

it('returns the best model so far, verified, once its budget is spent', () => {
  const { verdict, warnings } = reduced(string('budget = 1e-4'), OPTIONS);
  expect([verdict.matched, verdict.status]).toEqual([true, 'caution']);
  expect(warnings).toContain('budget-spent');
});
