// Bundles every entry point into dist/. Usage: node scripts/build.mjs [--types] [BUNDLE…]
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';

const root = path.dirname(import.meta.dirname);
const node = { platform: 'node', target: 'node20', external: ['vscode'] };
const BUNDLES = {
  mmr: { ...node, entry: 'src/cli/main.ts', banner: { js: '#!/usr/bin/env node' } },
  library: { ...node, entry: 'src/library/index.ts' },
  worker: { ...node, entry: 'src/host/worker.ts' },
  server: { ...node, entry: 'src/server/main.ts' },
  extension: { ...node, entry: 'src/extension/main.ts' },
  webview: { platform: 'browser', target: 'es2022', entry: 'webview/main.ts' },
};

const { values, positionals } = parseArgs({ options: { types: { type: 'boolean' } }, allowPositionals: true });
await buildKernels();
await Promise.all(
  (positionals.length > 0 ? positionals : Object.keys(BUNDLES)).map((name) => {
    const { entry, ...options } = BUNDLES[name];
    const shared = { absWorkingDir: root, outdir: 'dist', bundle: true, minifyWhitespace: true, minifySyntax: true };
    return build({ ...shared, ...options, entryPoints: { [name]: entry }, logLevel: 'warning' });
  }),
);
if (values.types) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { cwd: root, stdio: 'inherit' });
}
