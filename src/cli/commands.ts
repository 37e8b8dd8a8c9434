import { existsSync } from 'node:fs';
import path from 'node:path';
import { exportModel } from '../host/export';
import { checkFolder, isSameFile, unusedPath, writeWhole } from '../host/files';
import { holdsNetlist, importNetlist, writeImported } from '../host/netlists';
import type { Choices } from '../host/protocol';
import { renderReport } from '../host/report';
import { secondCore } from '../host/second-core';
import { availableMemory, importFrom, locate, readSource } from '../host/sources';
import { parse } from '../language/parser';
import { check, moments, type Options, type Source, UsageError } from '../workbench';
import { quotedPaths } from '../workbench/editor/reading';
import { reductionNames } from '../workbench/editor/reductions';
import { EXPORT_FORMATS, type ExportFormat } from '../workbench/export';
import { exportSummary, otherForm } from '../workbench/export/summary';
import { remarksIn } from '../workbench/import/remarks';
import { type Checked, hasModel, type Reduced, type Result } from '../workbench/result';
import { heedInterrupt, reduceInterruptibly } from './interruptible';
import { reduceSummary } from './reduce-summary';
import { checkSummary, diagnosticLines, momentsSummary } from './summary';
import { EXIT, type Line, print, showProgress } from './terminal';

interface Flags extends Pick<Options, 'form' | 'order' | 'degree' | 'tolerance'> {
  readonly json?: boolean;
  readonly strict?: boolean;
  readonly name?: string;
  readonly set?: Record<string, string>;
}

export function runCheck(files: string[], flags: Flags): void {
  const results = files.map((file) => ({ file, result: check(modelFile(file, flags).source, optionsOf(flags)) }));
  if (flags.json && results.length > 1) {
    const tagged = <T>(pick: (result: Result) => T[]) =>
      results.flatMap(({ file, result }) => pick(result).map((item) => ({ file, ...item })));
    const diagnostics = tagged((result) => result.diagnostics);
    const reductions = tagged((result) => result.reductions);
    return finish('', { format: 1, diagnostics, reductions }, flags, checkSummary);
  }
  for (const { file, result } of results) {
    if (results.length > 1) print(`== ${file}`);
    finish(file, result, flags, checkSummary);
    if (!flags.json && result.diagnostics.length + result.reductions.length === 0) print('No problems.');
  }
}

export function runMoments(file: string, flags: Flags): void {
  finish(file, moments(modelFile(file, flags).source, optionsOf(flags)), flags, momentsSummary);
}

export async function runReduce(file: string, flags: Flags & { report?: string; simulate: boolean }): Promise<void> {
  const { source, write } = modelFile(file, flags, flags.report);
  // The summary shows no plots, so they are computed only for those who get to see them.
  const plots = flags.json === true || flags.report !== undefined;
  const result = await reduceFile(file, source, { ...choicesOf(flags), simulate: flags.simulate, plots });
  // A failure to write is the one JSON document that is printed, so files come first.
  const origin = { text: source.text, settings: settingsOf(flags), date: new Date() };
  if (flags.report !== undefined) write(renderReport(result, path.basename(file), __dirname, origin));
  finish(file, result, flags, reduceSummary);
}

export async function runExport(file: string, flags: Flags & { to?: ExportFormat; output?: string }): Promise<void> {
  const { output } = flags;
  const formats = Object.keys(EXPORT_FORMATS) as ExportFormat[];
  const format =
    flags.to ??
    formats.find((candidate) => EXPORT_FORMATS[candidate].extension === path.extname(output ?? '').toLowerCase());
  if (!format) throw new UsageError(`Say which format to write: --to ${formats.join(', ')}.`);
  if (output === undefined && (format === 'mat' || format === 'fmu' || flags.json))
    throw new UsageError('Name the file to write with -o.');
  const { source, write } = modelFile(file, flags, output);
  const names = reductionNames(source.text);
  if (flags.name === undefined && names.length > 1)
    throw new UsageError(`The file has several reductions. Pick one with --name: ${names.join(', ')}.`);

  const options = choicesOf(flags, format);
  const result = await reduceFile(file, source, { ...options, simulate: false, plots: flags.json === true });
  if (!flags.json) print(diagnosticLines(file, result), process.stderr);
  const reduced = result.reductions.find(hasModel);
  if (fails(result, flags) || !reduced) process.exitCode = EXIT.failure;
  else {
    const tell = (note: string) => print(note, process.stderr);
    if (output === undefined) {
      process.stdout.write(exportModel(reduced, format, format === 'spice' ? path.parse(file).name : undefined));
      tell('Wrote to standard output');
    } else {
      const content = exportModel(reduced, format, path.parse(output).name, { warn: tell });
      // Ctrl-C also ends a compiler, which would leave an FMU without its binary.
      await heedInterrupt();
      write(content);
    }
    for (const note of [`It holds ${exportSummary(reduced)}.`, ...formAdvice(reduced, source.text, options)])
      tell(note);
  }
  if (flags.json) print(JSON.stringify(result));
}

