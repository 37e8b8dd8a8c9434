import type { Plot, PlotKind, Reduced, Resimulation } from '../../src/workbench/result';
import { figure } from '../charts/figure';
import { overlay, sameInputs } from '../charts/overlay';
import { element, fill, type Child } from '../dom';
import type { Host } from '../host';
import { checkbox, dropdown } from '../toolkit';
import { amplitudeControl } from './amplitude';

/** The plots of one group stand above each other, on the same time axis. */
const GROUPS: PlotKind[][] = [
  ['steady-state', 'steady-state-error'],
  ['from-rest', 'from-rest-error'],
  ['frequency'],
  ['poles'],
  ['harmonics'],
  ['amplitude'],
  ['amplitude-from-rest'],
  ['order'],
];

/** What depends on the amplitude. One that a resimulation leaves out, as after a blow-up, must not stay on show. */
const RESPONSES: PlotKind[] = ['steady-state', 'steady-state-error', 'from-rest', 'from-rest-error', 'harmonics'];

const ZOOM_HELP =
  'Drag or Ctrl+scroll to zoom, Shift+drag to pan, double-click to reset. With the keyboard: +, −, the arrows and 0.';

/** @param peers the other reductions of the same model, which can be overlaid */
export function plotsSection(entry: Reduced, peers: Reduced[], host: Host): Child {
  if (entry.plots.length === 0) return undefined;
  const grid = element('div', { class: 'plots' });
  const groups = GROUPS.map((kinds) => ({ kinds, figures: element('div') }));
  const compared = (): Reduced[] => peers.filter(({ name }) => host.choices.compared?.includes(name));
  /** The responses at another amplitude, by reduction. Empty at the file's own. */
  let rescaled = new Map<Reduced, Resimulation>();

  function plotsOf(reduction: Reduced): Plot[] {
    // A peer that has no responses at this amplitude yet cannot be compared.
    if (rescaled.size > 0 && !rescaled.has(reduction)) return [];
    const replacements = rescaled.get(reduction)?.plots;
    if (!replacements) return reduction.plots;
    return [...reduction.plots.filter(({ kind }) => !RESPONSES.includes(kind)), ...replacements];
  }

  function draw(chosenGroups = groups): void {
    const shown = plotsOf(entry).filter((plot) => output.admits(plot) && input.admits(plot));
    const others = compared().map((peer) => ({
      name: peer.name,
      plots: plotsOf(peer).filter((plot) => sameInputs(entry, peer, plot)),
    }));
    for (const { kinds, figures } of chosenGroups) {
      const plots = kinds.flatMap((kind) => shown.filter((plot) => plot.kind === kind));
      fill(
        figures,
        plots.map((plot) => figure(overlay(plot, entry.name, others), entry.name, host)),
      );
    }
  }

  const fromRest = groups.filter(({ kinds }) => kinds.includes('from-rest'));
  const restPlots = entry.plots.filter(({ kind }) => fromRest[0].kinds.includes(kind));
  const output = selector('output', 'Output', entry.plots, host, () => draw());
  const input = selector('input', 'Input', restPlots, host, () => draw(fromRest));
  const amplitude = amplitudeControl(entry, host, compared, (resimulations) => {
    rescaled = resimulations;
    draw();
  });
  const comparison = peers.map(({ name }) =>
    checkbox(name, host.choices.compared?.includes(name) ?? false, (checked) => {
      const rest = (host.choices.compared ?? []).filter((other) => other !== name);
      host.choose({ compared: checked ? [...rest, name] : rest });
      if (rescaled.size > 0) amplitude?.resimulate();
      else draw();
    }),
  );

  draw();
  fill(
    grid,
    groups.map(
      (group) =>
        group.figures.hasChildNodes() && element('div', {}, fromRest.includes(group) && input.control, group.figures),
    ),
  );
  const compare =
    peers.length > 0 &&
    element('div', { class: 'field' }, element('span', { class: 'label' }, 'Compare with'), comparison);
  return [
    element('div', { class: 'controls' }, output.control, compare, amplitude?.element),
    grid,
    element('p', { class: 'muted help' }, ZOOM_HELP),
  ];
}

/** A choice between the outputs, or the inputs, that these plots show one at a time. */
function selector(
  key: 'output' | 'input',
  label: string,
  plots: Plot[],
  host: Host,
  changed: () => void,
): { control: Child; admits(plot: Plot): boolean } {
  const names = [...new Set(plots.flatMap((plot) => plot[key] ?? []))];
  const governed = new Set(plots.map(({ id }) => id));
  const chosen = (): string => names.find((name) => name === host.choices[key]) ?? names[0];
  const choose = (name: string): void => {
    host.choose({ [key]: name });
    changed();
  };
  return {
    control: names.length > 1 && dropdown(label, names, chosen(), choose),
    admits: (plot) => !governed.has(plot.id) || plot[key] === undefined || plot[key] === chosen(),
  };
}
