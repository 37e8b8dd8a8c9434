/** Decides a circuit's inputs and outputs, and which voltages are known. */
import { FormatError, quoted } from '../errors';
import {
  addRow,
  branchOf,
  type Circuit,
  code,
  entryOf,
  flow,
  GROUND,
  isBranch,
  type Law,
  NOWHERE,
  type Source,
  spelled,
  type Waveform,
} from './circuit';
import { addBranch, BEHAVIOURAL } from './elements/linear';
import { join } from './parts';
import { signalStems } from './pins';
import { type Netlist, OpenChoice } from './read';
import { type Card, placed, refuse } from './syntax/cards';
import type { Subcircuit } from './syntax/definitions';
import { wordsOf } from './syntax/fields';

export type Range = readonly [number, number];

export interface PortOptions {
  /** Outputs such as `v(out)`, `v(a,b)` and `i(vcc)`, in place of those that the netlist prints. */
  readonly probes?: readonly string[];
  /** The lowest and the highest value of a pin's voltage or of a source, by its name. */
  readonly ranges?: Readonly<Record<string, Range>>;
}

export interface Input {
  readonly name: string;
  /** The name of its source or its pin in the netlist. */
  readonly origin: string;
  readonly rest: number;
  readonly range?: Range;
  readonly waveform?: Waveform;
}

/** A voltage that is a sum of inputs and supplies. */
export interface Known {
  readonly formula: string;
  readonly readsInput: boolean;
}

export interface Ports {
  readonly inputs: Input[];
  /** Those of a whole circuit. */
  readonly probes: { readonly name: string; readonly formula: string }[];
  /** The constant sources that hold a node. */
  readonly supplies: { readonly name: string; readonly value: number }[];
  /** The nodes that a source or a pin holds, which are no unknowns. */
  readonly known: Map<string, Known>;
  /** Those of a subcircuit, in their order. One that nothing meets has no input. */
  readonly pins: { readonly node: string; readonly name: string }[];
  /** The pin against which the others are measured, where nothing meets ground. */
  readonly reference?: string;
}

export const CONSTANT_SOURCES: Law = {
  title: 'Constant sources',
  nodes: ['from', 'to'],
  numbers: ['value'],
  flows: [flow('current', 'from', 'to', '$value')],
};

const DRIVEN_SOURCES: Law = { ...BEHAVIOURAL, title: 'Sources that are inputs' };
const PIN_RANGE: Range = [-1, 1];
const GROUND_LIKE = /^(gnd\w*|[adv]gnd|ground|com|common|ref|vss)$/;
/** A node is known through at most so many sources in series. */
const LONGEST_CHAIN = 4;

/** Also adds the independent sources to the circuit's tables. */
export function portsOf(netlist: Netlist, options: PortOptions): Ports {
  const { circuit, subcircuit } = netlist;
  const meetings = meetingsOf(circuit);
  checkReads(circuit, meetings);
  checkLoops(circuit);
  const ranges = new Map(Object.entries(options.ranges ?? {}).map(([name, range]) => [name.toLowerCase(), range]));
  if (subcircuit && options.probes?.length)
    throw new FormatError('The outputs of a subcircuit are the currents of its pins. Leave out --probe.');
  const ports = subcircuit
    ? pinPorts(circuit, subcircuit, meetings, ranges)
    : sourcePorts(netlist, meetings, options.probes ?? [], ranges);
  const stray = [...ranges.keys()].find((name) => !ports.inputs.some(({ origin }) => origin === name));
  if (stray !== undefined) {
    const inputs = ports.inputs.map(({ origin }) => quoted(origin)).join(', ');
    throw new FormatError(`--range names ${quoted(stray)}, which is no input. The inputs are ${inputs}.`);
  }
  placeSources(circuit, ports, subcircuit ? [] : ports.inputs);
  return ports;
}

/** How many terminals meet at each node. */
function meetingsOf({ tables, sources }: Circuit): Map<string, number> {
  const meetings = new Map<string, number>();
  const meet = (node: string) => meetings.set(node, (meetings.get(node) ?? 0) + 1);
  for (const { law, rows } of tables.values()) {
    // A node that is only read carries no flow, so it is no terminal, unless it is a MOSFET's gate.
    const terminals = new Set(['g', ...law.flows.flatMap(({ from, to }) => [from, to])]);
    for (const { nodes } of rows) nodes.filter((_, k) => terminals.has(law.nodes[k])).forEach(meet);
  }
  for (const { nodes } of sources) nodes.forEach(meet);
  meetings.delete(NOWHERE);
  return meetings;
}

