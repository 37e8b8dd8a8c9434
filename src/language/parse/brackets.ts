import type { Tokens } from './tokens';

/**
 * Pairs every `(` and `[` with its closer. No bracket reaches past a brace, or into a later line that
 * holds an `=`: so one that is left open spoils its own statement only.
 */
export function pairBrackets(tokens: Tokens): void {
  const open = { '(': [] as number[], '[': [] as number[] };
  let lineStart = 0;

  function close(own: number[], other: number[], closer: number): void {
    const opener = own.pop();
    if (opener === undefined) return;
    tokens.pair(opener, closer);
    while (other.length > 0 && other[other.length - 1] > opener) other.pop();
  }

  function abandonBefore(index: number): void {
    for (const kind of ['(', '['] as const) {
      if (open[kind].length > 0 && open[kind][0] < index) open[kind] = open[kind].filter((opener) => opener >= index);
    }
  }

  for (let index = 0; index < tokens.length; index++) {
    const kind = tokens.kind(index);
    if (kind === '(' || kind === '[') open[kind].push(index);
    else if (kind === ')') close(open['('], open['['], index);
    else if (kind === ']') close(open['['], open['('], index);
    else if (kind === 'newline') lineStart = index;
    else if (kind === '{' || kind === '}') abandonBefore(index);
    else if (kind === '=' && !tokens.isWord(index - 2, 'for')) abandonBefore(lineStart);
  }
}
