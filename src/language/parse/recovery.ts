import { isKeyword } from '../vocabulary';
import { isWord, type Token } from './lexer';
import type { Reader } from './reader';

/** A keyword is one only before a name, or `run` before a string: so `states' = …` and `model = M` assign. */
export function keywordAt(tokens: readonly Token[], index: number): string | undefined {
  const { kind, text } = tokens[index];
  if (kind !== 'name' || !isKeyword(text)) return undefined;
  const following = tokens[index + 1].kind;
  const quoted = following === 'string' || following === 'open-string' || following === 'single-quoted';
  return following === 'name' || (text === 'run' && quoted) ? text : undefined;
}

/** Whether the line from here on reads as a statement of its own, and not as the rest of the one above. */
export function startsStatement(tokens: readonly Token[], start: number): boolean {
  const keyword = keywordAt(tokens, start);
  if (keyword && keyword !== 'for' && !isWord(tokens[start + 1], 'for')) return true;
  for (let index = start; ; index = Math.max(index, tokens[index].closer) + 1) {
    const { kind } = tokens[index];
    if (kind === '=' || kind === '{') return true;
    if (kind === 'end' || kind === '}') return index === start;
    if (kind === 'newline' || kind === ';' || kind === ',' || isWord(tokens[index], 'for')) return false;
  }
}

export function nextLineAt(tokens: readonly Token[], start: number): number {
  let index = start;
  while (tokens[index].kind === 'newline') index++;
  return index;
}

export function atStatementEnd(reader: Reader): boolean {
  return reader.at('newline') || reader.at(';') || reader.at('}') || reader.at('end');
}

const CONTINUING = new Set(['+', '-', '*', '/', '^', '.*', './', '.^', ',', '=']);

/** The index of the token that ends a statement which cannot be read, looking from `start`. */
export function statementEnd(tokens: readonly Token[], start: number): number {
  let unclosed = false;
  let braces = 0;
  for (let index = start; ; index = Math.max(index, tokens[index].closer) + 1) {
    const { kind, closer } = tokens[index];
    if (kind === 'end' || (kind === '}' && braces === 0)) return index;
    if (kind === '{') braces++;
    else if (kind === '}') braces--;
    else if (kind === '(' || kind === '[') unclosed ||= closer < 0;
    else if (kind === ';' || kind === 'newline') {
      const goesOn = unclosed || (kind === 'newline' && index > start && CONTINUING.has(tokens[index - 1].kind));
      const next = nextLineAt(tokens, index + 1);
      if (!goesOn || startsStatement(tokens, next)) return index;
      index = next - 1;
    }
  }
}

/** After a trailing operator the statement goes on, unless the next line is plainly another. */
export function continueLine(reader: Reader): void {
  if (!reader.at('newline')) return;
  const next = nextLineAt(reader.tokens, reader.index);
  if (reader.context !== 'right' || !startsStatement(reader.tokens, next)) reader.index = next;
}
