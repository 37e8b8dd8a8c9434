/** Numbers the nodes, and writes each table's law in the words of a model file. */
import { FormatError } from '../../errors';
import { type Circuit, type Flow, GROUND, isBranch, NOWHERE, type Table } from '../circuit';
import { CAPACITORS } from '../elements/linear';
import { join, rootOf } from '../parts';
import { CONSTANT_SOURCES, type Ports } from '../ports';

/** A flow of all rows of a table. */
export interface Term extends Pick<Flow, 'kind' | 'value'> {
  /** The table and two of its columns, as the arguments of `across` and `through`. */
  readonly ends: string;
  /** The nodes that it meets. */
  readonly nodes: ReadonlySet<string>;
  readonly isSource: boolean;
  /** The derivatives of a charge, each with the ends of its voltage. */
  readonly slopes: readonly { readonly value: string; readonly ends: string }[];
}

export interface Group extends Table {
  /** The definitions that its terms read. */
  readonly lets: readonly string[];
  readonly terms: readonly Term[];
}

export interface Network {
  /** The entries of w: the unknown voltages, the unknown currents, the known voltages, and then ground. */
  readonly voltages: readonly string[];
  readonly currents: readonly string[];
  /** The place of each node in w, from 1. */
  readonly places: ReadonlyMap<string, number>;
  readonly groups: readonly Group[];
  /** Then capacitances stand for the charges, which leaves ordinary equations, and those reduce far better. */
  readonly isRegular: boolean;
}

export function networkOf(circuit: Circuit, ports: Ports): Network {
  const zeros = [GROUND, NOWHERE, ports.reference ?? GROUND];
  const tables = [...circuit.tables.values()].flatMap((table) => byDrive(table, ports, zeros));
  const nodes = new Set(tables.flatMap(({ rows }) => rows.flatMap((row) => row.nodes)));
  const unknown = [...nodes].filter((node) => !zeros.includes(node) && !ports.known.has(node));
  const [voltages, currents] = [unknown.filter((node) => !isBranch(node)), unknown.filter(isBranch)];
  const places = new Map([...voltages, ...currents, ...ports.known.keys()].map((node, k) => [node, k + 1]));
  const last = places.size + 1;
  for (const node of zeros) places.set(node, last);
  const groups = tables.map((table) => groupOf(circuit, { ...table, name: circuit.register(table.name) }));
  return { voltages, currents, places, groups, isRegular: hasRegularMass(tables, new Set(unknown), ports) };
}

/** For each row, the two nodes of a flow. */
function endsOf({ law, rows }: Table, { from, to }: Pick<Flow, 'from' | 'to'>): string[][] {
  const columns = [from, to].map((column) => law.nodes.indexOf(column));
  return rows.map(({ nodes }) => columns.map((column) => nodes[column]));
}

/** A charge that reads an input costs an unknown, so such elements stand apart. Those between known nodes cost none. */
function byDrive(table: Table, { known }: Ports, zeros: readonly string[]): Table[] {
  const { name, law, rows } = table;
  const stores = law.flows.filter(({ kind }) => kind !== 'current').map((store) => endsOf(table, store));
  if (stores.length === 0) return [table];
  const kinds = rows.map((_, k) => {
    const nodes = stores.flatMap((ends) => ends[k]);
    if (nodes.every((node) => known.has(node) || zeros.includes(node))) return 2;
    return Number(nodes.some((node) => known.get(node)?.readsInput));
  });
  return [
    { name, law },
    { name: `${name}_driven`, law: { ...law, title: `${law.title} at a node that an input drives` } },
    { name: `${name}_outer`, law: { ...law, title: `${law.title} between known voltages` } },
  ]
    .map((part, kind) => ({ ...part, rows: rows.filter((_, k) => kinds[k] === kind) }))
    .filter((part) => part.rows.length > 0);
}

/**
 * Whether capacitances in place of the nonlinear charges leave equations of index 1. They do if those at their nodes
 * make a diagonal matrix, or else if all of them make a regular one and none reads an input.
 */
