import { parse } from '../../language/parser';

/** The names of the file's `reduce` blocks, in order. */
export function reductionNames(text: string): string[] {
  const reductions = parse(text).file.blocks.filter(({ kind }) => kind === 'reduce');
  return [...new Set(reductions.map(({ name }) => name.text))];
}
