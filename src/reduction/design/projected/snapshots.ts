import { columnOf, peak } from '../../../numerics/dense/matrix';
import { linearPart, responseAt } from '../../../system/linear/linearise';
import type { ReferenceRun } from '../../validation/comparison';
import type { Snapshot } from '../../validation/original-runs';
import type { Reference } from '../../validation/reference';
import { alone } from '../../validation/signs';
import { weightOf } from '../trajectory';

/**
 * The frequency response counts as this many runs: enough for the basis to hold it, and few beside the dozens of runs.
 */
const LINEAR_RUNS = 3;

/** States of the original with their inputs, each weighted by how much an error there counts. */
export interface Snapshots {
  /** From runs, where the nonlinear terms act. */
  readonly nonlinear: readonly WeightedSnapshot[];
  /** The parts of the frequency response. */
  readonly linear: readonly WeightedSnapshot[];
}

export interface WeightedSnapshot extends Pick<Snapshot, 'x' | 'u'> {
  readonly weight: number;
}

export function snapshotsOf(reference: Reference, runs: readonly ReferenceRun[], tones: readonly number[]): Snapshots {
  const { frequencies, at: gainAt, samples } = reference.frequencyResponse();
  const linearPartOf = linearPart(reference.original.system);
  const inputs = samples.inputSizes.length;
  const linear = [...frequencies, ...tones].flatMap((im) => {
    const [response, sizes] = [responseAt(linearPartOf, { re: 0, im }), gainAt(im)?.sizes];
    if (!response || !sizes) return [];
    return response.states.flatMap((x, j) => {
      const gain = peak(columnOf(sizes, j).map((size, i) => samples.outputSizes[i] / size));
      const weight = gain * Math.sqrt(LINEAR_RUNS / frequencies.length / inputs);
      return [
        { x: x.re, u: Float64Array.from(alone(j, inputs)), weight },
        { x: x.im, u: new Float64Array(inputs), weight },
      ];
    });
  });
  return { nonlinear: snapshotsOfRuns(reference, runs), linear };
}

export function snapshotsOfRuns(reference: Reference, runs: readonly ReferenceRun[]): WeightedSnapshot[] {
  const { samples } = reference.frequencyResponse();
  return runs.flatMap((run) => {
    const taken = reference.runs.snapshots(run.signal);
    return taken.map((snapshot) => ({ ...snapshot, weight: weightOf(run, samples) / Math.sqrt(taken.length) }));
  });
}
