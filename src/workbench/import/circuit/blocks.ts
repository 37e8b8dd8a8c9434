/** The `generator`, `simulate` and `reduce` blocks that go with a circuit. */
import { FormatError } from '../../../formats/errors';
import { paragraphs } from '../../../formats/export/layout';
import { code, numeral } from '../../../formats/netlist/circuit';
import { safeName } from '../../../formats/netlist/pins';
import type { Ports } from '../../../formats/netlist/ports';
import type { Netlist } from '../../../formats/netlist/read';
import type { CompiledModel } from '../../../language/compile/compile';
import { ZERO } from '../../../numerics/complex';
import { rounded } from '../../../numerics/rounding';
import { addSparse, forEachEntry } from '../../../numerics/sparse/algebra';
import { fromTriplets, type Sparse } from '../../../numerics/sparse/sparse';
import { type Band, DEFAULT_SETTINGS } from '../../../reduction/matching/settings';
import { type Linear, linearPart, responseAt } from '../../../system/linear/linearise';
import { isLinearSystem } from '../../../system/system';
import { proposeFrequencies } from '../frequencies';
import type { LinearModel } from '../response';

/** The band reaches this factor beyond the tones of the waveforms. */
const MARGIN = 5;
const MOST_TONES = 3;
/** Up to so many pins, each is driven on its own: in a linear circuit, and in a nonlinear one. */
const MOST_DIRECTIONS = { linear: 16, nonlinear: 3 };
/**
 * The circuit around a subcircuit magnifies its error: where a pin is left open, large currents must cancel. It also
 * slows it down. These are a typical slowing and a typical load, and the tolerance that a linear one can afford.
 */
const LOADED = { slowing: 10, ohms: 50, linearTolerance: 0.0005 };
/** The periods of the run in which all pins move together. */
const PERIODS = 4;

/** In rad/s. */
interface Spectrum {
  readonly tones: readonly number[];
  readonly band: Band;
}

type Settings = readonly (readonly [key: string, value: string | false | undefined])[];

/** The generator, and the reduction with what it is judged on. */
export function designBlocks(netlist: Netlist, ports: Ports, model: CompiledModel): [string, string] {
  const { system, kink } = model;
  const { subcircuit, circuit } = netlist;
  const { inputs, pins, reference } = ports;
  const isLinear = isLinearSystem(system);
  const { tones, band } = subcircuit ? pinSpectrum(netlist, model) : sourceSpectrum(netlist, ports, model);
  const mostDirections = MOST_DIRECTIONS[isLinear ? 'linear' : 'nonlinear'];
  const generator = block('generator Tones', [
    ['frequencies', inHertz(tones)],
    ['directions', subcircuit && inputs.length > 1 && inputs.length <= mostDirections && 'all'],
    ['amplitude', isLinear && !inputs.some(({ range }) => range) && '1'],
  ]);
  const reduce = block('reduce Reduced', [
    ['degree', isLinear ? '1' : kink && kink.degree < DEFAULT_SETTINGS.degree && String(kink.degree)],
    ['band', inHertz(band)],
    ['tolerance', subcircuit && isLinear && String(LOADED.linearTolerance)],
    // Beside the peak of an inductor's current at low frequencies, all else would vanish.
    ['error', (!subcircuit || (isLinear && tones.includes(0))) && 'peak'],
    ['subcircuit', subcircuit && `"${[subcircuit.name, ...pins.map(({ node }) => node)].map(safeName).join(' ')}"`],
    ['ground', reference !== undefined && `"${safeName(reference)}"`],
    ['passive', subcircuit && circuit.isPassive && 'true'],
  ]);
  const together = subcircuit && !isLinear && inputs.length > 1 && togetherBlock(ports, band[0]);
  return [`# Move the frequencies and the band to where your signals are.\n${generator}`, paragraphs(together, reduce)];
}

function inHertz(rates: readonly number[]): string {
  return `[${rates.map((rate) => numeral(rounded(rate / (2 * Math.PI), 4))).join(' ')}]*Hz`;
}

function togetherBlock({ inputs }: Ports, rate: number): string {
  const hertz = rounded(rate / (2 * Math.PI), 2);
  const duration = rounded(PERIODS / hertz, 2);
  const reach = Math.min(...inputs.map(({ range = [0, 0] }) => (range[1] - range[0]) / 2));
  const run = block('simulate Together', [
    ['input', code`[${inputs.map(() => numeral(reach)).join('; ')}]*t/${duration}*sin(${hertz}*Hz*t)`],
    ['duration', numeral(duration)],
  ]);
  return `# Under a light load the pins move together, and only small currents are left. These are to be right too.\n${run}`;
}

