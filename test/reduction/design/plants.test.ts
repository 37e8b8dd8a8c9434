import { describe, expect, it } from 'vitest';
import { resimulate } from '../../../src/workbench';
import { distance, functionsOfEquations, range, respond, steadyStateOf } from '../oracle';
import { along, zeros } from '../originals';
import { errorAgainst, expectMatch, mismatchOf, momentsOf, reduced, stepFor } from '../run';

const N = 16;
const AUTO = { defaultForm: 'auto' };
const file = (params, body, rest) =>
  `param N = ${N}\nparam L = 5*tridiag(N, 1, -2, 1)\n${params}\nmodel M { states x[N]; inputs u; outputs y; ${body} }\n${rest}`;
const original = (rate, more = {}) => ({ start: zeros(N), step: 0.01, rate, output: (x) => [x[2]], ...more });
const settled = (model, step) => respond({ ...model, output: (x) => x }, () => [0], [60], step)[0];

describe('params with a range', () => {
  const text = (around) =>
    file(
      'param k = 1 in [0.4 2.4]\nparam r = 1 in [0.5 3]',
      `x' = k*(L*x + 5*unit(N, 1)*u) - r*(x + x.^3); y = x[3]${around}`,
      'generator G { frequencies = [0 1]; amplitude = 0.4 }',
    );
  const rod = (k, r, held) =>
    original((x, [u]) => along(x, held + u, 0, (left, z, right) => 5 * k * (left - 2 * z + right) - r * (z + z ** 3)));
  const input = (t) => [0.7 * Math.tanh(2 * t) * Math.cos(1.3 * t)];

  it('are constant states of the generator', () => {
    const result = momentsOf(`param k = 2 in [1 4]
      model M { states x; inputs u; outputs y; x' = u - k*x; y = x }
      generator G { frequencies = 0; amplitude = 1 }`);
    expect(result.signals.generator).toEqual(['v[1]', 'Δk']);
    // y = v/(2 + Δk)
    const expected = { 1: [[1 / 2, 0]], 2: [[0, -1 / 4, 0]], 3: [[0, 0, 1 / 8, 0]] };
    expect(mismatchOf(result.moments.original, expected)).toBeLessThan(1e-12);
  });

  it('give one model for values that the design never saw', () => {
    const result = reduced(text(''), AUTO);
    expect([result.verdict.status, result.B[0].length]).toEqual(['good', 1]);
    expect(result.order).toBeLessThanOrEqual(10);
    expect(Math.max(...Object.values(result.mismatch))).toBeLessThan(1e-8);
    expect(result.quality.notes.join()).toMatch(/largest at k = [\d.]+, r = [\d.]+/);
    for (const [k, r] of [
      [0.47, 2.7],
      [2.2, 0.6],
      [1.31, 1.77],
    ])
      expect(errorAgainst(rod(k, r, 0), result, input, 12, { deviations: [k - 1, r - 1] })).toBeLessThan(0.01);

    const responseAt = (parameters) =>
      resimulate({ text: text('') }, result, 1, { parameters })
        .plots.find((plot) => plot.kind === 'from-rest' && plot.input === 'generator')
        .series.find(({ role }) => role === 'original');
    const { x, y } = responseAt([2, 0.7]);
    expect(
      distance(
        y,
        respond(rod(2, 0.7, 0), (t) => [0.4 * (1 + Math.cos(t))], x, 0.01),
      ),
    ).toBeLessThan(1e-4);
  });

  it('may move the operating point', () => {
    const result = reduced(text('; around u = 1'), AUTO);
    expect(result.verdict.status).toBe('good');
    const [k, r] = [0.55, 2.4];
    const deviations = [k - 1, r - 1];
    const rest = settled(rod(k, r, 1), 0.01);
    const model = functionsOfEquations(result, deviations);
    const start = settled(model, stepFor(result, 0.01));
    expect((result.operatingPoint.y[0] + model.output(start, [0])[0]) / rest[2]).toBeCloseTo(1, 2);
    const shifted = { ...rod(k, r, 1), start: rest, output: (x) => [x[2] - result.operatingPoint.y[0]] };
    expect(errorAgainst(shifted, result, input, 12, { deviations, start })).toBeLessThan(0.01);
  });
});

