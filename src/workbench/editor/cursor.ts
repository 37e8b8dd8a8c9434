import { endsLineOpen } from '../../language/parse/recovery';
import type { Tokens } from '../../language/parse/tokens';
import { lastWhere } from '../../numerics/bisection';

/* Text that is being typed seldom parses, so what surrounds the cursor is found from the tokens. */

/** The index of the last token that starts before the offset, or −1. */
export function tokenBefore(tokens: Tokens, offset: number): number {
  return lastWhere(-1, tokens.length - 2, (k) => tokens.at(k).start < offset);
}

export interface OpenBracket {
  readonly index: number;
  /** The commas directly inside it so far. */
  commas: number;
}

export interface Surroundings {
  /** The index of the statement's first token. */
  readonly start: number;
  /** The outermost first. */
  readonly brackets: readonly OpenBracket[];
}

/** The statement and the brackets that are open after the token at `last`. */
export function surroundingsAfter(tokens: Tokens, last: number): Surroundings {
  let start = 0;
  let brackets: OpenBracket[] = [];
  for (let index = 0; index <= last; index++) {
    const kind = tokens.kind(index);
    const innermost = brackets.at(-1);
    if (kind === '(' || kind === '[') {
      const closer = tokens.closer(index);
      if (closer >= 0 && closer <= last) index = closer;
      else brackets.push({ index, commas: 0 });
    } else if (kind === ',' && innermost) innermost.commas++;
    else if (kind === '{' || kind === '}' || (kind === ';' && !innermost) || endsStatement(tokens, index, brackets)) {
      [start, brackets] = [index + 1, []];
    }
  }
  return { start, brackets };
}

/** A bracket that is never closed ends with its line, unless that ends in an operator or a comma. */
function endsStatement(tokens: Tokens, index: number, brackets: readonly OpenBracket[]): boolean {
  if (tokens.kind(index) !== 'newline' || endsLineOpen(tokens.kind(index - 1))) return false;
  return brackets.every((bracket) => tokens.closer(bracket.index) < 0);
}
