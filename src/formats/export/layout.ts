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
export function comment(marker: string, texts: readonly string[]): string {
  const lines = texts.flatMap((paragraph) => wrap(paragraph.split(/[\p{C}\s]+/u), ' '));
  return lines.map((line) => `${marker} ${line}`.trimEnd()).join('\n');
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

/** Joins the parts that are there with blank lines. */
export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

export function indented(lines: readonly string[], indent: string): string {
  return lines.map((line) => indent + line.replaceAll('\n', `\n${indent}`)).join('\n');
}

/** constant + Σ weights[k]·symbols[k] as signed summands, without zeros and factors of 1. */
export function summands(
  constant: number,
  weights: readonly number[],
  symbols: readonly string[],
  literal: (value: number) => string = String,
): string[] {
  const signed = (value: number, text: string) => `${value < 0 ? '-' : '+'} ${text}`;
  const parts = weights.flatMap((weight, k) => {
    const factor = Math.abs(weight) === 1 ? '' : `${literal(Math.abs(weight))}*`;
    return weight === 0 ? [] : [signed(weight, factor + symbols[k])];
  });
  if (constant !== 0 || parts.length === 0) parts.unshift(signed(constant, literal(Math.abs(constant))));
  return parts.with(0, parts[0].replace(/^\+ | /, ''));
}

/** The same on one line. */
export function sumText(constant: number, weights: readonly number[], symbols: readonly string[]): string {
  return summands(constant, weights, symbols).join(' ');
}

export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, k) => items.slice(k * size, (k + 1) * size));
}

/** Whether the numbers count up in steps of 1. */
export function isRun(indices: readonly number[]): boolean {
  return indices.length > 0 && indices.every((index, k) => index === indices[0] + k);
}
