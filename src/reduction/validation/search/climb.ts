import { integers } from '../../../numerics/grids';
import { rounded } from '../../../numerics/rounding';
import type { Comparison } from '../comparison';
import type { Conditions, Probe } from '../inputs';
import type { Reference } from '../reference';
import { highestOf, leastLevel } from './draw';

/**
 * The search climbs from so many of the worst probes, in rounds whose steps halve. Its steps end at a quarter, which is
 * finer than the first digit of an error.
 */
const STARTS = 3;
const ROUNDS = 3;
/**
 * It starts where the error is above this share of the tolerance, as an optimiser finds up to four times the error of a
 * start.
 */
export const WORTH_CLIMBING = 0.25;
/** The runs of one climb, and so many more for each further input and each param: about one round of moves. */
const RUNS = { least: 8, each: 3, most: 40 };

/** One step in one coordinate. Undefined where it would leave the claimed set. */
type Move = (probe: Probe) => Probe | undefined;

/**
 * Coordinate ascent from the worst probe of each shape, until one breaks the tolerance.
 * @param ranked worst first
 * @param attempt compares both models on a probe
 */
export function climb(
  ranked: readonly Comparison[],
  reference: Reference,
  { scale, tolerance }: { scale: number; tolerance: number },
  attempt: (probe: Probe) => Comparison | undefined,
): void {
  const { ranges, parameters } = reference.conditions;
  const probes = ranked.filter(({ run, error }) => run.probe && error > WORTH_CLIMBING * tolerance);
  const shapes = probes.map(({ run }) => run.probe?.shape);
  const moves = integers(0, ROUNDS - 1).flatMap((round) => movesOf(reference, scale, round));
  for (let best of probes.filter((_, k) => shapes.indexOf(shapes[k]) === k).slice(0, STARTS)) {
    let left = Math.min(RUNS.most, RUNS.least + RUNS.each * (ranges.length - 1 + parameters.length));
    for (const move of moves) {
      const probe = left > 0 && best.run.probe ? move(best.run.probe) : undefined;
      if (!probe) continue;
      left--;
      const next = attempt(probe);
      if (next && next.error > tolerance) return;
      if (next && next.error > best.error) best = next;
    }
  }
}

function movesOf(reference: Reference, scale: number, round: number): Move[] {
  const { conditions } = reference;
  const [size, least] = [0.5 ** round, leastLevel(reference) * scale];
  const inputs = conditions.ranges.length > 1 ? integers(0, conditions.ranges.length - 1) : [];
  const bothWays = (move: (probe: Probe, step: number) => Probe | undefined): Move[] =>
    [size, -size].map((step) => (probe) => move(probe, step));
  return [
    ...bothWays((probe, step) => inFrequency(probe, step, conditions)),
    ...bothWays((probe, step) => inLevel(probe, step, least, scale)),
    ...conditions.parameters.flatMap((_, k) => bothWays((probe, step) => inParameter(probe, k, step, conditions))),
    ...(round === 0 ? inputs : []).map((j) => (probe: Probe) => withSignChanged(probe, j)),
    ...inputs.slice(1).flatMap((j) => bothWays((probe, step) => inPhase(probe, j, step))),
    ...bothWays(inBias),
  ];
}

/** Beside a resonance, a step is on the scale of its width. */
function inFrequency(probe: Probe, step: number, conditions: Conditions): Probe | undefined {
  const { shape, settling } = probe;
  const width = settling ? Math.min(0.4, 4 / (settling * probe.frequency)) : 0.7;
  const frequency = probe.frequency * Math.exp(width * step);
  const isClaimed = frequency >= conditions.band[0] && frequency <= highestOf(shape, conditions);
  return isClaimed && !shape.endsWith('chirp') ? { ...probe, frequency } : undefined;
}

function inLevel(probe: Probe, step: number, least: number, most: number): Probe | undefined {
  const level = Math.min(most, Math.max(least, probe.level * 2 ** step));
  return level === probe.level ? undefined : { ...probe, level };
}

/** A full step goes to an end of the range. */
function inParameter(probe: Probe, k: number, step: number, { parameters }: Conditions): Probe | undefined {
  const values = probe.parameters ?? parameters.map(({ nominal }) => nominal);
  const { low, high } = parameters[k];
  const value = Math.min(high, Math.max(low, rounded(values[k] + step * Math.abs(step) * (high - low), 4)));
  return value === values[k] ? undefined : { ...probe, parameters: values.with(k, value) };
}

function withSignChanged(probe: Probe, input: number): Probe {
  return { ...probe, signs: probe.signs.with(input, -probe.signs[input] || 1), mayCancel: true };
}

function inPhase(probe: Probe, input: number, step: number): Probe | undefined {
  if ((probe.shape !== 'tone' && probe.shape !== 'square') || probe.signs[input] === 0) return undefined;
  const phases = probe.phases ?? probe.signs.map(() => 0);
  return { ...probe, phases: phases.with(input, phases[input] + (step * Math.PI) / 2), mayCancel: true };
}

function inBias(probe: Probe, step: number): Probe | undefined {
  const bias = (probe.bias ?? 0) + step / 2;
  return probe.shape === 'tone' && Math.abs(bias) < 1 ? { ...probe, bias } : undefined;
}
