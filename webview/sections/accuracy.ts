import type { Checked, Reduced, Trial } from '../../src/workbench/result';
import { element, table, type Child } from '../dom';
import { icon, type Tone } from '../icons';
import { counted, formatNumber, formatPercent } from '../numbers';
import { sentences } from '../prose';

const SOURCES: Record<Trial['source'], string> = {
  generator: '',
  file: 'from the file',
  probe: 'probe',
  'held-out': 'not used in the design',
};

export function accuracySection(entry: Reduced): Child {
  const { quality, mismatch } = entry;
  const degrees = Object.keys(mismatch);
  const mismatches = degrees.map((degree) => formatNumber(mismatch[degree], 2));
  return [
    sentences(quality.notes),
    quality.trials.length > 0 && [
      element('h3', {}, 'Error from rest'),
      element(
        'p',
        { class: 'muted' },
        `The relative L2 error of the worst output. The tolerance is ${formatPercent(quality.tolerance)}.`,
      ),
      trialTable(quality.trials, quality.tolerance),
    ],
    element('h3', {}, 'Mismatch of the moments'),
    element('p', { class: 'muted' }, 'Recomputed from the finished model, relative to the original’s.'),
    table('figures', ['Degree', ...degrees], [['Mismatch', ...mismatches]]),
    entry.fit && fitSummary(entry.fit),
  ];
}

/** The worst outcome of the trials, marked against the tolerance; nothing if none was simulated. */
export function worstError(trials: Trial[], tolerance: number): Child {
  const simulated = trials.filter(({ outcome }) => outcome !== 'not-simulated');
  const badness = ({ error }: Trial): number => error ?? Number.MAX_VALUE;
  const worst = simulated.toSorted((a, b) => badness(b) - badness(a)).at(0);
  return worst && trialError(worst, tolerance);
}

function trialError({ outcome, error }: Trial, tolerance: number): Child {
  const marked = (tone: Tone, text: string, label?: string): Child =>
    element('span', { class: 'outcome' }, text, icon(tone, label));
  if (outcome === 'reduced-blows-up') return marked('failed', 'blows up');
  if (error === null) return marked('neutral', 'not simulated');
  return error <= tolerance
    ? marked('good', formatPercent(error), 'within the tolerance')
    : marked('caution', formatPercent(error), 'above the tolerance');
}

function trialTable(trials: Trial[], tolerance: number): Child {
  const rows = trials.map((trial) => [
    [trial.input, element('small', {}, SOURCES[trial.source])],
    trialError(trial, tolerance),
    trial.linearisedError === null ? '–' : formatPercent(trial.linearisedError),
  ]);
  return table('figures', ['Input', 'Reduced', 'Linearised original'], rows);
}

function fitSummary({ residual, rank, unknowns, degree, samples }: NonNullable<Checked['fit']>): Child {
  const text =
    `The moments were fitted up to degree ${degree} on ${counted(samples, 'sample')}, ` +
    `with a residual of ${formatPercent(residual)}. The regression has rank ${rank} of ${unknowns}.`;
  return [element('h3', {}, 'Fit to the measurements'), element('p', {}, text)];
}
