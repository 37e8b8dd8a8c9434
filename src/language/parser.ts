import { topLevel } from './parse/blocks';
import { pairBrackets } from './parse/brackets';
import { expression, invalid } from './parse/expressions';
import { refuseOperand } from './parse/groups';
import { MAX_CHARACTERS, MAX_TOKENS, tokenize } from './parse/lexer';
import { Reader } from './parse/reader';
import type { Tokens } from './parse/tokens';
import { error, type Problem } from './problem';
import type { Expression, SourceFile } from './syntax';

const TOO_LARGE = error(
  'limit',
  { start: 0, end: 0 },
  `A model file holds at most ${MAX_CHARACTERS / 1e6} million characters and ${MAX_TOKENS / 1e6} million names, numbers and symbols. ` +
    'Read large matrices with `load`, and write repeated equations as one loop.',
);

/** Reads a model file. Whatever the text, the outcome is a tree and a list of problems. */
export function parse(text: string): { file: SourceFile; problems: Problem[]; tokens: Tokens } {
  const lexed = tokenize(text);
  if (!lexed) return { ...parse(''), problems: [TOO_LARGE] };
  const { tokens, comments } = lexed;
  pairBrackets(tokens);
  const reader = new Reader(tokens);
  return { file: { ...topLevel(reader), comments, source: text }, problems: reader.problems, tokens };
}

/** Reads a text that is one expression, such as the value of `--set`. */
export function parseExpression(text: string): { expression: Expression; problems: Problem[] } {
  const unread = invalid({ start: 0, end: text.length });
  const tokens = tokenize(text)?.tokens;
  if (!tokens) return { expression: unread, problems: [TOO_LARGE] };
  pairBrackets(tokens);
  const reader = new Reader(tokens);
  const read = reader.attempt(() => {
    reader.skipLineEnds();
    const value = expression(reader);
    reader.skipLineEnds();
    refuseOperand(reader);
    reader.expect('end', 'an operator or the end');
    return value;
  });
  return { expression: read ?? unread, problems: reader.problems };
}
