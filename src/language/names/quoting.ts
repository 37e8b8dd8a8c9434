import { type Fix, insertion } from '../problem';
import type { Range, SourceFile } from '../syntax';

/* What quick fixes need of the text. */

export function textOf({ source }: SourceFile, { start, end }: Range): string {
  return source.slice(start, end);
}

/** What starts a new line, indented as the one that holds this offset. */
export function lineBreakAt({ source }: SourceFile, offset: number): string {
  const start = source.lastIndexOf('\n', offset - 1) + 1;
  return (source[start - 2] === '\r' ? '\r\n' : '\n') + (/^[ \t]*/.exec(source.slice(start, offset))?.[0] ?? '');
}

/** Adds a statement after another: on a line of its own, past any comment, or beside it where its line goes on. */
export function lineAfter(file: SourceFile, { start, end }: Range, title: string, statement: string): Fix {
  const rest = /^[ \t;]*([#%].*)?(?=\r?\n)/.exec(file.source.slice(end))?.[0];
  return rest === undefined
    ? insertion(title, end, `; ${statement}`)
    : insertion(title, end + rest.length, lineBreakAt(file, start) + statement);
}

/** The stem, with a number if the file holds it already. */
export function unusedName({ source }: SourceFile, stem: string): string {
  let name = stem;
  for (let k = 2; source.includes(name); k++) name = `${stem}${k}`;
  return name;
}
