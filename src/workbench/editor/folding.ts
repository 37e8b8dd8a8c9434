import { positionsOf } from '../../language/positions';
import type { Range } from '../../language/syntax';
import type { Reading } from './reading';

/** Lines count from 1. The first stays in view. */
export interface Fold {
  readonly firstLine: number;
  readonly lastLine: number;
  readonly comment: boolean;
}

/** Blocks, statements of several lines, and runs of comment lines. */
export function folds({ text, file }: Reading): Fold[] {
  const positionOf = positionsOf(text);
  const startsLine = (offset: number): boolean => !text.slice(offset - positionOf(offset).column + 1, offset).trim();

  /** A closing bracket on a line of its own stays in view. */
  function fold({ start, end }: Range): Fold {
    const [firstLine, lastLine] = [positionOf(start).line, positionOf(end).line];
    const closerAlone = lastLine > firstLine && '}])'.includes(text[end - 1]) && startsLine(end - 1);
    return { firstLine, lastLine: closerAlone ? lastLine - 1 : lastLine, comment: false };
  }

  const commentRuns: Fold[] = [];
  for (const { start } of file.comments.filter((comment) => startsLine(comment.start))) {
    const { line } = positionOf(start);
    const above = commentRuns.at(-1)?.lastLine === line - 1 ? commentRuns.pop() : undefined;
    commentRuns.push({ firstLine: above?.firstLine ?? line, lastLine: line, comment: true });
  }
  const parts = [...file.definitions, ...file.blocks.flatMap((block) => [block, ...block.statements])];
  return [...parts.map(({ range }) => fold(range)), ...commentRuns]
    .filter(({ firstLine, lastLine }) => lastLine > firstLine)
    .sort((a, b) => a.firstLine - b.firstLine);
}
