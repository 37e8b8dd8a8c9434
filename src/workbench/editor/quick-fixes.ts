import type { Fix, Problem } from '../../language/problem';
import type { Range } from '../../language/syntax';

export interface QuickFix extends Fix {
  readonly problem: Problem;
  /** It is the only fix of its problem, so an editor may apply it without asking which. */
  readonly preferred: boolean;
}

/** The fixes of the problems that the selection touches. */
export function quickFixes(problems: readonly Problem[], selection: Range): QuickFix[] {
  return problems
    .filter(({ range }) => range.start <= selection.end && selection.start <= range.end)
    .flatMap((problem) =>
      (problem.fixes ?? []).map((fix, _, all) => ({ ...fix, problem, preferred: all.length === 1 })),
    );
}