function hasRegularMass(tables: readonly Table[], unknown: ReadonlySet<string>, { known }: Ports): boolean {
  const [nonlinear, coupled, parts] = [new Set<string>(), new Set<string>(), new Map<string, string>()];
  const isFree = (node: string): boolean => unknown.has(node) && !isBranch(node);
  let readsInput = false;
  for (const table of tables) {
    const isLinear = table.law.flows === CAPACITORS.flows;
    for (const { kind, slope, cross, ...store } of table.law.flows.filter((each) => each.kind !== 'current')) {
      for (const ends of endsOf(table, store).filter((pair) => pair.some(isFree))) {
        if (!isLinear && kind === 'charge' && slope === undefined) return false;
        const isDriven = ends.some((end) => known.get(end)?.readsInput);
        readsInput ||= isDriven;
        for (const end of ends.filter(isFree)) {
          if (!isLinear) nonlinear.add(end);
          if (isDriven || cross || ends.every(isFree)) coupled.add(end);
        }
        const [a, b] = ends.map((end) => (isFree(end) ? end : GROUND));
        join(parts, a, b);
      }
    }
  }
  const isGrounded = (node: string): boolean => rootOf(parts, node) === rootOf(parts, GROUND);
  return ![...nonlinear].some((node) => coupled.has(node)) || (!readsInput && [...coupled].every(isGrounded));
}

function groupOf({ register }: Circuit, table: Table): Group {
  const { name, law, rows } = table;
  const columns = [...law.nodes, ...law.numbers];
  const ends = (from: string, to: string): string =>
    `${name}, ${columns.indexOf(from) + 1}, ${columns.indexOf(to) + 1}`;
  const hasFormulas = rows[0].formula !== undefined;
  const symbols = new Map([
    ...law.numbers.map((column) => [column, `${name}[:, ${columns.indexOf(column) + 1}]`] as const),
    ...Object.keys(law.lets ?? {}).map((key) => [key, register(`${name}_${key}`)] as const),
    ...(hasFormulas ? [['formula', register(`${name}_values`)] as const] : []),
  ]);
  const written = (text: string): string =>
    text
      .replace(/\$\((\w+), (\w+)\)/g, (_, from: string, to: string) => `(across(${ends(from, to)})*w)`)
      .replace(/\$(\w+)/g, (_, key: string) => symbols.get(key) ?? key)
      .replace(/^\((across\([^()]*\)\*w)\)$/, '$1');
  const lets = Object.entries(law.lets ?? {}).map(([key, text]) => `let ${symbols.get(key)} = ${written(text)}`);
  const formulas = hasFormulas
    ? [`let ${symbols.get('formula')} = [`, ...rows.map((row) => `  (${row.formula})    # ${printable(row.name)}`), ']']
    : [];
  const terms = law.flows.map((flow) => ({
    kind: flow.kind,
    value: written(flow.value),
    slopes: slopesOf(flow).map(({ from, to, value }) => ({ value: written(value), ends: ends(from, to) })),
    ends: ends(flow.from, flow.to),
    nodes: new Set(endsOf(table, flow).flat()),
    isSource: law === CONSTANT_SOURCES,
  }));
  const isSound =
    rows.every(({ numbers }) => numbers.every(Number.isFinite)) &&
    !/\b(NaN|Infinity)\b/.test([...lets, ...terms.map(({ value }) => value)].join());
  if (!isSound)
    throw new FormatError(
      `The values of ${printable(rows[0].name)} or of a like element give no finite law. Check them, their model and the temperature.`,
    );
  return { ...table, lets: [...lets, ...formulas], terms };
}

/** The capacitances that stand for a flow, if it has any. */
function slopesOf({ kind, from, to, value, slope, cross }: Flow): Omit<Flow, 'kind'>[] {
  if (slope) return [{ from, to, value: slope }, ...(cross ? [cross] : [])];
  return kind === 'capacitance' ? [{ from, to, value }] : [];
}

/** A netlist's text as it may stand in a comment. */
export function printable(text: string): string {
  return text.replace(/[\p{C}\s]+/gu, ' ').trim();
}
