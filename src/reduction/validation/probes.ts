import { integers } from '../../numerics/grids';
import { seededRandom } from '../../numerics/random';
import { rounded, shortFigure } from '../../numerics/rounding';
import { edgeOf } from './edges';
import type { Conditions, Probe, Trial } from './inputs';
import { atParameters } from './parameters';
import { intervalsFor } from './trials';

/**
 * A tone is followed for at least the first number of periods, to outlast its start. The second keeps it within the
 * usual number of samples, unless it asks for more.
 */
const PERIODS = { fewest: 3, most: 100 };
/**
 * A pulse is watched for this many times its width, so that what follows it counts too, and a square wave for at least
 * as many periods.
 */
const REPEATS = 6;
/** Slow enough to ring a mode with a few percent of damping. */
const CHIRP_PERIODS = 30;
/** So many levels hold most patterns of four or five switches. */
const NOISE_LEVELS = 40;
/** A wave that switches ends this share of a period early, which keeps the samples off its jumps. */
const ODD_END = 0.13;

/** Between −1 and 1, for each input. */
interface Wave {
  readonly at: (t: number, input: number) => number;
  readonly duration: number;
  readonly jumps?: readonly number[];
}

/** The probe as a signal that lasts no longer than `longest`. Undefined if it leaves every input at rest. */
export function probeTrial(probe: Probe, conditions: Conditions, longest: number): Trial | undefined {
  const { ranges, parameters } = conditions;
  const { shape, signs, level, frequency } = probe;
  const middle = Float64Array.from(ranges, ([low, high], j) => (level * Math.abs(signs[j]) * (high + low)) / 2);
  const swing = Float64Array.from(ranges, ([low, high], j) => (level * signs[j] * (high - low)) / 2);
  const sizes = Array.from(swing, (value, j) => (isStep(probe) ? middle[j] + value : value));
  if (sizes.every((value) => value === 0)) return undefined;

  const edge = edgeOf(conditions);
  const wave = waveOf(probe, conditions, edge);
  const duration = Math.min(wave.duration, longest);
  const end = shape === 'pulse' ? Math.PI / frequency : Infinity;
  const at = (t: number, out: Float64Array): void => {
    const envelope = edge(t) - edge(t - end);
    for (let j = 0; j < out.length; j++) out[j] = envelope && envelope * (middle[j] + swing[j] * wave.at(t, j));
  };
  // The harmonics of a resonance meet higher modes, so they are sampled too.
  const highest = probe.isResonant ? 2 * frequency : frequency;
  const signal = {
    duration,
    intervals: intervalsFor(duration, highest, probe.periods),
    jumps: (wave.jumps ?? []).filter((t) => t > 0 && t < duration),
    at,
  };
  const name = nameOf(probe, listed(sizes), duration);
  return atParameters({ name, source: 'probe', signal, probe }, parameters, probe.parameters);
}

export function isStep({ shape }: Probe): boolean {
  return shape === 'held' || shape === 'pulse';
}

function waveOf(probe: Probe, { band }: Conditions, edge: (t: number) => number): Wave {
  const { shape, signs, frequency, settling = 0, periods = PERIODS.most, bias = 0 } = probe;
  const period = (2 * Math.PI) / frequency;
  const phases = probe.phases ?? signs.map(() => 0);
  switch (shape) {
    case 'held':
      return { at: () => 1, duration: period };
    case 'pulse':
      return { at: () => 1, duration: (REPEATS * period) / 2, jumps: [period / 2] };
    case 'tone':
      return {
        at: (t, j) => bias + (1 - Math.abs(bias)) * Math.sin(frequency * t + phases[j]),
        duration: Math.min(Math.max(settling, PERIODS.fewest * period), periods * period),
      };
    case 'square': {
      const count = Math.min(Math.max(REPEATS, Math.ceil(settling / period)), periods);
      const leads = phases.map((phase) => ((((phase / (2 * Math.PI)) % 1) + 1) % 1) * period);
      return switching((k) => (k % 2 === 0 ? 1 : -1), period / 2, 2 * count, leads, edge);
    }
    case 'noise': {
      const random = seededRandom(probe.seed ?? 0);
      const levels = signs.map(() => integers(0, NOISE_LEVELS).map(() => (random() < 0.5 ? 1 : -1)));
      return switching((k, j) => levels[j][k], period / 2, NOISE_LEVELS, phases, edge);
    }
    default: {
      const duration = 2 * CHIRP_PERIODS * period;
      const [from, to] = shape === 'rising chirp' ? [band[0], frequency] : [frequency, band[0]];
      return { at: (t) => Math.sin(t * (from + ((to - from) * t) / (2 * duration))), duration };
    }
  }
}

/** So many levels, each held for the time `dwell`. Each input is ahead by its lead. */
function switching(
  levelOf: (k: number, input: number) => number,
  dwell: number,
  count: number,
  leads: readonly number[],
  edge: (t: number) => number,
): Wave {
  const at = (t: number, j: number): number => {
    const k = Math.floor((t + leads[j]) / dwell);
    const before = levelOf(Math.max(0, k - 1), j);
    return before + (levelOf(k, j) - before) * edge(Math.max(0, t + leads[j] - k * dwell));
  };
  const offsets = new Set(leads.map((lead) => rounded(lead / dwell, 12) % 1));
  const jumps = [...offsets].flatMap((offset) => integers(1, count).map((k) => (k - offset) * dwell));
  return { at, duration: (count - 2 * ODD_END) * dwell, jumps: jumps.sort((a, b) => a - b) };
}

function nameOf({ shape, frequency, phases, bias, periods, seed }: Probe, size: string, duration: number): string {
  const rate = `${shortFigure(frequency, 4)} rad/s`;
  const degrees = phases?.map((phase) => Math.round((((phase * 180) / Math.PI) % 360) + 360) % 360) ?? [];
  const phasing = degrees.length > 1 ? `phases of ${inBrackets(degrees, 3)}` : `a phase of ${degrees[0]}`;
  const remarks = [
    ...(degrees.some(Boolean) ? [` and ${phasing}°`] : []),
    ...(bias ? [`, ${shortFigure(100 * Math.abs(bias))} % of it held ${bias > 0 ? 'high' : 'low'}`] : []),
    ...(periods ? [` for ${shortFigure(duration)} s`] : []),
  ].join('');
  return {
    held: `${size} held for ${shortFigure(duration)} s`,
    pulse: `pulse of ${size} for ${shortFigure(Math.PI / frequency)} s`,
    tone: `tone of ${size} at ${rate}${remarks}`,
    square: `square wave of ${size} at ${rate}${remarks}`,
    noise: `noise of ${size} that switches every ${shortFigure(Math.PI / frequency)} s (draw ${seed})`,
    'rising chirp': `rising chirp of ${size}`,
    'falling chirp': `falling chirp of ${size}`,
  }[shape];
}

function listed(values: readonly number[]): string {
  const driven = values.flatMap((value, j) => (value === 0 ? [] : [j]));
  if (values.length === 1) return shortFigure(values[0]);
  return driven.length === 1 ? `${shortFigure(values[driven[0]])} in input ${driven[0] + 1}` : inBrackets(values, 2);
}

function inBrackets(values: readonly number[], digits: number): string {
  const shown = values.slice(0, 4).map((value) => shortFigure(value, digits));
  return `[${shown.join(' ')}${values.length > shown.length ? ' …' : ''}]`;
}
