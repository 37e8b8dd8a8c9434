import { at, columnOf, type Matrix, norm, peak, tabulate } from '../../numerics/dense/matrix';
import { integers } from '../../numerics/grids';
import { isLinearSystem } from '../../system/system';
import { withFields } from '../moments/fields';
import { firstCounted, QUIET_OUTPUT, rootMeanSquares } from './comparison';
import { CANCELLED, entrySize } from './frequency-response';
import type { Probe, Trial } from './inputs';
import { experimentFor, judgedTrials } from './own-trials';
import { pointAt } from './points';
import { perReference, type Reference } from './reference';

/**
 * Where several inputs may cancel, an error counts against at least this share of what they give one at a time. Without
 * a floor, no model could hold where they cancel exactly.
 */
const CANCELLING = 1 / 2;
/** The file's own inputs have no floor but rounding. */
const ROUNDING = 1e-9;

/** Each output's root mean square on the trials where it is largest. One that is only rounding takes the others'. */
export const usualSizes = perReference((reference) => {
  const all = judgedTrials(reference).flatMap((trial) => {
    const run = reference.runs.response(experimentFor(reference, trial));
    return run?.ending === 'finished' ? [rootMeanSquares(responseOf(reference, trial, run.outputs))] : [];
  });
  const sizes = reference.frequencyResponse().terms.map((terms, i) => {
    const size = Math.max(0, ...all.map((list) => list[i]));
    return size > CANCELLED * terms ? size : 0;
  });
  return Array.from(sizes, (size) => ({ size: size || peak(sizes) || 1, isSilent: size === 0 }));
});

/**
 * The L2 norm that each output's error counts against: that of its response, but no less than a floor.
 * @param scale the multiple of the ranges that is claimed
 */
export function errorNorms(
  reference: Reference,
  trial: Trial,
  outputs: Matrix,
  scale: number,
  measure = reference.conditions.measure,
): number[] {
  const { probe, source } = trial;
  const response = responseOf(reference, trial, outputs);
  const first = firstCounted(trial, outputs.rows);
  const singly = probe?.mayCancel ? oneAtATime(reference, probe) : undefined;
  const size = probe ? driveOf(reference, probe, scale) : scale;
  const isLinear = isLinearSystem(reference.original.system);
  const resonant = measure === 'peak' && isLinear ? reference.frequencyResponse().peakResponses() : [];
  const norms = usualSizes(reference).map((usual, i) => {
    const share = source === 'probe' || source === 'held-out' || usual.isSilent ? QUIET_OUTPUT : ROUNDING;
    const floor =
      measure === 'peak'
        ? scale * Math.max(usual.size, Math.SQRT1_2 * (resonant[i] ?? 0))
        : Math.max(share * size * usual.size, CANCELLING * Math.min(singly?.[i] ?? 0, size * usual.size));
    return Math.max(norm(columnOf(response, i).subarray(first)), floor * Math.sqrt(outputs.rows - first));
  });
  return Array.from(withFields(reference.conditions, Float64Array.from(norms)));
}

/** What the input adds to the outputs. Where the params move the operating point, that move is no response. */
function responseOf(reference: Reference, trial: Trial, outputs: Matrix): Matrix {
  if (trial.initial || !trial.parameters) return outputs;
  const { offset } = pointAt(reference, trial.parameters);
  return tabulate(outputs.rows, outputs.cols, (k, i) => at(outputs, k, i) - offset[i]);
}

/** How hard a probe drives the outputs, beside the usual inputs. An error at rest does not shrink with the input. */
function driveOf(reference: Reference, { level, signs, parameters }: Probe, scale: number): number {
  const strength = peak(reference.frequencyResponse().strengths.map((value, j) => value * signs[j]));
  return strength * (parameters && pointAt(reference, parameters).isMoved ? scale : level);
}

/** For each output, the root sum of squares of the linear responses to each of several inputs alone. */
function oneAtATime({ conditions, frequencyResponse }: Reference, probe: Probe): number[] | undefined {
  const { shape, signs, level, frequency } = probe;
  if (shape === 'noise' || signs.filter(Boolean).length < 2) return undefined;
  const gain = frequencyResponse().at(shape.endsWith('chirp') ? frequency / 2 : frequency)?.gain;
  const amplitudes = conditions.ranges.map(([low, high], j) => (level * Math.abs(signs[j]) * (high - low)) / 2);
  // A pulse fills a sixth of its run, and the others have about the mean square of a tone.
  const meanSquare = shape === 'pulse' ? 1 / 6 : 1 / 2;
  return (
    gain &&
    integers(0, gain.re.rows - 1).map(
      (i) => Math.sqrt(meanSquare) * Math.hypot(...amplitudes.map((size, j) => size * entrySize(gain, i, j))),
    )
  );
}
