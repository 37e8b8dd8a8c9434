/**
 * A flat circuit, as modified nodal analysis sees it. The current of a voltage source or an inductor counts as one more
 * node, whose balance is the equation of that branch. So every element only adds flows between nodes.
 */
import { cached } from '../../numerics/lazy';
import { shortFigure } from '../../numerics/rounding';
import { identifier, nameRegister } from '../export/names';
import type { Card } from './syntax/cards';

export const GROUND = '0';
/** Like ground in the equations, but no connection to it. */
export const NOWHERE = '';

/** Goes from the node in one column of a table to that in another. `value` is a model file's expression for all rows. */
export interface Flow {
  /** A `capacitance` multiplies the derivative of the voltage between the two nodes. */
  readonly kind: 'current' | 'charge' | 'capacitance';
  readonly from: string;
  readonly to: string;
  readonly value: string;
  /** The derivative of a nonlinear charge by the voltage between its own nodes, where that is never 0. */
  readonly slope?: string;
  /** Its derivative by another voltage. */
  readonly cross?: Omit<Flow, 'kind'>;
}

/** What the elements of one table do. In its expressions, `$x` is the table's own column or `let` x, and `$(a, b)` a voltage. */
export interface Law {
  readonly title: string;
  /** The columns: first those that hold nodes, and then those that hold numbers. */
  readonly nodes: readonly string[];
  readonly numbers: readonly string[];
  readonly lets?: Readonly<Record<string, string>>;
  readonly flows: readonly Flow[];
}

export interface Row {
  readonly name: string;
  readonly nodes: readonly string[];
  readonly numbers: readonly number[];
  /** For `$formula`: the element's own expression. */
  readonly formula?: string;
}

export interface Table {
  /** What to call it in the model file. */
  readonly name: string;
  readonly law: Law;
  readonly rows: Row[];
}

export interface Waveform {
  /** A model file's expression in the time `t`. */
  readonly formula: string;
  /** Its value at time 0. */
  readonly start: number;
  readonly range: readonly [number, number];
  /** Where its power lies, in rad/s: the fundamental, and the rate of its fastest edge. */
  readonly rates: readonly [number, number];
  /** A time that shows all of it. */
  readonly duration: number;
}

/** An independent source. */
export interface Source {
  readonly card: Card;
  readonly name: string;
  readonly kind: 'v' | 'i';
  readonly nodes: readonly [string, string];
  /** So many in parallel. */
  readonly copies: number;
  readonly dc: number;
  readonly ac?: number;
  /** Null for one that cannot be read. */
  readonly waveform?: Waveform | null;
}

export interface Circuit {
  /** By a key that is the same for equal laws. */
  readonly tables: Map<string, Table>;
  readonly sources: Source[];
  /** The elements whose current is an unknown. One with `nodes` sets the voltage between them. */
  readonly branches: Map<
    string,
    { readonly card: Card; readonly nodes?: readonly string[]; readonly henries?: number }
  >;
  /** The elements whose current is read, each with a card that reads it. */
  readonly sensed: Map<string, Card>;
  /** The nodes that a formula reads, likewise. */
  readonly read: Map<string, Card>;
  readonly couplings: {
    readonly card: Card;
    readonly name: string;
    readonly inductors: readonly string[];
    readonly factor: number;
  }[];
  /** The model file's name for the index of a node. */
  readonly indexNames: Map<string, string>;
  /** Gives out the model file's names. */
  readonly register: (wanted: string) => string;
  readonly warnings: Set<string>;
  /** The nodes that are the pins of the subcircuit, if one is imported. */
  readonly pins: ReadonlySet<string>;
  /** Whether it is made only of R, C, L and K that store or take energy. */
  isPassive: boolean;
}

export function emptyCircuit(pins: readonly string[], reserved: readonly string[], warnings: Set<string>): Circuit {
  return {
    ...{ tables: new Map(), sources: [], branches: new Map(), sensed: new Map(), read: new Map(), couplings: [] },
    ...{ indexNames: new Map(), register: nameRegister(reserved), warnings, pins: new Set(pins), isPassive: true },
  };
}

/** No name in a netlist holds a space, so this is none of its nodes. */
export function branchOf(element: string): string {
  return ` ${element}`;
}

export function isBranch(node: string): boolean {
  return node.startsWith(' ');
}

export function innerNode(element: string, part: string): string {
  return `${element} ${part}`;
}

/** A name of a netlist as a part of an identifier. The signs of `in+` and `in-` still tell them apart. */
export function spelled(prefix: string, name: string): string {
  return identifier(`${prefix} ${name.replaceAll('+', ' p ').replace(/-$/, ' n')}`, prefix || 'device');
}

export function indexName(circuit: Circuit, node: string): string {
  if (node === GROUND || node === NOWHERE) return 'gnd';
  return cached(circuit.indexNames, node, () => circuit.register(spelled(isBranch(node) ? 'b' : 'n', node)));
}

/** The model file's expression for the voltage of a node, or the current of a branch. */
export function entryOf(circuit: Circuit, node: string): string {
  return `w[${indexName(circuit, node)}]`;
}

export function addRow({ tables }: Circuit, name: string, law: Law, row: Row, key = name): void {
  cached(tables, key, (): Table => ({ name, law, rows: [] })).rows.push(row);
}

export function flow(kind: Flow['kind'], from: string, to: string, value: string): Flow {
  return { kind, from, to, value };
}

/** Short, and right to 15 digits. */
export function numeral(value: number): string {
  return shortFigure(value, 15, 1e6);
}

/** A tag for templates, which writes their numbers as operands. */
export function code(texts: TemplateStringsArray, ...values: (string | number)[]): string {
  const operand = (value: string | number): string =>
    typeof value === 'string' ? value : value < 0 ? `(${numeral(value)})` : numeral(value);
  return texts.reduce((text, part, k) => text + operand(values[k - 1]) + part);
}
