import { error, type Fix, type Problem, record } from '../problem';
import { type Name, type Range, rangeOf } from '../syntax';
import { unexpected } from './mistakes';
import type { Token, TokenKind, Tokens } from './tokens';

/** How deep brackets, signs and primes may nest. It makes every recursive walk of the tree safe. */
const MAX_NESTING = 200;

/** Unwinds to the nearest `attempt`, the problem having been reported. */
const ABANDON = new Error('The parser gave up on a piece of text.');

/** Where the parser stands: `matrix` makes white space significant, `brackets` hides line ends. */
export type Context = 'left' | 'right' | 'brackets' | 'matrix';

/** The parser's place in the tokens, and the problems so far. */
export class Reader {
  readonly problems: Problem[] = [];
  /** Goes on counting when `problems` is full. */
  errorCount = 0;
  index = 0;
  context: Context = 'left';
  /** The index of the closer of the innermost brackets, if there are any. */
  closer?: number;
  /** The levels of nesting above the place being read. */
  depth = 0;
  /** The deepest level reached within the operand being read. */
  deepest = 0;

  private current: Token;

  constructor(readonly tokens: Tokens) {
    this.current = tokens.at(0);
  }

  get token(): Token {
    if (this.context === 'brackets') this.skipLineEnds();
    if (this.current.index !== this.index) this.current = this.tokens.at(this.index);
    return this.current;
  }

  /** The last token read, line ends aside. */
  get previous(): Token {
    let index = Math.max(this.index - 1, 0);
    while (index > 0 && this.tokens.kind(index) === 'newline') index--;
    return this.tokens.at(index);
  }

  ahead(count: number): Token {
    return this.tokens.at(this.index + count);
  }

  at(kind: TokenKind): boolean {
    return this.token.kind === kind;
  }

  atWord(word: string): boolean {
    return this.at('name') && this.token.text === word;
  }

  next(): Token {
    const { token } = this;
    if (token.kind !== 'end') this.index++;
    return token;
  }

  accept(kind: TokenKind): boolean {
    const found = this.at(kind);
    if (found) this.index++;
    return found;
  }

  acceptWord(word: string): boolean {
    return this.atWord(word) && this.accept('name');
  }

  expect(kind: TokenKind, wanted: string): Token {
    return this.at(kind) ? this.next() : this.expected(wanted);
  }

  name(wanted: string): Name {
    const token = this.expect('name', wanted);
    return { kind: 'name', text: token.text, range: rangeOf(token) };
  }

  skipLineEnds(): void {
    this.index = this.tokens.pastLineEnds(this.index);
  }

  /** From the start of `first` to the end of the last token read. */
  since(first: Range): Range {
    return { start: first.start, end: Math.max(first.start, this.previous.end) };
  }

  report(problem: Problem): void {
    this.errorCount++;
    record(this.problems, problem);
  }

  /** Reports a slip whose meaning is plain, so that reading goes on. */
  slip(range: Range, message: string, fix: Fix): void {
    this.report(error('syntax', rangeOf(range), message, [fix]));
  }

  fail(problem: Problem): never {
    this.report(problem);
    throw ABANDON;
  }

  expected(wanted: string): never {
    return this.fail(unexpected(this.token, this.previous, wanted));
  }

  /** Gives what `read` reads, or nothing if it fails. */
  attempt<T>(read: () => T): T | undefined {
    const { context, closer, depth, deepest } = this;
    try {
      return read();
    } catch (failure) {
      if (failure !== ABANDON) throw failure;
      this.deepest = deepest;
      return undefined;
    } finally {
      this.context = context;
      this.closer = closer;
      this.depth = depth;
    }
  }

  /** Notes that the tree reaches this level. */
  reach(level: number): void {
    if (level > MAX_NESTING) {
      const message = `This nests more than ${MAX_NESTING} levels deep. Name its inner parts with \`let\` or \`param\`.`;
      this.fail(error('limit', rangeOf(this.previous), message));
    }
    if (level > this.deepest) this.deepest = level;
  }
}
