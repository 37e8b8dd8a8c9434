import { counted, figure, percent } from '../language/wording';
import { bandErrors } from '../reduction/validation/linear-errors';
import type { Reference } from '../reduction/validation/reference';
import type { ReducedModel } from '../system/reduced-model';
import { orderPlot } from './plots/errors';
import { linearAxis, logAxis, seriesOf } from './plots/series';
import type { LinearQuality, Plot } from './result';

/** The plot shows the Hankel singular values up to this many orders beyond twice the chosen one. */
const FURTHER_ORDERS = 10;

/** Undefined unless a linear stand-in judged the model. */
export function linearQuality(model: ReducedModel, reference: Reference | undefined): LinearQuality | undefined {
  if (!reference?.linear) return undefined;
  const { order, kept, error, hankel } = reference.linear;
  const { peak, peakFrequency, h2 } = bandErrors(model.space, reference);
  return {
    peakError: peak,
    peakFrequency,
    h2Error: h2,
    hankelSingularValues: [...hankel],
    keptPoles: kept,
    standIn: { order, error },
  };
}

export function linearNotes({ peakError, peakFrequency, h2Error, keptPoles, standIn }: LinearQuality): string[] {
  return [
    `With each input and output scaled to peak 1, the error in the band peaks at ${percent(peakError)}, at ${figure(peakFrequency)} rad/s. Its H2 norm there is ${percent(h2Error)} of the original's.`,
    `These errors were measured against a model of ${counted(standIn.order, 'state')} that stands in for the original. Where it was checked, its frequency response is off by at most ${percent(standIn.error)}.`,
    ...(keptPoles > 0 ? [`The model keeps the original's ${counted(keptPoles, 'pole')} on or right of the axis.`] : []),
  ];
}

/** The plot of the error against the order, with the first Hankel singular value that each order leaves out. */
export function linearOrderPlot(
  errors: ReadonlyMap<number, number>,
  chosen: number,
  tolerance: number,
  { hankelSingularValues, keptPoles }: LinearQuality,
): Plot[] {
  const values = hankelSingularValues.slice(0, 2 * chosen + FURTHER_ORDERS);
  const orders = values.map((_, k) => keptPoles + k);
  const [plot] = orderPlot(errors, chosen, tolerance);
  const searched = plot ? 'The worst error found at each order that was tried, and the' : 'The';
  return values.length === 0
    ? []
    : [
        {
          id: 'order',
          kind: 'order',
          title: 'Error against order',
          x: linearAxis('order'),
          y: plot?.y ?? logAxis('relative error'),
          caption: `${searched} largest Hankel singular value that each order leaves out. With inputs and outputs scaled to peak 1, no model of that order comes closer at every frequency.`,
          series: [...(plot?.series ?? []), seriesOf('Hankel singular value', 'original', orders, values, 'points')],
        },
      ];
}
