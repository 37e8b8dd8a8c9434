import { FormatError, quoted } from './errors';

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** `1.0D-3`, `1.0Q-3`, and `1.0-103`, which is how Fortran prints an exponent of three digits. */
const FORTRAN = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))[dq]([+-]?\d+)$|^([+-]?\d*\.\d+)([+-]\d{3})$/i;
const NOT_FINITE = /^[+-]?(?:nan|inf|infinity|∞|n\/?a|null|none|#[a-z/0]+[!?]?|1\.#\w+)$/i;
const COMPLEX = /^\(?[+-]?[\d.][\d.e+ -]*[ij]\)?$/i;

/** The number that `text` spells with a decimal point, or NaN. */
export function parseNumeral(text: string): number {
  if (PLAIN.test(text)) return Number(text);
  const ascii = asciiNumeral(text);
  const fortran = FORTRAN.exec(ascii);
  if (fortran) return Number(`${fortran[1] ?? fortran[3]}e${fortran[2] ?? fortran[4]}`);
  return PLAIN.test(ascii) ? Number(ascii) : NaN;
}

/** Undoes what word processors and East Asian keyboards do to signs and digits, and drops invisible marks. */
export function asciiNumeral(text: string): string {
  return text
    .replace(/[\u2010-\u2013\u2212]/g, '-')
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\p{Cf}/gu, '');
}

/** Whether `text` is what a program writes in place of a real number. */
export function standsForNumber(text: string): boolean {
  return NOT_FINITE.test(text) || COMPLEX.test(text);
}

/** Says why `text`, found at `place`, is not a finite real number. */
export function badNumeral(place: string, text: string): FormatError {
  return new FormatError(`${place}: ${complaint(text)}`);
}

function complaint(text: string): string {
  if (text === '') return 'the entry is empty. Write its value, or remove the row.';
  if (COMPLEX.test(text)) return `${quoted(text)} is complex. Only real data can be used.`;
  if (NOT_FINITE.test(text) || Math.abs(parseNumeral(text)) === Infinity) {
    return `${quoted(text)} is not a finite number. Write its value, or remove the row.`;
  }
  return `${quoted(text)} is not a number. Write it as in -1.5e-3, with no unit, or make the line a comment.`;
}
