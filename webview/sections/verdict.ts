import { hasModel, type Checked, type Diagnostic, type Reduced } from '../../src/workbench/result';
import { element, type Child } from '../dom';
import type { Host } from '../host';
import { icon, type Tone } from '../icons';
import { counted, formatCount, formatNumber } from '../numbers';
import { prose } from '../prose';
import { button } from '../toolkit';
import { worstError } from './accuracy';
import { problemList, verdictProblems } from './problems';

const HEADLINES = {
  good: 'Moments match',
  caution: 'Moments match, with warnings',
  failed: 'Moments do not match',
};
const NO_MODEL = { tone: 'failed', text: 'No reduced model' } as const;

export function headline(entry: Checked): { tone: Tone; text: string } {
  return hasModel(entry) ? { tone: entry.verdict.status, text: HEADLINES[entry.verdict.status] } : NO_MODEL;
}

/** For a file whose errors left nothing to reduce. */
export function emptyVerdict(diagnostics: Diagnostic[], host: Host): Child {
  return card(NO_MODEL, problemList([], diagnostics, host));
}

export function verdictCard(entry: Checked, diagnostics: Diagnostic[], host: Host): Child {
  const subject = element('p', { class: 'muted' }, `${entry.name}: ${entry.model}, driven by ${entry.generator.name}`);
  if (!hasModel(entry)) return card(NO_MODEL, subject, problemList([], diagnostics, host));

  const { editor } = host;
  const exportButton =
    entry.verdict.matched && editor && button('Export Model', () => editor.exportModel(entry.name), 'primary');
  return card(
    headline(entry),
    element('div', { class: 'lead' }, element('div', {}, sizeChange(entry), subject), exportButton),
    element('p', {}, prose(entry.verdict.summary)),
    facts(entry),
    verdictProblems(entry.verdict, diagnostics, host),
  );
}

function card({ tone, text }: { tone: Tone; text: string }, ...content: Child[]): Child {
  const heading = element('h2', {}, icon(tone), text);
  return element('section', { class: `verdict ${tone}`, 'aria-label': 'Verdict' }, heading, content);
}

function sizeChange({ sizes, order }: Reduced): Child {
  const before = sizes.states === null ? 'Moments' : formatCount(sizes.states);
  return element('p', { class: 'size' }, `${before} → `, element('strong', {}, counted(order, 'state')));
}

function facts({ method, degree, mismatch, quality }: Reduced): Child {
  const error = worstError(quality.trials, quality.tolerance);
  const pairs: [string, Child][] = [
    ['Method', method],
    ['Degree', String(degree)],
    ['Mismatch', formatNumber(Math.max(...Object.values(mismatch)), 2)],
    ['Error from rest', error],
    ['Trusted up to', quality.trustedAmplitude !== null && `|u| ≤ ${formatNumber(quality.trustedAmplitude, 2)}`],
  ];
  const items = pairs.map(
    ([name, value]) => value && element('div', {}, element('dt', {}, name), element('dd', {}, value)),
  );
  return element('dl', { class: 'facts' }, items);
}
