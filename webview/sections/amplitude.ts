import type { Reduced, Resimulation } from '../../src/workbench/result';
import { element, fill } from '../dom';
import type { Host } from '../host';
import { formatNumber } from '../numbers';
import { worstError } from './accuracy';

const SCALES = [0.01, 0.03, 0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 30, 100];

/**
 * A slider that simulates the responses again with every input scaled. It needs the editor, and responses to redo.
 * @param show gets the new responses by reduction, and none for the file's own amplitude
 */
export function amplitudeControl(
  entry: Reduced,
  { editor }: Host,
  compared: () => Reduced[],
  show: (resimulations: Map<Reduced, Resimulation>) => void,
): { element: HTMLElement; resimulate(): void } | undefined {
  if (!editor || !entry.plots.some(({ kind }) => kind === 'steady-state' || kind === 'from-rest')) return undefined;
  const slider = element('input', { type: 'range', min: '0', max: `${SCALES.length - 1}`, 'aria-label': 'Amplitude' });
  const reading = element('output');
  const outcome = element('span', { class: 'rescaled' });
  let shownScale = 1;
  let latest = 0;

  function point(scale: number): void {
    const text = `×${scale}, peak ${formatNumber(scale * entry.quality.amplitude, 2)}`;
    slider.valueAsNumber = SCALES.indexOf(scale);
    slider.setAttribute('aria-valuetext', text);
    reading.textContent = text;
  }

  const resimulate = async (): Promise<void> => {
    const request = ++latest;
    const scale = SCALES[slider.valueAsNumber];
    const reductions = scale === 1 ? [] : [entry, ...compared()];
    const names = reductions.map(({ name }) => name);
    const resimulations = await editor.resimulate(names, scale);
    if (request !== latest || !slider.isConnected) return;
    if (!resimulations) return point(shownScale);
    shownScale = scale;
    const errors = reductions.map(({ name, quality }, k) => {
      const error = worstError(resimulations[k].trials, quality.tolerance);
      return error && [element('span', { class: 'label' }, k === 0 ? 'Error from rest' : name), error];
    });
    fill(outcome, errors);
    show(new Map(reductions.map((reduction, k) => [reduction, resimulations[k]])));
  };

  point(1);
  slider.addEventListener('input', () => point(SCALES[slider.valueAsNumber]));
  slider.addEventListener('change', () => void resimulate());
  const label = element('span', { class: 'label' }, 'Amplitude');
  return {
    element: element('div', { class: 'field amplitude' }, label, slider, reading, outcome),
    resimulate: () => void resimulate(),
  };
}
