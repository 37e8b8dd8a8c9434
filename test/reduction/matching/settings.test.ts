import { describe, expect, it } from 'vitest';
import { fileText, generatorText, matrixText, randomGenerator, randomModel, uniform } from '../models';
import { distance, powers, product, range, size, steadyStateOf, table } from '../oracle';
import { checked, expectMatch, isZero, reduced } from '../run';

const model = randomModel(11, 7, 2, 1);
const generator = randomGenerator(11, [0, 0.6, 1.7], 2);
const moments = steadyStateOf(model, generator, 3).Y;
const withSettings = (settings) => reduced(fileText(model, generator, settings));
const randomMatrix = (rows, cols) => table(rows, cols, uniform(5));

describe('what the user fixes is kept', () => {
  it.each([
    'order = minimal',
    'order = 4',
    'order = auto',
    'order = minimal; method = II',
    'order = 5; feedthrough = false',
  ])('a linear equation, with %s', (settings) => {
    for (const [linear, terms] of [
      ['state', 'F'],
      ['output', 'H'],
    ]) {
      const result = withSettings(`linear = ${linear}; ${settings}`);
      expectMatch(result, moments);
      expect(isZero(result[terms])).toBe(true);
      expect(result.quality.linearStateEquation).toBe(linear === 'state');
    }
  });

  it.each([
    ['[-1 -2 -3]', [-6, 14, -36]],
    ['[-1 -1 -1]', [-3, 3, -3]],
    ['[-2, -1+1j, -1-1j]', [-4, 4, -4]],
    ['[-1+1j, -1-1j, -1+1j, -1-1j]', [-4, 0, 8, -16]],
  ])('the poles %s', (poles, powerSums) => {
    for (const method of ['I', 'II']) {
      const result = withSettings(`poles = ${poles}; method = ${method}`);
      expectMatch(result, moments);
      // The traces of the powers of A determine its eigenvalues, and are well conditioned where these repeat.
      const traces = powerSums.map((_, k) =>
        range(k)
          .reduce((a) => product(a, result.A), result.A)
          .reduce((sum, row, i) => sum + row[i], 0),
      );
      expect(distance(traces, powerSums)).toBeLessThan(1e-10);
    }
  });

  const A = [
    [-1, 2, 0.3],
    [-0.5, -1.5, 1],
    [0, 0.2, -3],
  ];
  it.each([
    { A },
    {
      A,
      B: [
        [1, 0],
        [0.5, 1],
        [-1, 2],
      ],
    },
    { A, C: [[1, -2, 0.5]] },
  ])('the matrices %j', (given) => {
    const result = withSettings(
      Object.entries(given)
        .map(([key, rows]) => `${key} = ${matrixText(rows)}`)
        .join('; '),
    );
    expectMatch(result, moments);
    expect(result).toMatchObject(given);
  });

  it.each(['order = 3', `A = ${matrixText(A)}`])('assigned terms, with %s', (start) => {
    const [F2, H3] = [randomMatrix(3, 15), randomMatrix(1, 35)];
    const result = withSettings(`${start}; F2 = ${matrixText(F2)}; H3 = ${matrixText(H3)}`);
    expectMatch(result, moments);
    expect([result.F[2], result.H[3]]).toEqual([F2, H3]);
  });

  it('an assigned steady state', () => {
    const X2 = randomMatrix(3, 15);
    const result = withSettings(`X2 = ${matrixText(X2)}; X3 = 0`);
    expectMatch(result, moments);
    const { X } = steadyStateOf(result, generator, 3);
    expect(distance(X[2], X2)).toBeLessThan(1e-8);
    expect(size(X[3])).toBeLessThan(1e-8 * size(X2));
  });

  it('and the same file gives the same result', () => {
    const text = fileText(model, generator, 'order = 4');
    const once = JSON.stringify(reduced(text));
    withSettings('order = 3');
    expect(JSON.stringify(reduced(text))).toBe(once);
  });
});

