import { entryRows, keepEntries } from '../../../numerics/sparse/algebra';
import { fromTriplets, selection, sequence, type Sparse, trimmed } from '../../../numerics/sparse/sparse';
import { addAffine, type Affine } from '../../../system/affine';
import type { SystemBuilder } from '../../../system/builder';
import type { Step } from '../../../system/system';
import { type Context, required, retain, type Signals, type Site } from '../context';
import { refuseRanged } from '../expressions/frame';
import type { Shape, VaryingValue } from '../values/types';
import { sizeOf } from '../values/value';
import { refuseThird } from './sides';
import { BYTES_PER_STATE, type DeclaredSignal, type Layout, signalAt, signalValues, velocityOf } from './signals';

/*
 * The states that are added so that the mass matrix is constant. The derivative of an expression g(x) is that of a new
 * state z, with the constraint 0 = g(x) − z. A derivative that is needed as a value is a new state a, with x' = a.
 */

export interface Added extends DeclaredSignal {
  /** The right side of its equation: g(x) − z, or a. */
  readonly right: Affine;
  /** For a derivative: the states that it is the derivative of. */
  readonly rateOf?: Int32Array;
}

export interface Unknowns {
  /** The states that the file declares, and their velocities. */
  readonly declared: Layout;
  readonly added: Added[];
  /** The place in w of each state's derivative, where that has been added. */
  readonly rates: Map<number, number>;
  /** In a second evaluation of a model: all the states of the first, which must come out again. */
  readonly expected?: Layout;
}

export function noUnknowns(declared: Layout, expected?: Layout): Unknowns {
  return { declared, added: [], rates: new Map(), expected };
}

export function stateCount({ declared, added }: Unknowns): number {
  const last = added.at(-1);
  return last ? last.first + sizeOf(last) : declared.size;
}

export function allStates(unknowns: Unknowns): Layout {
  const { declared, added } = unknowns;
  return added.length > 0
    ? { ...declared, signals: [...declared.signals, ...added], size: stateCount(unknowns) }
    : declared;
}

/** The states and inputs of a block, as its expressions see them. */
export function blockSignals(unknowns: Unknowns, inputs: Layout, builder: SystemBuilder): Signals {
  const { declared } = unknowns;
  return {
    values: new Map([...signalValues(declared, 0), ...signalValues(inputs, declared.size)]),
    builder,
    origins: [],
    secondOrder: {
      has: (state) => velocityOf(declared, state) !== undefined,
      derivative(site, { name, primes }, { matrix }) {
        if (primes > 2) refuseThird(site.range, name);
        return primes === 1 ? velocities(declared, matrix) : rateValues(site, unknowns, matrix);
      },
    },
  };
}

/** The derivative of those terms of a sum of states that are of second order. */
function velocities(declared: Layout, sum: Sparse): Affine {
  const shift = (entry: number): number => {
    const signal = signalAt(declared, entry);
    return entry - signal.first + required(velocityOf(declared, signal.definition)).first;
  };
  return { matrix: { ...sum, cols: declared.size, column: trimmed(sum).column.map(shift) } };
}

/** The derivative of a value, as sums of the derivatives of states, and sums of velocities. */
export interface Derivative {
  readonly rates: Sparse;
  readonly velocities?: Affine;
}

export function derivativeOf(site: Site, unknowns: Unknowns, operand: VaryingValue): Derivative {
  const { declared, added } = unknowns;
  const { matrix } = operand.form;
  const columns = trimmed(matrix).column;
  if (columns.some((j) => j >= declared.size)) {
    const shape = operand.batch === 1 ? operand : { rows: matrix.rows, cols: 1 };
    const { values, signal } = newStates(site, unknowns, `expression ${added.length + 1}`, shape);
    added.push({ ...signal, right: addAffine(operand.form, values, -1) });
    return { rates: selection(sequence(matrix.rows, signal.first), stateCount(unknowns)) };
  }
  const isPosition = (entry: number): boolean =>
    velocityOf(declared, signalAt(declared, entry).definition) !== undefined;
  if (!declared.signals.at(-1)?.position || !columns.some(isPosition)) return { rates: matrix };
  const [positions, rates] = [true, false].map((wanted) => keepEntries(matrix, (_, j) => isPosition(j) === wanted));
  return { rates, velocities: velocities(declared, positions) };
}

/** Sums of the derivatives of states, as values. */
export function rateValues(site: Site, unknowns: Unknowns, sums: Sparse): Affine {
  const { rates, added } = unknowns;
  const { column: columns, values: weights } = trimmed(sums);
  const missing = Int32Array.from(new Set(columns.filter((entry) => !rates.has(entry)))).sort();
  const states = allStates(unknowns);
  for (let from = 0, to = 0; from < missing.length; from = to) {
    const owner = signalAt(states, missing[from]);
    while (to < missing.length && missing[to] < owner.first + sizeOf(owner)) to++;
    const rateOf = missing.subarray(from, to);
    const shape = rateOf.length === sizeOf(owner) ? owner : { rows: rateOf.length, cols: 1 };
    const { values, signal } = newStates(site, unknowns, `${owner.name}'`, shape);
    rateOf.forEach((entry, k) => rates.set(entry, values.matrix.column[k]));
    added.push({ ...signal, right: values, rateOf });
  }

  const places = columns.map((entry) => required(rates.get(entry)));
  const { width } = required(site.context.signals?.builder);
  return { matrix: fromTriplets(sums.rows, width, entryRows(sums), places, weights) };
}

function newStates(site: Site, unknowns: Unknowns, name: string, { rows, cols }: Shape) {
  const { context, range } = site;
  const { declared, added, expected } = unknowns;
  const twin = expected?.signals.at(declared.signals.length + added.length);
  if (expected && (twin?.name !== name || sizeOf(twin) !== rows * cols))
    refuseRanged(site, name.endsWith("'") ? 'A mass matrix that is not diagonal' : 'A factor under a prime');
  retain(site, BYTES_PER_STATE * rows * cols);
  const written = { kind: 'name', text: name, range } as const;
  const signal: DeclaredSignal = {
    definition: { kind: 'state', name: written, signal: { name: written, extents: [], range } },
    name,
    range,
    rows,
    cols,
    indices: cols > 1 ? 2 : rows > 1 ? 1 : 0,
    first: stateCount(unknowns),
  };
  return { signal, values: required(context.signals?.builder).newStates(rows * cols) };
}

/** Gives a function that undoes all that has been evaluated since, and that gives the steps which it took back. */
export function checkpoint({ signals, spent }: Context, { added, rates }: Unknowns): () => Step[] {
  const { values, builder } = required(signals);
  const rewind = required(builder).checkpoint();
  const [known, count, bytes] = [values.size, added.length, spent.bytes];
  return () => {
    if (values.size > known) for (const definition of [...values.keys()].slice(known)) values.delete(definition);
    for (const { rateOf } of added.splice(count)) rateOf?.forEach((entry) => rates.delete(entry));
    spent.bytes = bytes;
    return rewind();
  };
}
