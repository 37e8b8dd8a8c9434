import { keepEntries } from '../../../numerics/sparse/algebra';
import { applySparse, entryCount, type Sparse, sparseZeros } from '../../../numerics/sparse/sparse';
import { addAffine, type Affine, constantAffine, scaleAffine } from '../../../system/affine';
import type { Expression } from '../../syntax';
import { type Left, required, retain, type Site } from '../context';
import { evaluate } from '../expressions/evaluate';
import type { Frame } from '../expressions/frame';
import { concatenate } from '../values/concatenate';
import { add } from '../values/elementwise';
import type { Extent, Value } from '../values/types';
import { asForm, broadcast, denseValue, lengthOf, sizeOf, varyingValue } from '../values/value';
import { refuseBesideOutput, type Sides } from './sides';
import { type Layout, signalValues } from './signals';
import { checkpoint, derivativeOf, rateValues, stateCount, type Unknowns } from './unknowns';
import { massFormOf, type Placeholder } from './varying-left';

/** The target of a row that is yet to be paired with a state. */
export const UNPAIRED = -1;

export interface LeftSide {
  /** The entry that each row is the equation of. */
  readonly targets: Int32Array;
  /** The rows of the mass matrix, unless the left side is a bare derivative. */
  readonly mass?: Sparse;
  /** What multiplies each of those rows, where that may vary. */
  readonly factor?: Affine;
}

/** A left side with its extent, and with the part of it that belongs on the right. */
export type EvaluatedLeft = LeftSide & { readonly extent: Extent; readonly others?: Value };

/** One left side in all iterations of a frame. */
export interface LeftSite extends Site {
  readonly node: Expression;
  readonly frame: Frame;
}

export function outputSide({ context, range, node, frame }: LeftSite, outputs: Layout): EvaluatedLeft {
  const signals = required(context.signals);
  const values = new Map([...signals.values, ...signalValues(outputs, 0)]);
  const left: Left = { holds: 'entries', differentiate: () => undefined };
  const value = evaluate({ ...context, signals: { ...signals, values, left } }, node, frame);
  const extent = broadcast({ context, range }, value, { ...value, batch: frame.count });
  return { extent, targets: entriesOf(extent) ?? refuseBesideOutput(node) };
}

/** Rows without a derivative. */
export function constraintSide(extent: Extent): LeftSide {
  const rows = lengthOf(extent);
  return { targets: new Int32Array(rows).fill(UNPAIRED), mass: sparseZeros(rows, 0) };
}

export function stateSide(site: LeftSite, { primes, varies }: Sides, unknowns: Unknowns): EvaluatedLeft {
  if (varies) return varyingSide(site, primes, unknowns);
  const { value, derivatives } = withDerivatives(site, primes, unknowns, 'entries', (matrix) => ({ matrix }));
  const bare = entriesOf(value);
  if (bare) return { extent: value, targets: bare };
  const { matrix, constant } = asForm(site, value);
  return { ...underMass(site, unknowns, value, matrix, derivatives), others: constant && denseValue(value, constant) };
}

/**
 * Reads a left side such as `c(x) .* x'`, by evaluating it twice. With the derivatives as values of their own it shows
 * how it holds them. With each set to 0 it then gives its other terms, and with each set to 1 its factors.
 */
function varyingSide(site: LeftSite, primes: Sides['primes'], unknowns: Unknowns): EvaluatedLeft {
  const builder = required(site.context.signals?.builder);
  const undo = checkpoint(site.context, unknowns);
  const placeholders: Placeholder[] = [];
  const probe = withDerivatives(site, primes, unknowns, 'placeholders', (sums) => {
    placeholders.push({ at: builder.width, sums });
    return builder.newStates(sums.rows);
  });
  const form = massFormOf(site, asForm(site, probe.value), undo(), placeholders);
  const evaluated = (rates: (sums: Sparse) => Affine): Value =>
    withDerivatives(site, primes, unknowns, 'values', rates).value;
  if (form.kind === 'full') {
    // The states that stand for expressions are added anew, and may get other places than in the probe.
    const known = stateCount(unknowns);
    const isUnknown = (_: number, state: number): boolean => state >= known || form.states.has(state);
    const others = evaluated((sums) => rateValues(site, unknowns, keepEntries(sums, isUnknown)));
    return { extent: others, ...constraintSide(others), others };
  }
  const side = underMass(site, unknowns, probe.value, form.mass, probe.derivatives);
  if (form.kind === 'constant') {
    const others = evaluated(({ rows }) => constantAffine(new Float64Array(rows)));
    return form.hasOthers ? { ...side, others } : side;
  }
  const atOne = evaluated((sums) => constantAffine(applySparse(sums, new Float64Array(sums.cols).fill(1))));
  const { matrix, constant } = scaleAffine(asForm(site, atOne), form.scales);
  const varying = { matrix: keepEntries(matrix, (i) => form.scales[i] !== 0), constant };
  return { ...side, factor: addAffine(varying, constantAffine(form.scales.map((scale) => Number(scale === 0)))) };
}

