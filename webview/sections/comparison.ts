import { hasModel, type Checked } from '../../src/workbench/result';
import { headline } from '../assessment';
import { element, table, textButton, type Child } from '../dom';
import type { Host } from '../host';
import { icon } from '../icons';
import { formatCount } from '../numbers';
import { checkbox } from '../toolkit';
import { worstError } from './accuracy';

export interface Comparing {
  turnTo(entry: Checked): void;
  /** The set of overlaid reductions has changed. */
  compared(): void;
}

/** A row for each reduction. Its name turns to it, and its box lays its curves over those of the one on show. */
export function comparisonTable(entries: Checked[], shown: Checked, host: Host, on: Comparing): Child {
  const overlayBox = ({ name }: Checked): Child => {
    const box = checkbox(false, host.choices.compared?.includes(name) ?? false, (checked) => {
      const rest = (host.choices.compared ?? []).filter((other) => other !== name);
      host.choose({ compared: checked ? [...rest, name] : rest });
      on.compared();
    });
    box.ariaLabel = `Compare with ${name}`;
    return box;
  };
  const rows = entries.map((entry) => {
    const { tone, text } = headline(entry);
    const attributes = { class: 'switch', 'aria-pressed': String(entry === shown) };
    const name = textButton([icon(tone, text), element('span', {}, entry.name)], () => on.turnTo(entry), attributes);
    if (!hasModel(entry)) return [name, '–', '–', '–', '–', ''];
    const { order, form = 'polynomial', quality, cost, model } = entry;
    return [
      name,
      formatCount(order),
      quality.everyAmplitude ? 'linear' : form,
      worstError(quality.trials, quality.tolerance) ?? '–',
      cost ? formatCount(cost.reduced) : '–',
      entry !== shown && hasModel(shown) && model === shown.model && overlayBox(entry),
    ];
  });
  return table('figures reductions', ['Reduction', 'States', 'Form', 'Worst error', 'Operations', 'Compare'], rows);
}
