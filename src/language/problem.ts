import type { Code } from './codes';
import type { Range } from './syntax';

export type Severity = 'error' | 'warning' | 'info';

export interface Edit {
  readonly range: Range;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly Edit[];
  /** It only respells what MATLAB would mean, so "Fix all" may make it. */
  readonly routine?: boolean;
}

/** Something to tell the user about a place in their file. The message is plain text: the cause, then a way out. */
export interface Problem {
  readonly severity: Severity;
  readonly code: Code;
  readonly message: string;
  readonly range: Range;
  readonly fixes?: readonly Fix[];
}

export function error(code: Code, range: Range, message: string, fixes?: readonly Fix[]): Problem {
  return { severity: 'error', code, message, range, fixes };
}

export function replacement(title: string, range: Range, text: string): Fix {
  return { title, edits: [{ range, text }] };
}

export function insertAt(offset: number, text: string): Edit {
  return { range: { start: offset, end: offset }, text };
}

export function insertion(title: string, offset: number, text: string): Fix {
  return { title, edits: [insertAt(offset, text)] };
}

export function didYouMean(code: Code, range: Range, cause: string, meant: string): Problem {
  return error(code, range, `${cause} Did you mean \`${meant}\`?`, [replacement(`Change to ${meant}`, range, meant)]);
}

export function routine(fix: Fix): Fix {
  return { ...fix, routine: true };
}

/** The edits must not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let done = 0;
  let edited = '';
  for (const { range, text: inserted } of edits.toSorted((a, b) => a.range.start - b.range.start)) {
    edited += text.slice(done, range.start) + inserted;
    done = range.end;
  }
  return edited + text.slice(done);
}

/** The most problems that one pass over the text reports. */
export const MAX_PROBLEMS = 100;

/** Adds a problem to a list. The first one too many becomes a note that says so, and the rest are dropped. */
export function record(problems: Problem[], problem: Problem): void {
  if (problems.length < MAX_PROBLEMS) problems.push(problem);
  else if (problems.length === MAX_PROBLEMS) {
    const message = `There are more than ${MAX_PROBLEMS} errors. Correct those above to see the rest.`;
    problems.push(error('limit', problem.range, message));
  }
}
