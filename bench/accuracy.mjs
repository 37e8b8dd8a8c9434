// Prints the error from rest of mmr and of POD-Galerkin at equal order. Usage: node bench/accuracy.mjs [EXAMPLE…]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ROOT } from './processes.mjs';

/** Each example is compared at the order that `auto` chooses, and at these. */
const FIXED_ORDERS = {
  'auto-plant': [5],
  'auto-ladder': [6],
  'auto-diodes': [6],
  'auto-burgers': [6],
  'reaction-diffusion': [],
  'oscillator-chain': [],
  'heat-exchanger': [],
};
const INPUTS = ['generator', 'tones', 'step'];
const AIM = 1 / 3;

const known = Object.keys(FIXED_ORDERS);
const picked = process.argv.length > 2 ? process.argv.slice(2) : known;
if (picked.some((name) => !known.includes(name))) {
  console.error(`Usage: node bench/accuracy.mjs [${known.join(' | ')}]…`);
  process.exit(2);
}

console.log(
  'The worst relative L2 output error from rest over three inputs: the generator’s, on which POD is trained,',
);
console.log('other tones in the band, and a smoothed step. SciPy integrates the original and both reduced models.\n');
console.log('| Model | Order | MMR | POD-Galerkin | Ratio | Within a third |\n| --- | --- | --- | --- | --- | --- |');
const scratch = mkdtempSync(path.join(os.tmpdir(), 'mmr-accuracy-'));
try {
  for (const name of picked) printRows(name);
} finally {
  rmSync(scratch, { recursive: true });
}

function printRows(name) {
  const file = path.join(ROOT, 'examples', `${name}.mmr`);
  const automatic = reduceFile(file);
  const fixed = FIXED_ORDERS[name].filter((order) => order !== automatic.order);
  const reductions = [automatic, ...fixed.map((order) => reduceFile(withOrder(file, order)))];
  const compared = jsonFrom(process.env.PYTHON ?? 'python3', ['bench/peers/pod.py', name], JSON.stringify(reductions));
  compared.forEach((errors, k) => {
    const [mmr, pod] = [worstOf(errors.mmr), worstOf(errors.pod)];
    const ratio = mmr.error / pod.error;
    const order = `${reductions[k].order}${k === 0 ? ' (auto)' : ''}`;
    const figure = ratio > 0 && ratio < Infinity ? Number(ratio.toPrecision(2)) : '';
    console.log(`| ${[name, order, mmr.text, pod.text, figure, ratio <= AIM ? 'yes' : '**no**'].join(' | ')} |`);
  });
}

function reduceFile(file) {
  return jsonFrom(process.execPath, ['dist/mmr.js', 'reduce', file, '--json', '--no-simulate']).reductions[0];
}

function jsonFrom(command, args, input) {
  const env = { OPENBLAS_NUM_THREADS: '1', ...process.env };
  return JSON.parse(execFileSync(command, args, { cwd: ROOT, env, input, encoding: 'utf8', maxBuffer: Infinity }));
}

function withOrder(file, order) {
  const copy = path.join(scratch, path.basename(file));
  writeFileSync(copy, readFileSync(file, 'utf8').replace(/^reduce \w+ \{/m, `$&\n  order = ${order}`));
  return copy;
}

function worstOf(errors) {
  const sizes = errors.map((error) => error ?? Infinity);
  const error = Math.max(...sizes);
  return { error, text: `${error < Infinity ? error.toExponential(1) : 'blows up'} (${INPUTS[sizes.indexOf(error)]})` };
}