function reduceFile(file: string, { text, overrides }: Source, choices: Choices): Promise<Result<Checked | Reduced>> {
  return reduceInterruptibly({ document: { text, folder: path.dirname(path.resolve(file)) }, overrides, ...choices });
}

/** How to get the form that an export does not have. */
function formAdvice(reduced: Reduced, text: string, { form, defaultForm }: Choices): string[] {
  const other = otherForm(reduced, text);
  if (!other) return [];
  const advice = `For the ${other} form, use --form ${other}.`;
  if (form !== undefined || defaultForm === 'auto' || other === 'polynomial') return [advice];
  return [`MAT and JSON are polynomial by default, so "mmr reduce" may show another model. ${advice}`];
}

interface ImportFlags {
  readonly output?: string;
  readonly subckt?: string;
  readonly probe?: string[];
  readonly range?: Record<string, [number, number]>;
}

export function runImport(from: string, { output, subckt, probe, range }: ImportFlags): void {
  const { dir, name } = path.parse(path.resolve(from));
  const file = output ?? unusedPath(path.join(dir, `${name}.mmr`));
  const isMatrixFile =
    isSameFile(path.dirname(file), from) && existsSync(file) && path.extname(file).toLowerCase() !== '.mmr';
  if (isSameFile(file, from) || isMatrixFile)
    throw new UsageError(`"${file}" is the data itself. Write the model to another file.`);
  const isCircuit = holdsNetlist(from);
  if (!isCircuit && (subckt ?? probe ?? range) !== undefined)
    throw new UsageError(`--subckt, --probe and --range are for a netlist, and "${from}" is none. Leave them out.`);
  showProgress(isCircuit ? 'Reading the netlist' : 'Reading the matrices');
  const circuit = isCircuit
    ? importNetlist({ path: from, target: file, subckt, probes: probe, ranges: range })
    : undefined;
  const text = circuit?.text ?? importFrom(from, path.dirname(path.resolve(file)));
  if (circuit) writeImported(circuit, file);
  else writeWhole(file, text);
  for (const remark of remarksIn(text))
    print(`${file}: ${remark.severity === 'info' ? 'note' : 'warning'}: ${remark.text}`, process.stderr);
  print(`Wrote ${file}${circuit?.data ? ` and ${circuit.dataPath}` : ''}`);
}

/** A model file, with a way to write a command's output that refuses to replace the model or its data. */
function modelFile(
  file: string,
  flags: Flags,
  output = '',
): { source: Source; write: (content: Uint8Array | string) => void } {
  const source = { ...readSource(file), overrides: flags.set };
  if (output !== '') {
    const written = [source.text, ...Object.values(flags.set ?? {})].flatMap((text) => quotedPaths(parse(text)));
    const inputs = [file, ...written.map((data) => locate({ folder: path.dirname(file) }, data))];
    if (inputs.some((input) => isSameFile(input, output)))
      throw new UsageError(`"${output}" is the model file or its data, which would be lost. Write to another file.`);
    checkFolder(output);
  }
  const write = (content: Uint8Array | string): void => {
    writeWhole(output, content);
    print(`Wrote ${output}`, process.stderr);
  };
  return { source, write };
}

/** Scripts read bare coefficients from JSON and MAT files, so those stay polynomial unless a form is asked for. */
function choicesOf({ name, form, order, degree, tolerance, json }: Flags, format?: ExportFormat): Choices {
  const defaultForm = json || format === 'json' || format === 'mat' ? 'polynomial' : 'auto';
  return { name, form, order, degree, tolerance, defaultForm };
}

function optionsOf(flags: Flags): Options {
  return { ...choicesOf(flags), memory: availableMemory(), secondCore: secondCore(), progress: showProgress };
}

function settingsOf({ set = {}, form, order, degree, tolerance }: Flags): string[] {
  const settings = [...Object.entries(set), ...Object.entries({ form, order, degree, tolerance })];
  return settings.flatMap(([key, value]) => (value === undefined ? [] : `${key} = ${value}`));
}

function fails({ diagnostics, reductions }: Result, { strict }: Flags): boolean {
  const isInexact = (entry: Checked): boolean => hasModel(entry) && entry.verdict.accuracy !== 'within';
  return diagnostics.some(({ severity }) => severity === 'error') || (strict === true && reductions.some(isInexact));
}

function finish<Entry extends Checked>(
  file: string,
  result: Result<Entry>,
  flags: Flags,
  summary: (entry: Entry) => Line[],
): void {
  const sections = (): Line[][] =>
    [diagnosticLines(file, result), ...result.reductions.map(summary)].filter((lines) => lines.length > 0);
  print(flags.json ? JSON.stringify(result) : sections().flatMap((lines, k) => (k > 0 ? ['', ...lines] : lines)));
  if (fails(result, flags)) process.exitCode = EXIT.failure;
}
