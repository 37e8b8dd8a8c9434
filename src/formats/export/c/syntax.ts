/** How C writes tables, functions and comments. */
import { comment, floatLiteral, indented, nestedLiteral, wrap } from '../layout';
import type { Rows } from '../model';

/** C has no empty arrays, so an empty one is left out. `declaration` is its type and name. */
export function table(declaration: string, rows: Rows, literal = floatLiteral): string {
  if (rows.length === 0 || rows[0].length === 0) return '';
  return `${declaration}[${rows.length}][${rows[0].length}] = ${nestedLiteral(rows, '{}', literal)};`;
}

export function list(declaration: string, items: readonly string[]): string {
  return items.length === 0 ? '' : `${declaration}[] = {${wrap(items, ', ').join(',\n    ')}};`;
}

export function vector(declaration: string, values: readonly number[]): string {
  return list(declaration, values.map(floatLiteral));
}

/** Any text as a string literal of its UTF-8 bytes. */
export function stringLiteral(text: string): string {
  const escape = (character: string) =>
    Array.from(new TextEncoder().encode(character), (byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('');
  return `"${text.replace(/[^ -~]|["\\?]/gu, escape)}"`;
}

export function definition(signature: string, body: readonly string[]): string {
  return `${signature}\n{\n${indented(body, '    ')}\n}`;
}

/** A function that uses none of its arguments, and may return `result`. */
export function stub(signature: string, result?: string): string {
  const declared = signature.slice(signature.lastIndexOf('('));
  const unused = [...declared.matchAll(/(\w+)[,)]/g)].map(([, name]) => `(void)${name};`);
  return definition(signature, [unused.join(' '), ...(result ? [`return ${result};`] : [])]);
}

/** Breaks up what opens or closes a comment, and trigraphs; drops backslashes, which can join two lines. */
export function blockComment(texts: readonly string[]): string {
  const inert = (text: string) => text.replaceAll('\\', ' ').replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ');
  return `/*\n${comment(' *', texts.map(inert))}\n */`;
}
