import { error, replacement } from '../problem';
import {
  type Expression,
  type Link,
  type Loop,
  type Name,
  type Operator,
  type Range,
  rangeOf,
  type Slice,
} from '../syntax';
import { BUILTINS } from '../vocabulary';
import { bracketed, commaList, quotedString, refuseOperand } from './groups';
import { bracketFix, NO_RANGE_AS_VALUE } from './mistakes';
import type { Reader } from './reader';
import { continueLine } from './recovery';
import type { TokenKind } from './tokens';

/* MATLAB's precedence, loosest first: the colon; + and -; * and /; a sign; ^ and the prime, which apply from the left. */

export function expression(reader: Reader): Expression {
  const start = reader.token;
  const from = sum(reader);
  if (!reader.accept(':')) return from;
  const second = sum(reader);
  if (!reader.accept(':')) return { kind: 'sequence', from, to: second, range: reader.since(start) };
  return { kind: 'sequence', from, step: second, to: sum(reader), range: reader.since(start) };
}

function sum(reader: Reader): Expression {
  return chain(reader, sumOperator, product);
}

function product(reader: Reader): Expression {
  return chain(reader, productOperator, signedPower);
}

function signedPower(reader: Reader): Expression {
  return signed(reader, power);
}

function sumOperator(reader: Reader): Operator | undefined {
  const { kind, spaced } = reader.token;
  if (kind !== '+' && kind !== '-') return undefined;
  const startsEntry = reader.context === 'matrix' && spaced && !reader.ahead(1).spaced;
  return startsEntry ? undefined : kind;
}

function productOperator({ token: { kind } }: Reader): Operator | undefined {
  return kind === '*' || kind === '/' || kind === '\\' || kind === '.*' || kind === './' ? kind : undefined;
}

function powerOperator(reader: Reader): Operator | undefined {
  const { token } = reader;
  if (token.kind === '^' || token.kind === '.^') return token.kind;
  if (token.kind !== '**' && token.kind !== '.**') return undefined;
  const meant = token.kind === '**' ? '^' : '.^';
  reader.slip(token, `Write a power with \`${meant}\`.`, replacement(`Write ${meant}`, rangeOf(token), meant));
  return meant;
}

type Read = (reader: Reader) => Expression;
type FindOperator = (reader: Reader) => Operator | undefined;

function chain(reader: Reader, findOperator: FindOperator, read: Read): Expression {
  const start = reader.token;
  return extend(reader, start, read(reader), findOperator, read);
}

function extend(reader: Reader, start: Range, first: Expression, findOperator: FindOperator, read: Read): Expression {
  let links: Link[] | undefined;
  for (let operator = findOperator(reader); operator; operator = findOperator(reader)) {
    const operatorRange = rangeOf(reader.next());
    continueLine(reader);
    const link = { operator, operatorRange, operand: read(reader) };
    // Most chains have one link, and a push onto an empty array would reserve room for many.
    if (links) links.push(link);
    else links = [link];
  }
  return links ? { kind: 'chain', first, links, range: reader.since(start) } : first;
}

function signed(reader: Reader, read: Read): Expression {
  if (!reader.at('-') && !reader.at('+')) return read(reader);
  const sign = reader.next();
  continueLine(reader);
  reader.reach(++reader.depth);
  const operand = signed(reader, read);
  reader.depth--;
  return sign.kind === '-' ? { kind: 'negation', operand, range: reader.since(sign) } : operand;
}

function power(reader: Reader): Expression {
  const start = reader.token;
  const deepestOutside = reader.deepest;
  reader.deepest = reader.depth;
  let result = indexed(reader, start, primary(reader));
  for (;;) {
    result = extend(reader, start, result, powerOperator, exponent);
    if (!reader.at("'") && !reader.at(".'")) break;
    const parenthesised = start.kind === '(' && reader.tokens.closer(start.index) === reader.previous.index;
    const dotted = reader.at(".'");
    const bare = !parenthesised && !dotted;
    reader.next();
    reader.reach(reader.deepest + 1);
    result = indexed(reader, start, { kind: 'prime', operand: result, bare, dotted, range: reader.since(start) });
  }
  reader.deepest = Math.max(reader.deepest, deepestOutside);
  return result;
}

function exponent(reader: Reader): Expression {
  return signed(reader, () => indexed(reader, reader.token, primary(reader)));
}

/** Whether the bracket here belongs to what precedes it. In a matrix, a space makes it the next entry. */
function attached(reader: Reader, kind: TokenKind): boolean {
  return reader.at(kind) && !(reader.context === 'matrix' && reader.token.spaced);
}

/** Reports a space before the `[` of an index, which stands next. */
export function refuseSpace(reader: Reader): void {
  if (!reader.token.spaced) return;
  const gap = { start: reader.previous.end, end: reader.token.start };
  const message = 'An index follows its name with no space, as in `x[1]`. For a product, write `*`.';
  reader.slip(reader.token, message, replacement('Remove the space', gap, ''));
}

function indexed(reader: Reader, start: Range, operand: Expression): Expression {
  let target = operand;
  while (attached(reader, '[')) {
    refuseSpace(reader);
    reader.reach(reader.deepest + 1);
    const opener = reader.token;
    const indices = bracketed(reader, 'brackets', () => commaList(reader, indexOrSlice).map(asIndex));
    const range = reader.since(start);
    target = indices ? { kind: 'index', target, indices, brackets: reader.since(opener), range } : invalid(range);
  }
  return target;
}

