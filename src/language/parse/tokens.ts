import type { Range } from '../syntax';
import type { PlainText } from './typography';

/** The longer come first, so that the first that fits is the one meant. */
export const SYMBOLS = [
  '...',
  '.**',
  '..',
  '.*',
  './',
  '.^',
  ".'",
  '**',
  '+',
  '-',
  '*',
  '/',
  '\\',
  '^',
  "'",
  ':',
  ',',
  ';',
  '=',
  '(',
  ')',
  '[',
  ']',
  '{',
  '}',
] as const;

const KINDS = [
  'end',
  'newline',
  'name',
  'long-name',
  'number',
  'string',
  'open-string',
  'single-quoted',
  'unknown',
  ...SYMBOLS,
] as const;

export type TokenKind = (typeof KINDS)[number];

export function isString(kind: TokenKind): boolean {
  return kind === 'string' || kind === 'open-string' || kind === 'single-quoted';
}

export function closesStatement(kind: TokenKind): boolean {
  return kind === 'newline' || kind === ';' || kind === '}' || kind === 'end';
}

export interface Token extends Range {
  readonly index: number;
  readonly kind: TokenKind;
  /** Its plain spelling; for a string, its value. */
  readonly text: string;
  /** White space comes before it, or it is a line end. That separates the entries of a matrix. */
  readonly spaced: boolean;
}

const CODES = new Map(KINDS.map((kind, code) => [kind, code]));

/** The fields of a token in the table. Its offsets are those of the plain text. */
const [KIND, SPACED, START, END, CLOSER, FIELDS] = [0, 1, 2, 3, 4, 5];

/**
 * The tokens of a text, in one flat table: millions of lasting objects would cost more in garbage collection than all
 * the parsing. The last is `end`, which also stands for every index out of range. A line end after `...` makes no token.
 */
export class Tokens {
  length = 0;
  private table = new Int32Array(1024 * FIELDS);

  constructor(private readonly source: PlainText) {}

  add(kind: TokenKind, spaced: boolean, start: number, end: number): void {
    const row = this.length++ * FIELDS;
    if (row === this.table.length) {
      const larger = new Int32Array(4 * row);
      larger.set(this.table);
      this.table = larger;
    }
    this.table[row + KIND] = CODES.get(kind) ?? 0;
    this.table[row + SPACED] = spaced ? 1 : 0;
    this.table[row + START] = start;
    this.table[row + END] = end;
    this.table[row + CLOSER] = -1;
  }

  kind(index: number): TokenKind {
    return KINDS[this.field(index, KIND)];
  }

  at(index: number): Token {
    const { originOf, original } = this.source;
    const kind = this.kind(index);
    const [from, to] = [this.field(index, START), this.field(index, END)];
    const end = kind === 'end' ? original.length : originOf(to - 1) + 1;
    const spaced = this.field(index, SPACED) === 1;
    return { index, kind, text: this.spelling(kind, from, to), spaced, start: originOf(from), end };
  }

  isWord(index: number, word: string): boolean {
    return this.kind(index) === 'name' && this.at(index).text === word;
  }

  /** The index of the token that closes this `(` or `[`; −1 where none does. */
  closer(index: number): number {
    return this.field(index, CLOSER);
  }

  pair(opener: number, closer: number): void {
    this.table[opener * FIELDS + CLOSER] = closer;
  }

  /** The index after this token, or after the whole of the brackets that it opens. */
  after(index: number): number {
    return Math.max(index, this.closer(index)) + 1;
  }

  /** The first index from this one on that is no line end. */
  pastLineEnds(start: number): number {
    let index = start;
    while (this.kind(index) === 'newline') index++;
    return index;
  }

  private field(index: number, field: number): number {
    return this.table[(index >= 0 && index < this.length ? index : this.length - 1) * FIELDS + field];
  }

  /** A string is cut from the original text: a file's name may well hold a dash or a curly quote. */
  private spelling(kind: TokenKind, from: number, to: number): string {
    const { plain, original, originOf, ascii } = this.source;
    switch (kind) {
      case 'name':
        return ascii ? plain.slice(from, to) : plain.slice(from, to).normalize('NFKC');
      case 'number':
      case 'unknown':
        return plain.slice(from, to);
      case 'string':
        return original.slice(originOf(from) + 1, originOf(to - 1)).replaceAll('""', '"');
      case 'single-quoted':
        return original.slice(originOf(from) + 1, originOf(to - 1));
      case 'open-string':
        return original.slice(originOf(from) + 1, originOf(to));
      default:
        return kind;
    }
  }
}
