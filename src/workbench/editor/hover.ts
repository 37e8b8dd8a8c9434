import { nounFor } from '../../language/names/scope';
import { secondOrderStates } from '../../language/names/second-order';
import type { Definition } from '../../language/resolve';
import { type Block, contains, type Name, type Range } from '../../language/syntax';
import { BUILTINS, isKeyword, KEYWORDS, settingOf } from '../../language/vocabulary';
import type { Insight } from '../insight';
import { tokenBefore } from './cursor';
import { describeBounds, describeGenerator, describeModel, describeValue, withBounds } from './facts';
import { codeBlock, literal, paragraphs, prose } from './markdown';
import { blockAt, nameAt, type Reading } from './reading';
import { signatureOf } from './signature';

export interface Hover {
  readonly range: Range;
  readonly markdown: string;
  /** It will say more once the analysis is complete. */
  readonly provisional: boolean;
}

const LONGEST_EXCERPT = 160;
const KEYS_WITH_BOUNDS = new Set(['order', 'method', 'degree']);
const RUNNING = '*The checks are still running.*';
const NO_FIGURES = '*No figures yet: see the problems reported in this file.*';

/** The part of a hover that the text alone gives, and how to get the rest from an analysis. */
interface Topic {
  readonly intro: string;
  readonly figures?: (insight: Insight) => string | undefined;
  /** Its figures are final as soon as they are there, and their absence needs no excuse. */
  readonly early?: boolean;
}

/** `insight` must be of this very text, or absent. */
export function hover(reading: Reading, offset: number, insight?: Insight): Hover | undefined {
  const found = nameAt(reading, offset);
  if (!found) return keywordHover(reading, offset);
  const { intro, figures, early } = topicOf(reading, found.name, found.definition);
  const known = insight && figures?.(insight);
  const provisional = figures !== undefined && !insight?.complete && !(early && insight);
  const excuse = provisional ? RUNNING : figures && !known && !early && NO_FIGURES;
  return { range: found.name.range, markdown: paragraphs(intro, known, excuse), provisional };
}

function keywordHover({ tokens }: Reading, offset: number): Hover | undefined {
  const { kind, text, start, end } = tokens.at(tokenBefore(tokens, offset + 1));
  if (kind !== 'name' || offset > end || !isKeyword(text)) return undefined;
  return { range: { start, end }, markdown: helpOn(text, KEYWORDS[text]), provisional: false };
}

function helpOn(word: string, help: string): string {
  return `\`${word}\`: ${prose(help)}`;
}

function topicOf(reading: Reading, name: Name, definition: Definition): Topic {
  switch (definition.kind) {
    case 'param':
    case 'let':
      return valueTopic(quote(reading, '', definition.statement.range), definition.name);
    case 'state': {
      const block = blockAt(reading, definition.name.range.start);
      const velocity =
        block &&
        secondOrderStates(reading.definitionOf, block).has(definition) &&
        prose(`It is of second order, and \`${name.text}'\` is its velocity.`);
      return valueTopic(paragraphs(quote(reading, 'states ', definition.signal.range), velocity), definition.name);
    }
    case 'input':
    case 'output':
      return valueTopic(quote(reading, `${definition.kind}s `, definition.signal.range), definition.name);
    case 'function':
      return { intro: quote(reading, '', definition.statement.range) };
    case 'block':
      return blockTopic(definition.block);
    case 'builtin': {
      const signature = codeBlock(signatureOf(definition)?.label ?? definition.text);
      const intro = paragraphs(signature, prose(BUILTINS.get(definition.text)?.help ?? ''));
      return definition.text === 'load' ? valueTopic(intro, name) : { intro };
    }
    case 'key':
    case 'word':
      return settingTopic(reading, name);
    default:
      return { intro: `\`${name.text}\` is ${nounFor(definition)}.` };
  }
}

/** The start of a definition, with the comment at the end of its line. */
function quote({ text, file }: Reading, prefix: string, range: Range): string {
  const [firstLine] = text.slice(range.start, Math.min(range.end, range.start + LONGEST_EXCERPT)).split(/[\r\n]/);
  const excerpt = prefix + firstLine + (firstLine.length < range.end - range.start ? ' …' : '');
  const next = file.comments.find(({ start }) => start >= range.end);
  const comment = next && !/[\r\n]/.test(text.slice(range.end, next.start)) && text.slice(next.start + 1, next.end);
  return paragraphs(codeBlock(excerpt), comment && literal(comment.slice(0, LONGEST_EXCERPT)));
}

function valueTopic(intro: string, name: Name): Topic {
  const figures = ({ values }: Insight): string | undefined => {
    const facts = values.find(({ range }) => contains(range, name.range));
    return facts && describeValue(facts);
  };
  return { intro, figures, early: true };
}

function blockTopic({ kind, name }: Block): Topic {
  const intro = codeBlock(`${kind} ${name.text}`);
  switch (kind) {
    case 'model':
    case 'moments':
      return {
        intro: kind === 'model' ? intro : paragraphs(intro, prose(KEYWORDS[kind])),
        figures: ({ models, reductions }) =>
          withBounds(
            describeNamed(models, name, describeModel),
            reductions.filter(({ model }) => model === name.text),
          ),
        early: kind === 'moments',
      };
    case 'generator':
      return {
        intro,
        figures: ({ generators, reductions }) =>
          withBounds(
            describeNamed(generators, name, describeGenerator),
            reductions.filter(({ generator }) => generator.name === name.text),
          ),
      };
    case 'reduce':
      return { intro, figures: ({ reductions }) => describeNamed(reductions, name, describeBounds) };
    default:
      return { intro: paragraphs(intro, prose(KEYWORDS[kind])) };
  }
}

function describeNamed<Facts extends { name: string }>(
  all: readonly Facts[],
  name: Name,
  describe: (facts: Facts) => string,
): string | undefined {
  const facts = all.find((candidate) => candidate.name === name.text);
  return facts && describe(facts);
}

/** For a key, or the word that is its value. */
function settingTopic(reading: Reading, name: Name): Topic {
  const block = blockAt(reading, name.range.start);
  const statement = block?.statements.findLast(({ range }) => range.start <= name.range.start);
  if (!block || statement?.kind !== 'assignment' || statement.left.kind !== 'name') return { intro: '' };
  const key = statement.left.text;
  const setting = settingOf(block.kind, key);
  const intro = helpOn(name.text, (name === statement.left ? setting?.help : setting?.words?.[name.text]) ?? '');
  return KEYS_WITH_BOUNDS.has(key) ? { ...blockTopic(block), intro } : { intro };
}
