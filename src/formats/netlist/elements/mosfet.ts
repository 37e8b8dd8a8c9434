/** The MOSFET of level 1: Shichman and Hodges' current, with Meyer's capacitances where the model has an oxide. */
import { code, type Flow, type Law } from '../circuit';
import { type Site, warn } from '../scope';
import { refuse } from '../syntax/cards';
import {
  checkPositive,
  type Element,
  hasModel,
  INSTANCE,
  parametersOf,
  takeModel,
  takeNodes,
  type Temperatures,
  temperaturesOf,
} from './element';
import {
  addDevice,
  bandGap,
  behind,
  BESIDE_ZERO,
  chargeOf,
  depletionCharge,
  ELECTRON_CHARGE,
  flowOf,
  polarityOf,
  potentialAt,
  sumOf,
  thermalVoltage,
} from './junction';
import { addCapacitor } from './linear';

const MODEL = {
  ...{ vto: undefined, kp: undefined, gamma: undefined, phi: undefined, lambda: 0, ld: 0 },
  ...{ rd: undefined, rs: undefined, rsh: 0, is: 1e-14, js: 0, cgso: 0, cgdo: 0, cgbo: 0 },
  ...{ cbd: undefined, cbs: undefined, cj: 0, mj: 0.5, cjsw: 0, mjsw: 0.5, pb: 0.8, fc: 0.5 },
  ...{ tox: 0, uo: 600, nsub: undefined, nss: 0, tpg: 1, tnom: undefined },
};
const OWN = { ...INSTANCE, l: undefined, w: undefined, ad: undefined, as: undefined, pd: 0, ps: 0, nrd: 1, nrs: 1 };
const ALIASES = { vt0: 'vto', u0: 'uo' } as const;
const VACUUM = 8.854214871e-12;
const PERMITTIVITY = { oxide: 3.9 * VACUUM, silicon: 11.7 * VACUUM };
/** The carriers in a cubic centimetre of pure silicon. */
const INTRINSIC = 1.45e10;
/** The time constant, in seconds, with which Meyer's capacitances follow a pin. */
const PIN_LAG = 1e-13;
const TERMINALS = ['d', 'g', 's', 'b'];
const NUMBERS = ['beta', 'isd', 'iss', 'cbd', 'cbs', 'cswd', 'csws'];

type Parameters = ReturnType<typeof parametersOf<typeof MODEL>>;

/** The channel at its temperature, as that of an n-type device. Its threshold is `flat` + gamma·√(phi − vbs). */
interface Channel {
  readonly kp: number;
  readonly gamma: number;
  readonly phi: number;
  readonly flat: number;
  /** In farads for a square metre. */
  readonly oxide: number;
}

export function readMosfet(element: Element): void {
  const { name, scope, circuit } = element;
  const { options } = scope.globals;
  // One with three terminals is of another kind, which its model tells.
  if (element.words.length === 4 && hasModel(element, element.words[3]))
    refuse(
      element.card,
      'has three terminals, and only the MOSFET of level 1, with four, is supported. Use that, and name its bulk.',
    );
  const [drain, gate, source, bulk] = takeNodes(element, 4);
  const model = takeModel(element, ['nmos', 'pmos']);
  const p = parametersOf(model, MODEL, ALIASES);
  const own = parametersOf(element, OWN);
  const scaled = (value: number | undefined, power: number, fallback = 0): number =>
    value === undefined ? fallback : value * options.scale ** power;
  const [length, width] = [scaled(own.l, 1, options.defl) - 2 * p.ld, scaled(own.w, 1, options.defw)];
  checkPositive(element, { 'effective length': length, w: width, m: own.m });
  checkPositive(model, { pb: p.pb, '1 - mj': 1 - p.mj, '1 - mjsw': 1 - p.mjsw, '1 - fc': 1 - p.fc });
  const copies = own.m * scope.copies;
  const kelvin = temperaturesOf(element, own, p.tnom);
  const isP = model.type === 'pmos';
  const channel = channelOf(model, p, isP ? -1 : 1, kelvin);

  const d = behind(element, drain, 'drain', (p.rd ?? p.rsh * own.nrd) / copies);
  const s = behind(element, source, 'source', (p.rs ?? p.rsh * own.nrs) / copies);
  addCapacitor(circuit, `${name} gs`, [gate, s], p.cgso * width * copies);
  addCapacitor(circuit, `${name} gd`, [gate, d], p.cgdo * width * copies);
  addCapacitor(circuit, `${name} gb`, [gate, bulk], p.cgbo * length * copies);

  const areas = [scaled(own.ad, 2, options.defad), scaled(own.as, 2, options.defas)];
  const growth = Math.exp(
    bandGap(kelvin.nominal) / thermalVoltage(kelvin.nominal) - bandGap(kelvin.actual) / thermalVoltage(kelvin.actual),
  );
  const leaks = areas.map((area) => growth * (p.js * areas[0] * areas[1] > 0 ? p.js * area : p.is));
  const bottoms = [p.cbd ?? p.cj * areas[0], p.cbs ?? p.cj * areas[1]];
  const walls = [own.pd, own.ps].map((perimeter) => p.cjsw * scaled(perimeter, 1));
  const numbers = [(channel.kp * width) / length, ...leaks, ...bottoms, ...walls].map((value) => value * copies);
  const [hasBottom, hasWalls] = [bottoms.some(Boolean), walls.some(Boolean)];
  const law = lawOf(p, channel, kelvin, { isP, gmin: options.gmin, hasBottom, hasWalls });
  const nodes = [d, gate, s, bulk];
  if (channel.oxide === 0) return addDevice(element, model, law, nodes, numbers);
  const farads = channel.oxide * width * length * copies;
  const plates = platesOf(element, model, nodes, farads);
  addDevice(element, model, withMeyer(law, channel), [...nodes, ...plates], [...numbers, farads]);
}