/** The run of the sources' waveforms, if any has one. Its inputs are deviations from the operating point. */
export function transientBlock({ duration }: Netlist, { inputs }: Ports): string | undefined {
  const durations = inputs.flatMap(({ waveform, range }) => (waveform && range ? waveform.duration : []));
  if (durations.length === 0) return undefined;
  const entries = inputs.map(({ waveform, rest }) =>
    !waveform ? '0' : rest === 0 ? waveform.formula : code`${waveform.formula} - ${rest}`,
  );
  return block('simulate Transient', [
    ['input', entries.length === 1 ? entries[0] : `[\n${entries.map((entry) => `    (${entry})\n`).join('')}  ]`],
    ['duration', numeral(duration ?? rounded(Math.max(...durations), 3))],
  ]);
}

/** Without the settings that have no value. */
function block(head: string, settings: Settings): string {
  const given = settings.filter(([, value]) => value);
  const width = Math.max(...given.map(([key]) => key.length));
  return `${head} {\n${given.map(([key, value]) => `  ${key.padEnd(width)} = ${value}\n`).join('')}}`;
}

/** The waveforms tell where the signals are. For an input without one, the response does, within the sweep of `.ac`. */
function sourceSpectrum(netlist: Netlist, { inputs }: Ports, model: CompiledModel): Spectrum {
  const own = responseSpectrum(netlist, linearPart(model.system));
  const rates = inputs.flatMap(({ waveform, range }) => (waveform && range ? [waveform.rates] : []));
  const fundamentals = new Set(rates.map(([low]) => rounded(low / (2 * Math.PI), 4) * 2 * Math.PI));
  const edges = [
    ...rates.flatMap(([low, high]) => [low / MARGIN, Math.max(MARGIN * low, high)]),
    ...(rates.length < inputs.length ? own.band : []),
  ];
  const candidates = rates.length > 0 ? [...fundamentals].sort((a, b) => a - b) : own.tones.filter(Boolean);
  const tones = candidates.slice(0, MOST_TONES);
  return { tones: own.tones.includes(0) ? [0, ...tones] : tones, band: [Math.min(...edges), Math.max(...edges)] };
}

/** The match at 0 keeps the bias of the circuit around it, and that at the foot of the band its capacitances. */
function pinSpectrum(netlist: Netlist, model: CompiledModel): Spectrum {
  const linear = linearPart(model.system);
  const hasStaticGain = responseAt(linear, ZERO) !== undefined;
  const { band } = responseSpectrum(netlist, hasStaticGain ? linear : { ...linear, a: terminated(linear, model) });
  return { tones: hasStaticGain ? [0, band[0]] : [band[0]], band: [band[0] / LOADED.slowing, band[1]] };
}

/** The state matrix with a resistance before each pin. Without one, inductors between pins hide all else that happens. */
function terminated({ a, b, c }: Linear, { inputs, outputs }: CompiledModel): Sparse {
  const currents = inputs.signals.map(({ name }) =>
    outputs.signals.findIndex((output) => output.name === `i${name.slice(1)}`),
  );
  const [rows, columns, values]: number[][] = [[], [], []];
  forEachEntry(b, (row, pin, gain) => {
    for (let k = c.start[currents[pin]]; k < c.start[currents[pin] + 1]; k++) {
      rows.push(row);
      columns.push(c.column[k]);
      values.push(gain * c.values[k]);
    }
  });
  return addSparse(a, fromTriplets(a.rows, a.cols, rows, columns, values), -LOADED.ohms);
}

function responseSpectrum({ analyses, duration }: Netlist, linear: Linear): Spectrum {
  const swept = analyses.band;
  const proposal = linear.a.rows > 0 ? proposed({ A: linear.a, E: linear.e, B: linear.b, C: linear.c }) : undefined;
  const rate = duration ? (2 * Math.PI) / duration : 1;
  const wide: Band = proposal?.band ?? swept ?? [rate, MARGIN ** 2 * rate];
  const narrow: Band = swept ? [Math.max(wide[0], swept[0]), Math.min(wide[1], swept[1])] : wide;
  const band = swept && MARGIN * narrow[0] > narrow[1] ? swept : narrow;
  const inside = proposal?.frequencies.filter((tone) => tone >= band[0] && tone <= band[1]) ?? [];
  const tones = inside.length > 0 ? inside : [Math.sqrt(band[0] * band[1])];
  const passesConstants = proposal ? proposal.frequencies.includes(0) : responseAt(linear, ZERO) !== undefined;
  return { tones: passesConstants ? [0, ...tones] : tones, band };
}

/** A circuit that is switched off has no small-signal response, and yet one to large signals. */
function proposed(model: LinearModel): ReturnType<typeof proposeFrequencies> | undefined {
  try {
    return proposeFrequencies(model);
  } catch (failure) {
    if (failure instanceof FormatError) return undefined;
    throw failure;
  }
}
