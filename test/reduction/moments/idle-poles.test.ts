import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { checked, mismatchOf, momentsOf } from '../run';

const file = (body, frequencies = '[0.3 1.1]') => `model M { inputs u; outputs y; ${body} }
  generator G { frequencies = ${frequencies}; amplitude = 0.01 }
  reduce R { degree = 4 }`;
const insulated = (n) => `(tridiag(${n}, 1, -2, 1) + diag(unit(${n}, 1) + unit(${n}, ${n})))`;

function expectSameMoments(body, without, frequencies?) {
  const [found, wanted] = [body, without].map((text) => momentsOf(file(text, frequencies)));
  expect([found.errors, wanted.errors]).toEqual([[], []]);
  expect(mismatchOf(found.moments.original, wanted.moments.original)).toBeLessThan(1e-9);
  expect(found.assumption('resonance').detail).toContain('nothing drives its mode');
}

describe('a pole that no term drives', () => {
  it('keeps a conserved sum at zero', () => {
    const flow = (a, b) => `(u + ${a} - ${b} + ${a}^2)`;
    expectSameMoments(
      `states a, b; a' = -${flow('a', 'b')}; 3*b' = ${flow('a', 'b')}; y = a + b^2`,
      `states a; a' = -${flow('a', '(-a/3)')}; y = a + a^2/9`,
      '[0 0.7]',
    );
  });

  it.each([8, 400])('lets the input fill %i cells with a nonlinear flux between them', (n) => {
    // The mean is the integral of the input, and the rest is the same with a leak that acts on the mean's error alone.
    const rod = `x' = ${n ** 2}*${insulated(n)}*(x + x.^2) + ${n}*unit(${n}, 1)*u`;
    expectSameMoments(
      `states x[${n}]; ${rod}; y = x[1]`,
      `states x[${n}], m; m' = u; ${rod} - ones(${n}, 1)*(sum(x)/${n} - m); y = x[1]`,
    );
  });

  it('leaves the centre of a free body to its input', () => {
    const spring = (d, w) => `(${d} + ${d}^2 + 0.3*${w})`;
    expectSameMoments(
      `states p, q, v, w; let f = ${spring('(p - q)', '(v - w)')}; p' = v; q' = w; v' = u - f; 2*w' = f; y = p + q^2`,
      `states d, e, c, s; d' = e; e' = u - 1.5*${spring('d', 'e')}; c' = s; 3*s' = u; y = c + 2*d/3 + (c - d/3)^2`,
    );
  });

  it('takes a mean that cancels for zero', () => {
    const lag = "x' = u - 0.7*x";
    expectSameMoments(`states x, z; ${lag}; z' = 2*x*(u - 0.7*x); y = x`, `states x; ${lag}; y = x`);
  });

  it('may be an undamped oscillation', () => {
    expectSameMoments(
      "states x, p[2]; x' = u - x - x^2 + p[1]; p' = rot(0.6)*p; y = x",
      "states x; x' = u - x - x^2; y = x",
    );
  });

  it.each([
    `states x[50]; x' = 2500*${insulated(50)}*x + unit(50, 1)*(u + 1e-5*u^2); y = x[1]`,
    "states q, v; q' = v; v' = u + u^2; y = q",
    "states q, v; q' = v + u^2; v' = u; y = q",
  ])('is a resonance once a mean drives it: %s', (body) => {
    expect(checked(file(body)).errors).toEqual(['resonance']);
  });
});

it('a badly scaled companion form has no resonance', () => {
  const { errors, moments } = momentsOf(readFileSync(new URL('../../cases/companion.mmr', import.meta.url), 'utf8'));
  expect(errors).toEqual([]);
  expect(moments.original[1][0]).toEqual([expect.closeTo(3.41893, 5), expect.closeTo(-3.22463, 5)]);
});

it.each([1e-7, 1, 1e7])('`around` keeps what is conserved, at the rate %f', (rate) => {
  const rod = `states x[30]; x' = ${rate}*${insulated(30)}*(x + x.^3) + unit(30, 1)*u; y = x[30]`;
  const { errors, operatingPoint } = momentsOf(file(`${rod}; around u = 0, x = 1 + 6*unit(30, 4)`, `${rate}`));
  expect(errors).toEqual([]);
  expect(operatingPoint.y[0]).toBeCloseTo(1.2, 11);
});
