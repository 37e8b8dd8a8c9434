import { spawn } from 'node:child_process';
import { existsSync, linkSync, mkdirSync, readFileSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { version } from '../../package.json';
import { expectNear } from '../language/support';
import { built, MODEL, workspace } from './support';

const { at, write, mmr } = workspace();
const good = write('good.mmr', MODEL);
const bad = write('bad.mmr', MODEL.replace('y = x[1]', 'y = x[4]'));
const two = write('two.mmr', `${MODEL}reduce Second { degree = 1; poles = -2 }`);
const unmatched = write('unmatched.mmr', MODEL.replace('poles = -1', 'order = 0'));
const read = (name) => readFileSync(at(name), 'utf8');

function json(status, ...args) {
  const run = mmr(...args, '--json');
  expect(run.status, run.stderr + run.stdout).toBe(status);
  return JSON.parse(run.stdout);
}

test('help and version', () => {
  expect(mmr('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(mmr('--help')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/check.*moments.*reduce.*export.*import.*lsp/s),
  });
  expect(mmr('reduce', '--help')).toMatchObject({ status: 0, stdout: expect.stringContaining('--no-simulate') });
  expect(mmr()).toMatchObject({ status: 2, stdout: '' });
});

test('lsp answers over standard input and output', async () => {
  const server = spawn(process.execPath, [built('mmr'), 'lsp', '--stdio']);
  onTestFinished(() => void server.kill());
  const request = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'initialize', params: { capabilities: {} } });
  let reply = '';
  server.stdout.on('data', (chunk) => (reply += chunk));
  server.stdin.write(`Content-Length: ${request.length}\r\n\r\n${request}`);
  await vi.waitFor(() => expect(reply).toMatch(/^Content-Length.*"hoverProvider":true/s), { timeout: 30_000 });
});

describe('for a reader', () => {
  test('check names file, line and column, and goes through all files', () => {
    const { status, stdout } = mmr('check', bad, good);
    expect(status).toBe(1);
    expect(stdout).toMatch(/^bad\.mmr:5:9: error: Index 4 .* \[index-range\]$/m);
    expect(stdout).toMatch(/== good\.mmr.*Order bounds.*Assumptions/s);
  });

  test('moments are labelled by monomial', () => {
    expect(mmr('moments', good)).toMatchObject({ status: 0, stdout: expect.stringMatching(/v\^3 +2\n/) });
  });

  test('reduce leads with the verdict', () => {
    expect(mmr('reduce', good)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/R: 3 → 1 state, .*: matched/),
    });
    expect(mmr('reduce', unmatched)).toMatchObject({ status: 1, stdout: expect.stringContaining('FAILED') });
  });
});

describe('--json', () => {
  const common = {
    name: 'R',
    degree: 3,
    sizes: { states: 3, inputs: 1, outputs: 1, generator: 1 },
    bounds: { I: 1, II: 1 },
    assumptions: expect.arrayContaining([expect.objectContaining({ id: 'resonance', status: 'holds' })]),
    generator: { S: { 1: [[0]] }, U: { 1: [[1]] } },
  };

  test('check', () => {
    const result = json(0, 'check', good);
    expect(result).toMatchObject({ format: 1, diagnostics: [], reductions: [common] });
    expect(result.reductions[0]).not.toHaveProperty('moments');
    expect(json(1, 'check', good, bad)).toMatchObject({ diagnostics: [{ file: bad }], reductions: [{ file: good }] });
  });

  test('moments, with --set and --name', () => {
    const { reductions } = json(0, 'moments', two, '--set', 'k=3', '--set', 'k = 4/2', '--name', 'R');
    expect(reductions).toMatchObject([common]);
    expect(Object.keys(reductions[0].moments)).toEqual(['original']);
    expectNear(Object.values(reductions[0].moments.original), [1 / 2, 1 / 8, 2 / 32]);
  });

  test('reduce, with and without the response plots', () => {
    const [[full], [bare]] = [[], ['--no-simulate']].map((flags) => json(0, 'reduce', good, ...flags).reductions);
    expect(full).toMatchObject({ ...common, order: 1, A: [[-1]], D: [[0]], verdict: { matched: true } });
    for (const terms of [full.F, full.H]) expect([terms[2][0].length, terms[3][0].length]).toEqual([3, 4]);
    expectNear(Object.values(full.moments.reduced), [1, 1, 2], 1e-9);
    expect(Object.keys(full.mismatch)).toEqual(['1', '2', '3']);
    const hasResponses = ({ plots }) => plots.some(({ kind }) => kind === 'from-rest');
    expect([hasResponses(full), hasResponses(bare)]).toEqual([true, false]);
    expect([bare.B, bare.C, bare.F, bare.H]).toEqual([full.B, full.C, full.F, full.H]);
  });

  test.each([['check'], ['moments'], ['reduce'], ['export', '-o', 'none.c']])(
    '%s of a file with an error',
    (...args) => {
      const diagnostics = [{ severity: 'error', code: 'index-range', line: 5, column: 9 }];
      expect(json(1, ...args, bad)).toMatchObject({ format: 1, diagnostics, reductions: [] });
      expect(existsSync(at('none.c'))).toBe(false);
    },
  );

  test.each([
    ['no such file', 'check', 'missing.mmr'],
    ['is a folder', 'check', '.'],
    ['missing required argument', 'reduce'],
    ['unknown option', 'moments', good, '--fast'],
    ['The file has R', 'reduce', good, '--name', 'Q'],
    ['The file has k', 'moments', good, '--set', 'N=3'],
    ['NAME=VALUE', 'moments', good, '--set', 'k'],
    ['R, Second', 'export', two, '-o', 'two.py'],
    ['Allowed choices', 'export', good, '--to', 'fortran'],
    ['no such file or folder', 'reduce', good, '--report', 'nowhere/page.html'],
  ])('a wrong call: %s', (words, ...args) => {
    const diagnostics = [{ code: 'wrong-call', message: expect.stringContaining(words) }];
    expect(json(2, ...args)).toMatchObject({ format: 1, diagnostics, reductions: [] });
  });
});

