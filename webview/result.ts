import { hasModel, type Checked, type Reduced, type Result } from '../src/workbench/result';
import { element, fill, textButton, type Child } from './dom';
import type { Host } from './host';
import { icon } from './icons';
import { accuracySection } from './sections/accuracy';
import { assumptionsSection } from './sections/assumptions';
import { boundsSection } from './sections/bounds';
import { equationsSection } from './sections/equations';
import { matricesSection } from './sections/matrices';
import { plotsSection } from './sections/plots';
import { diagnosticsFor } from './sections/problems';
import { emptyVerdict, headline, verdictCard } from './sections/verdict';

/** The whole result: one reduction at a time, with a switch when there are several. */
export function resultView(result: Result<Checked | Reduced>, host: Host): Child {
  const entries = result.reductions;
  if (entries.length === 0) return emptyVerdict(result.diagnostics, host);

  const body = element('div');
  const switches = entries.map((entry) => {
    const { tone, text } = headline(entry);
    const label = [icon(tone, text), entry.name, hasModel(entry) && element('small', {}, `order ${entry.order}`)];
    const choose = (): void => {
      host.choose({ reduction: entry.name });
      show(entry);
    };
    return textButton(label, choose, { class: 'switch' });
  });
  function show(entry: Checked): void {
    switches.forEach((each, k) => each.setAttribute('aria-pressed', String(entries[k] === entry)));
    fill(body, verdictCard(entry, diagnosticsFor(entry, result), host), withContents(sectionsOf(entry, entries, host)));
  }

  show(entries.find((entry) => entry.name === host.choices.reduction) ?? entries[0]);
  const group = { class: 'switches', role: 'group', 'aria-label': 'Reductions' };
  return [entries.length > 1 && element('div', group, switches), body];
}

/** By title. One without content is left out. */
function sectionsOf(entry: Checked, entries: Checked[], host: Host): Record<string, Child> {
  const checks = { 'Order bounds': boundsSection(entry), Assumptions: assumptionsSection(entry) };
  if (!hasModel(entry)) return checks;
  const peers = entries.filter(hasModel).filter((other) => other !== entry && other.model === entry.model);
  return {
    Equations: equationsSection(entry),
    Plots: plotsSection(entry, peers, host),
    Accuracy: accuracySection(entry),
    ...checks,
    Matrices: matricesSection(entry, host),
  };
}

function withContents(contents: Record<string, Child>): Child {
  const links: Child[] = [];
  const sections: Child[] = [];
  for (const [title, content] of Object.entries(contents)) {
    if (!content) continue;
    const heading = element('h2', { tabindex: '-1' }, title);
    const jump = (): void => {
      heading.focus({ preventScroll: true });
      heading.scrollIntoView();
    };
    links.push(textButton(title, jump, { class: 'quiet' }));
    sections.push(element('section', { 'aria-label': title }, heading, content));
  }
  return [element('nav', { 'aria-label': 'Sections' }, links), sections];
}
