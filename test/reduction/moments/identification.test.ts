import { describe, expect, it } from 'vitest';
import { generatorText, matrixText, randomGenerator, randomModel, uniform } from '../models';
import { distance, functionsOf, range, respondTo, steadyStateOf } from '../oracle';
import { expectMatch, momentsOf, reduced } from '../run';

const model = randomModel(4, 4, 1, 1);

/** A laboratory that records the model at uneven times, and fits what it has. */
function laboratory(frequencies, { noise = 0, offset = 0, duration = 50, ...form } = {}) {
  const generator = randomGenerator(4, frequencies, 1, form);
  const exact = steadyStateOf(model, generator, 3).Y;
  const random = uniform(9);
  const [files, lines] = [{}, []];
  const record = (initial = generator.initial.map(() => 0.1 * random())) => {
    const times = range(500)
      .map(() => (duration * (random() + 1)) / 2)
      .sort((a, b) => a - b);
    const outputs = respondTo(functionsOf(model), generator, initial, times, 0.06);
    const name = `${lines.length}.csv`;
    files[name] = times.map((t, k) => `${t},${outputs[k][0] + offset + noise * random()}`).join('\n');
    lines.push(`run "${name}" from ${matrixText([initial])}`);
  };
  const fit = (command = momentsOf) => {
    const result = command(
      `${generatorText(generator)}moments Y { generator = G; discard = 20\n${lines.join('\n')} }`,
      { files },
    );
    return { ...result, errorAt: (l) => distance(result.moments.original[l], exact[l]) };
  };
  return { record, fit };
}

function fitted(runs, frequencies, conditions?, command?) {
  const { record, fit } = laboratory(frequencies, conditions);
  for (let run = 0; run < runs; run++) record();
  return fit(command);
}

describe('moments from measurements', () => {
  it.each([{}, { nonlinear: true }, { mixed: true }])('are those of the model, with the generator %j', (form) => {
    const { errors, warnings, fit, errorAt } = fitted(8, [0.7, 1.9], form);
    expect([errors, warnings]).toEqual([[], []]);
    expect(fit.rank).toBe(fit.unknowns);
    expect(fit.residual).toBeLessThan(1e-3);
    [1e-3, 1e-3, 1e-2].forEach((limit, k) => expect(errorAt(k + 1)).toBeLessThan(limit));
  });

  it('bear noise, report its size, and are matched', () => {
    const result = fitted(8, [0.7, 1.9], { noise: 1e-5 }, reduced);
    expect(result.warnings).toEqual([]);
    // The noise is uniform, and the outputs are about 5e-3.
    expect(Math.log10(result.fit.residual)).toBeCloseTo(Math.log10(1e-5 / Math.sqrt(3) / 5e-3), 0);
    [2e-3, 1e-2, 5e-2].forEach((limit, k) => expect(result.errorAt(k + 1)).toBeLessThan(limit));
    expectMatch(result);
  });

  it.each([
    ['strong noise', [0.7, 1.9], { noise: 1e-3 }],
    ['runs much shorter than a period', [0.07, 0.19], { duration: 26 }],
    ['an offset of the sensor', [0.7, 1.9], { offset: 1e-3 }],
  ])('warn where %s spoil them', (_, frequencies, conditions) => {
    const { warnings, errorAt } = fitted(8, frequencies, conditions);
    expect(Math.max(...[1, 2, 3].map(errorAt))).toBeGreaterThan(0.3);
    expect(warnings).toEqual(['poor-fit']);
  });

  it.each([[[0.7, 1.9]], [[0, 0.5, 1]], [[0]]])(
    'at %j need more than one run, and the proposed ones suffice',
    (frequencies) => {
      const { record, fit } = laboratory(frequencies);
      record();
      const first = fit();
      expect([first.errors, first.moments]).toEqual([['unidentifiable'], undefined]);
      for (const [, initial] of first.message('unidentifiable').matchAll(/\[(.*?)\]/g))
        record(initial.split(' ').map(Number));
      const { errors, errorAt } = fit();
      expect(errors).toEqual([]);
      [2e-3, 2e-2, 0.1].forEach((limit, k) => expect(errorAt(k + 1)).toBeLessThan(limit));
    },
  );
});

describe('the uncertainty of a fit', () => {
  /** Runs of a static series in u = a·cos t, with noise in proportion to each run's amplitude. */
  function fitOf(series, noise, seed) {
    const random = uniform(seed);
    const amplitudes = [0.1, 0.2, 0.3, 0.4];
    const line = (a, t) => `${t},${series(a * Math.cos(t)) + noise * a * random()}`;
    const files = Object.fromEntries(
      amplitudes.map((a) => [
        `${a}.csv`,
        range(600)
          .map((k) => line(a, 0.05 * k))
          .join('\n'),
      ]),
    );
    const runs = amplitudes.map((a) => `run "${a}.csv" from [${a} 0]`).join('\n');
    const generator = "generator G { states v[2]; outputs u; v' = rot(1)*v; u = v[1]; initial = [0.3 0] }";
    return momentsOf(`${generator}\nmoments Y { ${runs} }`, { files });
  }

  it.each([
    ['noise that grows with the amplitude', (u) => u + 0.05 * u ** 3, 0.05],
    ['a fifth degree that the noise hides', (u) => u / (1 + u * u), 1],
  ])('lets no moment be a third off without a warning, under %s', (_, series, cubic) => {
    const results = [1e-4, 3e-3, 1e-2, 3e-2, 0.06].flatMap((noise) =>
      range(4).map((seed) => fitOf(series, noise, seed)),
    );
    const exact = [[Math.sign(series(0.1) - 0.1) * cubic, 0, 0, 0]];
    const trusted = results.filter(({ warnings }) => warnings.length === 0);
    expect(trusted.length).toBeGreaterThanOrEqual(4);
    expect(Math.max(...trusted.map(({ moments }) => distance(moments.original[3], exact)))).toBeLessThan(1 / 3);
  });
});
