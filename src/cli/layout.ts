import type { Line, Span, Style } from './terminal';

export const COLUMNS = 100;
/** A cell that is not its row's last wraps at this width. */
const WIDEST_CELL = 56;
const GAP = 2;

export function styled(style: Style | undefined, text: string): Span {
  return style ? { text, style } : text;
}

/** Wrapped to the page, with the lines after the first indented further. */
export function paragraph(span: Span, indent = 0): Line[] {
  const lines = wrapped(textOf(span), COLUMNS - indent - GAP);
  return lines.map((line, k) => [' '.repeat(k > 0 ? indent + GAP : indent), like(span, line)]);
}

/** Columns side by side. The last takes the room that is left, and each cell wraps within its own. */
export function table(rows: readonly Span[][], indent = 0): Line[] {
  const widths = columnWidths(rows).slice(0, -1);
  widths.push(Math.max(WIDEST_CELL / 4, COLUMNS - indent - widths.reduce((sum, width) => sum + width + GAP, 0)));
  return rows.flatMap((row) => {
    const cells = row.map((cell, j) => wrapped(textOf(cell), widths[j]));
    return Array.from({ length: Math.max(...cells.map((lines) => lines.length)) }, (_, k) => {
      const texts = cells.map((lines) => lines[k] ?? '');
      const last = texts.findLastIndex((text) => text !== '');
      const spans = texts.map((text, j) => like(row[j], j < last ? text.padEnd(widths[j] + GAP) : text));
      return [' '.repeat(indent), ...spans.slice(0, last + 1)];
    });
  });
}

/** A table of numbers, in as many parts as the page needs, each with the first column. */
export function wideTable(rows: readonly string[][], indent = 0): Line[] {
  const [first, ...widths] = columnWidths(rows).map((width) => width + GAP);
  const count = Math.max(1, Math.floor((COLUMNS - indent - first) / Math.max(...widths)));
  return Array.from({ length: Math.ceil(widths.length / count) }, (_, part) =>
    rows.map(([name, ...cells]) => [name, ...cells.slice(part * count, (part + 1) * count)]),
  ).flatMap((part) => table(part, indent));
}

function columnWidths(rows: readonly Span[][]): number[] {
  return (rows[0] ?? []).map((_, j) => Math.min(WIDEST_CELL, Math.max(...rows.map((row) => textOf(row[j]).length))));
}

/** Breaks at spaces, but not before a percent sign, and inside a word only if that is longer than a line. */
function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  let rest = text;
  while (rest.length > width) {
    let space = rest.lastIndexOf(' ', width);
    if (rest[space + 1] === '%') space = rest.lastIndexOf(' ', space - 1);
    const end = space > 0 ? space : width;
    lines.push(rest.slice(0, end));
    rest = rest.slice(end).trimStart();
  }
  return [...lines, rest];
}

function textOf(span: Span): string {
  return typeof span === 'string' ? span : span.text;
}

function like(span: Span, text: string): Span {
  return typeof span === 'string' ? text : { ...span, text };
}
