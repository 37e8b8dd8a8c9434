import { error, insertion, replacement, routine } from '../problem';
import { type ExpressionOf, rangeOf } from '../syntax';
import { missingOperator, NO_DELAYS, strayCloser } from './mistakes';
import type { Context, Reader } from './reader';
import { continueLine, statementEnd } from './recovery';

/** Reads what stands between the bracket here and its closer. If that fails, reading goes on after the closer. */
export function bracketed<T>(reader: Reader, context: Context, read: () => T): T | undefined {
  const opener = reader.token;
  const closer = opener.kind === '(' ? ')' : ']';
  const closerIndex = reader.tokens.closer(opener.index);
  if (closerIndex < 0) failUnclosed(reader, closer);
  reader.next();
  const result = reader.attempt(() => {
    reader.context = context;
    reader.closer = closerIndex;
    reader.reach(++reader.depth);
    const inside = read();
    refuseOperand(reader);
    reader.expect(closer, `an operator or \`${closer}\``);
    return inside;
  });
  reader.index = closerIndex + 1;
  return result;
}

function failUnclosed(reader: Reader, closer: ')' | ']'): never {
  const { tokens, index, token } = reader;
  const end = reader.closer ?? statementEnd(tokens, index);
  let [lastStart, last, isRange] = [index, index, false];
  for (let k = index + 1; k < end && tokens.kind(k) !== '=' && !tokens.isWord(k, 'for'); k = tokens.after(k)) {
    // The end of a range is a scalar, so a prime after it transposes the whole, as in `(0:N)'`.
    if (isRange && tokens.kind(k) === "'") break;
    isRange ||= tokens.kind(k) === ':';
    if (tokens.kind(k) !== 'newline') [lastStart, last] = [k, tokens.after(k) - 1];
  }
  const { kind, end: offset } = tokens.at(last);
  // An open string has swallowed the closer, and is the real fault.
  if (kind === 'open-string') {
    reader.index = last;
    quotedString(reader, 'a string');
  }
  const fix =
    kind === (closer === ')' ? ']' : ')') && lastStart === last
      ? replacement(`Write ${closer}`, rangeOf(tokens.at(last)), closer)
      : insertion(`Insert ${closer}`, offset, closer);
  const message = `This \`${token.kind}\` is never closed. Add its \`${closer}\`.`;
  return reader.fail(error('syntax', rangeOf(token), message, [fix]));
}

/** Where an expression has ended, fails on a second value or a closer too many. */
export function refuseOperand(reader: Reader): void {
  const { token, context, tokens, index } = reader;
  const followsIndex = token.kind === '(' && tokens.kind(index - 1) === ']';
  if (followsIndex && tokens.isWord(index + 1, 't') && tokens.kind(index + 2) === '-')
    reader.fail(error('delay', rangeOf(token, tokens.at(tokens.after(index) - 1)), NO_DELAYS));
  if (token.kind === 'name' || token.kind === 'number' || token.kind === '(') {
    reader.fail(missingOperator(reader.previous, token));
  }
  const outsideBrackets = context === 'left' || context === 'right';
  if (outsideBrackets && (token.kind === ')' || token.kind === ']')) reader.fail(strayCloser(token));
}

export function commaList<T>(reader: Reader, read: (reader: Reader) => T): T[] {
  const items = [read(reader)];
  while (reader.accept(',')) {
    continueLine(reader);
    items.push(read(reader));
  }
  const { context, previous, token } = reader;
  if (context === 'brackets' && token.kind === 'number' && token.spaced) {
    const message = 'Write `,` between arguments and between indices. Only in a matrix does a space do.';
    reader.fail(error('syntax', rangeOf(previous, token), message, [insertion('Insert ,', previous.end, ',')]));
  }
  return items;
}

export function quotedString(reader: Reader, wanted: string): ExpressionOf<'string'> {
  const { token } = reader;
  const range = rangeOf(token);
  if (token.kind === 'open-string') {
    reader.fail(error('syntax', range, 'This string is never closed. End it with `"` on the same line.'));
  } else if (token.kind === 'single-quoted') {
    const fix = replacement('Use double quotes', range, `"${token.text.replaceAll('"', '""')}"`);
    reader.slip(token, 'A string takes double quotes, as in `"model.mat"`.', routine(fix));
    reader.next();
  } else reader.expect('string', wanted);
  return { kind: 'string', value: token.text, range };
}
