import type { Plot } from '../../src/workbench/result';

/** A column for each series, at full precision. A series whose x differs from the one before it gets its own x column. */
export function plotCsv({ x, series }: Pick<Plot, 'x' | 'series'>): string {
  const columns = series.flatMap((each, k) => {
    const previous = series[k - 1]?.x;
    const sharesX = previous?.length === each.x.length && previous.every((value, i) => value === each.x[i]);
    const values = [textCell(each.label), ...each.y];
    return sharesX ? [values] : [[textCell(x.label), ...each.x], values];
  });
  const length = Math.max(0, ...columns.map((column) => column.length));
  return Array.from({ length }, (_, row) => `${columns.map((column) => column[row] ?? '').join(',')}\r\n`).join('');
}

/** Quoted, and kept from being read as a formula by a spreadsheet. */
function textCell(text: string): string {
  return `"${text.replace(/^(?=\s*[=+\-@])/, "'").replaceAll('"', '""')}"`;
}
