import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAX_CHARACTERS, MAX_TOKENS } from '../../src/language/parse/lexer';
import { parse, parseExpression } from '../../src/language/parser';
import { positionsOf } from '../../src/language/positions';
import { applyEdits, MAX_PROBLEMS } from '../../src/language/problem';
import { resolve } from '../../src/language/resolve';
import { damagedText, EXAMPLES, shapeOf, show } from './trees';

describe('expressions', () => {
  test.each([
    ['1 - 2 - 3', '((1 - 2) - 3)'],
    ['a + b*c./d', '(a + ((b * c) ./ d))'],
    ['-2^2', '(-(2 ^ 2))'],
    ['-a*b', '((-a) * b)'],
    ['2^-1*3', '((2 ^ (-1)) * 3)'],
    ['2^3^2', '((2 ^ 3) ^ 2)'],
    ["A'*x", "((A') * x)"],
    ["x.^2'", "((x .^ 2)')"],
    ["A'^2", "((A') ^ 2)"],
    ["A.'", "(A')"],
    ['a^x[1]', '(a ^ x[1])'],
    ['+a - -b', '(a - (-b))'],
    ['2.*x', '(2 .* x)'],
    ['2./x.^2', '(2 ./ (x .^ 2))'],
    ['[1. .5 1e-3 1.E+2 0.2j 3i]', '[1, 0.5, 0.001, 100, 0.2j, 3j]'],
    ['x[1..N-1, :]', 'x[1..(N - 1), :]'],
    ['[1 -2]', '[1, (-2)]'],
    ['[1 - 2]', '[(1 - 2)]'],
    ['[1-2 3- 4]', '[(1 - 2), (3 - 4)]'],
    ['[a (b) f(c)]', '[a, b, f(c)]'],
    ["[a' b']", "[(a'), (b')]"],
    ["[x [1] x[1]']", "[x, [1], (x[1]')]"],
    ['[(a -b) f(a -b) x[a -b]]', '[(a - b), f((a - b)), x[(a - b)]]'],
    ['[\n1, 2,\n3 4;\n]', '[1, 2; 3, 4]'],
    ['[1 ... # more\n -2]', '[1, (-2)]'],
    ['[1 +\n 2]', '[(1 + 2)]'],
    ['[]', '[]'],
    ['f(a\n, b\n)', 'f(a, b)'],
    ['sum(a*i for i in 1..N, j in -1..i)', 'sum((a * i) for i in 1..N, j in (-1)..i)'],
    ['load("C:\\a ""b"" #1.mat")', 'load("C:\\\\a \\"b\\" #1.mat")'],
    ['ω_1*温度', '(ω_1 * 温度)'],
  ])('%j is %s', (text, expected) => {
    const { expression, problems } = parseExpression(text);
    expect(problems).toEqual([]);
    expect(show(expression)).toBe(expected);
  });

  test.each(['', '1 2', '1; 2', '1\n2', 'N = 1', '(1'])('%j is not one expression', (text) => {
    expect(parseExpression(text).problems).toHaveLength(1);
  });

  test('a prime knows whether parentheses precede it', () => {
    expect(parseExpression("(x)'").expression).toMatchObject({
      bare: false,
      operand: { range: { start: 1, end: 2 } },
    });
    expect(parseExpression("(A)[1]'").expression).toMatchObject({ bare: true });
  });
});

describe('statements', () => {
  test('keywords are free names elsewhere', () => {
    const { file, problems } = parse(`model model {
      states states, run, in, for; inputs inputs; outputs model
      states' = run; run' = in
      in' = for
      for' = inputs
      model = states
    }`);
    expect([...problems, ...resolve(file).problems]).toEqual([]);
    expect(file.blocks[0].statements.filter(({ kind }) => kind === 'assignment')).toHaveLength(5);
  });

  test('a statement goes on after an operator, a comma, an = or three dots', () => {
    const broken = "model M\n{\n states a,\n b\n E *\n a' =\n 1 + # why\n\n 2 ...\n - 3\n around u = 1,\n a = 2\n}";
    const plain = "model M { states a, b; E * a' = 1 + 2 - 3; around u = 1, a = 2 }";
    expect(parse(broken).problems).toEqual([]);
    expect(shapeOf(parse(broken).file)).toBe(shapeOf(parse(plain).file));
  });

  test('a nameless block gets a name that is free', () => {
    const { file } = parse('reduce { }\nreduce Reduce2 { }\nreduce { }');
    expect(file.blocks.map(({ name }) => name.text)).toEqual(['Reduce', 'Reduce2', 'Reduce3']);
  });
});

