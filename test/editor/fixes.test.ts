import { expect, test } from 'vitest';
import { applyEdits } from '../../src/language/problem';
import { analyse, moments } from '../../src/workbench';
import { errorsIn, offered, problemsIn } from './problems';

const plant = (equation, generator = 'frequencies = 1; amplitude = 0.1', inputs = 1) => `param w = 2
model M {
  states x[3]; inputs u[${inputs}]; outputs y
  ${equation}
  y = x[1]
}
generator G {
  ${generator}
}`;
const RATE = "x' = sum(u) - x";

test.each([
  ...['dx', 'xdot', 'x_dot', 'dxdt', 'dx/dt', 'ẋ', 'der(x)', 'diff(x, t)'].map((left) => [
    `${left} = u - x`,
    "x' = u - x",
  ]),
  ...['dx[i]', 'xdot(i)', 'der(x[i])', 'dx(i)/dt'].map((left) => [
    `${left} = u - x[i] for i in 1..3`,
    "x[i]' = u - x[i] for i in 1..3",
  ]),
  ["flow = u - x; x' = u - x", "let flow = u - x; x' = u - x"],
])('%s becomes %s', (written, wanted) => {
  const [fix, ...others] = offered(plant(written));
  expect(others).toEqual([]);
  expect(applyEdits(plant(written), fix.edits)).toBe(plant(wanted));
  expect(errorsIn(plant(wanted))).toEqual([]);
});

test.each([
  ['u = 0.1*sin(2*t)', '[2]', '0.1'],
  ['outputs u\n  u = -0.2*cos(t/2 + 1) + sin(t*w)/10 - 0.05', '[1/2, w, 0]', 'max([0.2, 1/10, 0.05])'],
  ['input = 0.3*(sin(t) + sin(2*pi*t))', '[1, 2*pi]', '0.3'],
  ['u[1] = 0.1*sin(t); u[2] = 5*sin(3*t)', '[1 3]', '[0.1 5]', 2],
  ['u = [sin(t); cos(t)]', '[1]', '1', 2],
])('the generator %j becomes its tones', (written, frequencies, amplitude, inputs = 1) => {
  const text = plant(RATE, written, inputs);
  expect(errorsIn(text).map(({ code }) => code)).toEqual(['misplaced']);
  const fixed = applyEdits(text, offered(text)[0].edits);
  expect(fixed).toBe(plant(RATE, `frequencies = ${frequencies}\n  amplitude   = ${amplitude}`, inputs));
  expect(errorsIn(fixed)).toEqual([]);
});

test.each([
  'param B = zeros(3, 1)\nB(1) = 1\nparam c = B + B',
  plant(RATE, 'u = exp(-t)*sin(t)'),
  plant(RATE, 'u = sin(t^2)'),
])('%j gets an error and no guess', (text) => {
  expect(errorsIn(text)).toHaveLength(1);
  expect(offered(text)).toEqual([]);
});

test('a guess that would add errors is withheld', () => {
  const text = plant("x[i]' = u(t - i) - x[i] for i in 1..3");
  expect(errorsIn(text)[0].fixes).toHaveLength(1);
  expect(offered(text)).toEqual([]);
});

test('the Padé form has the response of its delay', () => {
  const text =
    "model M { states x; inputs u; outputs y\n  x' = -x\n  y = u(t - 2)\n}\ngenerator G { frequencies = 0.3 }";
  const [{ moments: found, generator }] = moments({ text: applyEdits(text, offered(text)[0].edits) }).reductions;
  expect([generator.S[1], generator.U[1]]).toEqual([
    [
      [0, 0.3],
      [-0.3, 0],
    ],
    [[1, 0]],
  ]);
  expect(found.original[1][0]).toEqual([expect.closeTo(Math.cos(0.6), 3), expect.closeTo(-Math.sin(0.6), 3)]);
});

test.each([
  ["x' = 1e4*(u - x[1])*[1; 0; 0] - [0; 1e5; 1e6].*x", 1e4],
  ["x' = [x[2]; u - 25*x[1] - 0.01*x[2]; -x[3]]", 5],
  ["x' = 1e-3*(u - x) - 1e-4*x.^3", 1e-3],
])('a model without a generator is offered one around its corner: %s', (equation, corner) => {
  for (const tail of ['', '\nreduce R { }']) {
    const text = plant(`${equation}; states z[5]; z' = ${corner}*(x[1] - z)`).replace(/generator[^]*/, '') + tail;
    const fixes = offered(text, problemsIn(text));
    expect(fixes).toHaveLength(tail ? 2 : 1);
    const { problems, generators } = analyse({ text: applyEdits(text, fixes[0].edits) }, {}, () => {});
    expect(problems.filter(({ severity }) => severity !== 'info')).toEqual([]);
    const [constant, low, high] = generators[0].frequencies;
    expect([constant, low > corner / 5, low < corner, corner < high, high < 5 * corner]).toEqual([
      0,
      true,
      true,
      true,
      true,
    ]);
  }
});

test.each([
  ['param a = ones(3 1)', 'param a = ones(3, 1)'],
  ["param a = (0:3'/3", "param a = (0:3)'/3"],
])('%s becomes %s', (written, wanted) => {
  expect(offered(written).map(({ edits }) => applyEdits(written, edits))).toEqual([wanted]);
});

test.each([
  ['param N = 3\nb(N) = 1', []],
  ['param N = 3\nparam b = zeros(N, 1)\nb(N) = 1/N', []],
  ['param z = 3\ng(z) = z^2', ['Insert function']],
])('%j is offered %j', (text, titles) => {
  expect(errorsIn(text).map(({ code }) => code)).toEqual(['misplaced']);
  expect(offered(text).map(({ title }) => title)).toEqual(titles);
  expect(errorsIn(text)[0].message.includes('entry by entry')).toBe(titles.length === 0);
});

test.each([
  ["x' = 1 - x + a + b\n  y = x # out\n}", "x' = 1 - x + a + b\n  y = x # out\n  around a = 0, b = 0\n}"],
  ["x' = a + b - x; y = x + 2 }", "x' = a + b - x; y = x + 2; around a = 0, b = 0 }"],
])('a model that is not at rest gets its `around`: %j', (written, wanted) => {
  const model = (body) => `model M {\n  states x; inputs a, b; outputs y\n  ${body}\n`;
  expect(applyEdits(model(written), offered(model(written))[0].edits)).toBe(model(wanted));
  expect(errorsIn(model(wanted))).toEqual([]);
});

test.each([
  ['frequencies = 1; phase = 0.3', /no setting `phase`. Its settings are .*`frequencies`/],
  ['frequencies = 1; w = 3', /no setting `w`/],
  [
    "states v[2]; outputs u; v' = rot(1)*v; u = v[1]; band = [1 2]",
    /no setting `band`. It belongs in a `reduce` block/,
  ],
])('the generator %j is told which key it lacks', (written, message) => {
  expect(errorsIn(plant(RATE, written))).toMatchObject([
    { code: 'unknown-key', message: expect.stringMatching(message) },
  ]);
});
