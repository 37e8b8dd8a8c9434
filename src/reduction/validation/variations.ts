import { total } from '../../numerics/grids';
import { seededRandom } from '../../numerics/random';
import { inputPeaks } from '../../system/runs/simulate';
import type { Conditions, Trial } from './inputs';
import { atParameters, drawnPoint } from './parameters';

/**
 * An input is like a given one if it is this much faster or slower at most, and at least this share as large: an octave
 * in each.
 */
const STRETCH = 1.4;
const LEAST_GAIN = 0.5;
/** As for the file's own inputs. */
const MOST_INTERVALS = 25_600;

/** The file's inputs, at the nominal params. */
export function fileTrials({ given }: Conditions): Trial[] {
  return given.filter((trial) => trial.source === 'file' && !trial.parameters);
}

/**
 * An input like the file's: one of them, stretched in time, with each of its entries scaled, and in every other round
 * with a second one laid over it. It stays within the values that the file's take.
 */
export function variationOf(conditions: Conditions, seed: number): Trial {
  const { ranges, parameters } = conditions;
  const random = seededRandom(3000 + seed);
  const fromFile = fileTrials(conditions);
  const base = fromFile[seed % fromFile.length];
  const others = Math.floor(seed / fromFile.length) % 2 === 1 ? fromFile.filter((trial) => trial !== base) : [];
  const parts = [base, ...others.slice(Math.floor(random() * others.length)).slice(0, 1)];
  const stretch = STRETCH ** (2 * random() - 1);
  const duration = Math.min(1, stretch) * base.signal.duration;

  const drives = parts.map(({ signal }) => inputPeaks(signal, ranges.length));
  const gains = ranges.map((_, j) => {
    const weights = drives.map((peaks) => (peaks[j] > 0 ? random() : 0));
    // A third of the draws are at full size.
    const gain = Math.min(1, LEAST_GAIN + 1.5 * (1 - LEAST_GAIN) * random());
    return weights.map((weight) => weight && (gain * weight) / total(weights));
  });
  const part = new Float64Array(ranges.length);
  const at = (t: number, out: Float64Array): void => {
    out.fill(0);
    parts.forEach(({ signal }, k) => {
      signal.at(Math.min(t / stretch, signal.duration), part);
      for (let j = 0; j < out.length; j++) out[j] += gains[j][k] * part[j];
    });
  };
  const density = Math.max(...parts.map(({ signal }) => signal.intervals / signal.duration));
  const jumps = new Set(parts.flatMap(({ signal }) => signal.jumps.map((t) => t * stretch)));
  const signal = {
    duration,
    intervals: Math.min(MOST_INTERVALS, Math.ceil((density * duration) / stretch)),
    jumps: [...jumps].filter((t) => t < duration).sort((a, b) => a - b),
    at,
  };
  const name = `like ${parts.map((trial) => trial.name).join(' and ')} (draw ${seed + 1})`;
  return atParameters(
    { name, source: 'probe', signal, initial: base.initial },
    parameters,
    drawnPoint(parameters, random),
  );
}