describe('an initial state', () => {
  const text = file(
    '',
    "x' = L*x - x - x.^3 + 5*unit(N, 1)*u; y = x[3]",
    `generator G { frequencies = [0 1]; amplitude = 0.1 }
     simulate Release { input = 0; duration = 4; initial x = 0.5*sin((1:N)'*pi/N) }`,
  );
  const first = range(N).map((k) => 0.5 * Math.sin(((k + 1) * Math.PI) / N));
  const rod = original((x, [u]) => along(x, u, 0, (left, z, right) => 5 * (left - 2 * z + right) - z - z ** 3), {
    start: first,
  });

  it.each(['projected', 'polynomial'])('is designed for, and mapped to the %s model', (form) => {
    const result = reduced(text, { form });
    expectMatch(result);
    const { project, lift, names } = result.stateMaps;
    const times = (rows, x) => rows.map((row) => row.reduce((sum, value, k) => sum + value * x[k], 0));
    const start = times(project, first);
    expect(errorAgainst(rod, result, () => [0], 4, { start })).toBeLessThan(0.01);
    expect(distance(times(project, times(lift, start)), start)).toBeLessThan(1e-5);
    expect(names).toEqual([`x[${N}]`]);
    expect(distance(result.stateFrames.states[0].original[0], first)).toBeLessThan(1e-7);
  });
});

describe('poles on or right of the axis', () => {
  it.each(['projected', 'polynomial'])('are kept in the %s form', (form) => {
    const result = reduced(
      file(
        '',
        "x' = L*x + 0.5*x - x.^3 + 5*unit(N, 1)*u; y = x[8]",
        'generator G { frequencies = [0 1]; amplitude = 0.01 }',
      ),
      { form },
    );
    const pole = 0.5 - 20 * Math.sin(Math.PI / (2 * (N + 1))) ** 2;
    expect(result.poles.filter(({ re }) => re > 0).map(({ re }) => Math.abs(re / pole - 1) < 0.01)).toEqual([true]);
    expect(mismatchOf(steadyStateOf(result, result.generator, 3).Y, result.moments.original)).toBeLessThan(1e-8);
    expect(result.quality.notes.join()).toContain('judged on its frequency response');
    expect(result.quality.meetsTolerance).toBe(true);
  });

  it.each([12, 15, 17, 20])('may come out just right of zero by rounding, on %i cells', (cells) => {
    const body = "x' = (L + 5*diag(unit(N, 1) + unit(N, N)))*x + unit(N, 1)*u; y = tanh(x[1])";
    const text = file('', body, 'generator G { frequencies = [1]; amplitude = 0.5 }').replace(`${N}`, `${cells}`);
    expect(reduced(text, { form: 'projected', plots: false }).verdict).toMatchObject({
      matched: true,
      accuracy: 'within',
    });
  });

  it('keep a conserved quantity conserved', () => {
    const body = "x' = (L + 5*diag(unit(N, 1) + unit(N, N)))*x + unit(N, 1)*u; y = tanh(x[1])";
    const result = reduced(file('', body, 'generator G { frequencies = [1]; amplitude = 0.5 }'), { form: 'projected' });
    expect(Math.min(...result.poles.map(({ re, im }) => Math.hypot(re, im)))).toBeLessThan(1e-10);
    const rod = original(
      (x, [u]) => along(x, x[0], x[N - 1], (left, z, right, i) => 5 * (left - 2 * z + right) + (i === 0 ? u : 0)),
      { output: (x) => [Math.tanh(x[0])] },
    );
    expect(errorAgainst(rod, result, (t) => [0.4 * Math.exp(-t / 8)], 30)).toBeLessThan(0.01);
  });
});
