import { execFileSync, execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { check } from '../../src/workbench';
import { exportName } from '../../src/workbench/export';
import { isSkipped, PYTHON } from '../formats/runners';

const root = path.join(import.meta.dirname, '..', '..');
const BLOCKS = [
  ...readFileSync(path.join(root, 'docs', 'tutorial.md'), 'utf8').matchAll(/^```(\w+)\r?\n([^]*?)^```/gm),
].map(([, language, text]) => ({ language, text }));
const scratch = mkdtempSync(path.join(os.tmpdir(), 'mmr-tutorial-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** A checkout that is built already, so it has no scripts to build it again under the other tests. */
function checkout() {
  const folder = path.join(scratch, 'checkout');
  cpSync(path.join(root, 'dist'), path.join(folder, 'dist'), { recursive: true });
  const manifest = JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8'));
  writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  return folder;
}

test.skipIf(isSkipped('python') || process.platform === 'win32')(
  'the tutorial works as it is written, block by block',
  () => {
    const [cwd, prefix] = ['work', 'global'].map((name) => path.join(scratch, name));
    [cwd, path.join(prefix, 'lib')].forEach((folder) => mkdirSync(folder, { recursive: true }));
    const inherited = Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name));
    const env = {
      ...Object.fromEntries(inherited),
      PATH: path.join(prefix, 'bin') + path.delimiter + process.env.PATH,
      npm_config_prefix: prefix,
      npm_config_offline: 'true',
      npm_config_audit: 'false',
    };
    const options = { cwd, env, encoding: 'utf8', stdio: 'pipe' } as const;
    const [setup, ...steps] = BLOCKS;
    execSync(setup.text, { ...options, cwd: checkout() });

    let model;
    const sensors = [];
    for (const { language, text } of steps) {
      if (language === 'mmr') model = text;
      else if (language === 'python') sensors.push(Number(execFileSync(PYTHON, ['-c', text], options)));
      else {
        writeFileSync(path.join(cwd, /\S+\.mmr/.exec(text)[0]), model);
        expect(execSync(`${text.trim()} 2>&1`, options)).not.toMatch(/warning|error:/);
        const [, option, written] = /(-o|--report) (\S+)/.exec(text) ?? [];
        if (written) expect(existsSync(path.join(cwd, written))).toBe(true);
        if (option !== '-o') continue;
        const [entry] = check({ text: model }).reductions;
        expect(exportName(entry, written.endsWith('.py') ? 'python' : 'fmu', false)).toBe(written);
      }
    }
    // The full rod's steady states at k = 1 and k = 1.6, from SciPy's root finder.
    expect(sensors).toEqual([expect.closeTo(0.37036, 3), expect.closeTo(0.385, 3)]);
    expect(readFileSync(path.join(cwd, 'strip.html'), 'utf8')).toContain('"forced-amplitude/middle"');
  },
  300_000,
);
