import { parse } from '../../language/parser';
import { blocksOf } from '../../language/walk';

/** The names of the file's `reduce` blocks, in order. */
export function reductionNames(text: string): string[] {
  const reductions = blocksOf(parse(text).file.blocks, 'reduce');
  return [...new Set(reductions.map(({ name }) => name.text))];
}
