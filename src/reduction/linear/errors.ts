import { at, columnOf, dot, type Matrix, peak, rowsOf, tabulate, zeros } from '../../numerics/dense/matrix';
import { total } from '../../numerics/grids';
import type { StateSpace } from '../../system/forms/polynomial';
import { type FrequencyError, resonancesIn } from '../validation/frequency-response';
import type { Reference } from '../validation/reference';
import { gainOf, magnitudes, polesOf, type Ports, resolvingGrid } from './response';

/**
 * Of the grid on which the peak is looked for and the H2 norm integrated. It is fine enough for the two digits that are
 * shown.
 */
const COARSENESS = 0.2;

/** A linear model's error in the band, with each input and output scaled to peak 1. */
export interface BandErrors {
  /** The largest, from any input to any output. */
  readonly peak: number;
  readonly peakFrequency: number;
  /** The H2 norm over the band, beside the original's. */
  readonly h2: number;
}

/** The sizes at which the original's gain in the band peaks at 1 from each input, and then at each output. */
export function peakPorts({ frequencyResponse }: Reference): Ports {
  const response = frequencyResponse();
  const peaks = zeros(response.samples.outputSizes.length, response.samples.inputSizes.length);
  for (const frequency of response.frequencies)
    response.at(frequency)?.sizes.data.forEach((size, k) => (peaks.data[k] = Math.max(peaks.data[k], size)));
  const inputSizes = response.samples.inputSizes.map((_, j) => 1 / peak(columnOf(peaks, j)));
  return {
    inputSizes,
    outputSizes: Float64Array.from(rowsOf(peaks), (row) => peak(row.map((size, j) => size * inputSizes[j]))),
  };
}

export function bandErrors(space: StateSpace, reference: Reference): BandErrors {
  const { band } = reference.conditions;
  const { inputSizes, outputSizes } = peakPorts(reference);
  const inSizes = (gain: Matrix): Float64Array =>
    tabulate(gain.rows, gain.cols, (i, j) => (at(gain, i, j) * inputSizes[j]) / outputSizes[i]).data;
  const poles = [...reference.poles, ...polesOf(space)];
  const points = [...resolvingGrid(band, poles, COARSENESS), ...resonancesIn(band, poles)]
    .sort((p, q) => p - q)
    .flatMap((frequency) => {
      const gain = reference.frequencyResponse().at(frequency)?.gain;
      if (!gain) return [];
      return [
        { frequency, own: inSizes(magnitudes(gain)), error: inSizes(magnitudes(gain, gainOf(space, frequency))) },
      ];
    });
  const energy = (part: 'own' | 'error'): number =>
    total(
      points.map((point, k) => {
        const width = (points[k + 1] ?? point).frequency - (points[k - 1] ?? point).frequency;
        return width * dot(point[part], point[part]);
      }),
    );
  const worst = points.reduce((best, point) => (peak(point.error) > peak(best.error) ? point : best));
  return {
    peak: peak(worst.error),
    peakFrequency: worst.frequency,
    h2: Math.sqrt(energy('error') / (energy('own') || 1)),
  };
}

/** `frequencyError` for a modal model, on a grid that resolves the resonances of both. */
export function settledError(space: StateSpace, { frequencyResponse, conditions }: Reference): FrequencyError {
  const response = frequencyResponse();
  let worst = { error: 0, frequency: response.frequencies[0], input: 0 };
  for (const frequency of [...response.frequencies, ...resonancesIn(conditions.band, polesOf(space))]) {
    const original = response.at(frequency);
    if (!original) continue;
    const errors = magnitudes(original.gain, gainOf(space, frequency)).data.map(
      (miss, k) => miss / original.sizes.data[k],
    );
    const error = peak(errors);
    if (!(error <= worst.error))
      worst = { error: error || Infinity, frequency, input: Math.max(0, errors.indexOf(error)) % space.d.cols };
  }
  return worst;
}
