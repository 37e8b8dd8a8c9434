/** The little notation that the result's sentences use. */
import { element, type Child } from './dom';

/** Sets what stands in backticks as code. */
export function prose(text: string): Child {
  return text.split(/`([^`]+)`/).map((part, k) => (k % 2 === 1 ? element('code', {}, part) : part));
}

/** Also sets the index of "W_2" and the power of "S₁^⟨2⟩". For text that names no file. */
export function withIndices(text: string): Child {
  return text.split(/((?<=(?<![\p{L}\d_])\p{L})_(?:\d+|\p{L})(?![\p{L}\d_])|\^⟨\w+⟩)/u).map((part, k) => {
    if (k % 2 === 0) return prose(part);
    return element(part.startsWith('_') ? 'sub' : 'sup', {}, part.slice(1));
  });
}

export function sentences(lines: string[]): Child {
  const items = lines.map((line) => element('li', {}, withIndices(line)));
  return items.length > 0 && element('ul', { class: 'sentences' }, items);
}
