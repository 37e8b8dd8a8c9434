import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fileText, randomGenerator, randomModel } from '../models';
import { distance, steadyStateOf } from '../oracle';
import { checked, example, mismatchOf, momentsOf, publishedMoments } from '../run';

const CASES = [
  'auto-burgers',
  'auto-diodes',
  'auto-ladder',
  'auto-plant',
  'nonlinear-generator',
  'operating-point',
  'paper-ladder',
  'paper-small',
  'scale-ladder',
  'scale-plate',
];
const TONES = 'generator G { frequencies = [0 0.7]; amplitude = 0.01 }';
const scalar = (equations, generator = TONES, settings = '') =>
  `model M { states x; inputs u; outputs y; ${equations} }\n${generator}\nreduce R { ${settings} }`;

describe('moments', () => {
  it.each(CASES)('of %s agree with SciPy', (name) => {
    const { moments, degree } = momentsOf(example(name));
    expect(Object.keys(moments.original)).toHaveLength(degree);
    expect(mismatchOf(moments.original, publishedMoments(name))).toBeLessThan(1e-9);
  });

  it('of random models agree with Kronecker solves, under every kind of generator', () => {
    const upTo = (max) => fc.integer({ min: 1, max });
    const spectrum = fc.constantFrom([0], [1], [0, 0.7], [0.5, 1], [0, 0.4, 1.3], [1, 1], [0, 0, 2]);
    const kind = fc.record({ mixed: fc.boolean(), nonlinear: fc.boolean() });
    const property = fc.property(
      fc.nat(1e6),
      upTo(5),
      upTo(2),
      upTo(3),
      upTo(4),
      spectrum,
      kind,
      (seed, states, further, outputs, degree, frequencies, form) => {
        const inputs = new Set(frequencies).size < frequencies.length ? further + 1 : further;
        const [model, generator] = [
          randomModel(seed, states, inputs, outputs),
          randomGenerator(seed, frequencies, inputs, form),
        ];
        const { errors, moments } = momentsOf(fileText(model, generator, `degree = ${degree}`));
        expect(errors).toEqual([]);
        expect(mismatchOf(moments.original, steadyStateOf(model, generator, degree).Y)).toBeLessThan(1e-10);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 60, endOnFailure: true });
  });

  it.each([
    ['exp(x) - 1', 'x + x^2/2 + x^3/6 + x^4/24 + x^5/120'],
    ['log(1 + x)', 'x - x^2/2 + x^3/3 - x^4/4 + x^5/5'],
    ['sqrt(1 + 2*x) - 1', 'x - x^2/2 + x^3/2 - 5*x^4/8 + 7*x^5/8'],
    ['tan(x)', 'x + x^3/3 + 2*x^5/15'],
    ['tanh(x + u)', '(x + u) - (x + u)^3/3 + 2*(x + u)^5/15'],
    ['atan(x)*cos(u)', '(x - x^3/3 + x^5/5)*(1 - u^2/2 + u^4/24)'],
    ['sinh(x)/cosh(x)', 'x - x^3/3 + 2*x^5/15'],
    ['x/(1 + x*u)', 'x - x^2*u + x^3*u^2'],
    ['sin(sin(x))', 'x - x^3/3 + x^5/10'],
    ['(1 + x)^(1 + x) - 1', 'x + x^2 + x^3/2 + x^4/3 + x^5/12'],
    ['2^x - 1', 'sum((log(2)*x)^k/[1 2 6 24 120][k] for k in 1..5)'],
    ['1 - (1 + x)^-2', '2*x - 3*x^2 + 4*x^3 - 5*x^4 + 6*x^5'],
  ])('of %s are those of its Taylor polynomial', (...terms) => {
    const [smooth, polynomial] = terms.map((term) =>
      momentsOf(scalar(`x' = u - (${term}); y = x + (${term})`, TONES, 'degree = 5')),
    );
    expect([...smooth.errors, ...polynomial.errors]).toEqual([]);
    expect(mismatchOf(smooth.moments.original, polynomial.moments.original)).toBeLessThan(1e-12);
  });

  it('under a constant input are the series of the equilibrium', () => {
    // x − x² = u is solved by the generating function of the Catalan numbers.
    const { moments } = momentsOf(scalar("x' = -x + x^2 + u; y = x", 'generator G { frequencies = 0 }', 'degree = 6'));
    expect(distance(Object.values(moments.original).flat(), [1, 1, 2, 5, 14, 42])).toBeLessThan(1e-14);
  });
});

