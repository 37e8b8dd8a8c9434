import { hasModel, type Checked, type Diagnostic, type Result } from '../../src/workbench/result';
import { element, textButton, type Child } from '../dom';
import type { Host } from '../host';
import { icon } from '../icons';
import { prose } from '../prose';

const TONES = { error: 'failed', warning: 'caution', info: 'neutral' } as const;
const SEVERITIES = Object.keys(TONES);

/** The file's diagnostics, without those that belong to the verdicts of other reductions alone. */
export function diagnosticsFor(entry: Checked, { diagnostics, reductions }: Result): Diagnostic[] {
  return diagnostics.filter(({ message }) => {
    const owners: Checked[] = reductions.filter(hasModel).filter(({ verdict }) => verdict.warnings.includes(message));
    return owners.length === 0 || owners.includes(entry);
  });
}

/** A verdict's warnings and the file's diagnostics, gravest first. What both say is said once, with its place. */
export function problemList(warnings: string[], diagnostics: Diagnostic[], host: Host): Child {
  const unplaced = warnings.filter((warning) => !diagnostics.some(({ message }) => message === warning));
  const items = [
    ...unplaced.map((warning) => item('warning', prose(warning))),
    ...diagnostics
      .toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity))
      .map((diagnostic) => item(diagnostic.severity, [prose(diagnostic.message), ' ', place(diagnostic, host)])),
  ];
  return items.length > 0 && element('ul', { class: 'marked problems' }, items);
}

function item(severity: Diagnostic['severity'], content: Child): Child {
  return element('li', {}, icon(TONES[severity], severity), element('div', {}, content));
}

function place(diagnostic: Diagnostic, { editor }: Host): Child {
  const line = `line ${diagnostic.line}`;
  const link = editor ? textButton(line, () => editor.reveal(diagnostic)) : line;
  return element('span', { class: 'place muted' }, link, ` · ${diagnostic.code}`);
}
