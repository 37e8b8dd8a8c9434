import { block, columnOf, type Matrix } from '../../numerics/dense/matrix';
import { FormatError, quoted } from '../errors';
import { checkShape } from '../limits';
import { badNumeral, standsForNumber } from '../numerals';
import { type DecimalMark, findDecimalMark, isNumber, parseCell } from './decimals';
import { findLabels } from './labels';
import { findSeparator, looksNumeric, type Row, rowsOf, type Separator } from './rows';

export interface Table {
  readonly matrix: Matrix;
  /** A name for each column, where the line above the numbers gives them. */
  readonly header?: string[];
  /** A doubt about the reading. */
  readonly warning?: string;
}

/** Text may stand above the numbers. From their first row on, every line must be a full row: none is dropped. */
export function parseTable(text: string): Table {
  refuseOtherFormats(text);
  const separator = findSeparator(text);
  const labels = findLabels(text, separator);
  const { first, above } = labels ?? findStart(text, separator);
  const rows = () => rowsOf(text, separator, first.number, first.skipped);
  // Columns that are empty in the first row are a margin, or stand between blocks.
  const columns = first.cells.flatMap((cell, j) => (cell === '' ? [] : [j]));
  if (above && (!labels || labels.isAboveLabelled)) refuseDamagedRow(above, first, separator);
  const mark = findDecimalMark(rows(), separator);
  const named = separator === ' ' ? 0 : (above?.cells.length ?? 0);
  const matrix = readRows(withoutNotes(rows(), first, named), first, columns, mark);
  if (!above) return { matrix, warning: doubtAboutFirstRow(rows(), separator) };
  // R quotes its row numbers, and gives their column no cell in the header.
  const isFromR = above.cells.length === first.cells.length - 1 && /^"1"[\s,;]/m.test(text);
  const names = isFromR ? ['', ...above.cells] : above.cells;
  if (names.length !== first.cells.length && named < first.cells.length) return { matrix };
  const header = columns.map((j) => names[j]);
  if (header[0] !== '' || !countsRows(matrix)) return { matrix, header };
  return { matrix: block(matrix, 0, 1, matrix.rows, matrix.cols - 1), header: header.slice(1) };
}

function refuseOtherFormats(text: string): void {
  // eslint-disable-next-line no-control-regex
  if (/[\0-\x08]/.test(text)) {
    throw new FormatError('it is not text, nor in a format that can be read here. Save it as CSV, in UTF-8.');
  }
  if (/^# name: .*\r?\n# type: /m.test(text)) {
    throw new FormatError("it is in Octave's text format. Save it again with save('-v7', …).");
  }
}

function findStart(text: string, separator: Separator): { first: Row; above?: Row } {
  let above: Row | undefined;
  let closest: Row | undefined;
  for (const row of rowsOf(text, separator)) {
    const filled = row.cells.filter((cell) => cell !== '');
    if (filled.length > 0 && filled.every(isNumber) && !numbersColumns(row, above)) return { first: row, above };
    const numbers = row.cells.slice(0, row.cells.findLastIndex(looksNumeric) + 1);
    const underNames = separator !== ' ' && above?.cells.length === row.cells.length && !above.cells.some(looksNumeric);
    if (underNames && numbers.length > 0 && numbers.every(isNumber))
      return { first: { ...row, cells: numbers }, above };
    if (filled.some(looksNumeric)) closest = row;
    above = row;
  }
  const bad = closest?.cells.findIndex((cell) => cell !== '' && !isNumber(cell)) ?? -1;
  if (closest && bad >= 0) throw badNumeral(placeOf(closest, bad), closest.cells[bad]);
  throw new FormatError('it holds no row of numbers. Save a table, or a MAT, Matrix Market or NumPy file.');
}

/** The header ",0,1,2" that pandas writes for columns without names. */
function numbersColumns({ cells }: Row, above?: Row): boolean {
  return !above && cells.length > 2 && cells.every((cell, j) => cell === (j === 0 ? '' : String(j - 1)));
}

