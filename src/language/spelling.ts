/** These keep a generated file with countless names from stalling the search. */
const LONGEST_COMPARED = 64;
const MOST_CANDIDATES = 2000;

/** The candidate that `word` most likely misspells, if any is near enough. */
export function closest<Word extends string>(word: string, candidates: Iterable<Word>): Word | undefined {
  if (word.length > LONGEST_COMPARED) return undefined;
  const lowered = word.toLowerCase();
  // Any one-letter name is a single edit from any other, so there only the case may differ.
  const allowed = word.length === 1 ? 0 : Math.max(1, Math.floor(word.length / 3));
  let best: Word | undefined;
  let least = allowed + 1;
  let tried = 0;
  for (const candidate of candidates) {
    if (++tried > MOST_CANDIDATES) break;
    if (candidate === word) return candidate;
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const distance = editDistance(lowered, candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** Counts insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], twoAbove[j - 2] + 1);
      }
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length];
}
