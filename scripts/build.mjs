// Bundles every entry point into dist/. Usage: node scripts/build.mjs [--types] [--debug] [BUNDLE…]
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { parseArgs } from 'node:util';
import v8 from 'node:v8';
import { Script } from 'node:vm';
import { build } from 'esbuild';
import { buildKernels } from './build-kernels.mjs';
import { thirdPartyNotices } from './notices.mjs';

const root = path.dirname(import.meta.dirname);
const node = { platform: 'node', target: 'node20', external: ['vscode'] };
const BUNDLES = {
  mmr: { ...node, entry: 'src/cli/launch.ts', banner: { js: '#!/usr/bin/env node' } },
  cli: {
    ...node,
    entry: 'src/cli/main.ts',
    banner: { js: '(function (require, __filename, __dirname) {' },
    footer: { js: '})' },
  },
  library: { ...node, entry: 'src/library/index.ts' },
  worker: { ...node, entry: 'src/host/worker.ts' },
  helper: { ...node, entry: 'src/host/helper.ts' },
  server: { ...node, entry: 'src/server/main.ts' },
  extension: { ...node, entry: 'src/extension/main.ts' },
  webview: { platform: 'browser', target: 'es2022', entry: 'webview/main.ts', minifyIdentifiers: true },
};

const flag = { type: 'boolean', default: false };
const { values, positionals } = parseArgs({ options: { types: flag, debug: flag }, allowPositionals: true });
const shared = {
  absWorkingDir: root,
  outdir: 'dist',
  bundle: true,
  minifyWhitespace: !values.debug,
  minifySyntax: !values.debug,
  sourcemap: values.debug,
  metafile: true,
  logLevel: 'warning',
};

await buildKernels();
const builds = await Promise.all(
  (positionals.length > 0 ? positionals : Object.keys(BUNDLES)).map((name) => {
    const { entry, ...options } = BUNDLES[name];
    return build({ ...shared, ...options, entryPoints: { [name]: entry } });
  }),
);
if (positionals.length === 0 || positionals.includes('cli')) cacheBytecode(path.join(root, 'dist', 'cli'));
if (positionals.length === 0) {
  const metafiles = builds.map(({ metafile }) => metafile);
  writeFileSync(path.join(root, 'dist', 'THIRD-PARTY-NOTICES.txt'), thirdPartyNotices(root, metafiles));
}
if (values.types) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.types.json'], { cwd: root, stdio: 'inherit' });
}

/** Compiles every function now, so that no run has to. V8 accepts the result only under its usual flags. */
function cacheBytecode(stem) {
  v8.setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(`${stem}.js`, 'utf8'), { filename: `${stem}.js` });
  v8.setFlagsFromString('--lazy');
  writeFileSync(`${stem}.cache`, script.createCachedData());
}
