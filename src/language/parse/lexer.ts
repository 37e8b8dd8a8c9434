import type { Range } from '../syntax';
import { SYMBOLS, Tokens, type TokenKind } from './tokens';
import { plainText } from './typography';

export const MAX_CHARACTERS = 16_000_000;
export const MAX_TOKENS = 4_000_000;
export const MAX_NAME_LENGTH = 255;

const NAME_CHARACTER = '[\\p{L}\\p{M}\\p{Nd}_₀-₉]';
const NAME = new RegExp(`[\\p{L}_]${NAME_CHARACTER}{0,${MAX_NAME_LENGTH}}`, 'uy');
/** The dot of `1..N`, `2.*x` and `2.'` belongs to the operator. */
const NUMBER = /(?:\d+(?:\.(?![.*/^'])\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?:[ij](?![\p{L}\p{Nd}_]))?/uy;
const REST_OF_LINE = /[^\r\n]*/y;
const CONTINUATION = /(?:\.\.\.|…)[ \t]*(?=[#%\r\n]|$)/y;
const SINGLE_QUOTED = /'[^'\r\n]*'/y;
const SYMBOLS_FROM = new Map(SYMBOLS.map(([first]) => [first, SYMBOLS.filter((symbol) => symbol[0] === first)]));
const VALUE_ENDS = new Set<TokenKind>(['name', 'number', 'string', ')', ']', "'", ".'"]);

export function endsValue(kind: TokenKind): boolean {
  return VALUE_ENDS.has(kind);
}

/** Splits the text into tokens. Gives nothing where the text is over the limits. */
export function tokenize(text: string): { tokens: Tokens; comments: Range[] } | undefined {
  if (text.length > MAX_CHARACTERS) return undefined;
  const source = plainText(text);
  const { plain, originOf } = source;
  const tokens = new Tokens(source);
  const comments: Range[] = [];
  let at = 0;
  let spaced = false;
  let continued = false;

  /** Where the pattern ends if it matches here, or else 0. */
  function match(pattern: RegExp): number {
    pattern.lastIndex = at;
    return pattern.test(plain) ? pattern.lastIndex : 0;
  }

  function add(kind: TokenKind, end: number): void {
    tokens.add(kind, spaced, at, end);
    at = end;
    spaced = continued = false;
  }

  /** A curly quote ends only a string that a curly quote began. */
  function addString(): void {
    const curly = text[originOf(at)] !== '"';
    const isQuote = (offset: number): boolean => plain[offset] === '"' && (curly || text[originOf(offset)] === '"');
    for (let end = at + 1; end < plain.length && plain[end] !== '\n' && plain[end] !== '\r'; end++) {
      if (!isQuote(end)) continue;
      if (isQuote(end + 1)) end++;
      else return add('string', end + 1);
    }
    add('open-string', match(REST_OF_LINE));
  }

  /** Straight after a value, a `'` is a prime. */
  function mayStartString(): boolean {
    const last = tokens.length - 1;
    return last < 0 || !endsValue(tokens.kind(last)) || (spaced && tokens.isWord(last, 'run') && plain[at + 1] !== ' ');
  }

  function addSymbol(character: string): void {
    for (const symbol of SYMBOLS_FROM.get(character) ?? []) {
      if (symbol.length === 1 || plain.startsWith(symbol, at)) return add(symbol, at + symbol.length);
    }
    add(character === '…' ? '...' : 'unknown', at + String.fromCodePoint(plain.codePointAt(at) ?? 0).length);
  }

  while (at < plain.length) {
    if (tokens.length + comments.length >= MAX_TOKENS) return undefined;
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
      add('number', end);
    } else if (character >= 'A' && (end = match(NAME))) {
      add(end - at > MAX_NAME_LENGTH ? 'long-name' : 'name', end);
    } else if ((character === '.' || character === '…') && (end = match(CONTINUATION))) {
      [at, continued] = [end, true];
    } else if (character === '"') {
      addString();
    } else if (character === "'" && mayStartString() && (end = match(SINGLE_QUOTED))) {
      add('single-quoted', end);
    } else {
      addSymbol(character);
    }
  }
  tokens.add('end', true, at, at);
  return { tokens, comments };
}
