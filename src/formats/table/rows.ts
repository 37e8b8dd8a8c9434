import { CsvError, parse } from 'csv-parse/sync';
import { FormatError } from '../errors';
import { MAX_DIMENSION } from '../limits';
import { asciiNumeral, standsForNumber } from '../numerals';
import { linesOf, type Line } from '../text';

/** A space stands for any run of white space, and the empty string for a table of one column. */
export type Separator = ',' | ';' | '\t' | '|' | ' ' | '';

export interface Row {
  /** The line in the file. */
  readonly number: number;
  readonly cells: string[];
  /** How many cells stood on the left of these. */
  readonly skipped: number;
}

const SAMPLED_LINES = 1000;
const ONLY_NUMERALS = /^[\s\d.,;|'"+\-edq]+$/i;

/** The lines that hold cells: not comments, empty rows, rules or Excel's "sep=" line. */
export function* contentLines(text: string): Generator<Line, void> {
  for (const line of linesOf(text)) {
    const comment = /^\s*(#|%|\/\/)/.test(line.text) && !/^\s*#(N\/A|[A-Z/0]+[!?])/.test(line.text);
    if (!comment && !/^(?:[\s,;|"]*|[\s|:+=_-]{3,}|"?sep=.*|```.*)$/.test(line.text)) yield line;
  }
}

/** The rows from the line `from` on, without their first `skipped` cells. */
export function* rowsOf(text: string, separator: Separator, from = 1, skipped = 0): Generator<Row, void> {
  for (const line of contentLines(text)) {
    if (line.number >= from)
      yield { number: line.number, cells: cellsOf(line.text, separator).slice(skipped), skipped };
  }
}

/** Judged by the lines of numbers, since a title or a header may hold any punctuation. */
export function findSeparator(text: string): Separator {
  const sample: Line[] = [];
  let header: Line | undefined;
  for (const line of contentLines(text)) {
    const ascii = asciiNumeral(line.text);
    if (ONLY_NUMERALS.test(ascii) && /\d/.test(ascii)) sample.push({ ...line, text: ascii });
    else if (sample.length === 0) header = line;
    if (sample.length === SAMPLED_LINES) break;
  }
  if (sample.length === 0 && header) sample.push(header);
  const lines = sample.map((line) => line.text.replace(/"[^"]*"/g, '0').trim());
  const mostHave = (pattern: RegExp) => 2 * lines.filter((line) => pattern.test(line)).length >= lines.length;
  if (mostHave(/;./)) return ';';
  if (mostHave(/\|/)) return '|';
  if (mostHave(/\D,|,\D|,[^\s,]*,/)) return ',';
  if (mostHave(/\t/)) return mostHave(/\d +[-+.\d]/) && !mostHave(/\d \d{3}\b/) ? ' ' : '\t';
  if (mostHave(/;/)) return lines.some((line) => /\d\s+[-+.\d]/.test(line)) ? ' ' : ';';
  if (mostHave(/\s/)) return ' ';
  return lines.some((line) => line.includes(',')) ? loneComma(lines, header) : ' ';
}

/** "1,5" is two cells or one and a half. It is two, as CSV has it, unless the file shows otherwise. */
function loneComma(lines: string[], header: Line | undefined): Separator {
  if (header?.text.includes(',') || !lines.every((line) => /^[+-]?\d+(,\d+(e[+-]?\d+)?)?$/i.test(line))) return ',';
  if (lines.some((line) => /^-0,|,0\d/.test(line))) return '';
  const ragged = lines.some((line) => !line.includes(','));
  const oneName = header !== undefined && !/\s/.test(header.text.trim());
  if (ragged && oneName) return '';
  const example = lines.find((line) => line.includes(','));
  if (!ragged && !oneName && !lines.every((line) => /e/i.test(line))) return ',';
  throw new FormatError(
    `the file is ambiguous: "${example?.slice(0, 40)}" may be one number with a decimal comma, or two columns. ` +
      'Write decimal points; for two columns, give every row two entries and a header two names.',
  );
}

/** Trimmed and unquoted, without the empty cells that end the line. */
export function cellsOf(line: string, separator: Separator): string[] {
  const text = separator === ' ' ? line.trim().replace(/;$/, '').trimEnd() : line;
  const cells = split(text, separator).map((cell) => cell.trim());
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

function split(line: string, separator: Separator): string[] {
  if (separator === '') return [line];
  // A line has no more cells than characters, so its length keeps their number within the limit.
  if (line.includes('"') && line.length <= MAX_DIMENSION) {
    const text = separator === ' ' ? line.replace(/\s+/g, ' ') : line;
    const trim = separator !== ' ' && separator !== '\t';
    try {
      return parse(text, { delimiter: separator, relax_quotes: true, trim })[0] ?? [];
    } catch (error) {
      // Stray quotes, as in a title, are ordinary characters.
      if (!(error instanceof CsvError)) throw error;
    }
  }
  return line.split(separator === ' ' ? /\s+/ : separator, MAX_DIMENSION + 1);
}

/** Whether a cell is meant as a number, even if it is mistyped or not finite. */
export function looksNumeric(cell: string): boolean {
  return /^[^\p{L}\d]{0,3}\d/u.test(asciiNumeral(cell)) || standsForNumber(cell);
}
