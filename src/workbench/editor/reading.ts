import type { Tokens } from '../../language/parse/tokens';
import { parse } from '../../language/parser';
import { type Definition, type Resolution, resolve } from '../../language/resolve';
import type { Block, Name, Range } from '../../language/syntax';

/** What a text tells without computing any value. Every editor feature starts from it. */
export interface Reading extends Resolution {
  readonly text: string;

  readonly tokens: Tokens;
  /** The text has no syntax error, so the tree holds all of it. */
  readonly whole: boolean;
}

export function read(text: string): Reading {
  const { file, tokens, problems } = parse(text);
  const resolution = resolve(file);
  return { ...resolution, text, tokens, problems: [...problems, ...resolution.problems], whole: problems.length === 0 };
}

/** A cursor at either end of a range touches it. */
export function touches(range: Range, offset: number): boolean {
  return range.start <= offset && offset <= range.end;
}

export function nameAt(reading: Reading, offset: number): { name: Name; definition: Definition } | undefined {
  for (const [name, definition] of reading.definitionOf) {
    if (touches(name.range, offset)) return { name, definition };
  }
  return undefined;
}

/** A block that is still open reaches to the next block. */
export function blockAt({ file, text }: Reading, offset: number): Block | undefined {
  const block = file.blocks.findLast(({ range }) => range.start < offset);
  return block && (offset < block.range.end || text[block.range.end - 1] !== '}') ? block : undefined;
}

/** Whether the name stands in the text, and was not made up for a nameless block. */
export function isWritten(name: Name, definition: Definition): boolean {
  return definition.kind !== 'block' || name.range.start !== definition.block.range.start;
}

/** Each string in the text, as any of them may be the path of a data file. */
export function quotedPaths({ tokens }: Pick<Reading, 'tokens'>): string[] {
  const paths = new Set<string>();
  for (let index = 0; index < tokens.length; index++) {
    if (tokens.kind(index) === 'string') paths.add(tokens.at(index).text);
  }
  return [...paths];
}
