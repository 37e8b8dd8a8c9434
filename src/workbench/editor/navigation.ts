import type { Range } from '../../language/syntax';
import { nameAt, type Reading } from './reading';

/** Where the name at the cursor is defined, if the file defines it. */
export function definitionAt(reading: Reading, offset: number): Range | undefined {
  const definition = nameAt(reading, offset)?.definition;
  return definition && 'name' in definition ? definition.name.range : undefined;
}

/** Every place that names the same thing as the cursor's, its definition included, in the file's order. */
export function references(reading: Reading, offset: number): Range[] {
  const target = nameAt(reading, offset)?.definition;
  const ranges: Range[] = [];
  for (const [name, definition] of reading.definitionOf) if (definition === target) ranges.push(name.range);
  return ranges.sort((a, b) => a.start - b.start);
}
