import type { Matrix } from '../../../numerics/dense/matrix';
import type { Block, BlockKind, Expression, Range, Statement, StatementOf } from '../../syntax';
import { blocksOf } from '../../walk';
import { counted, figure } from '../../wording';
import { type Context, fail, Failure, required, type Site } from '../context';
import { evaluateConstant } from '../expressions/evaluate';
import { scalars } from '../expressions/frame';
import type { Constant } from '../values/types';
import { asDense, asMatrix, isVector, shapeText } from '../values/value';

/** A `key = value` of a block. */
export interface Setting extends Site {
  readonly key: string;
  readonly node: Expression;
  /** `range` is the value's. */
  readonly statement: Range;
}

export function isSettingStatement(context: Context, statement: Statement): statement is StatementOf<'assignment'> {
  return (
    statement.kind === 'assignment' &&
    statement.left.kind === 'name' &&
    context.definitionOf.get(statement.left)?.kind === 'key'
  );
}

export function settingsOf(context: Context, block: Block): Map<string, Setting> {
  const settings = new Map<string, Setting>();
  for (const statement of block.statements) {
    if (!isSettingStatement(context, statement) || statement.left.kind !== 'name') continue;
    const { left, right, range } = statement;
    settings.set(left.text, { context, key: left.text, node: right, range: right.range, statement: range });
  }
  return settings;
}

/** The value of a setting that may be a word, if it is one. */
export function wordOf({ context, node }: Setting): string | undefined {
  return node.kind === 'name' && context.definitionOf.get(node)?.kind === 'word' ? node.text : undefined;
}

/** The value of a setting that must be one of some words. */
export function choiceOf<Word extends string>(setting: Setting | undefined, words: readonly Word[]): Word | undefined {
  return setting && required(words.find((word) => word === wordOf(setting)));
}

export function constantSetting(setting: Setting): Constant {
  return evaluateConstant(setting.context, setting.node, `\`${setting.key}\``);
}

export function numberOf(setting: Setting): number {
  return scalars(setting, constantSetting(setting), `\`${setting.key}\``)[0];
}

export function positiveNumberOf(setting: Setting): number {
  const value = numberOf(setting);
  if (value > 0) return value;
  return fail(
    'invalid-value',
    setting.range,
    `\`${setting.key}\` must be positive, but it is ${figure(value)}. Raise it.`,
  );
}

/** A row or a column, of a given length if one is given. */
export function vectorOf(setting: Setting, wanted?: { length: number; meaning: string }): Float64Array {
  const value = asDense(setting, constantSetting(setting));
  if (isVector(value) && (!wanted || value.data.length === wanted.length)) return value.data;
  const needs = wanted ? `${counted(wanted.length, 'number')}, ${wanted.meaning}` : 'a row or a column';
  return fail(
    'shape',
    setting.range,
    `\`${setting.key}\` takes ${needs}, but this is ${shapeText(value)}. Check its entries.`,
  );
}

/** A matrix of a given shape. Where that is a row or a column, either will do. */
export function matrixOf(
  setting: Setting,
  rows: number,
  cols: number,
  meaning: string,
  value = constantSetting(setting),
): Matrix {
  const matrix = asMatrix(setting, value);
  const fits = isVector({ rows, cols })
    ? isVector(matrix) && matrix.data.length === rows * cols
    : matrix.rows === rows && matrix.cols === cols;
  if (fits) return { rows, cols, data: matrix.data };
  return fail(
    'shape',
    setting.range,
    `\`${setting.key}\` must be ${rows}×${cols}, but this is ${shapeText(matrix)}. It has ${meaning}.`,
  );
}

/** The block that a setting names, or else the file's only one of these kinds. */
export function chosenBlock(
  setting: Setting | undefined,
  blocks: readonly Block[],
  kinds: readonly BlockKind[],
  asker: Range,
): Block {
  if (setting) {
    const definition = setting.node.kind === 'name' ? setting.context.definitionOf.get(setting.node) : undefined;
    if (definition?.kind !== 'block') throw new Failure();
    return definition.block;
  }
  const candidates = blocksOf(blocks, ...kinds);
  if (candidates.length === 1) return candidates[0];
  const [key] = kinds;
  if (candidates.length === 0)
    fail('missing-setting', asker, `This needs a ${key}, and the file has none. Add a \`${key}\` block.`);
  return fail(
    'missing-setting',
    asker,
    `The file has ${candidates.length} ${key}s. Say which one is meant, as in \`${key} = ${candidates[0].name.text}\`.`,
  );
}
