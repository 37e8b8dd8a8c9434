import { parse } from '../../../language/parser';
import { positionsOf } from '../../../language/positions';
import type { SourceFile } from '../../../language/syntax';
import type { Reading } from '../reading';
import { align, runsOf } from './alignment';
import { type Line, linesOf } from './lines';
import { space } from './spacing';

const COMMENT_GAP = 2;
const FURTHEST_ALIGNED_COMMENT = 100;
const PLACES = new Set(['range', 'operatorRange', 'brackets', 'comments', 'source']);

/** The text in the house style, with its line breaks and comments. Gives nothing for a text with a syntax error. */
export function format({ text, tokens, file, whole }: Reading): string | undefined {
  if (!whole) return undefined;
  const positionOf = positionsOf(text);
  const lines = linesOf(text, tokens);
  lines.forEach(space);
  align(lines, ({ token }) => positionOf(token.start).column);

  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const written = withComments(withoutSpareBlanks(lines)).map((line) => line + lineEnd);
  const formatted = (text.startsWith('\ufeff') ? '\ufeff' : '') + written.join('');

  // White space has meaning in this language, so the result is read back before it may replace the user's text.
  const again = parse(formatted);
  return again.problems.length === 0 && meaning(again.file) === meaning(file) ? formatted : undefined;
}

function meaning(file: SourceFile): string {
  return JSON.stringify(file, (key, value: unknown) => (PLACES.has(key) ? undefined : value));
}

function isBlank({ pieces, dots, comment }: Line): boolean {
  return pieces.length === 0 && !dots && !comment;
}

/** Keeps one blank line of each run, and none at either end of the file or of a block. */
function withoutSpareBlanks(lines: readonly Line[]): Line[] {
  const runs = runsOf(lines, (above, below) => isBlank(above) && isBlank(below)).map(([first]) => first);
  return runs.filter((line, k) => {
    if (!isBlank(line)) return true;
    if (k === 0 || k === runs.length - 1) return false;
    return runs[k - 1].pieces.at(-1)?.token.kind !== '{' && runs[k + 1].pieces.at(0)?.token.kind !== '}';
  });
}

/** The finished lines. The comments that end neighbouring lines start in one column. */
function withComments(lines: readonly Line[]): string[] {
  const parts = lines.map(({ pieces, dots, indent, comment }) => {
    const words = pieces.map(({ gap, text }) => ' '.repeat(gap) + text).join('');
    const code = dots ? `${words}${words && ' '}...` : words;
    return { margin: code || comment ? ' '.repeat(indent) : '', code, comment };
  });
  const trailing = ({ margin, code, comment }: (typeof parts)[number]): boolean =>
    code !== '' && comment !== '' && margin.length + code.length < FURTHEST_ALIGNED_COMMENT;
  return runsOf(parts, (above, below) => trailing(above) && trailing(below)).flatMap((run) => {
    const width = run.reduce((widest, { margin, code }) => Math.max(widest, margin.length + code.length), 0);
    return run.map(({ margin, code, comment }) =>
      code && comment ? (margin + code).padEnd(width + COMMENT_GAP) + comment : margin + code + comment,
    );
  });
}
