// Prints the time of one simulation of each original and of its reduced model, by mmr's own integrator.
// Usage: node bench/simulation.mjs [--keep FOLDER] [--times] [MODEL…]
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { ROOT } from './processes.mjs';
import { keptRows, modelFile, percent, printHeader, printRow } from './reductions.mjs';

const FIELD = [
  ...['rc', 'burgers', 'battery', 'duffing_off', 'chafee25', 'fhn', 'column', 'pipeline'],
  ...['flame', 'mems', 'cell', 'beam', 'cavity', 'chip', 'inverter'],
];
const LARGE = 100;
/** The parts of mmr that the library does not export. */
const INTERNALS = `
  export { readSource } from './src/host/sources';
  export { withConstants } from './src/reduction/validation/parameters';
  export { TRIAL_TOLERANCE } from './src/reduction/validation/trials';
  export { systemDynamics } from './src/system/runs/dynamics';
  export { simulate } from './src/system/runs/simulate';
  export { Findings } from './src/workbench/checks/findings';
  export { prepare } from './src/workbench/checks/prepare';
  export { startSession } from './src/workbench/session';
  export { modelOf } from './src/workbench/wording/matrices';
`;
const ROUNDS = 12;
/** A round repeats its run until it has taken this many milliseconds. */
const ROUND_TIME = 60;

const { names, reductionOf } = keptRows([...FIELD, 'springs']);
const mmr = internals();
printHeader('Model', 'States', 'Order', 'Verdict', 'Reduction', 'Input', 'Error', 'Original', 'Reduced', 'Gain');
const rows = names.map((name) => {
  const reduction = reductionOf(name);
  return { name, states: reduction.sizes.states, gain: printModel(name, reduction) };
});
const field = rows.filter(({ name }) => FIELD.includes(name));
printMedian("the field's benchmarks", field);
printMedian(
  `those of ${LARGE} states or more`,
  field.filter(({ states }) => states >= LARGE),
);

function printMedian(title, chosen) {
  const gains = chosen.map(({ gain }) => gain).sort((a, b) => a - b);
  const median = (gains[(gains.length - 1) >> 1] + gains[gains.length >> 1]) / 2;
  if (gains.length > 0) console.log(`\nThe median gain of ${title} is ${figure(median)}.`);
}

/** Returns the gain, which is 0 if the model is of no use, or a run does not finish. */
function printModel(name, reduction) {
  const { sizes, order, verdict, seconds } = reduction;
  const { dynamics, input, signal } = originalOf(name);
  const runs = [dynamics, mmr.modelOf(reduction).dynamics()].map(
    (model) => () => mmr.simulate(model, signal, { tolerance: mmr.TRIAL_TOLERANCE }),
  );
  const start = [name, sizes.states, order, verdict.status, `${seconds.toFixed(1)} s`, input];
  if (verdict.accuracy === 'unusable') {
    printRow(...start, 'unusable', '', '', '');
    return 0;
  }
  const [original, reduced] = runs.map((run) => run());
  if (original.ending !== 'finished' || reduced.ending !== 'finished') {
    const failing = original.ending === 'finished' ? 'reduced model' : 'original';
    printRow(...start, `**the ${failing} does not finish**`, '', '', '');
    process.exitCode = 1;
    return 0;
  }
  const times = bestTimes(runs);
  const gain = times[0] / times[1];
  const error = percent(relativeError(reduced.outputs, original.outputs));
  printRow(...start, error, ...times.map((time) => `${figure(time)} ms`), figure(gain));
  return gain;
}

/** With the file's first input, or else the generator's, and any ranged params at their nominal values. */
function originalOf(name) {
  const session = mmr.startSession(mmr.readSource(modelFile(name)), {});
  const { request, conditions } = mmr.prepare(session, session.requests[0], new mmr.Findings());
  const { given, ranges, parameters } = conditions;
  const { name: input, signal } = given.find(({ source }) => source === 'file') ?? given[0];
  return {
    dynamics: mmr.systemDynamics(request.subject.system),
    input,
    signal:
      parameters.length > 0 ? mmr.withConstants(signal, ranges.length, new Float64Array(parameters.length)) : signal,
  };
}

/** The milliseconds of each run in its best round. They take turns, so that a change in the machine's speed meets both. */
function bestTimes(runs) {
  const rounds = Array.from({ length: ROUNDS }, () => runs.map(meanTime));
  return runs.map((_, k) => Math.min(...rounds.map((times) => times[k])));
}

/** In processor time, which other work on the machine changes less than wall time. */
function meanTime(run) {
  const started = process.cpuUsage();
  for (let runs = 1; ; runs++) {
    run();
    const { user, system } = process.cpuUsage(started);
    const time = (user + system) / 1000;
    if (time >= ROUND_TIME) return time / runs;
  }
}

/** Of the worst output, in the L2 norm. */
function relativeError(actual, { data, cols }) {
  const differences = data.map((value, k) => value - actual.data[k]);
  const size = (values, output) => Math.hypot(...values.filter((_, k) => k % cols === output));
  return Math.max(...Array.from({ length: cols }, (_, output) => size(differences, output) / size(data, output)));
}

function figure(value) {
  return Number(value.toPrecision(2));
}

function internals() {
  const folder = mkdtempSync(path.join(os.tmpdir(), 'mmr-bench-'));
  const outfile = path.join(folder, 'internals.cjs');
  try {
    buildSync({ stdin: { contents: INTERNALS, resolveDir: ROOT }, bundle: true, platform: 'node', outfile });
    return createRequire(import.meta.url)(outfile);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