export function invalid(range: Range): Expression {
  return { kind: 'invalid', range };
}

function primary(reader: Reader): Expression {
  const { token } = reader;
  switch (token.kind) {
    case 'number':
      return number(reader);
    case 'name': {
      const name = reader.name('a name');
      return attached(reader, '(') ? call(reader, name) : name;
    }
    case '(': {
      const inner = bracketed(reader, 'brackets', () => expression(reader));
      if (!inner) return invalid(reader.since(token));
      return inner.kind === 'name' ? inner : { ...inner, range: reader.since(token) };
    }
    case '[': {
      const rows = bracketed(reader, 'matrix', () => matrixRows(reader));
      return rows ? { kind: 'matrix', rows, range: reader.since(token) } : invalid(reader.since(token));
    }
    default:
      return quotedString(reader, 'a value');
  }
}

function number(reader: Reader): Expression {
  const token = reader.next();
  const [value, range] = [parseFloat(token.text), rangeOf(token)];
  if (Number.isFinite(value)) {
    return { kind: 'number', value, imaginary: token.text.endsWith('j') || token.text.endsWith('i'), range };
  }
  reader.report(error('syntax', range, 'This number is too large: the largest is about 1.8e308. Change the units.'));
  return invalid(range);
}

function call(reader: Reader, callee: Name): Expression {
  const opener = reader.token;
  const inside = bracketed(reader, 'brackets', () => {
    const items = reader.at(')') ? [] : commaList(reader, indexOrSlice);
    if (!reader.atWord('for')) return { items, loops: [] };
    if (callee.text !== 'sum' || items.length > 1) refuseLoop(reader);
    return { items, loops: loops(reader) };
  });
  const [range, brackets] = [reader.since(callee.range), reader.since(opener)];
  if (!inside) return invalid(range);
  const args = inside.items.filter((item) => item.kind !== 'slice');
  if (args.length === inside.items.length) {
    if (inside.loops.length > 0) return { kind: 'sum', term: args[0], loops: inside.loops, range };
    return { kind: 'call', callee, args, brackets, range };
  }
  if (BUILTINS.has(callee.text)) {
    reader.report(error('syntax', brackets, NO_RANGE_AS_VALUE));
  } else {
    const message = `Index with square brackets: \`${callee.text}[…]\`.`;
    reader.report(error('call-index', range, message, [bracketFix(callee, brackets, '[]')]));
  }
  return invalid(range);
}

function refuseLoop(reader: Reader): never {
  const message = 'A loop stands only after an equation, or in a sum of one term: `sum(x[i] for i in 1..N)`.';
  return reader.fail(error('syntax', rangeOf(reader.token), message));
}

function indexOrSlice(reader: Reader): Expression | Slice {
  const start = reader.token;
  if (reader.accept(':')) return { kind: 'slice', range: rangeOf(start) };
  const from = expression(reader);
  if (!reader.accept('..')) return from;
  return { kind: 'slice', from, to: rangeEnd(reader), range: reader.since(start) };
}

/** `x[a:b]` is `x[a..b]`. */
function asIndex(index: Expression | Slice): Expression | Slice {
  return index.kind === 'sequence' ? { ...index, kind: 'slice' } : index;
}

function rangeEnd(reader: Reader): Expression {
  continueLine(reader);
  const end = sum(reader);
  if (reader.at(':') || reader.at('..'))
    reader.fail(error('syntax', rangeOf(reader.token), 'A range with two dots has no step. Write `1:2:N`.'));
  return end;
}

/** `for i in 1..N, j in 1..M`, or none. */
export function loops(reader: Reader): Loop[] {
  return reader.acceptWord('for') ? commaList(reader, loop) : [];
}

function loop(reader: Reader): Loop {
  const variable = reader.name('a loop variable, as in `for i in 1..N`,');
  const { token } = reader;
  if (token.kind === '=' || (token.kind === 'unknown' && token.text === '∈')) {
    const gap = { start: variable.range.end, end: reader.ahead(1).start };
    reader.slip(reader.next(), 'Write a loop as `for i in 1..N`.', replacement('Write in', gap, ' in '));
  } else if (!reader.acceptWord('in')) reader.expected('`in` and a range, as in `for i in 1..N`,');
  const from = expression(reader);
  if (from.kind === 'sequence')
    return { variable, from: from.from, step: from.step, to: from.to, range: reader.since(variable.range) };
  if (!reader.accept('..')) reader.expected('`..` and the end of the range');
  return { variable, from, to: rangeEnd(reader), range: reader.since(variable.range) };
}

function matrixRows(reader: Reader): Expression[][] {
  const rows: Expression[][] = [];
  let row: Expression[] = [];
  while (!reader.at(']')) {
    if (reader.accept(';') || reader.accept('newline')) {
      if (row.length > 0) row = [];
      continue;
    }
    if (reader.atWord('for') && reader.tokens.isWord(reader.index + 2, 'in')) refuseLoop(reader);
    if (row.length === 0) rows.push(row);
    row.push(expression(reader));
    if (!reader.accept(',') && !reader.token.spaced) refuseOperand(reader);
  }
  return rows;
}
