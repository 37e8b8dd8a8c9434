import {
  type Block,
  type BlockKind,
  type Expression,
  type Name,
  rangeOf,
  type Statement,
  type StatementOf,
} from './syntax';

export function statementsOf<Kind extends Statement['kind']>({ statements }: Block, kind: Kind): StatementOf<Kind>[] {
  return statements.filter((statement): statement is StatementOf<Kind> => statement.kind === kind);
}

export function blocksOf(blocks: readonly Block[], ...kinds: readonly BlockKind[]): Block[] {
  return blocks.filter(({ kind }) => kinds.includes(kind));
}

/** The model or the moments that a file without a `reduce` block reduces: its only ones, with its only generator. */
export function implicitSubject(blocks: readonly Block[]): Block | undefined {
  if (blocksOf(blocks, 'reduce').length > 0 || blocksOf(blocks, 'generator').length !== 1) return undefined;
  const subjects = blocksOf(blocks, 'model', 'moments');
  return subjects.length === 1 ? subjects[0] : undefined;
}

/** The parts whose values enter the expression's own. Indices and loops only choose among them. */
export function partsOf(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'prime':
    case 'negation':
      return [node.operand];
    case 'index':
      return [node.target];
    case 'sum':
      return [node.term];
    case 'chain':
      return [node.first, ...node.links.map((link) => link.operand)];
    case 'matrix':
      return node.rows.flat();
    case 'call':
      return node.args;
    default:
      return [];
  }
}

/** A name with nothing but indices and bare primes after it, such as `q[i]''` or `q'[2]`. */
export interface Path {
  readonly name: Name;
  readonly primes: number;
}

export function pathOf(node: Expression): Path | undefined {
  let [inner, primes] = [node, 0];
  while (inner.kind === 'index' || (inner.kind === 'prime' && inner.bare)) {
    if (inner.kind === 'prime') primes++;
    [inner] = partsOf(inner);
  }
  return inner.kind === 'name' ? { name: inner, primes } : undefined;
}

/** One term of a sum. */
export interface Term {
  readonly sign: 1 | -1;
  readonly node: Expression;
}

export function isSum(node: Expression): boolean {
  return node.kind === 'chain' && ['+', '-'].includes(node.links[0].operator);
}

export function termsOf(node: Expression): Term[] {
  if (node.kind !== 'chain' || !isSum(node)) return [{ sign: 1, node }];
  const others = node.links.map(({ operator, operand }): Term => ({ sign: operator === '+' ? 1 : -1, node: operand }));
  return [{ sign: 1, node: node.first }, ...others];
}

/** The sum of one or more terms, which are in the order of the text. */
export function sumOf([{ sign, node }, ...others]: readonly Term[]): Expression {
  const first: Expression = sign > 0 ? node : { kind: 'negation', operand: node, range: node.range };
  if (others.length === 0) return first;
  return {
    kind: 'chain',
    first,
    links: others.map((term) => ({
      operator: term.sign > 0 ? '+' : '-',
      operatorRange: term.node.range,
      operand: term.node,
    })),
    range: rangeOf(node.range, others[others.length - 1].node.range),
  };
}
