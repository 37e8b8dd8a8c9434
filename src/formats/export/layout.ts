import type { Rows } from './model';

const LINE_WIDTH = 100;

/** The shortest text that reads back as the same double, and that no language takes for an integer. */
export function floatLiteral(value: number): string {
  const text = String(value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** Joins `items` into lines of bounded width. A line that is followed by another does not end with `separator`. */
export function wrap(items: readonly string[], separator: string): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + item.length < LINE_WIDTH) lines[last] += separator + item;
    else lines.push(item);
  }
  return lines;
}

/** Nothing in a paragraph can end its line early or hide text: control and formatting characters count as spaces. */
export function commentLines(marker: string, paragraphs: readonly string[]): string[] {
  const lines = paragraphs.flatMap((paragraph) => wrap(paragraph.split(/[\p{C}\s]+/u), ' '));
  return lines.map((line) => `${marker} ${line}`.trimEnd());
}

/** `[1, 2; 3, 4]` with a row on each line, as MATLAB and model files have it. */
export function matrixLiteral(rows: Rows, cols: number, indent: string): string {
  if (rows.length === 0 || cols === 0) return `zeros(${rows.length}, ${cols})`;
  const lines = rows.map((row) => wrap(row.map(String), ', ').join(`, ...\n${indent}    `));
  return rows.length === 1 ? `[${lines[0]}]` : `[\n${lines.map((line) => `${indent}  ${line}\n`).join('')}${indent}]`;
}

/** A list of lists, as C and Python have it. */
export function nestedLiteral(rows: Rows, [open, close]: string, literal: (value: number) => string): string {
  const lines = rows.map((row) => `    ${open}${wrap(row.map(literal), ', ').join(',\n     ')}${close},\n`);
  return `${open}\n${lines.join('')}${close}`;
}
