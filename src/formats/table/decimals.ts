import { FormatError, quoted } from '../errors';
import { asciiNumeral, parseNumeral } from '../numerals';
import type { Separator } from './rows';

export type DecimalMark = '.' | ',';

/** The whole part of a number, with its digits in groups of three. */
const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}(?:[,'’\s]\d{3}){1,6}(?=\.|$)/,
  ',': /^[+-]?[1-9]\d{0,2}(?:[.'’\s]\d{3}){1,6}(?=,|$)/,
};

/** The value of a cell, or NaN. */
export function parseCell(cell: string, mark: DecimalMark): number {
  const plain = mark === '.' ? parseNumeral(cell) : NaN;
  if (!Number.isNaN(plain)) return plain;
  const digits = asciiNumeral(cell).replace(GROUPED[mark], (whole) => whole.replace(/[^\d+-]/g, ''));
  if (mark === '.') return parseNumeral(digits);
  return digits.includes('.') ? NaN : parseNumeral(digits.replace(',', '.'));
}

/** The first cell that can be read in only one way decides for the whole table. */
export function findDecimalMark(
  rows: Iterable<{ number: number; cells: string[] }>,
  separator: Separator,
): DecimalMark {
  let doubtful: { number: number; cell: string } | undefined;
  for (const { number, cells } of rows) {
    for (const cell of cells) {
      if (!/[.,]/.test(cell)) continue;
      const [byPoint, byComma] = [parseCell(cell, '.'), parseCell(cell, ',')].map((value) => !Number.isNaN(value));
      if (byPoint !== byComma) return byPoint ? '.' : ',';
      if (byPoint && cell.includes(',')) doubtful ??= { number, cell };
    }
  }
  if (!doubtful) return '.';
  // Spreadsheets separate by semicolons just where the comma is the decimal mark.
  if (separator === ';') return ',';
  throw new FormatError(
    `line ${doubtful.number}: ${quoted(doubtful.cell)} is ambiguous: its comma may mark decimals or thousands. ` +
      'Save the table with decimal points and without thousands separators.',
  );
}

/** Whether a cell is a number with either decimal mark. */
export function isNumber(cell: string): boolean {
  return !Number.isNaN(parseCell(cell, '.')) || !Number.isNaN(parseCell(cell, ','));
}
