import type { Group, Line, Piece } from './lines';

const LOOP_GAP = 3;
const DECLARATIONS = new Set(['states', 'inputs', 'outputs']);
const DECLARATION_WIDTH = 'outputs '.length;
const TIGHT_BEFORE = new Set([')', ']', ',', ';', "'", ".'"]);
const ALWAYS_TIGHT = new Set(['^', '.^', '..', ':']);

/** Sets the gaps between the pieces of a line. */
export function space({ pieces }: Line): void {
  let inLoop = false;
  let operatorGap = 1;
  pieces.forEach((piece, k) => {
    const before = pieces[k - 1] as Piece | undefined;
    if (piece.role === 'keyword' && piece.text === 'in') inLoop = true;
    if (piece.token.kind === ';' && !piece.group) inLoop = false;
    if (piece.role === 'operator') operatorGap = isSpaced(before, piece, pieces[k + 1], inLoop) ? 1 : 0;
    if (!before) return;
    const besideOperator = piece.role === 'operator' || before.role === 'operator';
    piece.gap = besideOperator ? operatorGap : gapBetween(before, piece, k === 1);
  });
}

/** A sum is spaced and a power is not. Elsewhere the author's choice shows the grouping, and is kept: `E * x[i-1]`. */
function isSpaced(before: Piece | undefined, operator: Piece, after: Piece | undefined, inLoop: boolean): boolean {
  const { kind, spaced } = operator.token;
  // Closed up, `1. ^ 2` and `0 .. .5` would be other tokens.
  if (!before || !after || before.text.endsWith('.') || (kind === '..' && after.text.startsWith('.'))) return true;
  if (ALWAYS_TIGHT.has(kind)) return false;
  const sum = kind === '+' || kind === '-';
  return (sum && !inLoop && !isCompact(operator.group)) || spaced || after.token.spaced;
}

function isCompact(group: Group | undefined): boolean {
  return group !== undefined && (group.kind !== 'parentheses' || isCompact(group.outer));
}

function gapBetween(before: Piece, piece: Piece, second: boolean): number {
  const [previous, { kind }] = [before.token.kind, piece.token];
  if (TIGHT_BEFORE.has(kind)) return before.text.endsWith('.') && kind.endsWith("'") ? 1 : 0;
  if (previous === '(' || previous === '[' || previous === '+' || previous === '-') return 0;
  if (piece.role === 'attached' || (previous === '{' && kind === '}')) return 0;
  if (piece.role === 'keyword' && piece.text === 'for' && !piece.group) return LOOP_GAP;
  const declaring = second && before.role === 'keyword' && DECLARATIONS.has(before.text);
  return declaring ? DECLARATION_WIDTH - before.text.length : 1;
}
