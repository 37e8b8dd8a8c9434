import { didYouMean, error, insertion, replacement, routine } from '../problem';
import { closest } from '../spelling';
import {
  type Block,
  type BlockKind,
  type Expression,
  type Name,
  rangeOf,
  type SourceFile,
  type Statement,
  type StatementOf,
} from '../syntax';
import { BLOCK_KINDS, HOMES } from '../vocabulary';
import { partsOf } from '../walk';
import { strayCloser } from './mistakes';
import type { Reader } from './reader';
import { statement } from './statements';

type TopLevel = Pick<SourceFile, 'definitions' | 'blocks'>;

export function topLevel(reader: Reader): TopLevel {
  const definitions: StatementOf<'param' | 'function'>[] = [];
  const blocks: Block[] = [];
  while (nextStatement(reader)) {
    if (reader.at('}')) reader.report(strayCloser(reader.next()));
    else if (atHeader(reader)) blocks.push(...block(reader));
    else {
      const read = statement(reader);
      const definition = read && asDefinition(reader, read, definitions);
      if (definition) definitions.push(definition);
    }
  }
  return { definitions, blocks: withNames(blocks) };
}

function nextStatement(reader: Reader): boolean {
  while (reader.at('newline') || reader.at(';')) reader.next();
  return !reader.at('end');
}

/** `kind Name`, `kind {`, or any words before a `{`. */
function atHeader(reader: Reader): boolean {
  const { tokens, index, token } = reader;
  if (token.kind !== 'name') return false;
  const known = BLOCK_KINDS.some((kind) => kind === token.text);
  const named = tokens.kind(index + 1) === 'name';
  if (known && named) return true;
  const brace = index + (named ? 2 : 1);
  return tokens.kind(known ? tokens.pastLineEnds(brace) : brace) === '{';
}

/** The block, unless its kind cannot be guessed. */
function block(reader: Reader): Block[] {
  const errorsBefore = reader.errorCount;
  const keyword = reader.token;
  const kind = blockKind(reader);
  const name: Name = reader.at('name') ? reader.name('a name') : { kind: 'name', text: '', range: rangeOf(keyword) };
  const opened = openBrace(reader);
  const header = reader.since(keyword);

  const statements: Statement[] = [];
  let last = reader.previous;
  while (nextStatement(reader) && !reader.at('}') && !atHeader(reader)) {
    const read = statement(reader);
    if (read) statements.push(read);
    last = reader.previous;
  }
  if (!reader.accept('}') && opened) {
    const fix = insertion('Insert }', last.end, '\n}');
    reader.slip(header, 'This block is never closed. Add `}` after its last statement.', fix);
  }
  return kind
    ? [{ kind, name, statements, damaged: reader.errorCount > errorsBefore, range: reader.since(keyword) }]
    : [];
}

function blockKind(reader: Reader): BlockKind | undefined {
  const keyword = reader.next();
  const kind = closest(keyword.text, BLOCK_KINDS);
  if (kind === keyword.text) return kind;
  const [range, cause] = [rangeOf(keyword), `\`${keyword.text}\` is not a kind of block.`];
  const kinds = BLOCK_KINDS.map((each) => `\`${each}\``).join(', ');
  reader.report(
    kind ? didYouMean('syntax', range, cause, kind) : error('syntax', range, `${cause} The kinds are ${kinds}.`),
  );
  return kind;
}

function openBrace(reader: Reader): boolean {
  const { tokens, previous } = reader;
  const first = tokens.pastLineEnds(reader.index);
  let brace = reader.at('newline') && tokens.kind(first) === '{' ? first : reader.index;
  while (!['{', '}', 'newline', 'end'].includes(tokens.kind(brace))) brace++;
  if (tokens.kind(brace) !== '{') {
    reader.slip(previous, "Write `{` after the block's name.", insertion('Insert {', previous.end, ' {'));
    reader.index = brace;
    return false;
  }
  if (brace > first) {
    const message = "A block's name is one word of letters, digits and `_`. Remove the rest before the `{`.";
    reader.report(error('syntax', rangeOf(tokens.at(first), tokens.at(brace - 1)), message));
  }
  reader.index = brace + 1;
  return true;
}

/** Names each nameless block after its kind: Reduce, Reduce2, … */
function withNames(blocks: readonly Block[]): Block[] {
  const taken = new Set(blocks.map(({ name }) => name.text));
  const counts = new Map<BlockKind, number>();
  return blocks.map((read) => {
    let { text } = read.name;
    if (text) return read;
    do {
      const count = (counts.get(read.kind) ?? 0) + 1;
      counts.set(read.kind, count);
      text = read.kind[0].toUpperCase() + read.kind.slice(1) + (count > 1 ? count : '');
    } while (taken.has(text));
    return { ...read, name: { ...read.name, text } };
  });
}

/** Reports what cannot stand outside a block. `N = 3` and `let N = 3` are then read as the param that was meant. */
function asDefinition(
  reader: Reader,
  read: Statement,
  earlier: TopLevel['definitions'],
): StatementOf<'param' | 'function'> | undefined {
  const { range } = read;
  if (read.kind === 'function') return read;
  if (read.kind === 'param' || read.kind === 'let') {
    if (read.kind === 'let') {
      const keyword = { start: range.start, end: range.start + read.kind.length };
      const fix = replacement('Change to param', keyword, 'param');
      reader.report(error('misplaced', keyword, '`let` stands only in a block. Out here, write `param`.', [fix]));
    }
    return { ...read, kind: 'param' };
  }
  if (read.kind === 'assignment' && setsEntry(read, earlier)) {
    const message =
      'A value is defined whole, not entry by entry. Write, say, `param B = unit(N, 1)` or `param B = [1; zeros(N-1, 1)]`; an equation belongs in a `model` block.';
    reader.report(error('misplaced', read.left.range, message));
    return undefined;
  }
  if (read.kind === 'assignment' && (read.left.kind === 'name' || read.left.kind === 'call')) {
    const { left, right } = read;
    const keyword = left.kind === 'name' ? 'param' : 'function';
    const fix = routine(insertion(`Insert ${keyword}`, range.start, `${keyword} `));
    reader.report(error('misplaced', left.range, `Outside a block, a definition starts with \`${keyword}\`.`, [fix]));
    return left.kind === 'name' ? { kind: 'param', name: left, value: right, range } : undefined;
  }
  const home = read.kind === 'assignment' ? 'model' : HOMES[read.kind][0];
  const message = `Only \`param\` and \`function\` stand outside a block. Move this into \`${home} Name { … }\`.`;
  reader.report(error('misplaced', range, message));
  return undefined;
}

/** `b(N) = 1` sets an entry, as in MATLAB. `g(z) = z^2` defines a function: its name is new, and it reads an argument. */
function setsEntry({ left, right }: StatementOf<'assignment'>, earlier: TopLevel['definitions']): boolean {
  if (left.kind !== 'call') return left.kind === 'index';
  const names = left.args.flatMap((argument) => (argument.kind === 'name' ? argument.text : []));
  const readsArgument = (node: Expression): boolean =>
    (node.kind === 'name' && names.includes(node.text)) ||
    (node.kind === 'call' && names.includes(node.callee.text)) ||
    partsOf(node).some(readsArgument);
  return (
    names.length < left.args.length ||
    (names.length > 0 && !readsArgument(right)) ||
    earlier.some(({ kind, name }) => kind === 'param' && name.text === left.callee.text)
  );
}