describe('a match that cannot succeed', () => {
  it.each([
    ['method = I; order = 2', 'order-too-low', /Degree 1 .* Order 3 works/],
    ['method = I; order = 2; degree = 2', 'order-too-low', /Method II works at order 2/],
    ['order = 0', 'order-too-low', /Order 3 works/],
    ['poles = -1', 'order-too-low', /give `poles` that size/],
    ['A = -diag([1 2 3]); B = [1 0; 0 1; 0 0]', 'uncontrollable', /rank 2 of 3/],
    ['A = -diag([1 2 3]); C = [1 0 0]', 'unobservable', /rank 1 of 3/],
  ])('with %s says why, in a check too', (settings, code, advice) => {
    for (const result of [checked, reduced].map((command) => command(fileText(model, generator, settings)))) {
      expect(result.errors).toEqual([code]);
      expect(result.message(code)).toMatch(advice);
      expect(result.verdict?.status ?? 'failed').toBe('failed');
    }
  });
});

describe('the least order', () => {
  it.each([
    [[1], 2],
    [[1], 3],
    [[0], 1],
  ])('is 0 at the frequencies %j with %i inputs', (frequencies, inputs) => {
    const [plant, tones] = [randomModel(3, 4, inputs, 2), randomGenerator(3, frequencies, inputs)];
    const result = reduced(fileText(plant, tones, 'order = minimal'));
    expect([result.order, result.A]).toEqual([0, []]);
    expectMatch(result, steadyStateOf(plant, tones, 3).Y);
  });

  it('lies below the bound where the output sees few states', () => {
    const text = `model M { states x[12]; inputs u; outputs y
        x[1]' = -x[1] + u - x[1]^2;  x[2]' = x[1] - 2*x[2] + x[1]*x[2];  x[i]' = x[i-1] - i*x[i]  for i in 3..12
        y = x[2] }
      generator G { frequencies = [0 0.5 2]; amplitude = 0.02 }
      reduce R { order = minimal }`;
    const result = reduced(text);
    expect([result.bounds, result.order]).toEqual([{ I: 4, II: 4 }, 2]);
    expectMatch(result);
  });

  it('rises where U has dependent rows', () => {
    const [row] = generator.U[1];
    const tones = { ...generator, U: { 1: [row, row.map((value) => -2 * value)] } };
    const result = reduced(fileText(model, tones, 'method = I; order = minimal; degree = 2'));
    expect([result.bounds.I, result.order]).toEqual([3, 4]);
    expectMatch(result, steadyStateOf(model, tones, 2).Y);
  });

  it('serves a frequency in every direction', () => {
    const text = fileText(model, generator, 'order = minimal; degree = 2').replace(
      generatorText(generator),
      'generator G { frequencies = [0 1]; directions = all; amplitude = 0.01 }\n',
    );
    const result = reduced(text);
    expect([result.sizes.generator, result.bounds.I]).toEqual([6, 4]);
    expectMatch(result, steadyStateOf(model, result.generator, 2).Y);
  });
});

describe('moments that vanish', () => {
  const rod = (input, output) => `model M { states x[12]; inputs u; outputs y
      x' = 5*tridiag(12, 1, -2, 1)*x + 5*unit(12, 1)*${input} - x.^3;  y = ${output} }
    generator G { frequencies = 1; amplitude = 0.1 }`;

  it.each([
    ['u', 'x[3]', [2]],
    ['u', 'x[3]^2', [1, 3]],
    ['u', 'x[3]^3', [1, 2]],
    ['u^2', 'x[3]', [1, 3]],
    ['u', '0*x[3]', [1, 2, 3]],
  ])('with the input %s and the output %s are matched like the others', (input, output, vanishing) => {
    const result = reduced(rod(input, output));
    expect([1, 2, 3].filter((l) => size(result.moments.original[l]) === 0)).toEqual(vanishing);
    expectMatch(result);
    expect(result.verdict.status).toBe('good');
  });
});

describe('given moments', () => {
  const given = (Y, settings) => `${generatorText(generator)}
    moments Y { generator = G; ${Object.entries(Y)
      .map(([l, rows]) => `Y${l} = ${matrixText(rows)}`)
      .join('; ')} }
    reduce R { ${settings} }`;

  it.each(['', 'method = II', 'feedthrough = false', 'linear = output', 'order = 5', 'poles = [-1 -2 -3]'])(
    'are matched with the settings "%s"',
    (settings) => {
      const result = reduced(given(moments, settings));
      expectMatch(result, moments);
      expect([result.sizes.states, result.quality.meetsTolerance]).toEqual([null, null]);
    },
  );

  it('need not come from any small model', () => {
    const arbitrary = Object.fromEntries([1, 2, 3].map((l) => [l, randomMatrix(2, powers(5, l).length)]));
    expectMatch(reduced(given(arbitrary, '')), arbitrary);
  });
});
