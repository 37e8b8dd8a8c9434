import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { isDataFile } from '../../src/formats/detect';
import { loadMatrix } from '../../src/formats/load';
import { readTable } from '../../src/formats/table';
import { check } from '../../src/workbench';
import { fixture, loaded } from './files';

const rows = (text) => text.split(';').map((row) => row.trim().split(' ').map(Number));
const CHAIN = '2 -1 0; -1 2 -1; 0 -1 2';

it.each([
  ['abaqus.mtx', CHAIN],
  ['harwell-boeing.rua', CHAIN],
  ['unsigned.mtx', '2 1 0; 1 2 1; 0 1 2'],
  ['oscilloscope.csv', '0 0.1; 0.001 0.2; 0.002 -0.1; 0.003 0.05'],
  ['row-labels.csv', '1.5 -2 0; 0 1e-7 3; 4 0 -5.25e10; 1 2 3'],
  ['two-members.csv.gz', '1 -5 9; 4 -12.5 18'],
  ['octave-ss.mat', '-1 0; 0 -1', 'sys.a'],
  ['octave-nested.mat', '0.5', 's.sys.lti.tsam'],
  ['octave-nested.mat', '3', 's.after'],
  ['octave-nested.mat', '7', 'z'],
])('reads %s', (name, matrix, variable?) => expect(loaded(fixture(`awkward/${name}`), variable)).toEqual(rows(matrix)));

it('reads a gzip file whose last member is empty', () => {
  expect(loaded(Buffer.concat(['1,2\n', '3,4\n', ''].map((text) => gzipSync(text))))).toEqual(rows('1 2; 3 4'));
});

describe('Harwell-Boeing', () => {
  const file = (...lines) => ['A title, 1985    KEY', ...lines].join('\n');
  const symmetric = ['3 1 1 1', 'rsa 2 2 3 0', '(3I1) (3I1) (1P,3D9.2)', '134', '122', ' 2.00D+00-1.00D-01    30.00'];

  it.each([
    ['fields that touch, and a scale factor', symmetric, '2 -0.1; -0.1 3'],
    ['a skew matrix', ['3 1 1 1 0', 'RZA 2 2 1 0', '(3I2) (3I2) (3F4.1)', ' 1 2 2', ' 2', ' 3.5'], '0 -3.5; 3.5 0'],
    ['a pattern', ['2 1 1 0', 'pra 1 2 1 0', '(3I2) (3I2)', ' 1 1 2', ' 1'], '0 1'],
    [
      'a right-hand side',
      ['5 2 1 1 1', 'RUA 2 2 1 0', '(2I2) (2I2) (2E8.1) (2E8.1)', 'F   1 0', ' 1 1', ' 2', ' 1', ' 0.5E 01', '9. 9.'],
      '0 5; 0 0',
    ],
  ])('reads %s', (_, lines, matrix) => expect(loaded(file(...lines))).toEqual(rows(matrix)));

  it.each([
    [symmetric.slice(0, -1), 'ends before its last entry'],
    [symmetric.with(1, 'csa 2 2 3 0'), '2×2 complex'],
    [symmetric.with(1, 'rse 2 2 3 0'), 'unassembled'],
    [symmetric.with(4, '121'), 'both triangles'],
    [symmetric.with(4, '132'), 'outside the matrix'],
    [symmetric.with(5, ' 2.00D+00*********    30.00'), 'line 7, field 2'],
  ])('refuses %j', (lines, message) => expect(() => loaded(file(...lines))).toThrow(message));
});

describe('Abaqus', () => {
  it('orders by node and freedom, and keeps a matrix that is stored whole', () => {
    const text = '10,2, 10,2, 4.0e+00\n10,2, 3,6, 3.0e+00\n3,6, 10,2, 2.0e+00\n3,6, 3,6, 1.0e+00';
    expect(loaded(text)).toEqual(rows('1 2; 3 4'));
    expect(() => loaded(`${text}\n10,3, 10`)).toThrow(/line 5.*Abaqus/);
  });

  it('leaves a table of five columns alone', () => {
    expect(loaded('1,1,1,1,2.5\n2,1,1,1,-1.5')).toEqual(rows('1 1 1 1 2.5; 2 1 1 1 -1.5'));
  });
});

describe('labels on the left', () => {
  it.each([
    ['no header', 'a,0,1.5\nb,2,3'],
    ['numbered columns', ',0,1\nx0,0,1.5\nx1,2,3'],
    ['semicolons', 'name;t;y\nfirst row;0;1,5\nsecond row;2;3'],
    ['two columns of labels', 'node\tdof\ta\tb\nN1\tux\t0\t1.5\nN1\tuy\t2\t3'],
    ["R's names", '"t" "y"\n"a" 0 1.5\n"b" 2 3'],
    ["R's numbers", '"t" "y"\n"1" 0 1.5\n"2" 2 3'],
    ['notes on every row', '"Record Length",2,"Points",0,1.5\n"Sample Interval",2,,2,3'],
    ['notes that end early', '"Record Length",2,"Points",0,1.5\n,,,2,3'],
  ])('are left out, with %s', (_, text) => expect(loaded(text)).toEqual(rows('0 1.5; 2 3')));

  it('keep the header', () => {
    expect(readTable(fixture('awkward/row-labels.csv'), 'file').header).toEqual(['a', 'b', 'c']);
  });

  it('count in the place of an error', () => expect(() => loaded('a,1,2\nb,3,nan\nc,5,6')).toThrow('line 2, column 3'));

  it.each([
    'a,1,2\nb,3,4\nTotal,4,6',
    'a,1,2,3\nb,4,x,6',
    'a,1.o,2\nb,3,4\nc,5,6',
    'a,1,2\nb,3\nc,5,6',
    '1,2,3\nb,4,5\nc,6,7',
    'a,1,2\nb,3,4\nc,5',
  ])('hide no damage in %j', (text) => expect(() => loaded(text)).toThrow(/line \d/));
});

describe('a first row that counts from 0', () => {
  it('gets a warning at its load', () => {
    const text = 'param C = load("C.csv")';
    const { diagnostics } = check({ text, readFile: () => fixture('awkward/integer-header.csv') });
    const message = expect.stringMatching(/C\.csv: line 1 .*pandas/);
    expect(diagnostics).toContainEqual(
      expect.objectContaining({ severity: 'warning', code: 'data-file', column: 16, message }),
    );
  });

  it.each([
    ['0,1,2\n4,5,6', 1],
    ['0\n0.5\n1.0', 1],
    ['0,1\n1,0', 0],
    ['0.0,1\n1.0,0.0', 0],
    ['0 1\n-2.5 -0.1', 0],
    ['t,y\n0,1\n1.0,0.0', 0],
  ])('in %j gets %d warnings', (text, count) => {
    const warnings = [];
    loadMatrix(Buffer.from(text), 'file', undefined, (message) => warnings.push(message));
    expect(warnings).toHaveLength(count);
  });
});

it('tells data from a model file', () => {
  const data = ['v4.mat', 'v7.mat', 'v73.mat', 'csr.npz', 'by-row.npy', 'awkward/unsigned.mtx', 'awkward/abaqus.mtx'];
  expect(data.filter((name) => !isDataFile(fixture(name).subarray(0, 1024)))).toEqual([]);
  const models = ['', '% MATLAB 5.0 MAT-file\nparam a = 1', '# 1, 2', 'PK = 1'];
  expect(models.flatMap((text) => [Buffer.from(text), Buffer.from(text, 'utf16le')]).filter(isDataFile)).toEqual([]);
});