/** Without its index, pandas heads columns that have no names with 0, 1, …, which may as well be data. */
function doubtAboutFirstRow(rows: Iterable<Row>, separator: Separator): string | undefined {
  let first: Row | undefined;
  for (const row of rows) {
    const { cells } = row;
    if (!first && !cells.every((cell, j) => cell === String(j))) return undefined;
    // Whoever writes 1.0 below would not write 1 above.
    const hasOtherStyle = cells.some((cell) => /[.,]0$/.test(cell));
    const isUnlikely = cells.length > 2 || (cells.length === 2 && cells.every((cell) => /[.,e]/i.test(cell)));
    if (first && (hasOtherStyle || (isUnlikely && separator !== ' ')))
      return (
        `line ${first.number} is read as a row of the matrix, but it counts from 0 like the header that pandas writes. ` +
        'If it is one, start it with #, or save with header=False. If it is data, write its 0 as 0.0.'
      );
    first ??= row;
  }
  return undefined;
}

/** A first row with a slip in it must not pass for a header, or the table would silently lose it. */
function refuseDamagedRow(above: Row, first: Row, separator: Separator): void {
  const { cells } = above;
  const [hasDecimal, hasNumber] = [/[.,]/, /./].map((sign) => cells.some((cell) => isNumber(cell) && sign.test(cell)));
  const asWide = cells.length === first.cells.length || (first.cells.length === 1 && cells.length === 2);
  // Words and whole numbers between spaces, such as "Run 7", are a title.
  const isTitle = separator === ' ' && !looksNumeric(cells[0]) && !hasDecimal;
  const isRowLike = hasNumber || cells.every(looksNumeric) || cells.some(standsForNumber);
  if (!asWide || !isRowLike || isTitle || numbersColumns(above)) return;
  const marker = cells.findIndex(standsForNumber);
  if (marker >= 0) throw badNumeral(placeOf(above, marker), cells[marker]);
  const text = cells.find((cell) => cell !== '' && !isNumber(cell));
  throw new FormatError(
    `line ${above.number} is ambiguous: it may be a header, or a row in which ${quoted(text ?? '')} is not a number. ` +
      'Correct the entry, or start the line with # to skip it.',
  );
}

/** To the right of the numbers, columns that the header names may hold remarks. */
function* withoutNotes(rows: Iterable<Row>, first: Row, named: number): Generator<Row, void> {
  const width = first.cells.length;
  for (const row of rows) {
    const { cells } = row;
    const hasNotes = cells.length > width && cells.length <= named && !cells.slice(width).some(looksNumeric);
    yield hasNotes ? { ...row, cells: cells.slice(0, width) } : row;
  }
}

function readRows(rows: Iterable<Row>, first: Row, columns: number[], mark: DecimalMark): Matrix {
  const cols = columns.length;
  let data = new Float64Array(cols);
  let count = 0;
  for (const row of rows) {
    checkShape(count / cols + 1, cols);
    if (count === data.length) {
      const full = data;
      data = new Float64Array(2 * count);
      data.set(full);
    }
    row.cells.forEach((cell, j) => {
      if (j >= first.cells.length || (cell === '' && first.cells[j] === '')) return;
      if (first.cells[j] === '') throw badNumeral(placeOf(first, j), '');
      data[count] = parseCell(cell, mark);
      if (!Number.isFinite(data[count++])) throw badCell(row, j, mark);
    });
    if (row.cells.length !== first.cells.length) {
      throw new FormatError(
        `line ${row.number} has ${row.cells.length} entries, but line ${first.number} has ${first.cells.length}. ` +
          'Give every row the same number; if it is the last line, the file may be truncated.',
      );
    }
  }
  return { rows: count / cols, cols, data: data.slice(0, count) };
}

function badCell(row: Row, column: number, mark: DecimalMark): FormatError {
  const [place, cell] = [placeOf(row, column), row.cells[column]];
  if (!Number.isFinite(parseCell(cell, mark === '.' ? ',' : '.'))) return badNumeral(place, cell);
  return new FormatError(
    `${place}: ${quoted(cell)} mixes decimal points and commas in one table. Use only one of them.`,
  );
}

/** Whether the first column is the row index that pandas and R write under an empty name. */
function countsRows(matrix: Matrix): boolean {
  const [origin] = matrix.data;
  return (
    matrix.cols > 1 && (origin === 0 || origin === 1) && columnOf(matrix, 0).every((index, i) => index === origin + i)
  );
}

function placeOf(row: Row, column: number): string {
  return `line ${row.number}, column ${row.skipped + column + 1}`;
}
