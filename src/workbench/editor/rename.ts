import { parseExpression } from '../../language/parser';
import { applyEdits, type Edit } from '../../language/problem';
import type { Name, Range } from '../../language/syntax';
import { references } from './navigation';
import { isWritten, nameAt, read, type Reading } from './reading';

export interface Refusal {
  readonly refusal: string;
}

/** The name at the cursor, if it can be renamed. */
export function renameTarget(reading: Reading, offset: number): { range: Range } | Refusal {
  if (!reading.whole) return { refusal: 'Correct the syntax errors first: they may hide uses of the name.' };
  const found = nameAt(reading, offset);
  if (found && 'name' in found.definition && isWritten(found.definition.name, found.definition)) {
    return { range: found.name.range };
  }
  return { refusal: 'Only a name that this file defines can be renamed.' };
}

/** Renames on trial, and refuses unless every name in the file then stands for what it did before. */
export function rename(reading: Reading, offset: number, newName: string): { edits: Edit[] } | Refusal {
  const target = renameTarget(reading, offset);
  if ('refusal' in target) return target;
  const { kind, range } = parseExpression(newName).expression;
  if (kind !== 'name' || range.end - range.start !== newName.length) {
    return { refusal: 'A name starts with a letter, and holds only letters, digits and underscores.' };
  }
  const edits = references(reading, offset).map((reference) => ({ range: reference, text: newName }));
  const renamed = read(applyEdits(reading.text, edits));
  if (meaning(renamed) === meaning(reading)) return { edits };
  if (reading.problems.length > 0 && renamed.problems.length <= reading.problems.length) {
    return { refusal: `Correct the errors in the file's names first: renaming to ${newName} would change them.` };
  }
  return { refusal: `${newName} already means something where this name is defined or used. Choose another name.` };
}

/** What each name stands for, in terms that no spelling or offset enters. */
function meaning({ definitionOf, problems }: Reading): string {
  const names = [...definitionOf].sort(([a], [b]) => a.range.start - b.range.start);
  const placeOf = new Map<Name, number>(names.map(([name], place) => [name, place]));
  const targets = names.map(([, definition]) =>
    'name' in definition ? placeOf.get(definition.name) : definition.kind,
  );
  return [...targets, ...problems.map(({ code }) => code)].join();
}
