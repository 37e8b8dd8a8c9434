/** The `model` block of a circuit, with the functions that it calls. */
import { indented, paragraphs, wrap } from '../../export/layout';
import { type Circuit, indexName, numeral } from '../circuit';
import type { Input, Ports } from '../ports';
import { DEVICE_FUNCTIONS } from './functions';
import type { Network, Term } from './network';

export interface Parts {
  readonly circuit: Circuit;
  readonly ports: Ports;
  readonly network: Network;
}

/** The circuit as it is, at an operating point. `guess` is an expression for the unknowns there. */
export function modelText(parts: Parts, around: { guess?: string } | undefined): string {
  const { ports, network } = parts;
  const terms = network.groups.flatMap((group) => group.terms);
  const outputs = [...ports.probes, ...pinOutputs(parts, terms)];
  const outputNames = outputs.map(({ name }) => name);
  const unknowns = new Set([...network.voltages, ...network.currents]);
  const stores = terms.filter(({ kind, nodes }) => kind !== 'current' && [...nodes].some((node) => unknowns.has(node)));
  const rates = stores.flatMap(({ kind, ends, value, slopes }) =>
    kind === 'capacitance' || (network.isRegular && slopes.length > 0)
      ? slopes.map((slope) => `through(${ends})*((${slope.value}) .* (across(${slope.ends})*w)')`)
      : `through(${ends})*(${value})'`,
  );
  const charges = terms.filter(
    ({ kind, nodes }) => kind === 'charge' && ports.pins.some(({ node }) => nodes.has(node) && ports.known.has(node)),
  );
  const balance = rates.length > 0 ? `own*(\n  ${rates.join(' +\n  ')}\n) = -own*leaving` : '0 = own*leaving';
  const guesses = around?.guess
    ? slicesOf(network).map(([name, first, last]) => `${name} = ${around.guess}[${first}..${last}]`)
    : [];
  return withFunctions(
    network,
    paragraphs(
      declarations(network, ports.inputs.map(declared), outputNames),
      currentsText(parts, ''),
      unknowns.size > 0 &&
        `# Kirchhoff's current law at each node whose voltage is unknown, and the law of each branch.\n${balance}`,
      charges.length > 0 &&
        `# The charge on each node. A pin draws its current i_, and the derivative of its charge q_.\nlet stored =\n  ${charges.map(({ ends, value }) => `through(${ends})*(${value})`).join(' +\n  ')}`,
      outputs.map(({ name, formula }) => `${name} = ${formula}`).join('\n'),
      around && listed('around', [...ports.inputs.map(({ name, rest }) => `${name} = ${numeral(rest)}`), ...guesses]),
    ),
  );
}

/** The circuit without its charges, for finding its operating point. The input `ramp` scales the constant sources. */
export function staticModelText(parts: Parts): string {
  const { ports, network } = parts;
  const states = slicesOf(network).map(([name]) => `${name}'`);
  const inputs = [...ports.inputs.map(({ name }) => name), 'ramp'];
  return withFunctions(
    network,
    paragraphs(
      declarations(network, inputs, ['stored']),
      currentsText(parts, 'ramp*'),
      `[${states.join('; ')}] = -own*leaving\nstored = ramp`,
    ),
  );
}

/** The arrays of unknowns, and their first and last places. */
function slicesOf({ voltages, currents }: Network): [name: string, first: number, last: number][] {
  const slices: [string, number, number][] = [
    ['v', 1, voltages.length],
    ['i', voltages.length + 1, voltages.length + currents.length],
  ];
  return slices.filter(([, first, last]) => last >= first);
}

function declared({ name, range }: Input): string {
  return range ? `${name} in [${range.map(numeral).join(' ')}]` : name;
}

function listed(keyword: string, items: readonly string[]): string {
  return `${keyword} ${wrap(items, ', ').join(', ...\n  ')}`;
}

function declarations(network: Network, inputs: readonly string[], outputs: readonly string[]): string {
  const states = slicesOf(network).map(([name, first, last]) => `${name}[${last - first + 1}]`);
  return [
    ...(states.length > 0 ? [listed('states ', states)] : []),
    listed('inputs ', inputs),
    listed('outputs', outputs),
  ].join('\n');
}

function currentsText({ ports, network }: Parts, ramp: string): string {
  const supplies = new Set(ports.supplies.map(({ name }) => name));
  const known = [...ports.known.values()].map(({ formula }) =>
    formula.replace(/\w+/g, (name) => (supplies.has(name) ? ramp + name : name)),
  );
  const entries = [...slicesOf(network).map(([name]) => name), ...known, '0'];
  const currents = network.groups
    .flatMap(({ terms }) => terms.filter(({ kind }) => kind === 'current'))
    .map(({ ends, value, isSource }) => `through(${ends})*(${isSource ? ramp : ''}${value})`);
  return paragraphs(
    `# The unknowns, the known voltages, and ground.\nlet w = [${wrap(entries, '; ').join('\n  ')}]`,
    ...network.groups.map(({ lets }) => lets.join('\n')),
    `# The current that leaves each node, without that which charges it.\nlet leaving =\n  ${currents.join(' +\n  ') || '0*w'}`,
  );
}

function pinOutputs({ circuit, ports }: Parts, terms: readonly Term[]): { name: string; formula: string }[] {
  const outputs = (kind: Term['kind'], letter: string, array: string) =>
    ports.pins
      .filter(({ node }) => ports.known.has(node) && terms.some((term) => term.kind === kind && term.nodes.has(node)))
      .map(({ node, name }) => ({ name: `${letter}_${name}`, formula: `${array}[${indexName(circuit, node)}]` }));
  return [...outputs('current', 'i', 'leaving'), ...outputs('charge', 'q', 'stored')];
}

function withFunctions({ voltages, currents }: Network, body: string): string {
  const count = voltages.length + currents.length;
  const used = Object.keys(DEVICE_FUNCTIONS).filter((name) => new RegExp(`\\b${name}\\(`).test(body));
  return paragraphs(
    `# For each row of a table, across() takes the voltage between the nodes in two of its columns from w.
# through() adds a flow from the one to the other to what leaves each node.
param nodes = eye(gnd)${count > 0 ? `\nparam own = nodes[1..${count}, :]` : ''}
function across(table, a, b) = nodes[table[:, a], :] - nodes[table[:, b], :]
function through(table, a, b) = across(table, a, b)'`,
    ...used.map((name) => DEVICE_FUNCTIONS[name]),
    `model Circuit {\n${indented([body], '  ').replace(/^ +$/gm, '')}\n}`,
  );
}
