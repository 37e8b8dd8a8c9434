import type { Operator, Range } from '../syntax';
import { plainText } from './typography';

export const MAX_CHARACTERS = 16_000_000;
export const MAX_TOKENS = 4_000_000;

type Punctuation = Operator | '**' | '.**' | "'" | ".'" | '..' | '...' | ':' | ',' | ';' | '=';
type Bracket = '(' | ')' | '[' | ']' | '{' | '}';

export type TokenKind =
  | Punctuation
  | Bracket
  | 'name'
  | 'number'
  | 'string'
  | 'open-string'
  | 'single-quoted'
  | 'unknown'
  | 'newline'
  | 'end';

export interface Token extends Range {
  readonly kind: TokenKind;
  /** Its plain spelling; for a string, its value. */
  readonly text: string;
  /** White space comes before it, or it is a line end. That separates the entries of a matrix. */
  readonly spaced: boolean;
  /** For `(` and `[`, the index of the token that closes it; −1 where none does. Set by `pairBrackets`. */
  closer: number;
}

export interface Tokens {
  /** The last is always `end`. A line end after `...` makes no token. */
  readonly tokens: Token[];
  readonly comments: Range[];
}

const NAME = /[\p{L}_][\p{L}\p{M}\p{Nd}_₀-₉]*/uy;
/** The dot of `1..N`, `2.*x` and `2.'` belongs to the operator. */
const NUMBER = /(?:\d+(?:\.(?![.*/^'])\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?:[ij](?![\p{L}\p{Nd}_]))?/uy;
const REST_OF_LINE = /[^\r\n]*/y;
const CONTINUATION = /(?:\.\.\.|…)[ \t]*(?=[#%\r\n]|$)/y;
const SINGLE_QUOTED = /'[^'\r\n]*'/y;
const LONG_SYMBOLS: readonly Punctuation[] = ['...', '.**', '..', '.*', './', '.^', ".'", '**'];
const SHORT_SYMBOLS = new Map<string, TokenKind>(
  (['+', '-', '*', '/', '^', "'", ':', ',', ';', '=', '(', ')', '[', ']', '{', '}'] as const).map((s) => [s, s]),
).set('…', '...');
const VALUE_ENDS = new Set<TokenKind>(['name', 'number', 'string', ')', ']', "'", ".'"]);

/** Splits the text into tokens. Gives nothing where the text is over the limits. */
export function tokenize(text: string): Tokens | undefined {
  if (text.length > MAX_CHARACTERS) return undefined;
  const { plain, originOf } = plainText(text);
  const tokens: Token[] = [];
  const comments: Range[] = [];
  let at = 0;
  let spaced = false;
  let continued = false;

  /** Where the pattern ends if it matches here, or else 0. */
  function match(pattern: RegExp): number {
    pattern.lastIndex = at;
    return pattern.test(plain) ? pattern.lastIndex : 0;
  }

  function add(kind: TokenKind, end: number, spelling: string = kind): void {
    tokens.push({ kind, text: spelling, start: originOf(at), end: originOf(end - 1) + 1, spaced, closer: -1 });
    at = end;
    spaced = continued = false;
  }

  /** Its value is cut from the original text: a file's name may well hold a dash or a curly quote. */
  function addString(): void {
    const curly = text[originOf(at)] !== '"';
    const isQuote = (offset: number): boolean => plain[offset] === '"' && (curly || text[originOf(offset)] === '"');
    for (let end = at + 1; end < plain.length && plain[end] !== '\n' && plain[end] !== '\r'; end++) {
      if (!isQuote(end)) continue;
      if (isQuote(end + 1)) end++;
      else return add('string', end + 1, text.slice(originOf(at) + 1, originOf(end)).replaceAll('""', '"'));
    }
    const end = match(REST_OF_LINE);
    add('open-string', end, text.slice(originOf(at) + 1, originOf(end)));
  }

  function mayStartString(): boolean {
    const previous = tokens.at(-1);
    return !previous || !VALUE_ENDS.has(previous.kind) || (spaced && previous.text === 'run' && plain[at + 1] !== ' ');
  }

  function addSymbol(character: string): void {
    const long = character === '.' || character === '*' ? LONG_SYMBOLS.find((s) => plain.startsWith(s, at)) : undefined;
    if (long) return add(long, at + long.length);
    const short = SHORT_SYMBOLS.get(character);
    if (short) return add(short, at + 1);
    const unknown = String.fromCodePoint(plain.codePointAt(at) ?? 0);
    add('unknown', at + unknown.length, unknown);
  }

  while (at < plain.length) {
    if (tokens.length >= MAX_TOKENS) return undefined;
    const character = plain[at];
    let end: number;
    if (character === ' ' || character === '\t' || character === '\f' || character === '\v') {
      at++;
      spaced = true;
    } else if (character === '\n' || character === '\r') {
      end = at + (plain.startsWith('\r\n', at) ? 2 : 1);
      spaced = true;
      if (continued) [at, continued] = [end, false];
      else add('newline', end);
    } else if (character === '#' || character === '%') {
      end = match(REST_OF_LINE);
      comments.push({ start: originOf(at), end: originOf(end) });
      at = end;
    } else if (character <= '9' && character >= '.' && (end = match(NUMBER))) {
      add('number', end, plain.slice(at, end));
    } else if (character >= 'A' && (end = match(NAME))) {
      add('name', end, plain.slice(at, end).normalize('NFKC'));
    } else if ((character === '.' || character === '…') && (end = match(CONTINUATION))) {
      [at, continued] = [end, true];
    } else if (character === '"') {
      addString();
    } else if (character === "'" && mayStartString() && (end = match(SINGLE_QUOTED))) {
      add('single-quoted', end, text.slice(originOf(at) + 1, originOf(end - 1)));
    } else {
      addSymbol(character);
    }
  }
  tokens.push({ kind: 'end', text: '', start: text.length, end: text.length, spaced: true, closer: -1 });
  return { tokens, comments };
}

export function isWord(token: Token | undefined, word: string): boolean {
  return token?.kind === 'name' && token.text === word;
}
