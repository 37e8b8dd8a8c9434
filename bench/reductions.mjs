// Reduces the benchmark models as a user would, and hands the results to their peers.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { ROOT } from './processes.mjs';

const FOLDERS = ['bench/models/field', 'bench/models/kinds', 'examples', 'test/cases', 'test/cases/structure'];

export const modelFile = (name) => FOLDERS.map((folder) => path.join(ROOT, folder, `${name}.mmr`)).find(existsSync);

export const reduceModel = (name, ...flags) => reduceFile(modelFile(name), ...flags);

/** The first reduction of a file in the default form, with the seconds that the whole command took. */
export function reduceFile(file, ...flags) {
  const args = ['dist/mmr.js', 'reduce', file, '--json', '--no-simulate', '--form', 'auto', ...flags];
  const started = performance.now();
  const output = execFileSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8', maxBuffer: Infinity });
  return { ...JSON.parse(output).reductions[0], seconds: (performance.now() - started) / 1000 };
}

/** As `reduceModel`. With a folder, the result is stored there, and one that is there already is read instead. */
export function keptReduction(name, folder) {
  const file = folder && path.join(folder, `${name}.json`);
  if (file && existsSync(file)) return JSON.parse(readFileSync(file, 'utf8'));
  const reduction = reduceModel(name);
  if (file) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, JSON.stringify(reduction));
  }
  return reduction;
}

export function exportedText(reduction, format) {
  const { exportModel } = createRequire(import.meta.url)('../dist/library.js');
  return new TextDecoder().decode(exportModel(reduction, format, 'reduced'));
}

/** The models that the command line names, or all. */
export function picked(known, given = process.argv.slice(2), flags = '') {
  const names = given.length > 0 ? given : known;
  if (names.every((name) => known.includes(name))) return names;
  console.error(`Usage: node ${path.relative(ROOT, process.argv[1])} ${flags}[${known.join(' | ')}]…`);
  process.exit(2);
}

/** For a section that takes `--keep FOLDER`, and `--times` to print only how long each reduction takes. */
export function keptRows(known) {
  const options = { keep: { type: 'string' }, times: { type: 'boolean' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const names = picked(known, positionals, '[--keep FOLDER] [--times] ');
  if (!values.times) return { names, reductionOf: (name) => keptReduction(name, values.keep) };
  printHeader('Model', 'Order', 'Verdict', 'Time');
  for (const name of names) {
    const { order, verdict, seconds } = keptReduction(name, values.keep);
    printRow(name, order, verdict.status, `${seconds.toFixed(1)} s`);
  }
  process.exit();
}

export function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHeader(...cells) {
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}

/** An error that is null stands for a blow-up. */
export const percent = (error) =>
  (error ?? Infinity) < Infinity ? `${Number((100 * error).toPrecision(2))} %` : 'blows up';

export const worstInput = ({ error, input }) => `${percent(error)}${input ? ` (${input})` : ''}`;

export const mark = (isMet) => (isMet ? 'yes' : '**no**');
