import { didYouMean, error, insertion, replacement } from '../problem';
import { closest } from '../spelling';
import { type Assignment, type Expression, type Name, rangeOf, type Signal, type Statement } from '../syntax';
import { STATEMENT_KINDS } from '../vocabulary';
import { expression, invalid, loops, refuseSpace } from './expressions';
import { bracketed, commaList, quotedString, refuseOperand } from './groups';
import { bracketFix } from './mistakes';
import type { Reader } from './reader';
import { continueLine, keywordAt, statementEnd } from './recovery';
import { closesStatement } from './tokens';

/** Reads one statement and stops at its end. What it declares is kept even where the rest cannot be read. */
export function statement(reader: Reader): Statement | undefined {
  return orSkip(reader, () => {
    const start = reader.token;
    const keyword = keywordAt(reader.tokens, reader.index);
    switch (keyword) {
      case 'param':
      case 'let': {
        reader.next();
        const name = reader.name('a name');
        return { kind: keyword, name, ...definedValue(reader, keyword === 'param'), range: reader.since(start) };
      }
      case 'function':
        return functionDefinition(reader);
      case 'states':
      case 'inputs':
      case 'outputs':
        reader.next();
        return { kind: keyword, signals: signals(reader, keyword), range: reader.since(start) };
      case 'around':
      case 'initial':
        return values(reader, keyword);
      case 'run':
        return run(reader);
      default:
        refuseForeignStart(reader);
        return assignment(reader);
    }
  });
}

/** Gives what `read` reads. If that fails, it passes over the rest of the statement. */
function orSkip<T>(reader: Reader, read: () => T): T | undefined {
  const result = reader.attempt(read);
  if (result === undefined) reader.index = statementEnd(reader.tokens, reader.index);
  return result;
}

function finish(reader: Reader): void {
  if (closesStatement(reader.token.kind)) return;
  const { token } = reader;
  const another = token.kind === ',' && reader.ahead(1).kind === 'name';
  if (another || (token.kind === 'name' && reader.ahead(1).kind === '=')) {
    const fix = another ? replacement('Write ;', rangeOf(token), ';') : insertion('Insert ;', reader.previous.end, ';');
    reader.slip(token, 'Separate two statements with `;` or a line end.', fix);
    reader.accept(',');
    return;
  }
  if (reader.atWord('for')) {
    reader.fail(error('misplaced', rangeOf(token), 'Only an equation takes a loop. Use whole vectors or slices here.'));
  }
  refuseOperand(reader);
  reader.expected('an operator or the end of the line');
}

function rightSide(reader: Reader): Expression {
  reader.expect('=', '`=` and a value');
  reader.context = 'right';
  continueLine(reader);
  return expression(reader);
}

function definedValue(reader: Reader, mayVary: boolean): { value: Expression; limits?: Expression } {
  const start = reader.previous;
  const read = orSkip(reader, () => {
    const value = rightSide(reader);
    const limits = mayVary && reader.acceptWord('in') ? { limits: rangeLimits(reader, 'a param') } : {};
    finish(reader);
    return { value, ...limits };
  });
  return read ?? { value: invalid(reader.since(start)) };
}

function rangeLimits(reader: Reader, what: string): Expression {
  const limits = expression(reader);
  if (limits.kind !== 'sequence' && !reader.at('..')) return limits;
  return reader.fail(error('syntax', limits.range, `Write the range of ${what} as its two ends: \`in [0.5 2]\`.`));
}

function functionDefinition(reader: Reader): Statement {
  const start = reader.next();
  const name = reader.name('a name');
  const parameters = orSkip(reader, () => {
    if (!reader.at('(')) reader.expected('the arguments, as in `function g(z) = z^2`,');
    const parameter = (): Name => reader.name('the name of an argument');
    return bracketed(reader, 'brackets', () => (reader.at(')') ? [] : commaList(reader, parameter)));
  });
  const body = parameters ? definedValue(reader, false).value : invalid(reader.since(name.range));
  return { kind: 'function', name, parameters: parameters ?? [], body, range: reader.since(start) };
}

