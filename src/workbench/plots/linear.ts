import { type Complex, modulus } from '../../numerics/complex';
import { eigenvalues } from '../../numerics/eigenvalues';
import { logSpaced } from '../../numerics/grids';
import { norm, plus, rowOf } from '../../numerics/matrix';
import { type ComplexMatrix, toLinear } from '../../reduction/matching/spectrum';
import { tonesOf } from '../../reduction/moments/generator-signal';
import { type Linear, linearPart, responseAt } from '../../system/linearise';
import type { ReducedModel } from '../../system/reduced-model';
import type { Prepared } from '../checks/prepare';
import type { Checked, Plot } from '../result';
import { linearAxis, logAxis, PLOTTED_OUTPUTS, positive, seriesOf } from './series';

/** The response is drawn at up to this many frequencies, fewer if they would take more than these operations. */
const MOST_POINTS = 160;
const FEWEST_POINTS = 12;
const PLOT_WORK = 3e9;
/** The original's poles are shown up to this multiple of the fastest of the reduced model's and the generator's. */
const POLE_REACH = 2;

export function linearPlots(prepared: Prepared, model: ReducedModel, entry: Checked, matched: boolean): Plot[] {
  return [...frequencyPlots(prepared, model, entry, matched), polePlot(prepared, model)];
}

function frequencyPlots(
  { request: { subject }, conditions, target, shared }: Prepared,
  model: ReducedModel,
  entry: Checked,
  matched: boolean,
): Plot[] {
  const tones = tonesOf(target.drive.generator);
  const original = subject.kind === 'model' ? linearPart(subject.system) : undefined;
  const reduced = toLinear(model.space);
  const cost = original
    ? 4 * original.pencil.factorWork + model.space.d.cols * (8 * original.pencil.solveWork + 600 * original.a.rows)
    : 1;
  const points = Math.round(Math.max(FEWEST_POINTS, Math.min(MOST_POINTS, PLOT_WORK / cost)));
  const [low, high] = [Math.min(conditions.band[0], ...tones) / 3, 3 * Math.max(conditions.band[1], ...tones)];
  const frequencies = [...logSpaced(low, high, points), ...tones].sort((a, b) => a - b);
  const gainsOf = (linear: Linear, where: number[]) => where.map((im) => responseAt(linear, { re: 0, im })?.gain);
  const [expected, actual] = [
    original && shared('frequency response', () => gainsOf(original, frequencies)),
    gainsOf(reduced, frequencies),
  ];
  const errors = expected?.map(
    (gain, k) => gain && actual[k] && { re: plus(gain.re, actual[k].re, -1), im: plus(gain.im, actual[k].im, -1) },
  );

  const agreement = `At the marked points they agree ${model.space.d.cols > 1 ? "in the generator's input direction" : 'exactly'}.`;
  return entry.signals.outputs.slice(0, PLOTTED_OUTPUTS).map((output, i) => {
    const size = (gain?: ComplexMatrix): number =>
      gain ? positive(Math.hypot(norm(rowOf(gain.re, i)), norm(rowOf(gain.im, i)))) : NaN;
    // At a matched point the error is rounding, which would stretch the axis over ten empty decades.
    const shownError = (gain: ComplexMatrix | undefined, k: number): number =>
      size(gain) > 1e-7 * size(expected?.[k]) ? size(gain) : NaN;
    return {
      id: `frequency/${output}`,
      kind: 'frequency',
      output,
      title: 'Frequency response',
      x: logAxis('frequency (rad/s)'),
      y: logAxis(`gain to ${output}`),
      caption: `The gain of the linear parts${model.space.d.cols > 1 ? ', over all inputs together' : ''}. ${matched ? agreement : "The generator's frequencies are marked."}`,
      series: [
        ...(expected ? [seriesOf('original', 'original', frequencies, expected.map(size))] : []),
        seriesOf('reduced', 'reduced', frequencies, actual.map(size)),
        ...(errors ? [seriesOf('error', 'error', frequencies, errors.map(shownError))] : []),
        seriesOf(
          matched ? 'matched' : 'generator',
          'marker',
          tones,
          tones.map((tone) => size(actual[frequencies.indexOf(tone)])),
          'points',
        ),
      ],
    };
  });
}

function polePlot({ poles: known = [], target, request: { subject } }: Prepared, model: ReducedModel): Plot {
  const reduced = eigenvalues(model.space.a) ?? [];
  const generator = target.drive.generator.modes.frequencies.map((im) => ({ re: 0, im }));
  const reach = POLE_REACH * Math.max(...[...reduced, ...generator].map(modulus));
  const original = known.filter((pole) => modulus(pole) <= reach);
  const points = (label: string, role: 'original' | 'reduced' | 'guide', poles: readonly Complex[]) =>
    poles.length === 0
      ? []
      : [
          seriesOf(
            label,
            role,
            poles.map(({ re }) => re),
            poles.map(({ im }) => im),
            'points',
          ),
        ];
  const partial =
    subject.kind === 'model' && known.length < subject.states.size ? " Only the original's slowest are computed." : '';
  const omitted =
    original.length < known.length
      ? ` The original's ${known.length - original.length} fastest poles lie outside the plot.`
      : '';
  return {
    id: 'poles',
    kind: 'poles',
    title: 'Poles',
    x: linearAxis('real part'),
    y: linearAxis('imaginary part'),
    caption: `The poles of the linear parts, with the generator's eigenvalues on the imaginary axis.${partial}${omitted}`,
    series: [
      ...points('original', 'original', original),
      ...points('reduced', 'reduced', reduced),
      ...points('generator', 'guide', generator),
    ],
  };
}
