/** A model file for a SPICE netlist. */
import { FormatError } from '../../../formats/errors';
import { comment, paragraphs, wrap } from '../../../formats/export/layout';
import { numeral } from '../../../formats/netlist/circuit';
import { modelText, type Parts, staticModelText } from '../../../formats/netlist/model-file/equations';
import { networkOf } from '../../../formats/netlist/model-file/network';
import { isLarge, tablesData, tablesText } from '../../../formats/netlist/model-file/tables';
import { type PortOptions, portsOf } from '../../../formats/netlist/ports';
import { readNetlist } from '../../../formats/netlist/read';
import type { NetlistFile, ReadInclude } from '../../../formats/netlist/syntax/cards';
import { compile, type Compiled, type CompiledModel } from '../../../language/compile/compile';
import { parse } from '../../../language/parser';
import { rounded } from '../../../numerics/rounding';
import { isLinearSystem } from '../../../system/system';
import { remarkComment } from '../remarks';
import { biasOf } from './bias';
import { designBlocks, transientBlock } from './blocks';

export interface CircuitOptions extends PortOptions {
  /** The subcircuit to import, in place of the file's own circuit. */
  readonly subckt?: string;
}

/** How the import reaches the outside. */
export interface Surroundings {
  readonly read: ReadInclude;
  /** What a data file beside the model file would be called. It holds no quote and no control character. */
  readonly dataName: string;
  /** The bytes that it may use. */
  readonly memory: number;
}

export interface ImportedCircuit {
  readonly text: string;
  /** The data file, for a large circuit. */
  readonly data?: Uint8Array;
}

/** Newton's method restores the other digits. */
const GUESS_DIGITS = 9;
const MOST_WARNINGS = 50;

/** @throws FormatError if the netlist cannot be read, and OpenChoice if it leaves its outputs or its subcircuit open. */
export function importCircuit(
  file: NetlistFile,
  { read, dataName, memory }: Surroundings,
  options: CircuitOptions = {},
): ImportedCircuit {
  const netlist = readNetlist(file, read, options.subckt);
  const { circuit, path, title, subcircuit } = netlist;
  const ports = portsOf(netlist, options);
  const network = networkOf(circuit, ports);
  const parts = { circuit, ports, network };
  const literal = isLarge(network) ? `"${dataName}"` : undefined;
  const tablesOnly = literal ? tablesData(network) : undefined;
  const compiled = (text: string, data: Uint8Array | undefined, isUnsolved = false): Compiled => {
    const parsed = parse(text);
    const found = compile(parsed.file, { memory, isUnsolved, readFile: data && (() => data) });
    return { ...found, problems: [...parsed.problems, ...found.problems] };
  };
  /** The model comes first, since it names nodes. */
  const withTables = (model: string, ...others: (string | undefined)[]): string =>
    paragraphs(tablesText(circuit, ports, network, literal), ...others, model);

  const guess = guessOf(path, parts, (model) => compiled(withTables(model), tablesOnly, true));
  const data = literal && guess ? tablesData(network, guess) : tablesOnly;
  const digits = (point: Float64Array) => Array.from(point, (value) => numeral(rounded(value, GUESS_DIGITS)));
  const values = literal ? `load(${literal}, "guess")` : guess && `[\n  ${wrap(digits(guess), '; ').join('\n  ')}\n]`;
  const isAtZero = circuit.isPassive && ports.inputs.every(({ rest }) => rest === 0);
  const definitions = withTables(
    modelText(parts, isAtZero ? undefined : { guess: guess && 'guess' }),
    guess && `# The unknowns at the operating point, from which it is found again.\nparam guess = ${values}`,
  );
  const transient = transientBlock(netlist, ports);
  const outcome = compiled(paragraphs(definitions, transient), data);
  const model = modelOf(path, outcome);
  const isSimulated = model.simulations.length > 0;
  if (transient && !isSimulated)
    circuit.warnings.add(`${path}: the waveforms give no \`simulate\` block. ${firstError(outcome)}`);

  const [generator, reduce] = designBlocks(netlist, ports, model);
  const origin = `Imported from ${subcircuit ? `the subcircuit ${subcircuit.name} of ` : ''}${path}.`;
  const heading = [
    comment('#', [title ? `Title: ${title}` : '', origin].filter(Boolean)),
    ...warningLines([...circuit.warnings]),
  ];
  return {
    text: `${paragraphs(heading.join('\n'), definitions, generator, isSimulated && transient, reduce)}\n`,
    data,
  };
}

/** Undefined where the search may start from 0. */
function guessOf(path: string, parts: Parts, compiled: (model: string) => Compiled): Float64Array | undefined {
  const { circuit, ports, network } = parts;
  const count = network.voltages.length + network.currents.length;
  if (count === 0 || circuit.isPassive) return undefined;
  const { system } = modelOf(path, compiled(staticModelText(parts)));
  const inputs = ports.inputs.map(({ rest }) => rest);
  const bias = biasOf(system, inputs, network.voltages.length);
  if (!bias) {
    throw new FormatError(
      `${path} has no operating point that Newton's method, source stepping or gmin stepping finds. Look for a current source into a node without a path to ground, or a voltage source across an inductor.`,
    );
  }
  return !isLinearSystem(system) && bias.some(Boolean) ? bias.subarray(0, count) : undefined;
}

function modelOf(path: string, outcome: Compiled): CompiledModel {
  const [model] = outcome.models;
  if (!model) throw new FormatError(`${path} gives no model. ${firstError(outcome)}`);
  return model;
}

function firstError({ problems }: Compiled): string {
  return problems.find(({ severity }) => severity === 'error')?.message ?? '';
}

function warningLines(warnings: readonly string[]): string[] {
  const more = warnings.length - MOST_WARNINGS;
  const shown = warnings.slice(0, MOST_WARNINGS);
  if (more > 0) shown.push(`${more} more warnings are not listed. Mend these to see them.`);
  return shown.map((text) => remarkComment({ severity: 'warning', text }));
}
