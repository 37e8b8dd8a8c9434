import { describe, expect, it } from 'vitest';
import { moments } from '../../src/workbench';
import { exportModel } from '../../src/workbench/export';
import { differenced, evaluated, form, projected, randomProjected } from './models';
import { call, isSkipped, LANGUAGES, numbersIn, PYTHON, withExport } from './runners';

const near = (values, digits) => values.flat().map((value) => expect.closeTo(value, digits));
const text = (model, format) => new TextDecoder().decode(exportModel(model, format, 'plant'));
const pointOf = (model) => [model.A.map((_, i) => Math.sin(i + 1)), model.operatingPoint.u.map((value) => value + 0.4)];

const parameters = [
  { name: 'k', nominal: 1, low: 0.5, high: 2 },
  { name: 'λ', nominal: -3, low: -4, high: 0 },
];
const stateMaps = {
  names: ['T[1]', `it's "ω" ??/\n*/ \\`, '😀'],
  ...{ rest: [300, 2, -1], error: 1e-3 },
  lift: [
    [1, 2],
    [3, 4],
    [5, 6],
  ],
  project: [
    [1, 0, -1],
    [0.5, 2, 0],
  ],
};
const MODELS = [
  ['every operation', randomProjected(3, 1)],
  ['many terms', randomProjected(19, 7)],
  ['no state', randomProjected(0, 1)],
];
const ranged = randomProjected(2, 1, { parameters, stateMaps });

describe.each(LANGUAGES)('the projected form in %s', (language) => {
  const test = it.skipIf(isSkipped(language));

  test.each(MODELS)('gives the derivative, the output and the Jacobian for %s', (_, model) => {
    const [x, u] = pointOf(model);
    const { dx, y } = evaluated(model, x, u);
    const calls = [
      ['derivative', x, u],
      ['output', x, u],
      ['jacobian', x, u],
    ];
    expect(call(language, model, calls)).toEqual([...near([dx, y], 12), ...near(differenced(model, x, u), 8)]);
  });

  test('takes parameters, which default to the nominal ones, and maps states', () => {
    const [[x, u], p] = [pointOf(ranged), [1.7, -3.5]];
    const [at, nominal] = [evaluated(ranged, x, u, p), evaluated(ranged, x, u)];
    const calls = [
      ...[
        ['derivative', x, u, p],
        ['output', x, u, p],
        ['derivative', x, u],
        ['jacobian', x, u, p],
      ],
      ...[
        ['to_full', [1, -2]],
        ['to_reduced', [301, 4, 2]],
      ],
    ];
    expect(call(language, ranged, calls)).toEqual([
      ...near([at.dx, at.y, nominal.dx], 12),
      ...near(differenced(ranged, x, u, p), 8),
      ...[297, -3, -8, -2, 4.5],
    ]);
  });

  test('finds the state at rest where plain Newton from zero diverges', () => {
    // x' = u − atan(x − k) rests at x = k.
    const terms = [{ operation: 'atan', arguments: [form(0, { 0: 1, 2: -1 })] }];
    const equations = { terms, derivative: [form(0, { 1: 1, 3: -1 })], output: [form(0, { 0: 1 })] };
    const model = projected(equations, ['u'], ['y'], { parameters: [{ name: 'k', nominal: 0, low: 0, high: 30 }] });
    expect(
      call(language, model, [
        ['rest', [25]],
        ['rest', [0]],
      ]),
    ).toEqual(near([25, 0], 12));
  });

  test('steps with order 3', () => {
    // x' = u − x² has the solution tanh(t) for u = 1.
    const terms = [{ operation: 'power', exponent: 2, arguments: [form(0, { 0: 1 })] }];
    const model = projected(
      { terms, derivative: [form(0, { 1: 1, 2: -1 })], output: [form(0, { 0: 1 })] },
      ['u'],
      ['y'],
    );
    const ends = call(
      language,
      model,
      [0.04, 0.02, 0].map((h) => ['step', [Math.tanh(1)], [1], h]),
    );
    const [coarse, fine] = [ends[0] - Math.tanh(1.04), ends[1] - Math.tanh(1.02)];
    expect(Math.log2(coarse / fine)).toBeCloseTo(4, 0);
    expect(ends[2]).toBe(Math.tanh(1));
  });

  test('steps over a stiff diode, far beyond its time constant', () => {
    // x₁' = 1e6·(u − (exp(40·x₁) − 1)) settles at once, and x₂' = x₁ − x₂ follows it.
    const terms = [{ operation: 'exp', arguments: [form(0, { 0: 40 })] }];
    const derivative = [form(0, { 2: 1e6, 3: -1e6 }), form(0, { 0: 1, 1: -1 })];
    const model = projected({ terms, derivative, output: [form(0, { 1: 1 })] }, ['u'], ['y']);
    const settled = Math.log(101) / 40;
    const expected = [settled, settled * (1 - Math.exp(-0.1)), settled, settled];
    const ends = call(
      language,
      model,
      [0.1, 1e5].map((h) => ['step', [0, 0], [100], h]),
    );
    expect(ends).toEqual(near(expected, 3));
  });
});

