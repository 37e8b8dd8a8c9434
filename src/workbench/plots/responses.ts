import { figure, percent } from '../../language/wording';
import { integers } from '../../numerics/grids';
import { columnOf, type Matrix, peak } from '../../numerics/matrix';
import type { SteadyRunner } from '../../reduction/validation/steady-runs';
import type { Trial } from '../../reduction/validation/trials';
import { timeOf } from '../../system/simulate';
import type { Checked, Plot } from '../result';
import { linearAxis, PLOTTED_OUTPUTS, seriesOf } from './series';

const TIME = linearAxis('time (s)');

interface Curves {
  readonly original?: Matrix;
  readonly linearised?: Matrix;
  readonly reduced?: Matrix;
}

export function steadyStatePlots(runner: SteadyRunner, scale: number, entry: Checked): Plot[] {
  const { times, onManifold, ...curves } = runner(scale, 'plot');
  const start = onManifold
    ? 'Both models start on their steady state, and are shown once they have settled.'
    : 'The series does not converge at this amplitude, so both models start from rest, and may not have settled yet.';
  const missing = !curves.reduced
    ? ' The reduced model blows up.'
    : curves.original || entry.sizes.states === null
      ? ''
      : ' The original could not be simulated.';
  return pairs(entry, times, curves, (output, error) => [
    {
      id: `steady-state/${output}`,
      kind: 'steady-state',
      title: 'Steady state',
      caption: `The response to the generator's input. ${start}${missing}`,
    },
    {
      id: `steady-state-error/${output}`,
      kind: 'steady-state-error',
      title: 'Steady-state error',
      caption: `Reduced minus original; its peak is ${figure(error, 2)}. The match leaves only terms above degree ${entry.degree}.`,
    },
  ]);
}

/** A reduced model beside the original on one input, from rest. */
export interface ShownRun {
  readonly trial: Trial;
  /** As far as it got. */
  readonly reduced: Matrix;
  readonly blowsUp: boolean;
  /** Absent where the original was not run, or did not stay bounded. */
  readonly original?: Matrix;
  readonly error?: number;
  readonly linearised?: { readonly outputs: Matrix; readonly error: number };
}

export function fromRestPlots(shown: readonly ShownRun[], entry: Checked): Plot[] {
  return shown.flatMap(({ trial, original, reduced, linearised, error, blowsUp }) => {
    const { name: input, signal } = trial;
    const times = integers(0, signal.intervals).map((k) => timeOf(signal, k));
    const verdict = blowsUp
      ? 'The reduced model blows up.'
      : error === undefined
        ? 'There is no original to compare with.'
        : `The relative L2 error is ${percent(error)}.`;
    const gain = linearised ? ` The linearised original is off by ${percent(linearised.error)}.` : '';
    return pairs(entry, times, { original, linearised: linearised?.outputs, reduced }, (output, largest) => [
      {
        id: `from-rest/${trial.source}/${input}/${output}`,
        kind: 'from-rest',
        input,
        title: `From rest: ${input}`,
        caption: `${verdict}${gain}`,
      },
      {
        id: `from-rest-error/${trial.source}/${input}/${output}`,
        kind: 'from-rest-error',
        input,
        title: `Error from rest: ${input}`,
        caption: `Reduced minus original; its peak is ${figure(largest, 2)}.`,
      },
    ]);
  });
}

type Heading = Pick<Plot, 'id' | 'kind' | 'title' | 'caption' | 'input'>;

/** For each output, the responses and their difference. */
function pairs(
  entry: Checked,
  times: number[],
  curves: Curves,
  headings: (output: string, largestError: number) => [Heading, Heading],
): Plot[] {
  if (!curves.original && !curves.reduced) return [];
  return entry.signals.outputs.slice(0, PLOTTED_OUTPUTS).flatMap((output, i) => {
    const label = entry.operatingPoint
      ? `${output} − ${figure(entry.operatingPoint.y[i], 6)}`.replace('− -', '+ ')
      : output;
    const series = (['original', 'linearised', 'reduced'] as const).flatMap((role) =>
      curves[role] ? [seriesOf(role, role, times, columnOf(curves[role], i))] : [],
    );
    const expected = curves.original && columnOf(curves.original, i);
    const error = expected && curves.reduced && columnOf(curves.reduced, i).map((value, k) => value - expected[k]);
    const [response, difference] = headings(output, error ? peak(error) : NaN);
    const plots: Plot[] = [{ ...response, output, x: TIME, y: linearAxis(label), series }];
    if (error)
      plots.push({
        ...difference,
        output,
        x: TIME,
        y: linearAxis(`error in ${output}`),
        series: [seriesOf('error', 'error', times, error)],
      });
    return plots;
  });
}