function signals(reader: Reader, keyword: 'states' | 'inputs' | 'outputs'): Signal[] {
  const declared: Signal[] = [];
  orSkip(reader, () => {
    reader.context = 'right';
    for (;;) {
      const name = reader.name('the name of a signal');
      const extents = reader.attempt(() => signalExtents(reader, name));
      const range = reader.since(name.range);
      declared.push({ name, extents: extents ?? [invalid(range)], range });
      if (!extents) return undefined;
      // A signal may itself be called `in`.
      const following = reader.tokens.kind(reader.index + 1);
      if (reader.tokens.isWord(reader.index, 'in') && following !== ',' && !closesStatement(following)) {
        if (keyword !== 'inputs')
          reader.fail(error('misplaced', rangeOf(reader.token), 'Only inputs and params take a range. Remove it.'));
        reader.next();
        declared[declared.length - 1] = { name, extents, range, limits: rangeLimits(reader, 'an input') };
      }
      if (closesStatement(reader.token.kind)) return declared;
      if (reader.at('name')) {
        const fix = insertion('Insert ,', reader.since(name.range).end, ',');
        reader.slip(reader.token, 'Separate two signals with a comma.', fix);
      } else reader.expect(',', 'a comma or the end of the line');
      continueLine(reader);
    }
  });
  return declared;
}

function signalExtents(reader: Reader, name: Name): Expression[] {
  const opener = reader.token;
  if (opener.kind === '[') refuseSpace(reader);
  else if (opener.kind !== '(') return [];
  const extents = bracketed(reader, 'brackets', () => commaList(reader, expression));
  const brackets = reader.since(opener);
  if (opener.kind === '(') {
    const message = `Give the size in square brackets: \`${name.text}[…]\`.`;
    reader.report(error('call-index', brackets, message, [bracketFix(name, brackets, '[]')]));
  }
  return extents ?? [invalid(brackets)];
}

/** `around u = 1, x = guess` or `initial x = 1, w = 0`. */
function values(reader: Reader, kind: 'around' | 'initial'): Statement {
  const start = reader.next();
  const assignments = commaList(reader, (): Assignment => {
    const first = reader.token;
    const left = expression(reader);
    const right = rightSide(reader);
    reader.context = 'left';
    return { left, right, range: reader.since(first) };
  });
  finish(reader);
  return { kind, assignments, range: reader.since(start) };
}

function run(reader: Reader): Statement {
  const start = reader.next();
  reader.context = 'right';
  const file = quotedString(reader, 'the path of the recording in double quotes');
  if (!reader.acceptWord('from')) reader.expected("`from` and the generator's state at time 0");
  const from = expression(reader);
  finish(reader);
  return { kind: 'run', file, from, range: reader.since(start) };
}

/** Fails on a line that starts as a statement of another language would, or with a misspelt keyword. */
function refuseForeignStart(reader: Reader): void {
  const { token } = reader;
  const following = reader.ahead(1).kind;
  const range = rangeOf(token);
  if (token.kind !== 'name') return;
  if (token.text === 'for' && following === 'name') {
    const message = "A loop follows its equation on the same line: `x[i]' = … for i in 1..N`. It needs no `end`.";
    reader.fail(error('syntax', range, message));
  }
  if (token.text === 'end' && (following === 'newline' || following === 'end')) {
    reader.fail(error('syntax', range, 'There is no `end`. A block closes with `}`, and a loop with its line.'));
  }
  const meant = following === 'name' ? closest(token.text, STATEMENT_KINDS) : undefined;
  if (meant) reader.fail(didYouMean('syntax', range, `\`${token.text}\` is not a keyword.`, meant));
}

function assignment(reader: Reader): Statement | undefined {
  const start = reader.token;
  const left = start.kind === '*' || start.kind === '/' ? undefined : expression(reader);
  if (!left || (!reader.at('=') && (start.kind === '+' || start.kind === '-'))) {
    const message = `A statement cannot start with \`${start.kind}\`. To continue the line above, end that one with \`...\`.`;
    return reader.fail(error('syntax', rangeOf(start), message));
  }
  refuseOperand(reader);
  if (!reader.at('=')) reader.expected('`=` and a value');
  const rest = orSkip(reader, () => {
    const read = { right: rightSide(reader), loops: loops(reader) };
    finish(reader);
    return read;
  });
  const range = reader.since(start);
  if (rest) return { kind: 'assignment', left, ...rest, range };
  // Any other left side may use the variable of a loop that was not read.
  return left.kind === 'name' ? { kind: 'assignment', left, right: invalid(range), loops: [], range } : undefined;
}
