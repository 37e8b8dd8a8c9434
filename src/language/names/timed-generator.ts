import { error, type Fix, type Problem } from '../problem';
import type { Block, Expression, SourceFile, StatementOf } from '../syntax';
import { isSum, partsOf, statementsOf } from '../walk';
import { lineBreakAt, textOf } from './quoting';
import { lookUp, type Scope } from './scope';

/** The texts of a term a·sin(ω·t + φ), or of a constant a. */
interface Tone {
  readonly amplitude: string;
  readonly frequency: string;
}

const TIME = /(?<![\p{L}\p{N}_])t(?![\p{L}\p{N}_])/u;

function isTimed(file: SourceFile, { range }: Expression): boolean {
  return TIME.test(textOf(file, range));
}

/** The problem of a generator that gives its outputs as functions of the time, as in `u = 0.1*sin(2*t)`. */
export function timedGeneratorProblem(file: SourceFile, block: Block, scope: Scope): Problem | undefined {
  if (block.kind !== 'generator' || lookUp(scope, 't') !== undefined) return undefined;
  if (block.statements.some(({ kind }) => kind === 'states')) return undefined;
  const equations = statementsOf(block, 'assignment');
  const timed = equations.find(({ right }) => isTimed(file, right));
  if (!timed) return undefined;
  const message =
    'A generator lists its tones, and does not know the time `t`. Write `frequencies = [2]` and `amplitude = 0.1` for 0.1·sin(2t); any other input belongs in a `simulate` block.';
  return error('misplaced', timed.range, message, shortForm(file, block, equations));
}

function shortForm(file: SourceFile, block: Block, equations: readonly StatementOf<'assignment'>[]): Fix[] {
  if (block.damaged || equations.some(({ loops }) => loops.length > 0)) return [];
  const inputs = equations.flatMap(({ right }) => (right.kind === 'matrix' ? right.rows.flat() : [right]));
  const found = inputs.map((input) => tonesOf(file, input));
  if (!found.every((tones) => tones !== undefined)) return [];
  const frequencies = [...new Set(found.flat().map(({ frequency }) => frequency))];
  const amplitudes = found.map((tones) => largest(tones.map(({ amplitude }) => amplitude)));
  const amplitude = new Set(amplitudes).size === 1 ? amplitudes[0] : listOf(amplitudes);
  const [first, ...others] = block.statements.filter(({ kind }) => kind === 'assignment' || kind === 'outputs');
  const text = `frequencies = ${listOf(frequencies)}${lineBreakAt(file, first.range.start)}amplitude   = ${amplitude}`;
  const removals = others.map(({ range }) => ({
    range: { start: file.source.slice(0, range.start).search(/;?[ \t]*(\r?\n[ \t]*)?$/), end: range.end },
    text: '',
  }));
  return [{ title: `Write frequencies = ${listOf(frequencies)}`, edits: [{ range: first.range, text }, ...removals] }];
}

/** Nothing unless the expression is a sum of tones and constants. */
function tonesOf(file: SourceFile, node: Expression): Tone[] | undefined {
  if (node.kind === 'negation') return tonesOf(file, node.operand);
  if (!isTimed(file, node)) return [{ amplitude: textOf(file, node.range), frequency: '0' }];
  if (node.kind === 'call') {
    const frequency = ['sin', 'cos'].includes(node.callee.text) && node.args.length === 1 && rateOf(file, node.args[0]);
    return frequency ? [{ amplitude: '1', frequency }] : undefined;
  }
  if (isSum(node)) {
    const terms = partsOf(node).map((term) => tonesOf(file, term));
    return terms.every((tones) => tones !== undefined) ? terms.flat() : undefined;
  }
  const product = factorOut(file, node);
  return (
    product && tonesOf(file, product.timed)?.map((tone) => ({ ...tone, amplitude: product.times(tone.amplitude) }))
  );
}

/** The ω of ω·t + φ. */
function rateOf(file: SourceFile, node: Expression): string | undefined {
  if (node.kind === 'name') return '1';
  if (node.kind === 'negation') return rateOf(file, node.operand);
  if (isSum(node)) {
    const timed = partsOf(node).filter((term) => isTimed(file, term));
    return timed.length === 1 ? rateOf(file, timed[0]) : undefined;
  }
  const product = factorOut(file, node);
  const rate = product && rateOf(file, product.timed);
  return rate && product.times(rate);
}

/** The one factor of a product that holds the time, and the product's text with another factor in its place. */
function factorOut(file: SourceFile, node: Expression): { timed: Expression; times(text: string): string } | undefined {
  if (node.kind !== 'chain') return undefined;
  const factors = [{ operator: '*', operand: node.first }, ...node.links];
  const timed = factors.filter(({ operand }) => isTimed(file, operand));
  if (timed.length !== 1 || !timed[0].operator.endsWith('*') || factors.some(({ operator }) => operator.endsWith('^')))
    return undefined;
  const rest = factors
    .filter((factor) => factor !== timed[0])
    .map(
      ({ operator, operand }) =>
        operator + textOf(file, (operand.kind === 'negation' ? operand.operand : operand).range),
    );
  return { timed: timed[0].operand, times: (text) => (text + rest.join('')).replace(/^1\.?\*/, '') };
}

function largest(texts: readonly string[]): string {
  const distinct = [...new Set(texts)];
  if (distinct.every((text) => Number.isFinite(Number(text))))
    return distinct.reduce((a, b) => (Number(b) > Number(a) ? b : a));
  return distinct.length === 1 ? distinct[0] : `max(${listOf(distinct)})`;
}

function listOf(texts: readonly string[]): string {
  return `[${texts.join(texts.every((text) => /^[\w.]+$/.test(text)) ? ' ' : ', ')}]`;
}
