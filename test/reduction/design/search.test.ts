import { expect, it } from 'vitest';
import { expectMatch, reduced } from '../run';

const burgers = (size, settings) => `param N = ${size}
  param h = 1/(N + 1)
  model B {
    states x[N]; inputs u; outputs y
    let l = [u; x[1..N-1]]
    let r = [x[2..N]; 0]
    x' = 0.1*(l - 2*x + r)/h^2 - x.*(r - l)/(2*h)
    y = sum(x)/N
  }
  generator G { frequencies = [0 2]; amplitude = 0.1 }
  reduce R { ${settings} }`;

it('a higher order is no worse than a lower one', () => {
  const [lower, higher] = [7, 10].map((order) => reduced(burgers(40, `order = ${order}`)));
  expectMatch(higher);
  expect(higher.order).toBe(10);
  expect(higher.quality.worst.error).toBeLessThan(1.1 * lower.quality.worst.error);
});

it('a finer mesh gives no worse a model', () => {
  const [coarse, fine] = [30, 400].map((size) => reduced(burgers(size, 'form = auto')));
  expect([coarse.verdict.status, fine.verdict.status]).toEqual(['good', 'good']);
  expect(fine.order).toBeLessThanOrEqual(coarse.order + 1);
});

it('a polynomial drops terms that neither the match nor the error needs', () => {
  const result = reduced(burgers(40, '').replace('0.1 }', '0.02 }'));
  expectMatch(result);
  const coefficients = [result.F[2], result.F[3]].flat(2);
  expect(coefficients.filter((value) => value === 0).length).toBeGreaterThan(coefficients.length / 10);
  expect(result.verdict.status).toBe('good');
});

it('stops when asked, with the best model so far', () => {
  const result = reduced(burgers(40, 'tolerance = 1e-6'), { isStopped: () => true });
  expectMatch(result);
  expect(result.warnings).toEqual(['tolerance-missed']);
});

it("a squared output matches at Method I's bound", () => {
  const text = `model M { states q[10]; inputs u; outputs y[2]
      q' = tridiag(10, 1, -3, 1)*q + unit(10, 1)*u; y = [q[1]; q[1]^2] }
    generator G { frequencies = [1]; amplitude = 0.01 }
    reduce R { degree = 2; order = ORDER }`;
  for (const order of ['1', 'minimal']) {
    const result = reduced(text.replace('ORDER', order));
    expectMatch(result);
    expect(result.order).toBe(1);
  }
});