describe('resonance', () => {
  const spring = (stiffness, frequencies, degree) => `
    model M { states q, p; inputs u; outputs y; q' = p; p' = -${stiffness}*q + q^2 + u; y = q }
    generator G { frequencies = ${frequencies}; amplitude = 0.01 }
    reduce R { degree = ${degree} }`;

  it('is an error that names the sum of frequencies', () => {
    const result = checked(spring(1.3 ** 2, '[0.4 0.9]', 2));
    expect(result.errors).toEqual(['resonance']);
    expect(result.message('resonance')).toContain('0.9 + 0.4 = 1.3');
    expect(result.assumption('resonance').status).toBe('fails');
  });

  it('spares the lower degrees', () => {
    const { errors, warnings, moments } = momentsOf(spring(4, '1', 1));
    expect([errors, warnings]).toEqual([[], ['unstable-model']]);
    expect(distance(moments.original[1], [1 / 3, 0])).toBeLessThan(1e-14);
  });

  it('is found between an integrator and the mean of a square', () => {
    const result = checked(scalar("x' = u + u^2; y = x", 'generator G { frequencies = 2 }'));
    expect(result.message('resonance')).toContain('2 − 2 = 0');
  });

  it.each([1e-6, 1, 1e6])('is found where rounding hides it, in a time unit of %f', (unit) => {
    const text = `model M { states q, p; inputs u; outputs y; q' = ${unit}*p; p' = ${unit}*(-0.09*q + q^2 + u); y = q }
      generator G { frequencies = ${unit}*[0.1 0.2] }
      reduce R { degree = 2 }`;
    expect(checked(text).errors).toEqual(['resonance']);
  });
});

describe('a generator', () => {
  const under = (s, u) =>
    checked(
      scalar(
        "x' = -x + u; y = x",
        `param S = ${s}\ngenerator G { states v[size(S, 1)]; outputs u; v' = S*v; u = ${u}*v }`,
        'degree = 1',
      ),
    );

  it.each([
    ['[-1e-4 1; -1 0]', '[1 0]', 'generator-spectrum'],
    ['[0 1; 1 0]', '[1 0]', 'generator-spectrum'],
    ['[0 1; 0 0]', '[1 0]', 'generator-defective'],
    ['[1 1; -1 -1]', '[1 0]', 'generator-defective'],
    ['[0 1 0; 0 0 1; 0 0 0]', '[1 0 0]', 'generator-defective'],
    ['[rot(1), eye(2); zeros(2, 2), rot(1)]', '[1 0 0 0]', 'generator-defective'],
    ['[0 1 0 0; 0 0 1 0; 0 0 0 1; -1 0 -2 0]', '[1 0 0 0]', 'generator-defective'],
    ['blkdiag(rot(1), rot(2))', '[1 0 0 0]', 'generator-unobservable'],
    ['blkdiag(rot(1), rot(1))', '[1 0 0 1]', 'generator-unobservable'],
  ])('with S = %s and U = %s is refused', (s, u, code) => {
    expect(under(s, u).errors).toEqual([code]);
  });

  it.each([
    ['[0 -1 0; 1 0 1; 0 -1 0]', '[1 0 0]', [0, Math.SQRT2]],
    ['[0 1; -1e12 0]', '[1 0]', [1e6]],
    ['[0 1 0 0; 0 0 1 0; 0 0 0 1; -4 0 -5 0]', '[1 0 0 0]', [1, 2]],
    ['[0 1 0; 0 0 1; 0 -1e4 0]', '[1 0 0]', [0, 100]],
    ['[0 1 0; -1 0 1; 0 0 0]', '[1 0 0]', [0, 1]],
    ['[0 1e-6 0; -1e-6 0 1; 0 0 0]', '[1 0 0]', [0, 1e-6]],
    ['blkdiag(rot(1e-3), rot(1e3))', '[1 0 1 0]', [1e-3, 1e3]],
  ])('with S = %s has its frequencies found', (s, u, frequencies) => {
    const { errors, generator } = under(s, u);
    expect(errors).toEqual([]);
    expect(distance(generator.frequencies, frequencies)).toBeLessThan(1e-12);
  });
});
