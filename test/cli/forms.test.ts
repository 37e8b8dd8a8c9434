import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from './support';

const { at, write, mmr } = workspace();
const file = write(
  'line.mmr',
  `model M { states x[12]; inputs u; outputs y; x' = tridiag(12, 1, -2, 1)*x - (exp(3*x) - 1) + 3*unit(12, 1)*u; y = x[2] }
   generator G { frequencies = [1]; amplitude = 1 }`,
);
const entry = (...flags) => JSON.parse(mmr('reduce', file, '--json', '--no-simulate', ...flags).stdout).reductions[0];

test('bare coefficients stay polynomial unless a form is asked for', () => {
  expect(entry('--order', '2').form).toBe('polynomial');
  expect(entry('--order', '2', '--form', 'projected').form).toBe('projected');
  mmr('export', file, '--order', '2', '-o', 'bare.json');
  expect(JSON.parse(readFileSync(at('bare.json'), 'utf8')).reductions[0].form).toBe('polynomial');
  expect(mmr('export', file, '--to', 'python').stdout).toContain('exp(');
});

test('flags replace the settings, and are checked', () => {
  const { order, degree, quality } = entry('--order', '2', '--degree', '2', '--tolerance', '0.5');
  expect([order, degree, quality.tolerance]).toEqual([2, 2, 0.5]);
  for (const flags of [
    ['--order', 'few'],
    ['--degree', '0'],
    ['--tolerance', '-1'],
    ['--form', 'dense'],
  ])
    expect(mmr('reduce', file, ...flags).status).toBe(2);
});

test('--strict fails on a missed tolerance, and writes no export', () => {
  expect(mmr('reduce', file, '--order', '1').status).toBe(0);
  expect(mmr('reduce', file, '--order', '1', '--strict').status).toBe(1);
  const { status, stdout } = mmr('export', file, '--order', '1', '--strict', '--to', 'c');
  expect([status, stdout]).toEqual([1, '']);
  expect(mmr('reduce', file, '--strict').status).toBe(0);
});

test('an export says what it wrote, and how to get the other form', () => {
  const { stderr } = mmr('export', file, '--order', '2', '-o', 'told.json');
  const [{ quality }] = JSON.parse(readFileSync(at('told.json'), 'utf8')).reductions;
  const [, error] = /^Wrote told.json\nIt holds 2 states, polynomial form, error ([\d.]+) % /m.exec(stderr);
  expect(Number(error)).toBe(Number((100 * quality.worst.error).toPrecision(2)));
  expect(stderr).toMatch(/polynomial by default.* --form projected\.\n$/);
  expect(mmr('export', file, '--order', '1', '--form', 'projected', '--to', 'c').stderr).toMatch(
    /1 state, projected form, error .* \(misses the tolerance of 1 %\), judged on any input \(judge = any, error = relative\)\.\nFor the polynomial form, use --form polynomial\.\n$/,
  );
});

test('a term at the far end of the line, which only rounding moves, gets no weight', () => {
  const { equations } = entry('--order', '1', '--form', 'projected');
  const slopes = equations.terms
    .filter(({ operation }) => operation === 'exp')
    .map(({ arguments: [{ weights }] }) => Math.abs(weights[0]));
  expect(Math.min(...slopes) / Math.max(...slopes)).toBeGreaterThan(1e-5);
});

test('the export of a linear model offers no other form', () => {
  const linear = write('linear.mmr', readFileSync(at(file), 'utf8').replace('(exp(3*x) - 1)', 'x'));
  expect(mmr('export', linear, '-o', 'linear.mat').stderr).toMatch(/It holds .*\(tolerance 1 %\), judged on [^\n]*\n$/);
});

test('an export says what it was judged by, and offers no form that the file rules out', () => {
  const settings = 'reduce R { poles = [-1 -2]; judge = steady; error = peak }';
  const fixed = write('fixed.mmr', `${readFileSync(at(file), 'utf8')}\n${settings}`);
  const { stdout, stderr } = mmr('export', fixed, '--to', 'python');
  const head = stdout.replaceAll('\n# ', ' ');
  for (const text of [head, stderr]) expect(text).toContain('the steady state (judge = steady, error = peak)');
  expect(head).toMatch(/its settled error is [\d.e-]+ %.* Nothing is claimed from rest/);
  expect(head).not.toContain('holds up to');
  expect(stderr).not.toContain('--form');
});
