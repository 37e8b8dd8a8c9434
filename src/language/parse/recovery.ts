import { isKeyword } from '../vocabulary';
import type { Reader } from './reader';
import { isString, type TokenKind, type Tokens } from './tokens';

/** A keyword is one only before a name, or `run` before a string: so `states' = …` and `model = M` assign. */
export function keywordAt(tokens: Tokens, index: number): string | undefined {
  const { kind, text } = tokens.at(index);
  if (kind !== 'name' || !isKeyword(text)) return undefined;
  const following = tokens.kind(index + 1);

  return following === 'name' || following === 'long-name' || (text === 'run' && isString(following))
    ? text
    : undefined;
}

/** Whether the line from here on reads as a statement of its own, and not as the rest of the one above. */
function startsStatement(tokens: Tokens, start: number): boolean {
  const keyword = keywordAt(tokens, start);
  if (keyword && keyword !== 'for' && !tokens.isWord(start + 1, 'for')) return true;
  for (let index = start; ; index = tokens.after(index)) {
    const kind = tokens.kind(index);
    if (kind === '=' || kind === '{') return true;
    if (kind === 'end' || kind === '}') return index === start;
    if (kind === 'newline' || kind === ';' || kind === ',' || tokens.isWord(index, 'for')) return false;
  }
}

const CONTINUING = new Set(['+', '-', '*', '/', '\\', '^', '.*', './', '.^', ',', '=']);

/** Whether a statement goes on past a line that ends in this token. */
export function endsLineOpen(kind: TokenKind): boolean {
  return CONTINUING.has(kind);
}

/** The index of the token that ends a statement which cannot be read, looking from `start`. */
export function statementEnd(tokens: Tokens, start: number): number {
  let unclosed = false;
  let braces = 0;
  for (let index = start; ; index = tokens.after(index)) {
    const kind = tokens.kind(index);
    if (kind === 'end' || (kind === '}' && braces === 0)) return index;
    if (kind === '{') braces++;
    else if (kind === '}') braces--;
    else if (kind === '(' || kind === '[') unclosed ||= tokens.closer(index) < 0;
    else if (kind === ';' || kind === 'newline') {
      const goesOn = unclosed || (kind === 'newline' && index > start && endsLineOpen(tokens.kind(index - 1)));
      const next = tokens.pastLineEnds(index + 1);
      if (!goesOn || startsStatement(tokens, next)) return index;
      index = next - 1;
    }
  }
}

/** After a trailing operator the statement goes on, unless the next line is plainly another. */
export function continueLine(reader: Reader): void {
  if (!reader.at('newline')) return;
  const next = reader.tokens.pastLineEnds(reader.index);
  if (reader.context !== 'right' || !startsStatement(reader.tokens, next)) reader.index = next;
}
