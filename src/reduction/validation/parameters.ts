import { integers } from '../../numerics/grids';
import { seededRandom } from '../../numerics/random';
import { rounded, shortFigure } from '../../numerics/rounding';
import type { Signal } from '../../system/runs/simulate';
import type { Parameter, Trial } from './inputs';
import { bothSigns, corners } from './signs';

/** Points inside the ranges that the trials take in turn, beside the corners: one in each third of every range. */
export const INNER_POINTS = 3;

/** The corners of the ranges: all of them for up to three params, and eight beyond. */
export function parameterCorners(parameters: readonly Parameter[]): number[][] {
  if (parameters.length === 0) return [];
  return corners(parameters.length)
    .flatMap(bothSigns)
    .map((signs) => parameters.map(({ low, high }, k) => (signs[k] > 0 ? high : low)));
}

/** A Latin hypercube of points inside the ranges. Each seed gives another. */
export function innerPoints(parameters: readonly Parameter[], seed: number): number[][] {
  if (parameters.length === 0) return [];
  const random = seededRandom(2000 + seed);
  const columns = parameters.map((parameter) =>
    integers(0, INNER_POINTS - 1)
      .map((cell) => ({ value: within(parameter, (cell + random()) / INNER_POINTS), place: random() }))
      .sort((a, b) => a.place - b.place),
  );
  return integers(0, INNER_POINTS - 1).map((k) => columns.map((column) => column[k].value));
}

/** Values of the params, more often than not at an end of their ranges, where errors are largest. */
export function drawnPoint(parameters: readonly Parameter[], random: () => number): number[] | undefined {
  if (parameters.length === 0) return undefined;
  return parameters.map((parameter) => within(parameter, 2.5 * random() - 0.75));
}

/** The value at a share of a range, evenly in its logarithm where the range is positive. */
function within({ low, high }: Parameter, share: number): number {
  if (share <= 0 || share >= 1) return share <= 0 ? low : high;
  const value = low > 0 ? low * (high / low) ** share : low + share * (high - low);
  return Math.min(high, Math.max(low, rounded(value, 3)));
}

/** The same trial at these values of the params. */
export function atParameters(
  trial: Trial,
  parameters: readonly Parameter[],
  values: readonly number[] | undefined,
): Trial {
  if (!values) return trial;
  const setting = parameters.map(({ name }, k) => `${name} = ${shortFigure(values[k], 4)}`).join(', ');
  return { ...trial, name: `${trial.name}, with ${setting}`, parameters: values };
}

/** The signal with the params' deviations after its inputs. */
export function withConstants(signal: Signal, inputs: number, deviations: Float64Array): Signal {
  const own = new Float64Array(inputs);
  return {
    ...signal,
    constants: deviations.length,
    at(t, out) {
      signal.at(t, own);
      for (let j = 0; j < out.length; j++) out[j] = j < inputs ? own[j] : deviations[j - inputs];
    },
  };
}