describe('text as people save and paste it', () => {
  const pasted = (text) =>
    text.replaceAll('-', '−').replaceAll(' ', '\u00a0').replaceAll("'", '′').replaceAll('*', '∗').replaceAll('fl', 'ﬂ');
  const variants = {
    CRLF: (text) => text.replaceAll('\n', '\r\n'),
    CR: (text) => text.replaceAll('\n', '\r'),
    'tabs and a byte-order mark': (text) => '\ufeff' + text.replaceAll(' ', '\t'),
    'a PDF': pasted,
    'a word processor': (text) =>
      text
        .replaceAll('-', '–')
        .replaceAll("'", '’')
        .replaceAll('*', '×')
        .replace(/"(.*?)"/g, '“$1”'),
    'zero-width spaces everywhere': (text) => text.replace(/"a"|./g, '$&\u200b'),
  };

  test.each(Object.keys(variants))('%s', (variant) => {
    const text =
      'param P = [1e-3 -2 - 1]\'*load("a") % note\nmodel M {\n x[i]\' = -inflow.*x[i-1] ...\n + 10 for i in 1..N\n}';
    const { file, problems } = parse(variants[variant](text));
    expect(problems).toEqual([]);
    expect(shapeOf(file)).toBe(shapeOf(parse(text).file));
  });

  test('offsets are those of the original text', () => {
    const text = '\ufeffparam\u200b ﬁx = 𝑥\u00ad1 · 2';
    const [{ name, value }] = parse(text).file.definitions;
    expect([name.text, text.slice(name.range.start, name.range.end)]).toEqual(['fix', 'ﬁx']);
    expect([show(value), text.slice(value.range.start, value.range.end)]).toEqual(['(x1 * 2)', '𝑥\u00ad1 · 2']);
  });

  test('a string keeps its own dashes and quotes', () => {
    expect(parseExpression('"a–b’s “c”.mat"').expression.value).toBe('a–b’s “c”.mat');
  });

  test('lines and columns count every kind of line end', () => {
    const positionOf = positionsOf('a\r\nbc\rd\n');
    expect([0, 4, 6, 8].map((offset) => Object.values(positionOf(offset)))).toEqual([
      [1, 1],
      [2, 2],
      [3, 1],
      [4, 1],
    ]);
  });
});

describe('recovery', () => {
  test.each(['(1 + 2', '[1 2\n 3 4', '[1 2;\n 3 4;', 'f(x[1)', '1 +', '"open', '1 +\n $ +\n 2', '', '(1))'])(
    'the value %j spoils only its own statement',
    (value) => {
      const { file, problems } = parse(`model M {\n param a = ${value}\n states x[2]\n x' = (a)\n}\nreduce R { }`);
      expect(problems).toHaveLength(1);
      expect(file.blocks.map(({ damaged }) => damaged)).toEqual([true, false]);
      expect(file.blocks[0].statements.map(({ kind }) => kind)).toEqual(['param', 'states', 'assignment']);
      expect(resolve(file).problems).toEqual([]);
    },
  );

  test('an open bracket stays within its block, and an open block ends at the next', () => {
    const { file, problems } = parse('reduce A { poles = [1 }\nreduce B { degree = 2\nreduce C { poles = [1] }');
    expect(problems).toHaveLength(2);
    expect(file.blocks.map(({ name, damaged }) => [name.text, damaged])).toEqual([
      ['A', true],
      ['B', true],
      ['C', false],
    ]);
  });

  test('each error of one statement is reported', () => {
    const { file, problems } = parse('param a = f(1 +) + [2 *] + 3');
    expect(problems).toHaveLength(2);
    expect(show(file.definitions[0].value)).toBe('((? + ?) + 3)');
  });
});

