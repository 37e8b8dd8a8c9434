import { FormatError } from '../../formats/errors';
import type { ExportedModel } from '../../formats/export/model';
import type { Pins } from '../../formats/netlist/pins';
import { eigenvalues } from '../../numerics/dense/eigenvalues';
import { shiftedDivide } from '../../numerics/dense/inverse';
import {
  at,
  beside,
  fromRows,
  identity,
  type Matrix,
  multiply,
  plus,
  rowsOf,
  stack,
  tabulate,
  toRows,
} from '../../numerics/dense/matrix';
import { logSpaced } from '../../numerics/grids';
import type { Band } from '../../reduction/matching/settings';
import type { StateSpace } from '../../system/forms/polynomial';
import type { Form, Reduced } from '../result';
import { leastEigenpair, madePassive, symmetricPart } from './passivity';

/** A pole on the axis is moved left by this share of its frequency, or of the band's lowest. */
const DAMPING = 1e-7;
/** A change of more than this share of the admittance mends no error of the reduction: it makes another network. */
const MOST_CHANGE = 0.1;
const SAMPLES = 25;

/** The linear model of a subcircuit, changed as little as it takes to be passive at all frequencies. */
export function passiveModel(model: ExportedModel, subcircuit: Pins, { quality: { band } }: Reduced): ExportedModel {
  const { order } = model;
  const ports = subcircuit.inputs.length;
  const [a, b] = [fromRows(model.A, order), fromRows(model.B, ports)];
  const byPin = (kind: string, rows: ExportedModel['C'], cols: number): Matrix => {
    const places = subcircuit.inputs.map((pin) =>
      subcircuit.outputs.findIndex((output) => output.pin === pin && output.kind === kind),
    );
    return tabulate(ports, cols, (i, j) => rows[places[i]]?.[j] ?? 0);
  };
  // The derivative of the charge Cx + Du is CAx + CBu + Du', of which only the last term stays a charge.
  const charges = byPin('charge', model.C, order);
  const c = plus(byPin('current', model.C, order), multiply(charges, a));
  const d = plus(byPin('current', model.D, ports), multiply(charges, b));
  const capacitances = storing(byPin('charge', model.D, ports));

  const found = eigenvalues(a) ?? [];
  const damping = Math.max(0, ...found.map(({ re, im }) => re + DAMPING * Math.max(Math.abs(im), band[0])));
  const poles = found.map(({ re, im }) => ({ re: re - damping, im }));
  const damped = { a: plus(a, identity(order), -damping), b, c, d };
  const sizes = portSizes(damped, capacitances, band);
  const { space, change } = madePassive(inUnits(damped, sizes, -0.5), poles, band);
  if (found.length < order || damping > MOST_CHANGE * band[0] || !(change <= MOST_CHANGE))
    throw new FormatError(
      `${model.name} is too far from passive to be made so. Raise its \`order\`, lower its \`tolerance\`, or remove \`passive\` if the original is not.`,
    );

  const passive = inUnits(space, sizes, 0.5);
  const charged = subcircuit.inputs.flatMap((_, k) => (at(capacitances, k, k) > 0 ? [k] : []));
  const stored = tabulate(charged.length, order + ports, (i, j) =>
    j < order ? 0 : at(capacitances, charged[i], j - order),
  );
  const outputs = [
    ...subcircuit.inputs.map((pin) => ({ pin, kind: 'current' as const })),
    ...charged.map((k) => ({ pin: subcircuit.inputs[k], kind: 'charge' as const })),
  ];
  const readings = stack(beside(passive.c, passive.d), stored);
  return {
    ...model,
    notes: [
      ...model.notes,
      `It is passive at all frequencies. That changed its admittance in the band by ${change.toExponential(1)} of the largest.`,
    ],
    subcircuit: { ...subcircuit, outputs },
    outputs: outputs.map(({ pin, kind }) => `${kind} of ${subcircuit.pins[pin]}`),
    equations: { terms: [], derivative: formsOf(beside(passive.a, passive.b)), output: formsOf(readings) },
    scales: { ...model.scales, z: [] },
    A: toRows(passive.a),
    C: toRows(readings).map((row) => row.slice(0, order)),
    D: toRows(readings).map((row) => row.slice(order)),
    u0: model.inputs.map(() => 0),
    y0: outputs.map(() => 0),
    hasOperatingPoint: false,
  };
}

/** The nearest capacitance matrix, roughly, that is symmetric and stores no negative energy. */
function storing(given: Matrix): Matrix {
  const roots = rowsOf(given).map((row, k) => Math.sqrt(Math.max(row[k], 0)));
  const mean = symmetricPart(given);
  const relative = tabulate(given.rows, given.cols, (i, j) =>
    roots[i] * roots[j] > 0 ? at(mean, i, j) / (roots[i] * roots[j]) : 0,
  );
  const lack = Math.max(0, -leastEigenpair(relative).value);
  return tabulate(
    given.rows,
    given.cols,
    (i, j) => (at(relative, i, j) + (i === j ? lack : 0)) * (roots[i] * roots[j]),
  );
}

/** The largest admittance of each port in the band. */
function portSizes({ a, b, c, d }: StateSpace, capacitances: Matrix, band: Band): number[] {
  const samples = logSpaced(...band, SAMPLES).map((frequency) => {
    // Off the axis, an undamped resonance has a finite peak.
    const x = shiftedDivide(a, { re: frequency / 10, im: frequency }, b);
    return [plus(multiply(c, x.re), d), plus(multiply(c, x.im), capacitances, frequency)];
  });
  return rowsOf(d).map((_, k) => Math.max(...samples.map(([re, im]) => Math.hypot(at(re, k, k), at(im, k, k)))) || 1);
}

/** Scales the voltage and the current of each port alike, which keeps a network passive. */
function inUnits({ a, b, c, d }: StateSpace, sizes: readonly number[], power: number): StateSpace {
  const factors = tabulate(sizes.length, sizes.length, (i, j) => (i === j ? sizes[i] ** power : 0));
  return { a, b: multiply(b, factors), c: multiply(factors, c), d: multiply(factors, multiply(d, factors)) };
}

function formsOf(weights: Matrix): Form[] {
  return toRows(weights).map((row) => {
    const indices = row.flatMap((weight, j) => (weight === 0 ? [] : [j]));
    return { constant: 0, indices, weights: indices.map((j) => row[j]) };
  });
}
