import { FormatError, quoted } from '../errors';
import { isNumber } from './decimals';
import { cellsOf, contentLines, looksNumeric, type Row, rowsOf, type Separator } from './rows';

const SUMMARY = /^(totals?|sum|mean|average)\W*$/i;

/** A table whose first columns are no data. Its rows are given without them. */
export interface Labelled {
  readonly first: Row;
  readonly above?: Row;
  /** Whether the row above has a label too, and so may be a damaged row. */
  readonly isAboveLabelled: boolean;
}

/**
 * Finds row labels, or an instrument's notes, on the left of the numbers. The last line shows how far they reach.
 * A column with a number in it is left out only if text stands on its left, and text or a gap on its right.
 */
export function findLabels(text: string, separator: Separator): Labelled | undefined {
  let lastLine = { number: 0, text: '' };
  for (const line of contentLines(text)) lastLine = line;
  const last = cellsOf(lastLine.text, separator);
  const skipped = last.findLastIndex((cell) => !isNumber(cell)) + 1;
  // Between spaces, a word and one number are a title.
  if (skipped === 0 || last.length - skipped < (separator === ' ' ? 2 : 1)) return undefined;
  if (last[skipped - 1] !== '' && last.slice(0, skipped).some(looksNumeric)) return undefined;

  const hasLabel = (row?: Row) => row?.cells.slice(0, skipped).some((cell) => cell !== '') ?? false;
  const leading: Row[] = [];
  let above: Row | undefined;
  let [rows, labelled] = [0, 0];
  for (const row of rowsOf(text, separator)) {
    const { cells } = row;
    if (rows === 0 && !(cells.length === last.length && cells.slice(skipped).every(isNumber))) {
      // Numbers above the table would be lost.
      if (cells.length > 1 && cells.every(isNumber)) return undefined;
      above = row;
    } else if (looksNumeric(cells[0] ?? '') || looksNumeric(cells[skipped - 1] ?? '')) return undefined;
    else {
      if (++rows <= 2) leading.push(row);
      labelled += Number(hasLabel(row));
    }
  }
  if (labelled === 0 || (rows === 1 && !above)) return undefined;
  if (SUMMARY.test(last[0]))
    throw new FormatError(
      `line ${lastLine.number}: ${quoted(last[0])} looks like a summary, not data. Remove the row, or rename it.`,
    );
  // The one row without a label, on top, numbers the columns.
  if (!hasLabel(leading[0]) && labelled === rows - 1 && rows > 1) above = leading.shift();
  const cut = (row: Row): Row => ({ ...row, cells: row.cells.slice(skipped), skipped });
  return { first: cut(leading[0]), above: above && cut(above), isAboveLabelled: hasLabel(above) };
}
