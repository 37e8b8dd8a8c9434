import { checkBytes, MAX_TEXT_BYTES } from './limits';

/** Bytes 0x80 to 0x9F. Some versions of Node decode Windows-1252 as Latin-1, which differs just there. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const SNIFFED_BYTES = 4096;

/** Text in UTF-8, in UTF-16 with or without a byte-order mark, or else in Windows-1252. The mark is dropped. */
export function decodeText(bytes: Uint8Array): string {
  checkBytes('the text', bytes.length, MAX_TEXT_BYTES);
  const encoding = markedEncoding(bytes) ?? unmarkedUtf16(bytes);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeUnmarked(bytes);
  return text.replace(/^\ufeff+/, '');
}

function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}

/** Digits, spaces and Latin letters have a zero high byte in UTF-16; other encodings have no zeros at all. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const pairs = Math.min(bytes.length, SNIFFED_BYTES) >> 1;
  let balance = 0;
  for (let k = 0; k < pairs; k++) balance += Number(bytes[2 * k + 1] === 0) - Number(bytes[2 * k] === 0);
  if (Math.abs(balance) <= pairs / 4) return undefined;
  return balance > 0 ? 'utf-16le' : 'utf-16be';
}

function decodeUnmarked(bytes: Uint8Array): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return latin1(bytes).replace(/[\x80-\x9f]/g, (letter) => WINDOWS_1252[letter.charCodeAt(0) - 0x80]);
  }
}

/** One character for each byte. */
export function latin1(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
}

export interface Line {
  /** From 1. */
  readonly number: number;
  readonly text: string;
}

/** The lines that are not blank, whatever ends them. Ctrl-Z, which closes a DOS file, ends a line too. */
export function* linesOf(text: string): Generator<Line, void> {
  // eslint-disable-next-line no-control-regex
  const ending = /\r{0,2}\n|[\r\x1a\x85\u2028]/g;
  for (let from = 0, number = 1; from < text.length; number++) {
    const found = ending.exec(text);
    const line = text.slice(from, found?.index);
    if (line.trim() !== '') yield { number, text: line };
    from = found ? ending.lastIndex : text.length;
  }
}
