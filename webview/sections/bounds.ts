import { hasModel, type BoundTerm, type Checked, type Method } from '../../src/workbench/result';
import { element, type Child } from '../dom';
import { math } from '../math';
import { counted } from '../numbers';
import { sentences, withIndices } from '../prose';

const METHODS: Record<Method, string> = {
  I: 'Chooses the state equation, and solves for the output.',
  II: 'Chooses the output, and solves for the state equation.',
};

export function boundsSection(entry: Checked): Child {
  const { generator, inputs, outputs } = entry.sizes;
  const sizes =
    `With σ = ${counted(generator, 'generator state')}, m = ${counted(inputs, 'input')}, ` +
    `p = ${counted(outputs, 'output')} and degree κ = ${entry.degree}.`;
  return [
    element('p', { class: 'muted' }, sizes),
    element('div', { class: 'bounds' }, methodBound(entry, 'I'), methodBound(entry, 'II')),
    sentences(entry.boundDetails.notes),
  ];
}

function methodBound(entry: Checked, method: Method): Child {
  const working = entry.boundDetails.working[method];
  const used = hasModel(entry) && entry.method === method;
  return element(
    'div',
    { class: 'bound' },
    element(
      'h3',
      {},
      element('span', {}, `Method ${method}`, used && tag('used')),
      math(element('var', {}, 'n'), ` ≥ ${entry.bounds[method]}`),
    ),
    element('p', {}, METHODS[method]),
    entry.boundDetails.terms[method].map(inequality),
    working !== undefined && element('p', { class: 'muted' }, `A match was verified at order ${working}.`),
  );
}

function inequality({ label, formula, numbers, binds }: BoundTerm): Child {
  return element(
    'div',
    { class: 'inequality' },
    element('div', { class: 'muted' }, label, binds && tag('binds')),
    element('div', {}, math(withIndices(formula))),
    element('div', {}, math(numbers)),
  );
}

function tag(text: string): Child {
  return element('span', { class: 'tag' }, text);
}