describe('files that are written', () => {
  test('a report, and an export in the format of its extension', () => {
    expect(mmr('reduce', good, '--report', 'page.html').status).toBe(0);
    expect(read('page.html')).toMatch(/^<!doctype html>/i);
    expect(mmr('export', two, '--name', 'Second', '-o', 'small.m')).toMatchObject({ status: 0, stdout: '' });
    expect(read('small.m')).toMatch(/^function .*small/m);
  });

  test('an export to standard output is a model with the same moments', () => {
    const { stdout } = mmr('export', good, '--to', 'mmr');
    const again = write('again.mmr', stdout + /generator Level {[^}]*}/.exec(MODEL)[0]);
    expectNear(Object.values(json(0, 'moments', again).reductions[0].moments.original), [1, 1, 2], 1e-9);
  });

  test('a failed match is not exported', () => {
    expect(mmr('export', unmatched, '--to', 'c')).toMatchObject({ status: 1, stdout: '' });
  });

  test('an import takes a free name, and never that of a matrix', () => {
    mkdirSync(at('plant'));
    write('plant/A.csv', '-1,0\n1,-2\n');
    write('plant/B.csv', '1\n0\n');
    write('plant.mmr', 'mine');
    expect(mmr('import', 'plant').status).toBe(0);
    expect(json(0, 'moments', 'plant-2.mmr').reductions[0].sizes.states).toBe(2);
    expect(mmr('import', 'plant', '-o', 'plant/B.csv').status).toBe(2);
    expect([read('plant.mmr'), read('plant/B.csv')]).toEqual(['mine', '1\n0\n']);
  });

  test('the model and its data are never replaced, under any name, even if the model has errors', () => {
    const text = MODEL.replace('k = 1', 'k = load("k.csv")');
    const [data, loads, broken] = [
      write('k.csv', '2'),
      write('loads.mmr', text),
      write('broken.mmr', text.replace('load', 'z*load')),
    ];
    linkSync(at(loads), at('link.mmr'));
    for (const args of [
      ['export', loads, '-o', `./${loads}`],
      ['export', loads, '-o', 'link.mmr'],
      ['export', loads, '--to', 'c', '-o', data],
      ['export', good, '--set', 'k=load("k.csv")', '--to', 'c', '-o', data],
      ['reduce', broken, '--report', data],
    ])
      expect(mmr(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining('would be lost') });
    expect([read(data), read(loads)]).toEqual(['2', text]);
  });
});

test('files as people save them give the same result', () => {
  const text = `# Température\n${MODEL.replaceAll(/\bk\b/g, 'é')}`;
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  const files = Object.entries({
    'clean.mmr': text,
    'marked.mmr': `\ufeff${text}`,
    'little.mmr': utf16,
    'big.mmr': Buffer.from(utf16).swap16(),
    'legacy.mmr': Buffer.from(text, 'latin1'),
    'WINDOWS.MMR': text.replaceAll('\n', '\r\n').replaceAll('  ', '\t'),
    'pasted.mmr': text.replaceAll('-', '−').replaceAll(' ', '\u00a0').replaceAll("'", '’'),
  }).map(([name, content]) => write(name, content));
  const { diagnostics, reductions } = json(0, 'check', ...files);
  expect(diagnostics).toEqual([]);
  expect(reductions).toEqual(files.map((file) => ({ ...reductions[0], file })));
});
