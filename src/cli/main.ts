import path from 'node:path';
import { createRequire } from 'node:module';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { FormatError } from '../formats/errors';
import { FileError } from '../host/files';
import { WorkerDied } from '../host/runner';
import type { Code } from '../language/codes';
import { UsageError } from '../workbench';
import { EXPORT_FORMATS } from '../workbench/export';
import type { Result } from '../workbench/result';
import { runCheck, runExport, runImport, runMoments, runReduce } from './commands';
import { EXIT, print, printError } from './terminal';

const FORMS = ['auto', 'polynomial', 'projected'];
const ORDER_OPTION = ['--order <number>', 'a number of states, auto or minimal, in place of `order`'] as const;

function collectOverride(assignment: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^\s*([^=\s]+)\s*=(.+)$/s.exec(assignment) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write it as NAME=VALUE, such as N=1000.');
  return { ...earlier, [name]: value };
}

function collectRange(text: string, earlier: Record<string, [number, number]> = {}): Record<string, [number, number]> {
  const [, name, ...ends] = /^\s*([^=\s]+)\s*=\s*([^:\s]+)\s*:\s*(\S+)\s*$/.exec(text) ?? [];
  const [low, high] = ends.map(Number);
  if (!(low < high && Number.isFinite(high - low)))
    throw new InvalidArgumentError('Write it as NAME=LOW:HIGH, such as vdd=4.5:5.5.');
  return { ...earlier, [name]: [low, high] };
}

const program = new Command('mmr')
  .description('Reduce large nonlinear models by power-series moment matching.')
  .version(version)
  .showHelpAfterError('Run "mmr --help" for the commands and their options.')
  .addHelpText(
    'after',
    '\nExit status: 0 for success, 1 for an error in the file, a failed match or, with --strict, a missed\ntolerance, 2 for a wrong call, 130 after a second Ctrl-C. The first returns the best model so far.',
  )
  .exitOverride();

function modelCommand(usage: string, description: string): Command {
  return program
    .command(usage)
    .description(description)
    .option('--json', 'print JSON alone on standard output, errors in the file included')
    .option('--name <reduction>', 'only the reduction of this name')
    .option('--set <param=value>', 'override a top-level param; may be repeated', collectOverride)
    .option('--degree <number>', 'match up to this degree, in place of `degree`', numberOrWord);
}

function reducingCommand(usage: string, description: string): Command {
  return modelCommand(usage, description)
    .addOption(new Option('--form <form>', 'the kind of equations, in place of `form`').choices(FORMS))
    .option(...ORDER_OPTION, numberOrWord)
    .option('--tolerance <number>', 'the relative error allowed, such as 0.01, in place of `tolerance`', numberOrWord)
    .option('--strict', 'fail if the tolerance is missed, or the error is unknown');
}

/** The workbench checks the value, and its message repeats a word that is no number. */
function numberOrWord(text: string): number | string {
  return text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
}

modelCommand('check <files...>', 'report diagnostics, assumptions and order bounds')
  .option(...ORDER_OPTION, numberOrWord)
  .action(runCheck);
modelCommand('moments <file>', "compute the original's moments").action(runMoments);
reducingCommand('reduce <file>', 'design and verify the reduced models')
  .option('--report <out.html>', 'write the results page as one offline file')
  .option('--no-simulate', 'leave out the response plots')
  .action(runReduce);
reducingCommand('export <file>', 'write a reduced model for another tool')
  .addOption(
    new Option('--to <format>', "the format; by default that of the output's extension").choices(
      Object.keys(EXPORT_FORMATS),
    ),
  )
  .option('-o, --output <file>', 'where to write it; by default standard output')
  .addOption(new Option('--no-simulate').hideHelp())
  .action(runExport);
program
  .command('import <path>')
  .description('write a model file for a MAT file, a folder of matrices or a SPICE netlist')
  .option('-o, --output <file>', 'where to write it; by default under a free name beside the data')
  .option('--subckt <name>', "the subcircuit to import, in place of a netlist's own circuit")
  .option(
    '--probe <output>',
    "an output of a circuit, such as 'v(out)'; may be repeated",
    (probe, earlier: string[] = []) => [...earlier, probe],
  )
  .option('--range <name=low:high>', 'the values of a pin or a source; may be repeated', collectRange)
  .action(runImport);
program
  .command('lsp')
  .description('run the language server, for other editors')
  .option('--stdio', 'talk over standard input and output, which is the default')
  .allowUnknownOption()
  .allowExcessArguments()
  .action(() => void createRequire(__filename)(path.join(__dirname, 'server.js')));

// A reader that has seen enough, such as `head`, closes the pipe.
process.stdout.on('error', (failure: NodeJS.ErrnoException) => {
  if (failure.code !== 'EPIPE') throw failure;
});

program.parseAsync().catch((failure: unknown) => {
  if (!(failure instanceof CommanderError && failure.exitCode === 0)) reportFailure(failure);
});

function reportFailure(failure: unknown): void {
  const isWrongCall = [CommanderError, UsageError, FileError].some((kind) => failure instanceof kind);
  const cause = failure instanceof Error ? failure.message.replace(/^error: /, '') : String(failure);
  const code: Code = isWrongCall ? 'wrong-call' : failure instanceof FormatError ? 'data-file' : 'internal';
  const message =
    code === 'internal' && !(failure instanceof WorkerDied)
      ? `The computation stopped unexpectedly (${cause}). Try a smaller model.`
      : cause;
  // The option parser has printed its own.
  if (!(failure instanceof CommanderError)) printError(message);
  if (process.argv.includes('--json')) {
    const place = { line: 1, column: 1, endLine: 1, endColumn: 1 };
    const result: Result = { format: 1, diagnostics: [{ severity: 'error', code, message, ...place }], reductions: [] };
    print(JSON.stringify(result));
  }
  process.exitCode = isWrongCall ? EXIT.wrongCall : EXIT.failure;
}
