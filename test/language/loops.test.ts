import fc from 'fast-check';
import { expect, test } from 'vitest';
import { moments } from '../../src/workbench';
import { CONSTANT, errorsOf, expectNear } from './support';

/** Random scalars, columns of three and 3×3 matrices, in the input u and the loop variable §. */
const { scalar } = fc.letrec((tie) => {
  const kinds = { s: tie('scalar'), c: tie('column'), m: tie('matrix') };
  const filled = (template) =>
    fc.tuple(...(template.match(/@./g) ?? []).map((hole) => kinds[hole[1]])).map((parts) => {
      let next = 0;
      return `(${template.replace(/@./g, () => parts[next++])})`;
    });
  const oneOf = (leaves, templates) =>
    fc.oneof(
      { maxDepth: 4, depthIdentifier: 'all', depthSize: 'large' },
      fc.constantFrom(...leaves),
      ...templates.map(filled),
    );
  return {
    scalar: oneOf(
      ['u', '§', '0.5', '(§*u)'],
      [
        '@s - @s',
        '@s*@s',
        'sin(@s)',
        '@s^§',
        'g(@s, §)',
        '@c[§]',
        '@m[§, 4 - §]',
        '@m[2*§]',
        "@c'*@c",
        'sum(@c[1..§])',
        'sum(j*@s for j in 1..§)',
        'sum(@c[k] for k in 2..3)',
      ],
    ),
    column: oneOf(
      ['[1; u; 2]', '[u; §; 1]', 'unit(3, §)', 'ones(3, 1)'],
      [
        '@c + @s',
        '@c.*@c',
        '@m*@c',
        '@s*@m*@c',
        '@m*@s*@c',
        "@c*@c'*@c",
        '[@s; @c[2..3]]',
        '@m[:, §]',
        'diag(@m)',
        'sum(@m, 2)',
        '@c.^[1; §; 2]',
        'sum(@c/k for k in §..3)',
      ],
    ),
    matrix: oneOf(
      ['tridiag(3, 1, 0.5, -1)', '[1 u 0; § 1 2; 0 3 u]', '(§*eye(3))'],
      [
        "@m'",
        '@m*@m',
        '@m.*@m',
        '@m - @s',
        'diag(@c)',
        '[@c, @m[:, 1..2]]',
        "[@c'; @m[2..3, :]]",
        "kron(@c, @c')",
        'blkdiag(@s, rot(@s))',
        '@m^2',
      ],
    ),
  };
});

test('a loop gives what its iterations give when they are written out', () => {
  const series = (equations) => {
    const text = `function g(a, n) = sum(a^k for k in 1..n)\n${CONSTANT}\nreduce R { degree = 2 }
      model M { inputs u; outputs y[3]; around u = 0.3\n${equations} }`;
    const result = moments({ text });
    expect(errorsOf(result), text).toEqual([]);
    return [result.reductions[0].operatingPoint.y, Object.values(result.reductions[0].moments.original)];
  };
  const property = fc.property(fc.noBias(scalar), (term) => {
    const at = (index) => `y[${index}] = u + ${term.replaceAll('§', index)}`;
    expectNear(series(`${at('i')} for i in 1..3`), series(['1', '2', '3'].map(at).join('\n')), 1e-9);
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});