function checkReads({ read, sensed, branches, pins }: Circuit, meetings: ReadonlyMap<string, number>): void {
  for (const [node, card] of read)
    if (node !== GROUND && !meetings.has(node) && !pins.has(node))
      refuse(card, `reads the node ${quoted(node)}, to which nothing is connected. Check its name.`);
  for (const [name, card] of sensed)
    if (!branches.has(name))
      refuse(
        card,
        `reads the current of ${quoted(name)}, which is no voltage source or inductor. Put a source of 0 V in series, and read that.`,
      );
}

/** Fails where voltage sources set one voltage twice. The pins count as sources to ground. */
function checkLoops({ branches, pins }: Circuit): void {
  const parents = new Map([...pins].map((pin) => [pin, GROUND]));
  for (const { card, nodes } of branches.values()) {
    if (nodes && !join(parents, nodes[0], nodes[1]))
      refuse(
        card,
        `closes a loop of voltage sources${pins.size > 0 ? ' and pins, whose voltages are the inputs' : ''}. Put a resistance in series with it.`,
      );
  }
}

function pinPorts(
  circuit: Circuit,
  { card, pins }: Subcircuit,
  meetings: ReadonlyMap<string, number>,
  ranges: ReadonlyMap<string, Range>,
): Ports {
  for (const source of circuit.sources)
    if (source.waveform !== undefined)
      refuse(
        source.card,
        'has a waveform, which a reduced subcircuit cannot hold. Move it outside, and bring it in by a pin.',
      );
    else if (source.ac)
      circuit.warnings.add(placed(source.card, 'has an AC value, which is left out: only the pins are inputs.'));
  const used = pins.filter((pin) => meetings.has(pin) || circuit.read.has(pin));
  const isGrounded = meetings.has(GROUND) || circuit.read.has(GROUND);
  const busiest = used.reduce(
    (best, pin) => ((meetings.get(pin) ?? 0) >= (meetings.get(best) ?? 0) ? pin : best),
    used[0],
  );
  const free = used.filter((pin) => !ranges.has(pin));
  const reference = isGrounded
    ? undefined
    : (free.find((pin) => GROUND_LIKE.test(pin)) ?? (free.includes(busiest) ? busiest : free.at(-1)));
  const named = signalStems(pins).map((name, k) => ({ node: pins[k], name }));
  for (const { name } of named) for (const letter of 'viq') circuit.register(`${letter}_${name}`);
  const driven = named.filter(({ node }) => used.includes(node) && node !== reference);
  if (driven.length === 0)
    refuse(card, 'has no pin through which a current could flow. Connect its elements to its pins.');
  const inputs = driven.map(({ node, name }) => {
    const range = ranges.get(node) ?? PIN_RANGE;
    return { name: `v_${name}`, origin: node, rest: (range[0] + range[1]) / 2, range };
  });
  const known = new Map(inputs.map(({ name, origin }) => [origin, { formula: name, readsInput: true }]));
  return { inputs, probes: [], supplies: [], known, pins: named, reference };
}

function sourcePorts(
  netlist: Netlist,
  meetings: ReadonlyMap<string, number>,
  asked: readonly string[],
  ranges: ReadonlyMap<string, Range>,
): Ports {
  const { path, circuit, analyses } = netlist;
  if (!meetings.has(GROUND)) throw new FormatError(`${path}: nothing is connected to ground. Call one node 0.`);
  const hasSignal = ({ name, ac, waveform }: Source): boolean =>
    ac !== undefined || waveform !== undefined || ranges.has(name);
  const isInput = circuit.sources.some(hasSignal) ? hasSignal : ({ name }: Source) => analyses.driven.has(name);
  const inputs = circuit.sources
    .filter(isInput)
    .map((source) => inputOf(circuit, source, ranges.get(source.name), analyses.driven.get(source.name)));
  if (inputs.length === 0)
    throw new FormatError(
      `${path}: no source has an AC value or a waveform, so the circuit has no input. Add "AC 1" to one, or name one with --range.`,
    );

  const wanted =
    asked.length > 0 ? asked.map((text) => ({ text: text.toLowerCase().trim(), card: undefined })) : analyses.probes;
  const found = new Map(wanted.flatMap(({ text, card }) => probeOf(circuit, meetings, text, card)));
  if (found.size === 0) {
    const nodes = [...meetings.keys()].filter((node) => node !== GROUND && !node.includes(' '));
    const choices = [...nodes.map((node) => `v(${node})`), ...[...circuit.branches.keys()].map((name) => `i(${name})`)];
    throw new OpenChoice(`${path} names no output in .print, .plot, .save or .tf.`, 'probes', choices);
  }
  const probes = [...found].map(([formula, name]) => ({ formula, name: circuit.register(name) }));
  return { inputs, probes, supplies: [], known: new Map(), pins: [] };
}