describe('limits', () => {
  const codesOf = (text) => {
    const { file, problems } = parse(text);
    return [...problems, ...resolve(file).problems].map(({ code }) => code);
  };

  test.each([
    ['parentheses', (n) => '('.repeat(n) + 'pi' + ')'.repeat(n)],
    ['matrices', (n) => '['.repeat(n) + 'pi' + ']'.repeat(n)],
    ['calls', (n) => 'sin('.repeat(n) + 'pi' + ')'.repeat(n)],
    ['signs', (n) => '-'.repeat(n) + 'pi'],
    ['primes', (n) => 'pi' + "'".repeat(n)],
    ['indices', (n) => 'pi' + '[1]'.repeat(n)],
    ['primes within parentheses', (n) => '('.repeat(10) + 'pi' + `${"'".repeat(n / 10)})`.repeat(10)],
  ])('%s nest deeply, but not without end', (_, nested) => {
    expect(codesOf(`param a = ${nested(150)}`)).toEqual([]);
    expect(codesOf(`param a = ${nested(250)}`)).toEqual(['limit']);
    expect(new Set(codesOf(`param a = ${nested(50_000)}`))).toEqual(new Set(['limit']));
  });

  test('a long sum or a long chain of params is not deep', () => {
    expect(codesOf(`param a = 1${' + 1'.repeat(50_000)}`)).toEqual([]);
    const chain = Array.from({ length: 20_000 }, (_, k) => `param a${k} = a${(k + 1) % 20_000}`).join('\n');
    expect(codesOf(chain)).toEqual(['recursion']);
  });

  test('a name may be long, but not endless', () => {
    expect(codesOf(`param ${'a'.repeat(255)} = 1`)).toEqual([]);
    for (const name of ['a'.repeat(256), '𝑥a'.repeat(2e6), 'a' + '\u0301\u0323'.repeat(50_000)]) {
      expect(codesOf(`param a = ${name}`)).toEqual(['limit']);
    }
  });

  test('a file that is too large is refused', () => {
    expect(codesOf(' '.repeat(MAX_CHARACTERS + 1))).toEqual(['limit']);
    expect(codesOf(';'.repeat(MAX_TOKENS + 1))).toEqual(['limit']);
  });

  test.each(['$\n', 'param a = b\n'])('the problems of %j many times over are capped', (line) => {
    const codes = codesOf(line.repeat(5000));
    expect([codes.length, codes.at(-1)]).toEqual([MAX_PROBLEMS + 1, 'limit']);
  });
});

test.each(EXAMPLES)('$name has no error in its syntax or names', ({ text }) => {
  const { file, problems } = parse(text);
  expect([...problems, ...resolve(file).problems]).toEqual([]);
});

test('any text gives a tree, and problems whose ranges and fixes lie within it', () => {
  const property = fc.property(damagedText, (text) => {
    const { file, problems } = parse(text);
    const resolution = resolve(file);
    const all = [...problems, ...resolution.problems];
    for (const { range, message, fixes = [] } of all) {
      expect(message).not.toMatch(/undefined|\[object/);
      for (const { start, end } of [range, ...fixes.flatMap(({ edits }) => edits.map((edit) => edit.range))]) {
        expect(0 <= start && start <= end && end <= text.length).toBe(true);
      }
      for (const { edits } of fixes) expect(applyEdits(text, edits)).not.toBe(text);
    }
    if (all.length > 0) return;
    // The evaluator says nothing of what is invalid or unresolved, so neither may pass in silence.
    JSON.stringify(file, (_, node) => {
      expect(node?.kind).not.toBe('invalid');
      if (node?.kind === 'name') expect(resolution.definitionOf.has(node)).toBe(true);
      return node;
    });
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) });
});
