/** The Gummel-Poon transistor. */
import { code, type Flow, GROUND, innerNode, type Law, NOWHERE } from '../circuit';
import { warn } from '../scope';
import {
  checkPositive,
  type Element,
  hasModel,
  INSTANCE,
  parametersOf,
  takeModel,
  takeNodes,
  takeNumber,
  type Temperatures,
  temperaturesOf,
} from './element';
import {
  addDevice,
  behind,
  chargeOf,
  depletionCharge,
  type Diffusion,
  flowOf,
  junctionCurrent,
  type Polarity,
  polarityOf,
  saturationGrowth,
  slopeOf,
  sumOf,
  thermalVoltage,
} from './junction';

const MODEL = {
  ...{ is: 1e-16, bf: 100, br: 1, nf: 1, nr: 1, vaf: 0, var: 0, ikf: 0, ikr: 0, nkf: 0.5 },
  ...{ ise: 0, ne: 1.5, isc: 0, nc: 2, iss: 0, ns: 1, rb: 0, rbm: undefined, irb: 0, re: 0, rc: 0 },
  ...{ cje: 0, vje: 0.75, mje: 0.33, cjc: 0, vjc: 0.75, mjc: 0.33, xcjc: 1, cjs: 0, vjs: 0.75, mjs: 0, fc: 0.5 },
  ...{ tf: 0, xtf: 0, vtf: 0, itf: 0, tr: 0, eg: 1.11, xti: 3, xtb: 0, tnom: undefined, subs: undefined },
};
const ALIASES = {
  ...({ va: 'vaf', vb: 'var', ik: 'ikf', nk: 'nkf', pe: 'vje', me: 'mje', pc: 'vjc', mc: 'mjc' } as const),
  ...({ ccs: 'cjs', csub: 'cjs', ps: 'vjs', ms: 'mjs', tref: 'tnom' } as const),
};
/** The largest grading and knee that ngspice takes. */
const MOST = { grading: 0.999, knee: 0.9999 };
/** `base` is the terminal, and `c`, `b` and `e` lie behind the resistances. */
const NODES = ['c', 'b', 'e', 'base', 'substrate'];

type Parameters = ReturnType<typeof parametersOf<typeof MODEL>>;

/** A transistor, with all that its law depends on. */
interface Transistor extends Polarity {
  readonly p: Parameters;
  readonly kelvin: Temperatures;
  readonly isPnp: boolean;
  /** The area, and that times the number of copies. */
  readonly area: number;
  readonly size: number;
  readonly gmin: number;
  readonly hasSubstrate: boolean;
}

export function readBipolar(element: Element): void {
  const { scope, words } = element;
  const [collector, base, emitter] = takeNodes(element, 3);
  const [given] = words.length > 1 && !hasModel(element, words[0]) ? takeNodes(element, 1) : [];
  const model = takeModel(element, ['npn', 'pnp']);
  const area = words.length > 0 ? takeNumber(element, 'area') : 1;
  const own = parametersOf(element, { ...INSTANCE, area });
  const p = parametersOf(model, MODEL, ALIASES);
  checkPositive(element, { area: own.area, m: own.m });
  const { is, bf, br, nf, nr, ne, nc, ns, vje, vjc, vjs } = p;
  checkPositive(model, { is, bf, br, nf, nr, ne, nc, ns, vje, vjc, vjs });
  if (own.area !== 1)
    warn(
      model,
      'is used with an area, whose square scales the reverse current in ngspice, and so here. Other simulators scale it once, as m= does.',
    );
  const size = own.area * own.m * scope.copies;
  // A mere gmin would tie a subcircuit to ground.
  const hasSubstrate = given !== undefined || p.cjs !== 0 || p.iss !== 0 || element.circuit.pins.size === 0;
  const kelvin = temperaturesOf(element, own, p.tnom);
  const { gmin } = scope.globals.options;
  const isPnp = model.type === 'pnp';
  const law = lawOf({ p, kelvin, isPnp, area: own.area, size, gmin, hasSubstrate, ...polarityOf(isPnp) });
  const nodes = [
    behind(element, collector, 'collector', p.rc / size),
    isBaseModulated(p) ? innerNode(element.name, 'base') : behind(element, base, 'base', p.rb / size),
    behind(element, emitter, 'emitter', p.re / size),
    base,
    given ?? (hasSubstrate ? GROUND : NOWHERE),
  ];
  addDevice(element, model, law, nodes, [size]);
}

function isBaseModulated({ rb, rbm = rb }: Parameters): boolean {
  return rb !== 0 && rbm !== rb;
}

