import type { Outline } from './outline';

/** A rise and fall by less than this share of the peak is no pulse. */
const LEAST_HEIGHT = 0.02;

/** A rise and fall of one input, or a fall and rise. */
export interface Pulse {
  readonly t: number;
  /** At half its height. */
  readonly width: number;
  /** As a share of the input's peak. */
  readonly height: number;
  /** Its share of the integral of the squared input. */
  readonly energy: number;
}

/** The pulses of input j. Before time 0 it is at rest. */
export function pulsesOf({ points, spikes, peaks }: Outline, j: number, instant: number): Pulse[] {
  const times = [0, ...points.map(({ t }) => t)];
  const values = [0, ...points.map(({ u }) => u[j] / (peaks[j] || 1))];
  let total = 0;
  for (let k = 1; k < values.length; k++)
    total += ((values[k - 1] ** 2 + values[k - 1] * values[k] + values[k] ** 2) / 3) * (times[k] - times[k - 1]);
  const pulse = (t: number, width: number, height: number): Pulse => ({
    t,
    width,
    height,
    energy: (height ** 2 * Math.max(width, instant)) / total,
  });
  const turns = turningPoints(values);
  const wide = turns.slice(1, -1).map((top, k) => {
    const [before, after] = [turns[k], turns[k + 2]].map((turn) => values[top] - values[turn]);
    const height = Math.min(Math.abs(before), Math.abs(after));
    const level = values[top] - (Math.sign(before) * height) / 2;
    const crossing = (direction: number): number => {
      let inside = top;
      while ((values[inside + direction] - level) * before > 0) inside += direction;
      const share = (level - values[inside]) / (values[inside + direction] - values[inside]);
      return times[inside] + share * (times[inside + direction] - times[inside]);
    };
    return pulse(times[top], crossing(1) - crossing(-1), height);
  });
  const brief = spikes.filter(({ u }) => Math.abs(u[j]) > 0);
  return [...wide, ...brief.map(({ t, u }) => pulse(t, instant, Math.abs(u[j]) / (peaks[j] || 1)))];
}

/** The places of the highs and lows in turn, each at least `LEAST_HEIGHT` from the last. */
function turningPoints(values: readonly number[]): number[] {
  const turns = [0];
  let direction = 0;
  values.forEach((value, k) => {
    const change = value - values[turns[turns.length - 1]];
    if (change * direction > 0) turns[turns.length - 1] = k;
    else if (Math.abs(change) > LEAST_HEIGHT) {
      turns.push(k);
      direction = Math.sign(change);
    }
  });
  return turns;
}
