import { within } from './errors';
import { parseTable, type Table } from './table/parse';
import { decodeText } from './text';

/** A table of numbers in a text file, as a spreadsheet, an instrument or a program saves it. */
export function readTable(bytes: Uint8Array, fileName: string): Table {
  return within(fileName, () => parseTable(decodeText(bytes)));
}
