import type { Code } from '../codes';
import { didYouMean, error, insertion, MAX_PROBLEMS, type Problem, record, replacement } from '../problem';
import { closest } from '../spelling';
import type { Block, BlockKind, Expression, Name, Range, StatementOf } from '../syntax';
import { BLOCK_KINDS, keysOf, type Setting, settingOf } from '../vocabulary';
import { type Findings, lookUp, type Scope } from './scope';
import { resolveExpression } from './uses';

/** The names of the blocks of each kind. They are apart from other names: `model M` and `param M` do not clash. */
export type BlockScopes = Record<BlockKind, Scope>;

/** What a block's settings are resolved against. */
export interface Surroundings {
  readonly block: Block;
  readonly scope: Scope;
  readonly blockScopes: BlockScopes;
  /** The keys that the block has set so far. */
  readonly keys: Set<string>;
}

/** Numbers that MATLAB's users may write for a word. */
const NUMBERED_WORDS = [['false'], ['true', 'I'], ['II']];

/** Every assignment outside a model or a generator is meant as a setting. */
export function isSetting({ left }: StatementOf<'assignment'>, { block, scope }: Surroundings): boolean {
  if (block.kind !== 'generator') return block.kind !== 'model';
  if (left.kind !== 'name') return false;
  const own = scope.names.get(left.text);
  if (own === null || (own && 'signal' in own)) return false;
  if (settingOf('generator', left.text)) return true;
  // Only the long form has equations, and there an unknown name that is like a key is no undeclared output.
  if (!block.damaged && !block.statements.some(({ kind }) => kind === 'states' || kind === 'outputs')) return true;
  const isLikeKey =
    closest(left.text, keysOf('generator')) !== undefined ||
    (left.text.length > 2 && BLOCK_KINDS.some((kind) => settingOf(kind, left.text)));
  return lookUp(scope, left.text) === undefined && isLikeKey;
}

export function resolveSetting(findings: Findings, statement: StatementOf<'assignment'>, around: Surroundings): void {
  const { left, right, loops } = statement;
  const { kind } = around.block;
  const report = (problem: Problem): void => record(findings.problems, problem);
  if (left.kind === 'invalid') return;
  if (left.kind !== 'name') {
    const message = `A \`${kind}\` block holds settings of the form \`key = value\`, each given whole. Equations belong in a \`model\` or \`generator\`.`;
    return report(error('misplaced', left.range, message));
  }
  if (loops.length > 0) {
    return report(error('misplaced', loops[0].range, 'A setting takes no loop. Give its whole value at once.'));
  }
  const setting = settingOf(kind, left.text);
  if (!setting) {
    if (findings.problems.length <= MAX_PROBLEMS) report(unknownKey(left, kind));
    // A lone name may be a word of the key that was meant.
    if (right.kind !== 'name') resolveExpression(findings, around.scope, right);
    return;
  }
  if (around.keys.has(left.text)) {
    const message = `\`${left.text}\` is already set in this block. Remove one of the two.`;
    report(error('duplicate-key', left.range, message, [replacement('Remove this setting', statement.range, '')]));
  } else findings.definitionOf.set(left, { kind: 'key' });
  around.keys.add(left.text);

  if (right.kind === 'invalid') return;
  if (setting.blocks) resolveBlockName(findings, right, setting.blocks, around.blockScopes);
  else resolveWordOrValue(findings, left, right, setting, around.scope);
}

function unknownKey({ text, range }: Name, kind: BlockKind): Problem {
  const keys = keysOf(kind);
  const cause = `A \`${kind}\` block has no setting \`${text}\`.`;
  if (kind === 'simulate' && text === 'initial')
    return error('unknown-key', range, 'Here `initial` names the states that it sets. Write `initial x = …, w = …`.');
  const home = BLOCK_KINDS.find((other) => settingOf(other, text));
  if (home) return error('unknown-key', range, `${cause} It belongs in a \`${home}\` block.`);
  const meant = closest(text, keys);
  if (meant) return didYouMean('unknown-key', range, cause, meant);
  const message = `${cause} Its settings are ${list(keys, 'and')}. To name a value, write \`param ${text} = …\`.`;
  return error('unknown-key', range, message, [insertion('Insert param', range.start, 'param ')]);
}

function resolveWordOrValue(findings: Findings, key: Name, value: Expression, setting: Setting, scope: Scope): void {
  const words = Object.keys(setting.words ?? {});
  if (value.kind === 'name' && words.includes(value.text)) {
    findings.definitionOf.set(value, { kind: 'word' });
    return;
  }
  const strange = value.kind === 'string' || (value.kind === 'name' && lookUp(scope, value.text) === undefined);
  if (!setting.wordsOnly && !(words.length > 0 && strange)) return resolveExpression(findings, scope, value);

  const cause = `\`${key.text}\` takes ${setting.wordsOnly ? '' : 'a number, '}${list(words, 'or')}.`;
  const meant =
    value.kind === 'number'
      ? words.find((word) => NUMBERED_WORDS[value.value]?.includes(word))
      : closest(spelling(value), words);
  record(findings.problems, choice('unknown-key', value.range, cause, meant, words));
}

function resolveBlockName(
  findings: Findings,
  value: Expression,
  kinds: readonly BlockKind[],
  scopes: BlockScopes,
): void {
  const { names } = scopes[kinds[0]];
  const fits = (text: string): boolean => {
    const definition = names.get(text);
    return definition?.kind === 'block' && kinds.includes(definition.block.kind);
  };
  const definition = names.get(spelling(value));
  if (value.kind === 'name' && definition && fits(value.text)) {
    findings.definitionOf.set(value, definition);
    return;
  }
  if (findings.problems.length > MAX_PROBLEMS) return;
  const candidates = [...names.keys()].filter(fits);
  const wanted = `${list(kinds, 'or')} block`;
  const cause =
    value.kind === 'name' ? `No ${wanted} is called \`${value.text}\`.` : `Write the bare name of a ${wanted}.`;
  const wayOut = candidates.length > 0 ? `The file has ${list(candidates, 'and')}.` : 'Add one to the file.';
  const meant = closest(spelling(value), candidates);
  record(
    findings.problems,
    choice('unknown-name', value.range, meant ? cause : `${cause} ${wayOut}`, meant, candidates),
  );
}

function spelling(value: Expression): string {
  return value.kind === 'name' ? value.text : value.kind === 'string' ? value.value : '';
}

const LONGEST_LIST = 20;

function list(words: readonly string[], conjunction: 'and' | 'or'): string {
  const quoted = words.slice(0, LONGEST_LIST).map((word) => `\`${word}\``);
  if (words.length > LONGEST_LIST) quoted.push('others');
  return quoted.length > 1 ? `${quoted.slice(0, -1).join(', ')} ${conjunction} ${quoted.at(-1)}` : quoted[0];
}

/** Offers the option that was likely meant, or else each of them. */
function choice(code: Code, range: Range, cause: string, meant: string | undefined, options: string[]): Problem {
  if (meant) return didYouMean(code, range, cause, meant);
  const fixes = options.slice(0, LONGEST_LIST).map((option) => replacement(`Change to ${option}`, range, option));
  return error(code, range, cause, fixes);
}
