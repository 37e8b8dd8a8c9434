import { type Complex, modulus, over, times } from '../../../numerics/complex';
import { insertAt } from '../../problem';
import type { Expression } from '../../syntax';
import { partsOf } from '../../walk';
import { complexFigure, count } from '../../wording';
import { fail } from '../context';
import { LIMITS } from '../limits';
import { type Setting, vectorOf } from './settings';

/** Two poles are conjugates when they agree to this, relatively. */
const CONJUGATE = 1e-12;

/** A list of stable poles, with the complex ones in exact conjugate pairs. */
export function polesOf(setting: Setting): Complex[] {
  const { node } = setting;
  const entries = node.kind === 'matrix' ? node.rows.flat() : [node];
  const poles = entries.flatMap((entry) => complexValues(setting, entry).map((pole) => ({ pole, range: entry.range })));
  checkCount(setting, poles.length);
  for (const { pole, range } of poles) {
    if (!Number.isFinite(modulus(pole)))
      fail('invalid-value', range, 'This pole is not finite. Check the numbers that go into it.');
    if (pole.re >= 0)
      fail(
        'unstable-poles',
        range,
        `The pole ${complexFigure(pole)} is not stable, so the reduced model would have no steady state. Give it a negative real part.`,
      );
  }
  const paired: Complex[] = [];
  for (let first = poles.shift(); first; first = poles.shift()) {
    const { re, im } = first.pole;
    paired.push({ re, im: Math.abs(im) });
    if (im === 0) continue;
    const partner = poles.findIndex(
      ({ pole }) => modulus({ re: pole.re - re, im: pole.im + im }) <= CONJUGATE * modulus(pole),
    );
    if (partner < 0) {
      const conjugate = complexFigure({ re, im: -im }, 15);
      const separator = node.kind === 'matrix' && node.rows.length > 1 ? ';' : ',';
      const edits =
        node.kind === 'matrix'
          ? [insertAt(first.range.end, `${separator} ${conjugate}`)]
          : [insertAt(node.range.start, '['), insertAt(node.range.end, `, ${conjugate}]`)];
      fail(
        'unpaired-pole',
        first.range,
        `The pole ${complexFigure(first.pole)} has no conjugate, and a real model needs both. Add ${conjugate}.`,
        [{ title: `Add the conjugate pole ${conjugate}`, edits }],
      );
    }
    poles.splice(partner, 1);
    paired.push({ re, im: -Math.abs(im) });
  }
  return paired;
}

/** Arithmetic on lists of complex numbers. Parts without an imaginary number are ordinary values. */
function complexValues(setting: Setting, node: Expression): Complex[] {
  const inner = (part: Expression): Complex[] => complexValues(setting, part);
  if (!holdsImaginary(node)) {
    const parts = vectorOf({ ...setting, node, range: node.range });
    checkCount(setting, parts.length);
    return Array.from(parts, (re) => ({ re, im: 0 }));
  }
  if (node.kind === 'number') return [{ re: 0, im: node.value }];
  if (node.kind === 'matrix') return node.rows.flat().flatMap(inner);
  // Conjugation by the prime leaves a list of conjugate pairs as it is.
  if (node.kind === 'prime') return inner(node.operand);
  if (node.kind === 'negation') return inner(node.operand).map(({ re, im }) => ({ re: -re, im: -im }));
  if (node.kind !== 'chain') return [];
  return node.links.reduce((left, { operator, operand, operatorRange }) => {
    const right = inner(operand);
    if (operator.endsWith('^'))
      fail(
        'invalid-value',
        operatorRange,
        'Complex numbers take `+`, `-`, `*` and `/` only. Write the pole as `a + b*1j`.',
      );
    if (left.length !== right.length && left.length !== 1 && right.length !== 1)
      fail('shape', node.range, `The two sides have ${left.length} and ${right.length} entries. Make them equal.`);
    return (left.length === 1 ? right : left).map((_, k) => {
      const [a, b] = [left[k % left.length], right[k % right.length]];
      if (operator === '+') return { re: a.re + b.re, im: a.im + b.im };
      if (operator === '-') return { re: a.re - b.re, im: a.im - b.im };
      return operator.endsWith('*') ? times(a, b) : over(a, b);
    });
  }, inner(node.first));
}

function checkCount(setting: Setting, poles: number): void {
  if (poles > LIMITS.order)
    fail('limit', setting.range, `These are ${count(poles)} poles, above the limit of ${LIMITS.order}. Use fewer.`);
}

function holdsImaginary(node: Expression): boolean {
  if (node.kind === 'number') return node.imaginary;
  return ['matrix', 'prime', 'negation', 'chain'].includes(node.kind) && partsOf(node).some(holdsImaginary);
}
