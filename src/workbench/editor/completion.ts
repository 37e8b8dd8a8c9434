import { isFunction, nounFor, visibleNames } from '../../language/names/scope';
import { secondOrderStates } from '../../language/names/second-order';
import { simulatedModel } from '../../language/names/values';
import { endsValue } from '../../language/parse/lexer';
import { isString, type Tokens } from '../../language/parse/tokens';
import type { Definition } from '../../language/resolve';
import type { Block, Range } from '../../language/syntax';
import { BUILTINS, HOMES, isKeyword, keysOf, KEYWORDS, settingOf, STATEMENT_KINDS } from '../../language/vocabulary';
import { blocksOf, statementsOf } from '../../language/walk';
import { surroundingsAfter, tokenBefore } from './cursor';
import { prose } from './markdown';
import { blockAt, type Reading } from './reading';
import { signatureOf } from './signature';
import { BLOCK_SNIPPETS, INPUT_RANGE_SNIPPET, LOOP_SNIPPET, RANGE_SNIPPET, STATEMENT_SNIPPETS } from './snippets';

export interface Completion {
  readonly label: string;
  readonly kind: 'snippet' | 'keyword' | 'key' | 'word' | 'block' | 'signal' | 'constant' | 'function';
  readonly detail?: string;
  readonly markdown?: string;
  /** What to insert in place of the label, in snippet syntax. */
  readonly snippet?: string;
}

/** What may be written at the cursor, the likeliest first. */
export function completions(reading: Reading, offset: number): Completion[] {
  const { tokens, file } = reading;
  if (file.comments.some(({ start, end }) => start < offset && offset <= end)) return [];
  const touched = tokens.at(tokenBefore(tokens, offset));
  const typing = touched.start < offset && offset <= touched.end;
  if (typing && (touched.kind === 'number' || isString(touched.kind))) return [];
  const last = tokenBefore(tokens, typing && touched.kind === 'name' ? touched.start : offset);

  const block = blockAt(reading, offset);
  const { start, brackets } = surroundingsAfter(tokens, last);
  if (start > last) return block ? statementStarts(reading, block, offset) : topLevelStarts();
  const values = (): Completion[] => [...locals(tokens, start), ...names(reading, block, () => true)];
  const first = tokens.at(start).text;
  const innermost = brackets.at(-1);

  if (tokens.isWord(last, 'for')) return [];
  if (tokens.isWord(last - 1, 'for')) return [keyword('in')];
  if (tokens.isWord(last, 'in') || tokens.isWord(last, 'from')) return values();
  if (innermost) {
    if (first === 'function' && innermost.index === start + 2) return [];
    const afterTerm = tokens.isWord(innermost.index - 1, 'sum') && endsValue(tokens.kind(last));
    return afterTerm ? [keyword('for', LOOP_SNIPPET)] : values();
  }
  const startsItem = last === start || tokens.kind(last) === ',';
  if (first === 'around' && startsItem) {
    return names(reading, block, ({ kind }) => kind === 'input' || kind === 'output' || kind === 'state');
  }
  if (first === 'initial' && block?.kind === 'simulate' && startsItem) {
    const model = simulatedModel(file, reading.definitionOf, block);
    return names(reading, model, ({ kind }) => kind === 'state');
  }
  if (first === 'run' && tokens.kind(last) === 'string') return [keyword('from')];
  const declaring = isKeyword(first) && (last === start || tokens.kind(start + 1) === 'name');
  if (endsValue(tokens.kind(last))) {
    if (first === 'param' && last > start + 2) return [keyword('in', RANGE_SNIPPET)];
    if (first === 'inputs' && last > start && !tokens.isWord(groupStart(tokens, last) - 1, 'in'))
      return [keyword('in', INPUT_RANGE_SNIPPET)];
    const inEquation = !declaring && (block?.kind === 'model' || block?.kind === 'generator');
    return inEquation ? [keyword('for', LOOP_SNIPPET)] : [];
  }
  if (tokens.kind(last) === ',') return [];
  const setting = block && last === start + 1 && tokens.kind(last) === '=' ? settingOf(block.kind, first) : undefined;
  if (setting?.blocks)
    return blocksOf(file.blocks, ...setting.blocks).map(({ name, kind }) => ({
      label: name.text,
      kind: 'block',
      detail: kind,
    }));
  const words = Object.entries(setting?.words ?? {}).map(([label, help]): Completion => ({
    label,
    kind: 'word',
    markdown: prose(help),
  }));
  return setting?.wordsOnly ? words : [...words, ...values()];
}