/** What the model leaves out follows from its oxide and its doping. */
function channelOf(model: Site, p: Parameters, sign: number, kelvin: Temperatures): Channel {
  const oxide = p.tox > 0 ? PERMITTIVITY.oxide / p.tox : 0;
  const gap = bandGap(kelvin.nominal);
  let { phi = 0.6, gamma = 0, vto = 0 } = p;
  if (oxide > 0 && p.nsub !== undefined) {
    checkPositive(model, { 'excess of nsub over the intrinsic density': p.nsub - INTRINSIC });
    phi = p.phi ?? Math.max(0.1, 2 * thermalVoltage(kelvin.nominal) * Math.log(p.nsub / INTRINSIC));
    gamma = p.gamma ?? Math.sqrt(2 * PERMITTIVITY.silicon * ELECTRON_CHARGE * p.nsub * 1e6) / oxide;
    const gateWork = p.tpg === 0 ? 3.2 : 3.25 + (gap * (1 - sign * p.tpg)) / 2;
    const flatBand = gateWork - (3.25 + (gap + sign * phi) / 2) - (p.nss * 1e4 * ELECTRON_CHARGE) / oxide;
    vto = p.vto ?? flatBand + sign * (gamma * Math.sqrt(phi) + phi);
  }
  const warm = potentialAt(kelvin, phi).actual;
  checkPositive(model, { phi: Math.min(phi, warm) });
  return {
    kp: (p.kp ?? (oxide > 0 ? p.uo * 1e-4 * oxide : 2e-5)) * (kelvin.nominal / kelvin.actual) ** 1.5,
    gamma,
    phi: warm,
    flat: sign * vto - gamma * Math.sqrt(phi) + (sign * (gap - bandGap(kelvin.actual)) + warm - phi) / 2,
    oxide,
  };
}

function lawOf(
  p: Parameters,
  { gamma, phi, flat }: Channel,
  kelvin: Temperatures,
  { isP, gmin, hasBottom, hasWalls }: { isP: boolean; gmin: number; hasBottom: boolean; hasWalls: boolean },
): Law {
  const { directed, voltage } = polarityOf(isP);
  const body = code` + ${gamma}*body_effect(max($vbs, $vbd + ${BESIDE_ZERO}), ${phi}, ${2 * BESIDE_ZERO})`;
  const lets = {
    vbs: voltage('b', 's'),
    vbd: voltage('b', 'd'),
    threshold: code`${flat || BESIDE_ZERO}${gamma === 0 ? '' : body}`,
    // How far the gate is above the threshold, at each end of the channel.
    source: `${voltage('g', 's')} - $threshold`,
    drain: `${voltage('g', 'd')} - $threshold`,
  };
  const modulation = p.lambda === 0 ? '' : code` .* (1 + ${p.lambda}*abs(${voltage('d', 's')} - ${BESIDE_ZERO}))`;
  const junction = (end: string): Flow[] => {
    const [ends, v] = [directed('b', end), `$vb${end}`];
    const layer = (size: string, grading: number) =>
      depletionCharge(v, size, { farads: 1, potential: p.pb, grading, knee: p.fc }, kelvin);
    return [
      ...flowOf('current', ends, code`junction(${v}, $is${end}, ${thermalVoltage(kelvin.actual)}) + ${gmin}*${v}`),
      ...chargeOf(ends, v, sumOf(hasBottom && layer(`$cb${end}`, p.mj), hasWalls && layer(`$csw${end}`, p.mjsw))),
    ];
  };
  const flows = [
    ...flowOf('current', directed('d', 's'), `channel($source, $drain, $beta)${modulation}`),
    ...junction('d'),
    ...junction('s'),
  ];
  return { title: `${isP ? 'P' : 'N'}-channel MOSFETs`, nodes: TERMINALS, numbers: NUMBERS, lets, flows };
}

/** `near` is the end that acts as the source, and `far` the other. */
function withMeyer(law: Law, { phi }: Channel): Law {
  const lets = {
    ...law.lets,
    side: code`0.5 + 0.5*sign($source - $drain + ${BESIDE_ZERO})`,
    drive: '$side .* $source + (1 - $side) .* $drain',
    pinch: code`pinch_off($drive, (2*$side - 1) .* ($source - $drain))`,
    inverted: code`$cox .* inversion($drive, ${phi})`,
    near: '$inverted .* (1 - $pinch.^2)',
    far: '$inverted .* (1 - (1 - $pinch).^2)',
  };
  const flows = [
    ...flowOf('capacitance', ['pg', 'ps'], '$side .* $near + (1 - $side) .* $far'),
    ...flowOf('capacitance', ['pg', 'pd'], '$side .* $far + (1 - $side) .* $near'),
    ...flowOf('capacitance', ['pg', 'pb'], code`$cox .* min(max(-$drive/${phi}, 0), 1)`),
  ];
  const nodes = [...TERMINALS, ...TERMINALS.map((terminal) => `p${terminal}`)];
  return { ...law, nodes, numbers: [...NUMBERS, 'cox'], lets, flows: [...law.flows, ...flows] };
}

/** The nodes of Meyer's capacitances. They are the slopes of no charge, so a pin could not say what it gives them. */
function platesOf(element: Element, model: Site, nodes: readonly string[], farads: number): string[] {
  return nodes.map((node, k) => {
    if (!element.circuit.pins.has(node)) return node;
    warn(model, `has Meyer's capacitances on a pin, so they follow it through a resistor, with a lag of ${PIN_LAG} s.`);
    return behind(element, node, `plate ${TERMINALS[k]}`, PIN_LAG / farads);
  });
}
