import { applyEdits, type Edit, type Fix, type Problem } from '../../language/problem';
import { read, type Reading } from './reading';

/** The characters that may be read in all rounds together. */
const MOST_READ = 4_000_000;

export function routineFix({ fixes }: Problem): Fix | undefined {
  return fixes?.find((fix) => fix.routine);
}

/** Makes every routine fix, and those that come to light after them, as one edit. Nothing if there is just one. */
export function fixAll(reading: Reading): Fix | undefined {
  let [current, made] = [reading, 0];
  for (let spent = 0; spent < MOST_READ; spent += current.text.length) {
    const fixes = withoutOverlaps(current.problems.flatMap((problem) => routineFix(problem) ?? []));
    if (fixes.length === 0) break;
    made += fixes.length;
    const edits = fixes.flatMap((fix) => fix.edits);
    current = read(applyEdits(current.text, edits));
  }
  return made > 1
    ? { title: `Fix all ${made} definitions, brackets and quotes`, edits: [difference(reading.text, current.text)] }
    : undefined;
}

/** A fix that touches an earlier one waits for the next round. */
function withoutOverlaps(fixes: readonly Fix[]): Fix[] {
  const kept: Fix[] = [];
  const meet = (a: Edit, b: Edit): boolean => a.range.start <= b.range.end && b.range.start <= a.range.end;
  for (const fix of fixes)
    if (!kept.some(({ edits }) => edits.some((a) => fix.edits.some((b) => meet(a, b))))) kept.push(fix);
  return kept;
}

/** The one edit that turns a text into another. It starts and ends with whole lines. */
function difference(before: string, after: string): Edit {
  let [head, tail] = [0, 0];
  const shortest = Math.min(before.length, after.length);
  while (head < shortest && before[head] === after[head]) head++;
  const start = before.slice(0, head).lastIndexOf('\n') + 1;
  while (tail < shortest - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const kept = tail - before.slice(before.length - tail).search(/[\r\n]|$/);
  return { range: { start, end: before.length - kept }, text: after.slice(start, after.length - kept) };
}