/** An AC value is a unit for small signals and no amplitude, so it gives no range. */
function inputOf(circuit: Circuit, { card, name, dc, waveform }: Source, given?: Range, swept?: Range): Input {
  if (waveform && waveform.start !== dc)
    circuit.warnings.add(
      placed(
        card,
        `starts at ${waveform.start}, away from its DC value. A run starts at the operating point, and so with a jump.`,
      ),
    );
  const reach = given ?? (waveform && waveform.range[0] < waveform.range[1] ? waveform.range : swept);
  const rest = given && (dc < given[0] || dc > given[1]) ? (given[0] + given[1]) / 2 : dc;
  const range =
    reach && reach[0] < reach[1] ? ([Math.min(reach[0], rest), Math.max(reach[1], rest)] as const) : undefined;
  return { name: circuit.register(spelled('', name)), origin: name, rest, range, waveform: waveform ?? undefined };
}

/** The formula and the name of an output. One that a card asks for in vain is warned of. */
function probeOf(
  circuit: Circuit,
  meetings: ReadonlyMap<string, number>,
  text: string,
  card?: Card,
): [string, string][] {
  const [, letter, inside = text] =
    /^([vi])(?:db|[mpri])?\s*\((.*)\)$/s.exec(text.replace(/^(.*)#branch$/s, 'i($1)')) ?? [];
  const names = wordsOf(inside).map((name) => (name === 'gnd' ? GROUND : name));
  const at = (node: string): string => entryOf(circuit, node);
  const [first, second] = names;
  const branch = circuit.branches.get(first);
  if (letter === 'i' && names.length === 1 && branch) {
    circuit.sensed.set(first, branch.card);
    return [[at(branchOf(first)), spelled('i', first)]];
  }
  const areNodes = names.every((node) => meetings.has(node) && !isBranch(node));
  if (letter !== 'i' && areNodes && (names.length === 1 || names.length === 2)) {
    const formula = second === GROUND ? at(first) : names.map(at).join(' - ');
    return [[formula, spelled('v', names.join(' '))]];
  }
  const cause = `asks for ${quoted(text)}, which is neither the voltage of a node nor the current of a voltage source or an inductor`;
  if (!card) throw new FormatError(`--probe ${cause}. Write v(node), v(node,node) or i(source).`);
  circuit.warnings.add(placed(card, `${cause}. It is left out.`));
  return [];
}

/**
 * A voltage source from a known node makes its other node known, unless its current is read. So a capacitor across it
 * raises the index of no equation. The other sources become rows of tables.
 * @param driven the inputs that are sources, which pins are not
 */
function placeSources(circuit: Circuit, { supplies, known, reference = GROUND }: Ports, driven: Input[]): void {
  const inputNames = new Map(driven.map(({ origin, name }) => [origin, name]));
  const held = new Map<string, Known>([[reference, { formula: '', readsInput: false }]]);
  const left = new Set(circuit.sources);
  for (let round = 0; round < LONGEST_CHAIN; round++) {
    const before = new Map(held);
    for (const source of left) {
      const { name, kind, nodes, dc } = source;
      const side = nodes.findIndex((node) => before.has(node));
      const from = before.get(nodes[side]);
      if (kind === 'i' || !from || circuit.sensed.has(name)) continue;
      const symbol = inputNames.get(name) ?? circuit.register(spelled('', name));
      if (!inputNames.has(name)) supplies.push({ name: symbol, value: dc });
      const formula = `${from.formula} ${side === 0 ? '-' : '+'} ${symbol}`.replace(/^ \+ |^ (-) /, '$1');
      const voltage = { formula, readsInput: from.readsInput || inputNames.has(name) };
      for (const map of [held, known]) map.set(nodes[1 - side], voltage);
      left.delete(source);
    }
  }
  for (const { name, kind, nodes: own, dc, copies } of left) {
    const nodes = kind === 'v' ? addBranch(circuit, name, own) : own;
    const input = inputNames.get(name);
    const formula = input && (copies === 1 ? input : code`${copies}*${input}`);
    if (formula) addRow(circuit, 'driven', DRIVEN_SOURCES, { name, nodes, numbers: [], formula });
    else if (dc !== 0) addRow(circuit, 'sources', CONSTANT_SOURCES, { name, nodes, numbers: [dc * copies] });
  }
}
