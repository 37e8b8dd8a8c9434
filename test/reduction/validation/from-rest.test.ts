import { describe, expect, it } from 'vitest';
import { fileText, randomGenerator, randomModel } from '../models';
import { distance, functionsOf, respond, respondTo, timesUpTo } from '../oracle';
import { reduced } from '../run';

const seriesOf = (result, input, role) =>
  result.plots
    .find((plot) => plot.kind === 'from-rest' && plot.input === input)
    .series.find((series) => series.role === role);

describe('a simulate block', () => {
  const rise = (t) => (t > 0 ? 1 - Math.exp(-2 * t) : 0);

  it.each([
    ['step(t - 1.2345)', (t) => rise(t - 1.2345)],
    ['1', rise],
    ['1000*(step(t - 2.0001) - step(t - 2.0011))', (t) => 1000 * (rise(t - 2.0001) - rise(t - 2.0011))],
    [
      'sign(sin(2*t))',
      (t) => rise(t) + [1, 2, 3].reduce((sum, k) => sum + 2 * (-1) ** k * rise(t - (k * Math.PI) / 2), 0),
    ],
    ['floor(t/1.7)', (t) => rise(t - 1.7) + rise(t - 3.4)],
    ['mod(t, 2.1)', (t) => t - rise(t) / 2 - 2.1 * (rise(t - 2.1) + rise(t - 4.2))],
    ['min(t, 1)', (t) => Math.min(t, 1) - (rise(t) - rise(t - 1)) / 2],
  ])('with the input %s gives the closed form', (input, state) => {
    const text = `model M { states x, z; inputs u; outputs y; x' = 2*(u - x); z' = x - z; y = x + x^2 }
      generator G { frequencies = 1; amplitude = 0.5 }
      simulate Own { input = ${input}; duration = 5 }
      reduce R { degree = 2 }`;
    const result = reduced(text, { simulate: true });
    for (const [role, output] of [
      ['original', (x) => x + x * x],
      ['reduced', (x) => x + x * x],
      ['linearised', (x) => x],
    ]) {
      const { x, y } = seriesOf(result, 'Own', role);
      expect(distance(y, x.map(state).map(output))).toBeLessThan(1e-4);
    }
  });
});

describe('the error from rest', () => {
  const model = randomModel(8, 7, 2, 1);
  const generator = randomGenerator(8, [0.6, 1.7], 2);

  it('is reported as it is, and a miss is no plain success', () => {
    const own = 'simulate Own { input = 0.02*[sin(3*t); t/10]; duration = 10 }\n';
    const result = reduced(own + fileText(model, generator, 'poles = [-5 -6]; degree = 2; linear = state'), {
      simulate: true,
    });
    const runs = {
      Own: (system, times) => respond(system, (t) => [0.02 * Math.sin(3 * t), 0.002 * t], times, 0.02),
      generator: (system, times) => respondTo(system, generator, generator.initial, times, 0.02),
    };
    for (const [name, run] of Object.entries(runs)) {
      const [expected, actual] = [model, result].map((system) =>
        run(functionsOf(system), seriesOf(result, name, 'original').x),
      );
      expect(result.quality.trials.find(({ input }) => input === name).error / distance(actual, expected)).toBeCloseTo(
        1,
        2,
      );
    }
    expect([result.quality.meetsTolerance, result.verdict.status]).toEqual([false, 'caution']);
    expect(result.warnings).toEqual(['tolerance-missed']);
  });

  it('is a warning where the reduced model blows up', () => {
    const text = `model M { states x, z; inputs u; outputs y; x' = u - x; z' = x - z; y = x }
      generator G { frequencies = 0; amplitude = 1 }
      reduce R { degree = 2; A = -1; B = 1; F2 = [5 0 0] }`;
    const result = reduced(text);
    expect(respond(functionsOf(result), () => [1], timesUpTo(2, 1), 0.01)[1].some(Number.isFinite)).toBe(false);
    expect([result.verdict.status, result.warnings]).toEqual(['caution', ['blow-up']]);
  });
});
