import type { Checked } from '../../src/workbench/result';
import { element, type Child } from '../dom';
import { icon } from '../icons';
import { withIndices } from '../prose';

const TONES = { holds: 'good', fails: 'caution', unchecked: 'neutral' } as const;

export function assumptionsSection({ assumptions }: Checked): Child {
  const items = assumptions.map(({ title, status, detail }) =>
    element(
      'li',
      {},
      icon(TONES[status]),
      element(
        'div',
        {},
        element('strong', {}, withIndices(title)),
        element('p', { class: 'muted' }, withIndices(detail)),
      ),
      element('span', { class: `standing ${TONES[status]}` }, status),
    ),
  );
  return items.length > 0 && element('ul', { class: 'marked assumptions' }, items);
}
