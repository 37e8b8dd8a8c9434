import { modulus } from '../../numerics/complex';
import { tabulate, zeros } from '../../numerics/dense/matrix';
import { integers, logSpaced } from '../../numerics/grids';
import { memoised, once } from '../../numerics/lazy';
import type { StateSpace } from '../../system/forms/polynomial';
import { areStable } from '../../system/poles/stability';
import type { Samples } from '../matching/least-squares';
import { type Band, type Method, methodsOf } from '../matching/settings';
import type { Specification } from '../matching/specification';
import { type FrequencyError, resonancesIn } from '../validation/frequency-response';
import type { Reference } from '../validation/reference';
import { balancedOf } from './balanced';
import { peakPorts, settledError } from './errors';
import { matchedModal } from './match';
import { inParallel, inUnits } from './modal';
import { polesOf, type Ports, resolvingGrid } from './response';
import type { StandIn } from './stand-in';

/** Steps and starts from rest excite the frequencies within this factor of the band. Modes beyond it count less. */
const MARGIN = 10;
/** In a fit, a frequency outside the band counts at most this much: it is not judged itself, but steps excite it. */
const OUTSIDE = 0.3;
/**
 * A second way to an order is tried only while one takes fewer operations than this, since at high orders it saves few
 * of the states.
 */
const ALTERNATIVE_WORK = 5e6;
/** Nor is it tried, by `order = auto`, where the first misses the tolerance by this factor. */
const HOPELESS = 30;
/** A method that takes this many times the other's operations comes second, and is left out at high orders. */
const DEARER = 10;

/** A matched model, with its error on settled tones. */
export interface Offer {
  readonly space: StateSpace;
  readonly method: Method;
  readonly frequency: FrequencyError;
}

export interface LinearFamily {
  /** Of the stable part, with each input and output scaled to peak 1 in the band. */
  readonly hankel: readonly number[];
  /** No order is lower than the first, which the kept poles need, and none above the second is more accurate. */
  readonly orders: readonly [number, number];
  /** The models of an order that match, the most promising first. */
  readonly offers: (order: number) => Offer[];
  /** Plain balanced truncation, which matches no moment. */
  readonly truncation: (order: number) => StateSpace | undefined;
  /** The operations of one offer, roughly. */
  readonly work: (order: number) => number;
}

/** Balanced truncations of a stand-in, fitted to its response in the band and matched to the moments. */
export function linearFamily(
  { kept, stable }: StandIn,
  reference: Reference,
  { target, settings }: Specification,
): LinearFamily {
  const { band, isStatic } = reference.conditions;
  const { rows: outputs, cols: inputs } = stable.d;
  const ports = peakPorts(reference);
  const pass: Band = [isStatic ? 0 : band[0] / MARGIN, MARGIN * band[1]];
  const scaled = inUnits(stable, ports);
  const plain = balancedOf(scaled);
  const reachesBeyond = polesOf(stable).some((pole) => modulus(pole) < pass[0] || modulus(pole) > pass[1]);
  const balancings = reachesBeyond ? [once(() => balancedOf(scaled, pass)), () => plain] : [() => plain];
  const grid = [
    ...resolvingGrid([1 / reference.longestHold, band[0]], reference.poles, 2),
    ...resolvingGrid(band, reference.poles, 1),
    ...resolvingGrid([band[1], MARGIN ** 2 * band[1]], reference.poles, 2),
  ];
  const workOf = (order: number, method: Method): number => {
    const fitted = method === 'I' ? inputs : outputs;
    return (order + fitted) ** 2 * (2 * grid.length * fitted + 30 * order);
  };
  // With one input and one output, both methods give the same response.
  const allowed = methodsOf(settings).slice(0, inputs * outputs === 1 ? 1 : 2);
  const methods = workOf(0, 'I') > DEARER * workOf(0, 'II') ? allowed.toReversed() : allowed;
  const work = (order: number): number => workOf(order, methods[0]);

  const hope = settings.order === 'auto' ? HOPELESS * settings.tolerance : Infinity;

  const offers = memoised((order: number): Offer[] => {
    const found: Offer[] = [];
    const wantsMore = (method: Method): boolean =>
      found.length === 0
        ? workOf(order, method) < Math.max(ALTERNATIVE_WORK, DEARER * work(order))
        : workOf(order, method) < ALTERNATIVE_WORK && found[0].frequency.error < hope;
    for (const balancing of balancings) {
      const free = order - kept.a.rows;
      const truncated = wantsMore(methods[0])
        ? balancing().truncated(Math.min(free, balancing().values.length))
        : undefined;
      if (!truncated || !areStable(polesOf(truncated))) continue;
      const spare = spareStates(free - truncated.a.rows, stable, band);
      const start = inParallel([kept, inUnits(truncated, ports, -1), inUnits(spare, ports, -1)], stable.d);
      const samples = samplesAt([...grid, ...resonancesIn([0, Infinity], polesOf(truncated))], reference, ports, pass);
      for (const method of methods) {
        const space = wantsMore(method)
          ? matchedModal(start, method, target, samples, settings.feedthrough)
          : undefined;
        if (space) found.push({ space, method, frequency: settledError(space, reference) });
      }
    }
    return found.sort((p, q) => p.frequency.error - q.frequency.error || 0);
  });
  const truncation = (order: number): StateSpace | undefined => {
    const free = order - kept.a.rows;
    const truncated = free >= 0 && free < plain.values.length ? plain.truncated(free) : undefined;
    return truncated && inParallel([kept, inUnits(truncated, ports, -1)], stable.d);
  };
  return { truncation, hankel: plain.values, orders: [kept.a.rows, kept.a.rows + plain.values.length], offers, work };
}

/** What the fit stays close to. The last sample is far above the band, since a step's first instant shows D. */
function samplesAt(frequencies: readonly number[], reference: Reference, ports: Ports, pass: Band): Required<Samples> {
  const [low, high] = reference.conditions.band;
  const weighed = frequencies.map((frequency) => ({
    frequency,
    weight: frequency >= low && frequency <= high ? 1 : OUTSIDE * Math.min(1, high / frequency, frequency / pass[0]),
  }));
  const found = [...weighed, { frequency: 1e9 * high, weight: OUTSIDE }].flatMap(({ frequency, weight }) => {
    const gain = reference.frequencyResponse().at(frequency)?.gain;
    return gain ? [{ point: { re: 0, im: frequency }, weight, gain }] : [];
  });
  return {
    ...ports,
    points: found.map(({ point }) => point),
    weights: found.map(({ weight }) => weight),
    gains: found.map(({ gain }) => gain),
  };
}

/** States that add nothing as they are, for where the match needs more than the original has to offer. */
function spareStates(count: number, { d }: StateSpace, band: Band): StateSpace {
  const rates = logSpaced(...band, count);
  return inParallel(
    integers(0, count - 1).map((k) => ({
      a: tabulate(1, 1, () => -rates[k]),
      b: tabulate(1, d.cols, (_, j) => (j === k % d.cols ? rates[k] : 0)),
      c: zeros(d.rows, 1),
    })),
    d,
  );
}
