/** Harwell-Boeing and Rutherford-Boeing files: compressed columns on Fortran's cards. */
import { damaged, FormatError, quoted } from './errors';
import { checkShape } from './limits';
import { badNumeral, parseNumeral } from './numerals';
import { expandStarts, type Triplets, withMirrorImages } from './sparse-storage';
import { linesOf, type Line } from './text';
import { complexVariable, sparseVariable, unusable, type Variable } from './variable';

/** The lines after the title: the counts of cards, the type with the sizes, and the formats. */
const HEADER =
  /^[ \t]*((?:\d+[ \t]+){3,4}\d+)\s+([rcpiq])([suhzr])([ae])[ \t]+(\d+)[ \t]+(\d+)[ \t]+(\d+)[ \t\d]*\s+(\(.*\))/im;
/** Such as 16I5 or 1P,4E20.12: a scale factor, the fields on a card, and their width. */
const FORMAT = /\((?:([+-]?\d+)P,?)?(\d*)\(?(?:I|E[SN]?|[DFG])(\d+)[^()]*\)/gi;
const MIRRORS: Partial<Record<string, number>> = { s: 1, h: 1, z: -1 };
const SEARCHED_LENGTH = 1024;

export function isHarwellBoeing(text: string): boolean {
  return HEADER.test(text.slice(0, SEARCHED_LENGTH));
}

/** Undefined for any other text. */
export function harwellBoeingVariable(text: string): Variable | undefined {
  const header = HEADER.exec(text.slice(0, SEARCHED_LENGTH));
  if (!header) return undefined;
  const [, cards, field, symmetry, assembly] = header.map((word) => word.toLowerCase());
  const [rows, cols, count] = header.slice(5, 8).map(Number);
  if (field === 'c') return complexVariable('', [rows, cols]);
  if (assembly === 'e')
    return unusable('', 'unassembled elements', 'Assemble the matrix, and save it as type RUA or RSA.');
  if (field === 'q') return unusable('', 'a pattern whose values are in another file');
  const mirror = MIRRORS[symmetry] ?? 0;
  if (mirror !== 0 && rows !== cols)
    throw new FormatError(`a ${rows}×${cols} matrix cannot be symmetric. Correct its type.`);
  checkShape(rows, cols, count);
  if (cols + count > text.length) throw damaged(`there is no room for the ${count} entries that it declares`);
  const formats = [...header[8].replace(/\s/g, '').matchAll(FORMAT)];
  if (formats.length < (field === 'p' ? 2 : 3))
    throw new FormatError(`${quoted(header[8])} does not give its formats. Write them as in (16I5) (16I5) (5E16.8).`);

  return sparseVariable('', rows, cols, (): Triplets => {
    const lines = linesOf(text);
    // Right-hand sides have one more line in the header, and stand after the matrix.
    const hasRightSides = Number(cards.split(/\s+/)[4]) > 0;
    const headerLines = [...linesOf(text.slice(0, header.index + header[0].length))].length + Number(hasRightSides);
    for (let k = 0; k < headerLines; k++) lines.next();
    const start = readCards(lines, cols + 1, formats[0]).map((index) => index - 1);
    if (start[cols] !== count) throw damaged('its column pointers disagree with its number of entries');
    const row = readCards(lines, count, formats[1]).map((index) => index - 1);
    const values = field === 'p' ? new Float64Array(count).fill(1) : readCards(lines, count, formats[2]);
    const stored = { row, col: expandStarts(start, cols), values };
    if (mirror !== 0 && row.some((i, k) => i < stored.col[k]) && row.some((i, k) => i > stored.col[k]))
      throw new FormatError(
        'it is declared symmetric, but has entries in both triangles. Keep one, or write the type RUA.',
      );
    return mirror === 0 ? stored : withMirrorImages(stored, mirror);
  });
}

/** Fields may touch, so they are cut by width. Some writers keep to no width, so spaces count where they suffice. */
function readCards(
  lines: Iterator<Line, void>,
  count: number,
  [, scale, repeats, width]: RegExpMatchArray,
): Float64Array {
  const numbers = new Float64Array(count);
  for (let taken = 0; taken < count;) {
    const { value: line } = lines.next();
    if (!line) throw damaged('it ends before its last entry');
    const expected = Math.min(Number(repeats) || 1, count - taken);
    const words = line.text.trim().split(/\s+/);
    for (let k = 0; k < expected; k++) {
      const cut = () => line.text.slice(k * Number(width), (k + 1) * Number(width)).replace(/\s/g, '');
      const word = words.length === expected ? words[k] : cut();
      // A scale factor acts only on a number without an exponent.
      numbers[taken] = parseNumeral(word) / (scale && /^[+-]?[\d.]+$/.test(word) ? 10 ** Number(scale) : 1);
      if (!Number.isFinite(numbers[taken++])) throw badNumeral(`line ${line.number}, field ${k + 1}`, word);
    }
  }
  return numbers;
}
