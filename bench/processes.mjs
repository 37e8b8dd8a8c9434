// Runs the product and its SciPy peer as whole processes. Each gives { seconds, peakBytes, moments }, or throws.
import { execFileSync, spawnSync } from 'node:child_process';
import path from 'node:path';

export const ROOT = path.dirname(import.meta.dirname);
const PYTHON = process.env.PYTHON ?? 'python3';
/** SuperLU calls BLAS on blocks so small that more threads only slow it down. */
const ENVIRONMENT = { OPENBLAS_NUM_THREADS: '1', ...process.env };
const OUTPUT_LIMIT = 2 ** 28;

/** With `summary`, the command prints as it does for a person, and so computes no plots. */
export function runProduct(args, summary = false, checkout = ROOT) {
  const command = [
    '--require',
    './bench/peak-memory.cjs',
    path.join(checkout, 'dist/mmr.js'),
    ...args,
    ...(summary ? [] : ['--json']),
  ];
  const { seconds, output } = timed(process.execPath, command);
  const moments = summary ? undefined : JSON.parse(output[1]).reductions[0].moments.original;
  return { seconds, peakBytes: Number(output[3]), moments };
}

export function runPeer(args) {
  const { seconds, output } = timed(PYTHON, ['bench/peers/moments.py', ...args]);
  return { seconds, ...JSON.parse(output[1]) };
}

export function peerVersion() {
  return timed(PYTHON, ['-c', 'import scipy; print(scipy.__version__)']).output[1].trim();
}

function timed(command, args) {
  const stdio = ['ignore', 'pipe', 'pipe', 'pipe'];
  const started = performance.now();
  const { error, status, signal, output } = spawnSync(command, args, {
    cwd: ROOT,
    env: ENVIRONMENT,
    stdio,
    encoding: 'utf8',
    maxBuffer: OUTPUT_LIMIT,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status === 0) return { seconds, output };
  const reason = error?.message ?? `it ended with ${status ?? signal}\n${(output[2] || output[1]).slice(0, 1000)}`;
  throw new Error(`${[command, ...args].join(' ')} failed: ${reason}`);
}

/** Runs a script that reads JSON and prints JSON. */
export function runPython(args, input) {
  const options = {
    cwd: ROOT,
    env: ENVIRONMENT,
    input: JSON.stringify(input),
    encoding: 'utf8',
    maxBuffer: OUTPUT_LIMIT,
  };
  return JSON.parse(execFileSync(PYTHON, args, options));
}