function lawOf(transistor: Transistor): Law {
  const { p, kelvin, size, gmin, directed, voltage } = transistor;
  const vt = thermalVoltage(kelvin.actual);
  const growth = saturationGrowth(kelvin, p.eg, p.xti);
  const gain = (kelvin.actual / kelvin.nominal) ** p.xtb;
  const diode = (v: string, amperes: number, emission: number) =>
    junctionCurrent(v, '$area', amperes, emission * vt, size);
  const injection = sumOf(p.ikf > 0 && code`$forward/${p.ikf}`, p.ikr > 0 && code`$reverse/${p.ikr}`);
  const leak = (v: string, amperes: number, emission: number) =>
    diode(v, (amperes * Math.exp(growth / emission)) / gain, emission);
  const lets = {
    vbe: voltage('b', 'e'),
    vbc: voltage('b', 'c'),
    forward: sumOf(diode('$vbe', p.is * Math.exp(growth), p.nf)),
    reverse: sumOf(diode('$vbc', p.is * transistor.area * Math.exp(growth), p.nr)),
    early: ['1', p.vaf > 0 && code`$vbc/${p.vaf}`, p.var > 0 && code`$vbe/${p.var}`].filter(Boolean).join(' - '),
    ...(injection && { injection: `1 + 4*(${injection}) ./ $area` }),
    // The inverse of the normalised base charge.
    share: injection ? code`2*$early ./ (1 + $injection.^${p.nkf})` : '$early',
    ibe: sumOf(code`$forward/${p.bf * gain}`, leak('$vbe', p.ise, p.ne), code`${gmin}*$vbe`),
    ibc: sumOf(code`$reverse/${p.br * gain}`, leak('$vbc', p.isc, p.nc), code`${gmin}*$vbc`),
  };
  const flows = [
    ...flowOf('current', directed('c', 'e'), '($forward - $reverse) .* $share'),
    ...flowOf('current', directed('b', 'e'), '$ibe'),
    ...flowOf('current', directed('b', 'c'), '$ibc'),
    ...flowOf('current', ['base', 'b'], isBaseModulated(p) && `$area .* $(base, b) ./ (${baseResistance(p)})`),
    ...charges(transistor, slopeOf(lets.forward, '$vbe'), slopeOf(lets.reverse, '$vbc')),
    ...substrateFlows(transistor, p.iss * Math.exp(growth), vt),
  ];
  return { title: `${transistor.isPnp ? 'Pnp' : 'Npn'} transistors`, nodes: NODES, numbers: ['area'], lets, flows };
}

function baseResistance({ rb, rbm = rb, irb }: Parameters): string {
  return code`${rbm} + ${rb - rbm}*${irb > 0 ? code`crowding(($ibe + $ibc) ./ (${irb}*$area))` : '$share'}`;
}

/** @param forward the slope of the forward current, and `reverse` that of the reverse one */
function charges(transistor: Transistor, forward: string, reverse: string): Flow[] {
  const { p, kelvin, directed, voltage } = transistor;
  const knee = Math.min(p.fc, MOST.knee);
  const layer = (v: string, farads: number, potential: number, grading: number) =>
    depletionCharge(v, '$area', { farads, potential, grading: Math.min(grading, MOST.grading), knee }, kelvin);
  const outer = voltage('base', 'c');
  const ofEmitter = p.tf === 0 ? undefined : forwardDiffusion(transistor, forward, reverse);
  const ofCollector = p.tr === 0 ? undefined : { value: code`${p.tr}*$reverse`, slope: code`${p.tr}*${reverse}` };
  return [
    ...chargeOf(directed('b', 'e'), '$vbe', layer('$vbe', p.cje, p.vje, p.mje), ofEmitter),
    ...chargeOf(directed('b', 'c'), '$vbc', layer('$vbc', p.cjc * p.xcjc, p.vjc, p.mjc), ofCollector),
    ...chargeOf(directed('base', 'c'), outer, layer(outer, p.cjc * (1 - p.xcjc), p.vjc, p.mjc)),
  ];
}

/** tf·(1 + bias)·forward·share. Its derivatives follow from the logarithmic ones of its factors. */
function forwardDiffusion(transistor: Transistor, forward: string, reverse: string): Diffusion {
  const { p, directed } = transistor;
  const knee = code`($forward + ${p.itf}*$area)`;
  const bias = [code`${p.xtf}`, p.vtf > 0 && code`exp($vbc/${1.44 * p.vtf})`, p.itf > 0 && `($forward ./ ${knee}).^2`]
    .filter(Boolean)
    .join(' .* ');
  const time = code`${p.tf}*$share${p.xtf === 0 ? '' : ` .* (1 + ${bias})`}`;
  const fallOfShare = (early: number, slope: string, amperes: number): string =>
    sumOf(
      early > 0 && code`1 ./ (${early}*$early)`,
      amperes > 0 && code`${(4 * p.nkf) / amperes}*${slope} ./ ($area .* ($injection + $injection.^${1 - p.nkf}))`,
    );
  const [byEmitter, byCollector] = [fallOfShare(p.var, forward, p.ikf), fallOfShare(p.vaf, reverse, p.ikr)];
  const cross = sumOf(
    byCollector && `(-${time}) .* (${byCollector})`,
    p.xtf !== 0 && p.vtf > 0 && code`${p.tf / (1.44 * p.vtf)}*$share .* ${bias}`,
  );
  const [from, to] = directed('b', 'c');
  return {
    value: `${time} .* $forward`,
    slope: sumOf(
      `${time} .* (${forward}${byEmitter && ` - $forward .* (${byEmitter})`})`,
      p.xtf !== 0 && p.itf > 0 && code`${2 * p.tf * p.itf}*$area .* $share .* ${bias} .* ${forward} ./ ${knee}`,
    ),
    cross: cross ? { from, to, value: `$forward .* (${cross})` } : undefined,
  };
}

/** The substrate meets the collector of a vertical transistor, and the base of a lateral one. */
function substrateFlows(transistor: Transistor, amperes: number, vt: number): Flow[] {
  const { p, kelvin, isPnp, size, gmin, hasSubstrate, directed } = transistor;
  if (!hasSubstrate) return [];
  const isLateral = p.subs === undefined ? isPnp : p.subs < 0;
  const ends = isLateral ? directed('b', 'substrate') : directed('substrate', 'c');
  const v = `$(${ends.join(', ')})`;
  const layer = { farads: p.cjs, potential: p.vjs, grading: Math.min(p.mjs, MOST.grading), knee: 0 };
  return [
    ...flowOf('current', ends, junctionCurrent(v, '$area', amperes, p.ns * vt, size), code`${gmin}*${v}`),
    ...chargeOf(ends, v, depletionCharge(v, '$area', layer, kelvin)),
  ];
}
