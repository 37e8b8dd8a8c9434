import type { Diagnostic } from '../../src/workbench/result';
import { element, textButton, type Child } from '../dom';
import type { Host } from '../host';
import { icon } from '../icons';

const TONES = { error: 'failed', warning: 'caution', info: 'neutral' } as const;
const SEVERITIES = Object.keys(TONES);

/** A verdict's warnings and the file's diagnostics, gravest first. What both say is said once, with its place. */
export function problemList(warnings: string[], diagnostics: Diagnostic[], host: Host): Child {
  const unplaced = warnings.filter((warning) => !diagnostics.some(({ message }) => message === warning));
  const items = [
    ...unplaced.map((warning) => item('warning', warning)),
    ...diagnostics
      .toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity))
      .map((diagnostic) => item(diagnostic.severity, [diagnostic.message, ' ', place(diagnostic, host)])),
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