/** The index of the bracket that this token closes, or else its own. */
function groupStart(tokens: Tokens, last: number): number {
  return tokens.kind(last) === ']' ? (surroundingsAfter(tokens, last - 1).brackets.at(-1)?.index ?? last) : last;
}

function keyword(label: keyof typeof KEYWORDS, snippet?: string): Completion {
  return { label, kind: 'keyword', markdown: prose(KEYWORDS[label]), snippet };
}

function topLevelStarts(): Completion[] {
  const blocks = BLOCK_SNIPPETS.map(({ kind, variant, snippet }): Completion => ({
    ...keyword(kind, snippet),
    kind: 'snippet',
    label: variant ? `${kind} ${variant}` : kind,
  }));
  return [...blocks, keyword('param', STATEMENT_SNIPPETS.param), keyword('function', STATEMENT_SNIPPETS.function)];
}

function statementStarts(reading: Reading, block: Block, offset: number): Completion[] {
  const given = new Set(
    statementsOf(block, 'assignment').flatMap(({ left }) =>
      left.kind === 'name' && left.range.end !== offset ? left.text : [],
    ),
  );
  const keys = keysOf(block.kind)
    .filter((key) => !given.has(key))
    .map((label): Completion => {
      const markdown = prose(settingOf(block.kind, label)?.help ?? '');
      return { label, kind: 'key', markdown, snippet: `${label} = ` };
    });
  const keywords = STATEMENT_KINDS.filter((kind) => HOMES[kind].includes(block.kind));
  return [
    ...names(reading, block, ({ kind }) => kind === 'state' || kind === 'output'),
    ...keys,
    ...keywords.map((kind) => keyword(kind, STATEMENT_SNIPPETS[kind])),
  ];
}

function names(reading: Reading, block: Block | undefined, fits: (definition: Definition) => boolean): Completion[] {
  const scope = reading.scopeOf.get(block ?? reading.file);
  const visible = scope ? [...visibleNames(scope)] : [];
  const fitting = visible.filter(([, definition]) => fits(definition));
  const secondOrder = block && secondOrderStates(reading.definitionOf, block);
  return fitting.flatMap(([label, definition]): Completion | Completion[] => {
    if (secondOrder?.has(definition))
      return [
        { label, kind: 'signal', detail: nounFor(definition) },
        { label: `${label}'`, kind: 'signal', detail: 'a velocity' },
      ];
    const markdown = definition.kind === 'builtin' ? prose(BUILTINS.get(definition.text)?.help ?? '') : undefined;
    if (isFunction(definition)) {
      return { label, kind: 'function', detail: signatureOf(definition)?.label, markdown, snippet: `${label}($0)` };
    }
    return { label, kind: 'signal' in definition ? 'signal' : 'constant', detail: nounFor(definition), markdown };
  });
}

/** The arguments and loop variables of the statement that starts here, wherever in it they stand. */
function locals(tokens: Tokens, start: number): Completion[] {
  const found = new Map<string, string>();
  const argumentsEnd = tokens.isWord(start, 'function') ? tokens.closer(start + 2) : -1;
  let bracketsEnd = -1;
  for (let index = start; index < tokens.length; index++) {
    const kind = tokens.kind(index);
    if (index > bracketsEnd && (kind === 'newline' || kind === ';' || kind === '}')) break;
    bracketsEnd = Math.max(bracketsEnd, tokens.closer(index));
    if (kind !== 'name') continue;
    if (index > start + 2 && index < argumentsEnd) found.set(tokens.at(index).text, 'an argument');
    else if (tokens.isWord(index + 1, 'in')) found.set(tokens.at(index).text, 'a loop variable');
  }
  return [...found].map(([label, detail]) => ({ label, kind: 'constant', detail }));
}

/** If the cursor is in the second string of `load("file", "…")`: the file, and the range of the name so far. */
export function loadedVariableAt({ tokens }: Reading, offset: number): { path: string; range: Range } | undefined {
  const { index, kind, start, end } = tokens.at(tokenBefore(tokens, offset));
  const inside = kind === 'string' ? offset < end : kind === 'open-string' && offset <= end;
  const preceded = ['(', 'string', ','].every((expected, k) => tokens.kind(index - 3 + k) === expected);
  if (!inside || !preceded || !tokens.isWord(index - 4, 'load')) return undefined;
  return { path: tokens.at(index - 2).text, range: { start: start + 1, end: kind === 'string' ? end - 1 : offset } };
}