/**
 * The value of a left side, and what it differentiates as sums of states.
 * @param rates what stands for the derivatives of such sums
 */
function withDerivatives(
  site: LeftSite,
  primes: Sides['primes'],
  unknowns: Unknowns,
  holds: Left['holds'],
  rates: (sums: Sparse) => Affine,
): { value: Value; derivatives: Value[] } {
  const { context, node, frame } = site;
  const derivatives: Value[] = [];
  const differentiate: Left['differentiate'] = (prime, operandIn) => {
    if (!primes.has(prime)) return undefined;
    const operand = operandIn(context);
    if (operand.kind !== 'varying') return denseValue(operand, new Float64Array(lengthOf(operand)));
    const derivative = derivativeOf({ context, range: prime.range }, unknowns, operand);
    const known = derivative.velocities && varyingValue(operand, derivative.velocities);
    if (known && entryCount(derivative.rates) === 0) return known;
    derivatives.push(varyingValue(operand, { matrix: derivative.rates }));
    const form = rates(derivative.rates);
    const value =
      entryCount(form.matrix) > 0
        ? varyingValue(operand, form)
        : denseValue(operand, form.constant ?? new Float64Array(lengthOf(operand)));
    return known ? add(site, value, known, 1) : value;
  };
  const signals = { ...required(context.signals), left: { holds, differentiate } };
  const value = evaluate({ ...context, signals }, node, frame);
  return { value: broadcast(site, value, { ...value, batch: frame.count }), derivatives };
}

/** The rows of `E * x'` are the equations of x, and other rows those of their first derivative. */
function underMass(
  site: LeftSite,
  { declared }: Unknowns,
  extent: Extent,
  mass: Sparse,
  derivatives: readonly Value[],
): EvaluatedLeft {
  retain(site, 24 * entryCount(mass));
  const isDeclared = (entry: number): boolean => entry < declared.size;
  const fitting = derivatives.filter((candidate) => sizeOf(candidate) === sizeOf(extent));
  const owner =
    fitting.find((value) => entriesOf(value)?.every(isDeclared)) ?? fitting.at(0) ?? stacked(site, derivatives, extent);
  const owned = owner && entriesOf(broadcast(site, owner, { ...owner, batch: site.frame.count }));
  const { rows, start, column } = mass;
  const leading = (first: number, row: number): number =>
    first < start[row + 1] && isDeclared(column[first]) ? column[first] : UNPAIRED;
  return { extent, mass, targets: owned ?? start.subarray(0, rows).map(leading) };
}

/** The derivatives of `M * [p'; q']`, as one column. */
function stacked(site: Site, derivatives: readonly Value[], left: Extent): Value | undefined {
  const rows = derivatives.reduce((sum, value) => sum + (value.cols === 1 ? value.rows : Infinity), 0);
  if (rows !== sizeOf(left)) return undefined;
  const pieces = derivatives.map((value) => ({ value, range: site.range }));
  return concatenate(site, pieces, 'above');
}

/** The entries that a signal, or a part of one, stands for. */
export function entriesOf(value: Value): Int32Array | undefined {
  if (value.kind !== 'varying' || value.form.constant) return undefined;
  const { matrix } = value.form;
  for (let k = 0; k < matrix.rows; k++) if (matrix.start[k + 1] !== k + 1 || matrix.values[k] !== 1) return undefined;
  return matrix.column;
}
