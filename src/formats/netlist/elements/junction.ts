/** What the semiconductor devices share: the current and the charge of a junction, at a temperature. */
import { addRow, code, flow, type Flow, innerNode, type Law, spelled } from '../circuit';
import { type Element, type Model, type Temperatures, ZERO_CELSIUS } from './element';
import { addResistor } from './linear';

export const ELECTRON_CHARGE = 1.6021766208e-19;
const BOLTZMANN = 1.38064852e-23;
/** The temperature to which SPICE refers the potential of a junction, and the band gap of silicon there. */
const REFERENCE = { kelvin: ZERO_CELSIUS + 27, gap: 1.1150877 };
/** The relative growth of a junction's capacitance with each kelvin, for a grading of 1. */
const EXPANSION = 4e-4;
/** Up to this saturation current, SPICE's law for reverse bias is within 1 pA of the plain exponential. */
const PLAIN_AMPERES = 2.5e-10;
/** A law that changes its branch at 0 V does so this much beside it, so that it has a series at rest. */
export const BESIDE_ZERO = 1e-8;

export function thermalVoltage(kelvin: number): number {
  return (BOLTZMANN * kelvin) / ELECTRON_CHARGE;
}

export function bandGap(kelvin: number): number {
  return 1.16 - (7.02e-4 * kelvin ** 2) / (kelvin + 1108);
}

/** The logarithm of the growth of a saturation current, for a band gap and the exponent XTI. */
export function saturationGrowth({ actual, nominal }: Temperatures, gap: number, exponent: number): number {
  return ((actual / nominal - 1) * gap) / thermalVoltage(actual) + exponent * Math.log(actual / nominal);
}

/** A built-in potential at the actual temperature, and at SPICE's reference. */
export function potentialAt(
  { actual, nominal }: Temperatures,
  potential: number,
): { actual: number; reference: number } {
  const shift = (kelvin: number): number => {
    const ratio = kelvin / REFERENCE.kelvin;
    return bandGap(kelvin) - REFERENCE.gap * ratio - 3 * thermalVoltage(kelvin) * Math.log(ratio);
  };
  const reference = ((potential - shift(nominal)) * REFERENCE.kelvin) / nominal;
  return { reference, actual: (reference * actual) / REFERENCE.kelvin + shift(actual) };
}

/** A depletion layer as a model gives it. From `knee` times its potential on, the capacitance grows linearly. */
export interface Depletion {
  readonly farads: number;
  readonly potential: number;
  readonly grading: number;
  readonly knee: number;
}

/** Its charge at the voltage `v`, times `size`. Undefined if it has none. */
export function depletionCharge(v: string, size: string, layer: Depletion, kelvin: Temperatures): string | undefined {
  const { grading, knee } = layer;
  if (layer.farads === 0) return undefined;
  const { actual, reference } = potentialAt(kelvin, layer.potential);
  const growth = (temperature: number, potential: number): number =>
    1 + grading * (EXPANSION * (temperature - REFERENCE.kelvin) + 1 - potential / reference);
  const farads = code`${(layer.farads * growth(kelvin.actual, actual)) / growth(kelvin.nominal, layer.potential)}*${size}`;
  if (grading === 0) return `${farads} .* ${v}`;
  return code`depletion(${v}, ${farads}, ${actual}, ${grading}, ${knee * actual || BESIDE_ZERO})`;
}

/** The current at the voltage `v`, for a saturation current of `amperes` times `size`. Undefined if it has none. */
export function junctionCurrent(
  v: string,
  size: string,
  amperes: number,
  emission: number,
  largest: number,
): string | undefined {
  const law = amperes * largest > PLAIN_AMPERES ? 'leaky_junction' : 'junction';
  return amperes === 0 ? undefined : code`${law}(${v}, ${amperes}*${size}, ${emission})`;
}

export function sumOf(...terms: (string | false | undefined)[]): string {
  return terms.filter(Boolean).join(' + ');
}

/** The flow of a sum, if it has any term. */
export function flowOf(
  kind: Flow['kind'],
  [from, to]: readonly string[],
  ...terms: (string | false | undefined)[]
): Flow[] {
  return terms.some(Boolean) ? [flow(kind, from, to, sumOf(...terms))] : [];
}

/** The derivative by `v` of a sum of multiples of `v`, and of the functions that have a `_slope`. */
export function slopeOf(sum: string, v: string): string {
  return sum.replaceAll(` .* ${v}`, '').replace(/(junction|recombination|breakdown|depletion)\(/g, '$1_slope(');
}

/** A charge of diffusion, with its derivatives. */
export type Diffusion = Pick<Flow, 'value' | 'slope' | 'cross'>;

/** The charge of a junction at the voltage `v`. Without a depletion layer, its capacitance vanishes under reverse bias. */
export function chargeOf(ends: readonly string[], v: string, depletion?: string, diffusion?: Diffusion): Flow[] {
  const slope = depletion ? sumOf(diffusion?.slope, slopeOf(depletion, v)) : undefined;
  return flowOf('charge', ends, diffusion?.value, depletion).map((charge) => ({
    ...charge,
    slope,
    cross: diffusion?.cross,
  }));
}

/** A pnp or p-channel device is one of the other type with every voltage and every flow reversed. */
export interface Polarity {
  readonly directed: (from: string, to: string) => string[];
  readonly voltage: (from: string, to: string) => string;
}

export function polarityOf(isP: boolean): Polarity {
  const directed = (from: string, to: string) => (isP ? [to, from] : [from, to]);
  return { directed, voltage: (from, to) => `$(${directed(from, to).join(', ')})` };
}

/** The node behind the series resistance of a terminal. */
export function behind(element: Element, node: string, terminal: string, ohms: number): string {
  if (ohms === 0) return node;
  const inner = innerNode(element.name, terminal);
  addResistor(element.circuit, inner, [node, inner], ohms);
  return inner;
}

/** Devices with equal laws share a table, whichever model they name. */
export function addDevice(
  { name, circuit }: Element,
  model: Model,
  law: Law,
  nodes: string[],
  numbers: number[],
): void {
  const key = JSON.stringify([law.lets, law.flows]);
  addRow(circuit, spelled('', model.name), law, { name, nodes, numbers }, key);
}