describe('the projected form in a MAT file', () => {
  it.skipIf(isSkipped('python'))('gives the model by the rule in its notes', () => {
    const [[x, u], p] = [pointOf(ranged), [1.7, -3.5]];
    const script = `import math, numpy as np, scipy.io
f = scipy.io.loadmat('plant.mat'); z = [1, ${x}, *([${u}] - f['u0'][:, 0]), *([${p}] - f['p0'][:, 0])]
w = np.concatenate((z, np.zeros(len(f['operations']))))
for k, name in enumerate(cell[0][0] for cell in f['operations']):
    a, b = (f['first'] @ w)[k], (f['second'] @ w)[k]
    rules = dict(sum=lambda a: a, product=lambda a: a*b, power=lambda a: a**f['exponents'][k, 0], abs=abs, sign=np.sign)
    w[len(z) + k] = (rules.get(name) or getattr(math, name))(a)
print(*f['derivative'] @ w, *(f['y0'][:, 0] + f['output'] @ w), *(f['full0'][:, 0] + f['to_full'] @ [1, -2]))`;
    const { dx, y } = evaluated(ranged, x, u, p);
    const printed = withExport(ranged, 'mat', {}, (run) => run(PYTHON, '-c', script));
    expect(numbersIn(printed)).toEqual(near([dx, y, 297, -3, -8], 12));
  });
});

describe('the projected form in a model file', () => {
  it.each([
    ['plain names', ['a', 'b'], 'R'],
    ['names that hide built-ins', ['exp', 'sin'], 'tanh'],
  ])('has the moments of its equations, with %s', (_, inputs, name) => {
    const model = randomProjected(3, 2, { inputs, name });
    const generator = `generator G { states v; outputs u[2]; v' = 0; u = [v; -2*v]; initial = 0.1 }`;
    const result = moments({ text: `${text(model, 'mmr')}\n${generator}\nreduce Again { degree = 3 }` });
    expect(result.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    // For a constant input, the moments are the Taylor coefficients of the output at equilibrium.
    const v = 0.01;
    const u = [1.5 + v, -0.5 - 2 * v];
    let x = [0, 0, 0];
    for (let k = 0; k < 400; k++) x = evaluated(model, x, u).dx.map((rate, i) => x[i] + 0.3 * rate);
    const [{ moments: found, operatingPoint }] = result.reductions;
    const series = operatingPoint.y.map((y0, i) =>
      [1, 2, 3].reduce((y, l) => y + found.original[l][i][0] * v ** l, y0),
    );
    expect(series).toEqual(near(evaluated(model, x, u).y, 11));
  });

  it('declares each parameter with its range', () => {
    expect(text(ranged, 'mmr')).toContain('param k = 1 in [0.5 2]\nparam λ = -3 in [-4 0]\n');
  });
});

describe('a term', () => {
  const argument = form(0, { 0: 2, 1: 3 });
  const terms = ['exp', 'exp', 'tanh'].map((operation) => ({ operation, arguments: [argument] }));
  const equations = { terms, derivative: [form(0, { 2: -1, 3: -0.5 })], output: [form(0, { 4: 1 })] };
  const model = projected(equations, ['u'], ['y']);

  it('is computed once, and only where it is read', () => {
    const [rate, output] = text(model, 'c').split('plant_rate_values(double')[1].split('void plant_output');
    expect([rate.match(/\b(exp|tanh)\(/g), output.match(/\b(exp|tanh)\(/g)]).toEqual([['exp('], ['tanh(']]);
  });

  it('is defined in LaTeX', () => {
    expect(text(model, 'latex')).toMatch(
      /y_\{1\} =\{\}& 1\\,w_\{6\}.*w_\{5\} =\{\}& 2\\,x_\{1\} \+ 3\\,u_\{1\}.*w_\{6\} =\{\}& \\operatorname\{tanh\}\\left\(w_\{5\}/s,
    );
  });
});
