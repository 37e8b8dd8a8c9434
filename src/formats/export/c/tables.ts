import { floatLiteral, nestedLiteral, wrap } from '../layout';
import type { Rows } from '../model';

/** C has no empty arrays, so an empty one is left out. `declaration` is its type and name. */
export function table(declaration: string, rows: Rows, literal = floatLiteral): string {
  if (rows.length === 0 || rows[0].length === 0) return '';
  return `${declaration}[${rows.length}][${rows[0].length}] = ${nestedLiteral(rows, '{}', literal)};`;
}

export function list(declaration: string, items: readonly string[]): string {
  return items.length === 0 ? '' : `${declaration}[] = {${wrap(items, ', ').join(',\n    ')}};`;
}

/** Any text as a string literal of its UTF-8 bytes. */
export function stringLiteral(text: string): string {
  const escape = (character: string) =>
    Array.from(new TextEncoder().encode(character), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  return `"${text.replace(/[^ -~]|["\\?]/gu, escape)}"`;
}
