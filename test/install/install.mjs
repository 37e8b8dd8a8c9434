// Installs the package outside the checkout, in both of the ways that npm offers, and runs its main job there.
/* global describe, it, after */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const root = path.join(import.meta.dirname, '..', '..');
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'mmr-install-'));

const run = (cwd, program, ...parts) =>
  execFileSync(program, parts, { cwd, encoding: 'utf8', stdio: 'pipe', maxBuffer: Infinity });
// `npm run` names its own script, which runs without a shell on every system.
const npm = (cwd, ...parts) => run(cwd, process.execPath, process.env.npm_execpath, ...parts);

/** A repository of the working tree's files, so that what is tested need not be committed yet. */
function snapshot() {
  const repository = path.join(scratch, 'repository');
  const names = run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const name of names.filter((each) => each && fs.existsSync(path.join(root, each)))) {
    fs.cpSync(path.join(root, name), path.join(repository, name));
  }
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(repository, 'git', ...author, 'commit', '--message', 'Snapshot');
  return repository;
}

function installAndReduce(name, specifier) {
  const project = path.join(scratch, name);
  fs.mkdirSync(project);
  fs.writeFileSync(path.join(project, 'package.json'), '{ "private": true }');
  npm(project, 'install', '--no-audit', '--no-fund', '--prefer-offline', specifier);

  const installed = path.join(project, 'node_modules', 'mmr');
  const example = path.join(installed, 'examples', 'paper-small.mmr');
  const output = npm(project, 'exec', '--no', '--', 'mmr', 'reduce', example, '--json', '--report', 'report.html');
  const outcomes = JSON.parse(output).reductions.map(({ order, verdict }) => verdict.matched && order);
  assert.deepEqual(outcomes, [3, 2, 3, 3]);
  assert.match(fs.readFileSync(path.join(project, 'report.html'), 'utf8'), /"name":"LinearOutput"/);

  const script = "import { reduce } from 'mmr'; process.stdout.write(typeof reduce)";
  assert.equal(run(project, process.execPath, '--input-type=module', '--eval', script), 'function');
  const { types } = JSON.parse(fs.readFileSync(path.join(installed, 'package.json'), 'utf8'));
  for (const needed of [types, 'dist/THIRD-PARTY-NOTICES.txt', 'docs/diagnostics.md', 'LICENSE']) {
    assert.ok(fs.existsSync(path.join(installed, needed)), `${needed} is missing`);
  }
  assert.equal(fs.existsSync(path.join(installed, 'src')), false);
}

describe('the command line and the library', () => {
  after(() => fs.rmSync(scratch, { recursive: true, force: true }));

  it('install from npm pack', () => {
    npm(root, 'pack', '--pack-destination', scratch);
    const archive = fs.readdirSync(scratch).find((name) => name.endsWith('.tgz'));
    installAndReduce('packed', path.join(scratch, archive));
  });

  it('install from a git URL', () => {
    installAndReduce('cloned', `git+${pathToFileURL(snapshot())}`);
  });
});
