import { error, type Fix, insertion, type Problem, replacement } from '../problem';
import { type Name, type Range, rangeOf } from '../syntax';
import { MAX_NAME_LENGTH } from './lexer';
import { closesStatement, isString, type Token } from './tokens';

const LONGEST_QUOTE = 40;
const SUPERSCRIPT_DIGITS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

export const NO_DELAYS =
  "A model cannot hold a delay, which would take infinitely many states. Use a Padé form: with `p' = q/T` and `q' = (12*(u - p) - 6*q)/T`, `u - q` is nearly u delayed by T, up to about 2/T rad/s.";

export const NO_RANGE_AS_VALUE = 'Two dots make a range only in an index or a loop. As a value, write `1:3`.';

/** What to write in place of a token that other languages have. */
const ADVICE: readonly [spellings: string[], advice: string][] = [
  [['..'], NO_RANGE_AS_VALUE],
  [['...'], '`...` continues a line, so only a comment may follow it. A range has two dots: `1..N`.'],
  [['\\'], '`\\` stands between a matrix and a right side, as in `A\\b`. To continue a line, end it with `...`.'],
  [
    ['<', '>', '&', '|', '!', '~', '?'],
    'There are no comparisons or conditions. A `simulate` input can use `step(t - 1)`.',
  ],
  [['@'], 'There are no function handles. Write `function g(z) = …`.'],
  [['.'], 'A lone `.` means nothing. The element-wise operators are `.*`, `./` and `.^`, with no space inside.'],
  [['√'], 'Write a square root as `sqrt(…)`.'],
  [['⊗'], 'Write a Kronecker product as `kron(A, B)`.'],
  [['\ufffd', '\0'], 'This character is unreadable, as when a file is opened in the wrong encoding. Save it as UTF-8.'],
];

function describe(token: Token): string {
  if (isString(token.kind)) return 'a string';
  if (token.kind === 'unknown' && /[\p{C}\p{M}`]/u.test(token.text)) {
    return `the character U+${(token.text.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
  }
  return `\`${token.text.length > LONGEST_QUOTE ? `${token.text.slice(0, LONGEST_QUOTE)}…` : token.text}\``;
}

/** The problem of finding `token` where `wanted` should stand. */
export function unexpected(token: Token, previous: Token, wanted: string): Problem {
  if (closesStatement(token.kind) && previous.end <= token.start && !closesStatement(previous.kind)) {
    return error('syntax', rangeOf(previous), `Write ${wanted} after ${describe(previous)}.`);
  }
  const range = rangeOf(token);
  if (token.kind === 'newline' || token.kind === 'end') return error('syntax', range, `Write ${wanted} here.`);
  if (token.kind === 'long-name') {
    return error('limit', range, `A name has at most ${MAX_NAME_LENGTH} characters. Shorten this one.`);
  }
  if (token.kind === 'unknown' && SUPERSCRIPT_DIGITS.includes(token.text)) {
    const power = `^${SUPERSCRIPT_DIGITS.indexOf(token.text)}`;
    return error('syntax', range, `Write a power as \`${power}\`.`, [replacement(`Write ${power}`, range, power)]);
  }
  if (token.kind === '/' && previous.kind === '/' && !token.spaced) {
    const slashes = rangeOf(previous, token);
    return error('syntax', slashes, 'A comment starts with `#` or `%`.', [replacement('Write #', slashes, '#')]);
  }
  const advice = token.kind !== 'string' && ADVICE.find(([spellings]) => spellings.includes(token.text))?.[1];
  return error('syntax', range, advice || `Expected ${wanted} here, but found ${describe(token)}.`);
}

/** Two values side by side, as in `2x`. */
export function missingOperator(previous: Token, token: Token): Problem {
  if (token.text === 'Hz') return missingBeforeHertz(previous, token);
  const message = `An operator is missing between ${describe(previous)} and ${describe(token)}. Write \`*\` for a product.`;
  const fix = insertion('Insert *', previous.end, token.spaced ? ' *' : '*');
  return error('syntax', rangeOf(previous, token), message, [fix]);
}

/** `50 Hz` */
export function missingBeforeHertz(value: Range, unit: Range, fixes: readonly Fix[] = []): Problem {
  const fix = replacement('Multiply by Hz', { start: value.end, end: unit.start }, '*');
  const message = '`Hz` is the number 2π, so it needs a `*`. Write `50*Hz`, or `[0 50]*Hz` for a list.';
  return error('syntax', rangeOf(value, unit), message, [...fixes, fix]);
}

export function strayCloser(token: Token): Problem {
  const range = rangeOf(token);
  const message = `This \`${token.kind}\` closes nothing. Remove it, or add the bracket that opens it.`;
  return error('syntax', range, message, [replacement(`Remove ${token.kind}`, range, '')]);
}

/** Changes the brackets that follow a name to the other kind. */
export function bracketFix(name: Name, brackets: Range, [opener, closer]: '[]' | '()'): Fix {
  return {
    title: `Write ${name.text}${opener}…${closer}`,
    routine: true,
    edits: [
      { range: { start: brackets.start, end: brackets.start + 1 }, text: opener },
      { range: { start: brackets.end - 1, end: brackets.end }, text: closer },
    ],
  };
}
