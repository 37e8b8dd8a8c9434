import { expect, test } from 'vitest';
import { check, moments } from '../../src/workbench';
import { plant, problemsOf, testCases, tones } from './fixtures';

const generator = (states, outputs) => (lines) =>
  `generator G { states v[${states}]; outputs u[${outputs}]; ${lines}; initial = ones(${states}, 1)/10 }`;
const twoTones = (outputs) => (value) => generator(4, outputs)(`v' = blkdiag(rot(1), rot(2))*v; u = ${value}`);
const reduce =
  (frequencies, inputs = 1, outputs = 1) =>
  (lines) =>
    `${plant(inputs, outputs)}${tones(frequencies)}reduce R { ${lines} }`;
const small = reduce('0 1');
const pendulum = (damping) => (name) =>
  `model ${name.split(' ')[0]} { states x[2]; inputs u; outputs y; x' = [x[2]; u - sin(x[1]) - ${damping}*x[2]]; y = x[1] }`;
const damped = (line) => pendulum(line.split(' ')[1])(line);

/** Runs of y = v₁ + v₁³, whose generator turns at 1 rad/s. */
const recording = (amplitude, noise = 0) =>
  Array.from({ length: 200 }, (_, k) => {
    const v = amplitude * Math.cos(k / 10);
    return `${k / 10},${v + v ** 3 + noise * Math.sin(k * k)}`;
  }).join('\n');
const FILES = { 'a.csv': recording(1), 'b.csv': recording(0.5), 'noisy.csv': recording(0.5, 0.5) };
const measured = (lines) =>
  `generator G { states v[2]; outputs u; v' = rot(1)*v; u = v[1] }\nmoments D {\n${lines}\n}\nreduce R { }`;
const [runA, runB] = ['run "a.csv" from [1 0]', 'run "b.csv" from [0.5 0]'];

testCases(
  {
    'generator-spectrum': [
      [generator(2, 1), "v' = ⟦[-0.1 1; -1 -0.1]*v⟧; u = v[1]", 'dies out', "v' = rot(1)*v; u = v[1]"],
      [generator(1, 1), "v' = ⟦2*v⟧; u = v", 'eigenvalue 2,', "v' = 0*v; u = v"],
    ],
    'generator-defective': [
      [generator(2, 2), "v' = ⟦[v[2]; 0]⟧; u = v", 'at 0 rad/s', "v' = [0; 0]; u = v"],
      [
        generator(4, 2),
        "v' = ⟦[rot(3), eye(2); zeros(2), rot(3)]*v⟧; u = v[[1 3]]",
        'at 3 rad/s',
        "v' = blkdiag(rot(3), rot(3))*v; u = v[[1 3]]",
      ],
    ],
    'generator-unobservable': [[twoTones(1), '⟦v[1]⟧', 'frequency 2 rad/s', 'v[1] + v[3]']],
    'input-rank': [
      [generator(2, 2), "v' = rot(1)*v; u = ⟦[v[1]; 2*v[1]]⟧", 'rank 1 of 2', "v' = rot(1)*v; u = [v[1]; 2*v[2]]"],
    ],
    'observability-index': [
      [
        (value) => generator(6, 2)(`v' = blkdiag(rot(1), rot(2), rot(3))*v; u = ${value}`),
        '⟦[v[1]; v[3] + v[5]]⟧',
        'is 4, above ⌈σ/m⌉ = 3',
        '[v[1] + v[3] + v[5]; v[2] + v[4] + v[6]]',
      ],
    ],
    'input-count': [
      [
        (line) => `${plant()}generator G { states v[2]; v' = rot(1)*v; initial = [0.1 0]; ${line} }`,
        '⟦outputs u[2]⟧; u = v',
        '2 outputs, and `P` has 1 input',
        'outputs u; u = v[1]',
      ],
    ],
    'amplitude-chosen': [[(line) => plant() + line, 'generator ⟦G⟧ { frequencies = 1 }', '`amplitude`', tones('1')]],
    'unstable-model': [
      [damped, '⟦M⟧ -0.2', 'pole 0.1+0.995j', 'M 0.2'],
      [damped, '⟦M⟧ 0', 'pole 1j', 'M 1e-3'],
    ],
    'missing-equation': [
      [
        (
          line,
        ) => `${tones('1')}model ${line.split(' ')[0]} { states x[2]; inputs u; outputs y; x[1]' = u - x[1]; y = x[2]
          0*x[2]' = x[1] - x[2]^${line.split(' ')[1]} }\nreduce R { order = 1 }`,
        '⟦M⟧ 2',
        'do not determine the states',
        'M 1',
      ],
    ],
    'invalid-value': [[(value) => `generator G { frequencies = ${value} }`, '⟦1e-300⟧', 'unit of time', '1e-30']],
    'monomial-index': [[reduce('1 2 3', 3), 'method = II; order = minimal; degree = ⟦2⟧', 'index is 3', 'degree = 1']],
    'poor-fit': [[measured, `⟦${runA}⟧\nrun "noisy.csv" from [0.5 0]`, 'unexplained', `${runA}\n${runB}`]],
    'order-too-low': [
      [reduce('0 1 2'), 'order = ⟦2⟧', 'Order 4 works', 'order = 4', 1],
      [reduce('0 1 2', 2), 'degree = 1; method = I; order = ⟦2⟧', 'Method II works', 'degree = 1; order = 2', 2],
      [reduce('0 1 2'), 'poles = ⟦[-1 -2]⟧', 'give `poles` that size', 'poles = [-1 -2 -0.5 -1.5]'],
    ],
    'order-not-smaller': [[small, 'degree = 1; order = ⟦8⟧', '8 states', 'degree = 1; order = 7']],
    'unstable-poles': [
      [small, 'poles = [-1 ⟦0⟧]', 'negative real part', 'poles = [-1 -0.5]'],
      [small, 'A = ⟦[1 0; 0 -1]⟧', 'eigenvalue 1,', 'A = [-2 0; 0 -1]'],
    ],
    'unpaired-pole': [
      [small, 'poles = [⟦-1+2j⟧ -3]', 'Add -1-2j', 'poles = -1 + 2j*[1 -1]', 1],
      [small, 'poles = [-3; ⟦(-1-1i)/3⟧]', 'conjugate', 'poles = [-1-1i; -1+1i]/3', 1],
      [small, 'poles = ⟦-1+2j⟧', 'conjugate', "poles = [-1+2j, -1-2j]'", 1],
    ],
    uncontrollable: [[small, 'A = diag([-1 -2]); B = ⟦[1; 0]⟧', 'rank 1 of 2', 'A = diag([-1 -2]); B = [1; 1]']],
    unobservable: [[small, 'A = diag([-1 -2]); C = ⟦[1 0]⟧', 'rank 1 of 2', 'A = diag([-1 -2]); C = [1 1]']],
    'output-rank': [
      [
        (value) => reduce('1', 1, 2)(`degree = 2; linear = output; A = diag([-1 -2 -3]); C = ${value}`),
        '⟦[1 1 1; 2 2 2]⟧',
        'rank 1 of 2',
        '[1 1 1; 1 2 4]',
      ],
    ],
    'ill-conditioned': [[small, 'poles = ⟦[-44 -45]⟧', 'mismatch', 'poles = [-1 -2]']],
  },
  FILES,
);

