/** The part of the model file that holds the circuit's data: its nodes, its supplies and its tables. */
import { comment, paragraphs, wrap } from '../../export/layout';
import { cellOfText, column, header, matrix } from '../../mat/write';
import { type Circuit, indexName, numeral, type Row } from '../circuit';
import type { Ports } from '../ports';
import { type Group, type Network, printable } from './network';

/** A circuit with more rows than this has its tables in a data file. */
const MOST_ROWS_IN_TEXT = 500;

export function isLarge({ groups }: Network): boolean {
  return groups.reduce((rows, group) => rows + group.rows.length, 0) > MOST_ROWS_IN_TEXT;
}

/** @param data the path of the data file as a string literal, if the tables are to be loaded from it */
export function tablesText(circuit: Circuit, ports: Ports, network: Network, data?: string): string {
  const { places, groups } = network;
  const tables = groups.map((group) => {
    const { name, law } = group;
    const heading = comment('#', [`${law.title}. The columns: ${[...law.nodes, ...law.numbers].join(', ')}.`]);
    const value = data ? `load(${data}, "${name}")` : `[\n${literalRows(circuit, group).join('\n')}\n]`;
    return `${heading}\nparam ${name} = ${value}`;
  });
  for (const node of ports.known.keys()) if (!data || circuit.pins.has(node)) indexName(circuit, node);
  const named = [...circuit.indexNames]
    .map(([node, name]) => ({ name, place: places.get(node) ?? 0 }))
    .sort((a, b) => a.place - b.place);
  const last = network.voltages.length + network.currents.length + ports.known.size + 1;
  const legend = `The place in w of each node's voltage (n_) and each branch's current (b_).${data ? ' The data file has all their names, in `nodes`.' : ''}`;
  const supplies = ports.supplies.map(({ name, value }) => `param ${name} = ${numeral(value)}`);
  const indices = [...named, { name: 'gnd', place: last }].map(({ name, place }) => `param ${name} = ${place}`);
  return paragraphs(
    supplies.length > 0 && ['# The constant voltage sources.', ...supplies].join('\n'),
    [comment('#', [legend]), ...wrap(indices, '; ')].join('\n'),
    ...tables,
  );
}

function literalRows(circuit: Circuit, { rows }: Group): string[] {
  const cells = rows.map(({ nodes, numbers }) => [
    ...nodes.map((node) => indexName(circuit, node)),
    ...numbers.map(numeral),
  ]);
  const widths = cells[0].map((_, j) => cells.reduce((width, row) => Math.max(width, row[j].length), 0));
  return cells.map(
    (row, i) => `  ${row.map((cell, j) => cell.padEnd(widths[j])).join('  ')}    # ${printable(rows[i].name)}`,
  );
}

/** A MAT file with the tables, the names of the nodes, and a guess of the operating point. */
export function tablesData({ places, groups, voltages, currents }: Network, guess?: Float64Array): Uint8Array {
  const numbersOf = ({ nodes, numbers }: Row): number[] => [...nodes.map((node) => places.get(node) ?? 0), ...numbers];
  return Buffer.concat([
    header(),
    ...groups.map(({ name, law, rows }) => matrix(name, rows.map(numbersOf), law.nodes.length + law.numbers.length)),
    ...(guess ? [column('guess', Array.from(guess))] : []),
    cellOfText('nodes', [...voltages, ...currents].map(printable)),
  ]);
}
