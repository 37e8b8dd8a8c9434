import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';

/** An expression with every grouping made explicit. */
export function show(node): string {
  const list = (nodes) => nodes.map(show).join(', ');
  switch (node.kind) {
    case 'name':
      return node.text;
    case 'number':
      return `${node.value}${node.imaginary ? 'j' : ''}`;
    case 'string':
      return JSON.stringify(node.value);
    case 'negation':
      return `(-${show(node.operand)})`;
    case 'prime':
      return `(${show(node.operand)}')`;
    case 'chain':
      return node.links.reduce((left, link) => `(${left} ${link.operator} ${show(link.operand)})`, show(node.first));
    case 'index':
      return `${show(node.target)}[${list(node.indices)}]`;
    case 'slice':
      return node.from ? `${show(node.from)}..${show(node.to)}` : ':';
    case 'sequence':
      return `(${[node.from, node.step, node.to].filter(Boolean).map(show).join(':')})`;
    case 'call':
      return `${node.callee.text}(${list(node.args)})`;
    case 'sum':
      return `sum(${show(node.term)} for ${node.loops.map((l) => `${l.variable.text} in ${show(l.from)}..${show(l.to)}`).join(', ')})`;
    case 'matrix':
      return `[${node.rows.map(list).join('; ')}]`;
    default:
      return '?';
  }
}

/** A tree without its offsets. */
export function shapeOf(tree) {
  return JSON.stringify(tree, (key, value) =>
    /^(range|operatorRange|brackets|comments|source)$/.test(key) ? undefined : value,
  );
}

const folder = new URL('../../examples/', import.meta.url);

export const EXAMPLES = readdirSync(folder)
  .filter((name) => name.endsWith('.mmr'))
  .map((name) => ({ name, text: readFileSync(new URL(name, folder), 'utf8') }));

const FRAGMENTS = [
  ...`model generator reduce moments simulate param let function states inputs outputs around initial run from for in end sum load x y
    i N order auto 1 2. .5 1e 3j 1e999 + - * / ^ .* .^ ** ' .' .. ... … : , ; = ( ) [ ] { } " # % \\ − ′ “ 𝑥 ² $ __proto__`.split(
    /\s+/,
  ),
  ...[' ', '\n', '\r', '\r\n', '\t', '\u200b', '\ufeff', '\0', '\ud800'],
];

const fragment = fc.constantFrom(...FRAGMENTS);

/** Examples with a few pieces cut out or put in, and soups of the language's own fragments. */
export const damagedText = fc.oneof(
  fc
    .array(fc.tuple(fragment, fc.constantFrom('', ' ')), { maxLength: 40, size: 'max' })
    .map((parts) => parts.flat().join('')),
  fc
    .tuple(
      fc.constantFrom(...EXAMPLES),
      fc.array(fc.tuple(fc.nat(), fc.nat(6), fragment), { minLength: 1, maxLength: 4 }),
    )
    .map(([{ text }, changes]) =>
      changes.reduce((sofar, [place, cut, inserted]) => {
        const at = place % sofar.length;
        return sofar.slice(0, at) + inserted + sofar.slice(at + cut);
      }, text),
    ),
);
