import { expect, test } from 'vitest';
import { open } from '../../src/workbench/open';
import { expectNear } from './support';

test.each([
  ['1:4', '[1 2 3 4]'],
  ['0:0.1:0.3', '[0 0.1 0.2 0.3]'],
  ['[5:-2:1 7]', '[5 3 1 7]'],
  ['[1:0, 1 + 1:2*2, 3:0:4]', '[2 3 4]'],
  ["(1:3)'", '[1; 2; 3]'],
  ['linspace(1, 2, 5)', '[1 1.25 1.5 1.75 2]'],
  ['[length(linspace(0, 1)), length(logspace(0, 1)), linspace(3, 4, 1)]', '[100 50 4]'],
  ['logspace(-1, 2, 4)', '[0.1 1 10 100]'],
  ['(2:2:10)[end:-2:1]', '[10 6 2]'],
  ['(5:9)[(1:3)[end] + end - 4]', '8'],
  ['[1 2 3; 4 5 6][end, 2:end]', '[5 6]'],
  ['[1 2 3; 4 5 6][2:4]', '[4; 2; 5]'],
  ['(5:9)[sum(end - i for i in 3..4)]', '7'],
  ['sum(i*(i:i+1) for i in 5:-2:1)', '[35 44]'],
  ['sum(sum(1:i) for i in 1:3)', '10'],
  ['log10(1000)', '3'],
  ['interp([0 1 3], [1 2 0], [-1 0.5 2 9])', '[1 1.5 1 0]'],
  ['(5:9)[end] + linspace; param end = 2; param linspace = 1', '7'],
])('%s is %s', (written, wanted) => {
  const [a, b] = [written, wanted].map((value) => {
    const { values, problems } = open({ text: `param a = ${value}` }, {});
    expect(problems).toEqual([]);
    const [, { rows, cols, data }] = [...values].find(([range]) => range.start === 6);
    return [rows, cols, ...data];
  });
  expectNear(a, b, 1e-16);
});
