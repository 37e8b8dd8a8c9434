// Imports and reduces public linear benchmarks, beside balanced truncation. Usage: node bench/linear.mjs [MODEL…]
// MMR_DATA names the folder of the public benchmark files.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ROOT, runPython } from './processes.mjs';
import { picked, printHeader, printRow } from './reductions.mjs';

const MODELS = ['building', 'cdplayer', 'iss', 'tline', 'rail_1357'];
const TARGET = { seconds: 5, peak: 0.02, ratio: 2 };

const names = picked(MODELS);

console.log(
  'Each model as `mmr import` writes it. SciPy computes both peak errors in the band, with each input and output',
);
console.log(
  'scaled to peak 1. Balanced truncation has two states fewer. The time is that of the whole `mmr reduce`.\n',
);
printHeader('Model', 'Order', 'Verdict', 'Time', 'Peak error', 'Balanced truncation', 'Ratio', 'Target');
const scratch = mkdtempSync(path.join(os.tmpdir(), 'mmr-linear-'));
try {
  for (const name of names) printRow(name, ...cellsOf(name));
} finally {
  rmSync(scratch, { recursive: true });
}

function cellsOf(name) {
  const source = path.join(process.env.MMR_DATA ?? '', 'models', `${name}.mat`);
  if (!existsSync(source)) return ['', '', '', '', '', '', 'skipped: no data file'];
  const [data, file] = ['mat', 'mmr'].map((extension) => path.join(scratch, `${name}.${extension}`));
  copyFileSync(source, data);
  printed('import', data, '-o', file);
  const started = performance.now();
  const [reduction] = JSON.parse(printed('reduce', file, '--json')).reductions;
  const seconds = (performance.now() - started) / 1000;
  const { mmr, balanced } = runPython(['bench/peers/balanced.py', data], reduction);
  const isMet = seconds < TARGET.seconds && mmr < TARGET.peak && mmr <= TARGET.ratio * balanced;
  return [
    `${reduction.sizes.states} → ${reduction.order}`,
    reduction.verdict.status,
    `${seconds.toFixed(1)} s`,
    mmr.toExponential(1),
    balanced.toExponential(1),
    (mmr / balanced).toFixed(2),
    isMet ? 'met' : '**missed**',
  ];
}

function printed(...args) {
  const options = { cwd: ROOT, encoding: 'utf8', maxBuffer: Infinity, stdio: 'pipe' };
  return execFileSync(process.execPath, ['dist/mmr.js', ...args], options);
}
