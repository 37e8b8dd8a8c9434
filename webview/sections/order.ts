import { hasModel, type Checked } from '../../src/workbench/result';
import { element, textField, type Child } from '../dom';
import type { Plots } from '../plots';
import { button } from '../toolkit';
import { boundsSection } from './bounds';

/** How the error falls with the order, ways to take another, and the least order that can match. */
export function orderSection(entry: Checked, plots?: Plots): Child {
  const editor = plots?.host.editor;
  const take = (order: number): void => {
    if (hasModel(entry) && order !== entry.order && order >= 0) editor?.takeOrder(entry.name, order);
  };
  const curves = plots?.ofKinds('order') ?? [];
  const bounds = [
    element('h3', {}, 'Order bounds'),
    element(
      'p',
      { class: 'muted' },
      'Under the assumptions, these orders match the moments. Meeting the tolerance often takes more.',
    ),
    boundsSection(entry),
  ];
  if (!hasModel(entry) || !plots) return bounds;

  const submit = (): void => void (field.reportValidity() && take(field.valueAsNumber));
  const field = textField('Order', String(entry.order + 1), submit, { type: 'number', min: '0', required: '' });
  const controls = editor && [
    element(
      'div',
      { class: 'controls' },
      element(
        'div',
        { class: 'field' },
        element('span', { class: 'label' }, 'Order'),
        field,
        button('Reduce at This Order', submit),
      ),
      button(`Write order = ${entry.order} into the File`, () => editor.writeOrder(entry.name, entry.order)),
    ),
    element(
      'p',
      { class: 'muted help' },
      curves.length > 0 && 'A click on the plot takes that order too. ',
      'The new model is listed beside this one, and the file stays as it is.',
    ),
  ];
  return [plots.card(curves, editor && ((x) => take(Math.round(x)))), controls, bounds];
}