test('resonance names the sum of frequencies, and the degree below it is sound', () => {
  const text = (degree) => `${pendulum(0)('M')}\n${tones('0.2 0.4')}reduce R { degree = ${degree} }`;
  const errors = (degree) => problemsOf(text(degree)).filter(({ severity }) => severity === 'error');
  expect(errors(3)).toMatchObject([
    { code: 'resonance', message: expect.stringContaining('0.4 + 0.4 + 0.2 = 1 rad/s') },
  ]);
  expect(text(3).slice(errors(3)[0].range.start, errors(3)[0].range.end)).toBe('[0.2 0.4]');
  expect(errors(2)).toEqual([]);
});

test('poles far from the tones fail the match, and conditioning is named as the cause', () => {
  const found = problemsOf(small('poles = [-1e7 -2e7]')).map(({ code, severity }) => `${severity} ${code}`);
  expect(found).toEqual(expect.arrayContaining(['error match-failed', 'warning ill-conditioned']));
});

test('a state that the input does not reach leaves W₂ short of full rank', () => {
  const notes = (b) =>
    problemsOf(small(`degree = 2; A = diag([-1 -2]); B = ${b}`)).filter(({ code }) => code === 'monomial-rank');
  expect(notes('[1; 0]')).toMatchObject([{ severity: 'info', message: expect.stringContaining('W₂ has rank 3 of 6') }]);
  expect(notes('[1; 1]')).toEqual([]);
});

test('the runs that are proposed make a fit identifiable', () => {
  const [problem, ...others] = problemsOf(measured(runA), FILES);
  expect([problem.code, others]).toEqual(['unidentifiable', []]);
  const proposed = [...problem.fixes[0].edits[0].text.matchAll(/run "(.*)" from \[(.*) (.*)\]/g)];
  const files = { ...FILES };
  for (const [, name, a, b] of proposed) {
    const v = (t) => a * Math.cos(t) + b * Math.sin(t);
    files[name] = Array.from({ length: 200 }, (_, k) => `${k / 10},${v(k / 10) + v(k / 10) ** 3}`).join('\n');
  }
  expect(problemsOf(measured([runA, ...proposed.map(([line]) => line)].join('\n')), files)).toEqual([]);
});

test('what does not fit in memory is unchecked in a check, and refused for the moments', () => {
  const source = { text: `${plant().replaceAll('8', '2000')}${tones('1 2 3')}` };
  const options = { memory: 1e6 };
  const { diagnostics, reductions } = check(source, options);
  expect(new Set(diagnostics.map(({ code }) => code))).toEqual(new Set(['unchecked']));
  expect(reductions[0].assumptions.find(({ id }) => id === 'resonance').status).toBe('unchecked');
  expect(moments(source, options).diagnostics).toMatchObject([{ code: 'limit', severity: 'error' }]);
  expect(check(source).diagnostics).toEqual([]);
});

test('a model alone is sound, but has nothing to reduce', () => {
  expect(check({ text: plant() }).diagnostics).toEqual([]);
  expect(moments({ text: plant() }).diagnostics).toMatchObject([{ code: 'nothing-to-reduce' }]);
});
