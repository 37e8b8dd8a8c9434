/** The matrices that Abaqus writes: on each line the node and freedom of a row, those of a column, and the entry. */
import { forEachEntry, sparseEntry } from '../numerics/sparse/algebra';
import { damaged, quoted } from './errors';
import { checkShape } from './limits';
import { parseNumeral } from './numerals';
import { distinctAscending, fromEntries, placeIn, withMirrorImages } from './sparse-storage';
import { linesOf } from './text';
import { sparseVariable, type Variable } from './variable';

/** The exponent tells an entry from a row of a table that has four columns of whole numbers. */
const ENTRY = /^\s*(-?\d+)\s*,\s*([1-9]\d?)\s*,\s*(-?\d+)\s*,\s*([1-9]\d?)\s*,\s*([+-]?\d*\.\d*[ed][+-]?\d+)\s*$/i;
/** Above the number of any freedom. */
const FREEDOMS = 100;

/**
 * Undefined for any other text. Rows and columns are the freedoms that the file names, by node and then by freedom.
 * A symmetric matrix is stored as one triangle.
 */
export function abaqusVariable(text: string): Variable | undefined {
  const [rowKeys, colKeys, entries]: number[][] = [[], [], []];
  for (const line of linesOf(text)) {
    if (line.text.startsWith('*')) continue;
    const fields = ENTRY.exec(line.text);
    if (!fields && entries.length < 2) return undefined;
    if (!fields)
      throw damaged(
        `line ${line.number}, ${quoted(line.text)}, is not an entry of an Abaqus matrix like those above it`,
      );
    rowKeys.push(Number(fields[1]) * FREEDOMS + Number(fields[2]));
    colKeys.push(Number(fields[3]) * FREEDOMS + Number(fields[4]));
    checkShape(1, 1, entries.push(parseNumeral(fields[5])));
    // A matrix starts on its diagonal.
    if (rowKeys[0] !== colKeys[0]) return undefined;
  }
  if (entries.length < 2) return undefined;
  const keys = distinctAscending(rowKeys.concat(colKeys));
  return sparseVariable('', keys.length, keys.length, () => {
    const [row, col] = [rowKeys, colKeys].map((list) => Int32Array.from(list, (key) => placeIn(keys, key)));
    const stored = { row, col, values: Float64Array.from(entries) };
    const matrix = fromEntries(keys.length, keys.length, stored);
    let isWhole = false;
    forEachEntry(matrix, (i, j, value) => (isWhole ||= i !== j && value !== 0 && sparseEntry(matrix, j, i) !== 0));
    return isWhole ? stored : withMirrorImages(stored, 1);
  });
}
