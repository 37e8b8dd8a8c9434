import { declaredBy } from '../../language/names/scope';
import type { BlockKind, Range, Statement } from '../../language/syntax';
import type { Reading } from './reading';

export interface OutlineItem {
  readonly name: string;
  readonly kind: BlockKind | 'param' | 'let' | 'function' | 'state' | 'input' | 'output' | 'key';
  readonly range: Range;
  readonly nameRange: Range;
  readonly children: readonly OutlineItem[];
}

/** The definitions and blocks in the file's order, each block with its own definitions and settings. */
export function outline(reading: Reading): OutlineItem[] {
  const { definitions, blocks } = reading.file;
  const itemsOf = (statements: readonly Statement[]): OutlineItem[] =>
    statements.flatMap((statement) => statementItems(reading, statement));
  const blockItems = blocks.map(({ kind, name, range, statements }) => {
    return { name: name.text, kind, range, nameRange: name.range, children: itemsOf(statements) };
  });
  return [...itemsOf(definitions), ...blockItems].sort((a, b) => a.range.start - b.range.start);
}

function statementItems({ definitionOf }: Reading, statement: Statement): OutlineItem[] {
  if (statement.kind === 'assignment') {
    const { left, range } = statement;
    if (left.kind !== 'name' || definitionOf.get(left)?.kind !== 'key') return [];
    return [{ name: left.text, kind: 'key', range, nameRange: left.range, children: [] }];
  }
  return declaredBy(statement).map((definition) => {
    const { range } = 'signal' in definition ? definition.signal : statement;
    return { name: definition.name.text, kind: definition.kind, range, nameRange: definition.name.range, children: [] };
  });
}
