import { lastWhere } from '../numerics/bisection';

/** Turns offsets into lines and columns, both counted from 1. A line ends at LF, CRLF or CR. */
export function positionsOf(text: string): (offset: number) => { line: number; column: number } {
  const lineStarts = [0];
  for (const match of text.matchAll(/\r\n?|\n/g)) lineStarts.push(match.index + match[0].length);
  return (offset) => {
    const line = lastWhere(0, lineStarts.length - 1, (k) => lineStarts[k] <= offset);
    return { line: line + 1, column: offset - lineStarts[line] + 1 };
  };
}
