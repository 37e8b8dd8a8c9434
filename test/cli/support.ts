import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const built = (name) => fileURLToPath(new URL(`../../dist/${name}.js`, import.meta.url));

/** A folder with spaces and accents in its name, and the command line run in it. */
export function workspace() {
  const folder = mkdtempSync(path.join(tmpdir(), 'mmr modèle '));
  afterAll(() => rmSync(folder, { recursive: true }));
  const at = (name) => path.join(folder, name);
  const write = (name, content) => (writeFileSync(at(name), content), name);
  const mmr = (...args) => spawnSync(process.execPath, [built('mmr'), ...args], { cwd: folder, encoding: 'utf8' });
  return { folder, at, write, mmr };
}

/** Under a constant input v, x[1] = v/k + v²/k³ + 2v³/k⁵. */
export const MODEL = `param k = 1
model Tank {
  states x[3]; inputs u; outputs y
  x' = [-k 0 0; 1 -2 0; 0 1 -3]*x + [u + x[1]^2; 0; 0]
  y = x[1]
}
generator Level {
  states v; outputs u
  v' = 0; u = v
  initial = 0.01
}
reduce R { poles = -1; feedthrough = false }
`;
