import { describe, expect, it, vi } from 'vitest';
import { fromRows } from '../../src/numerics/dense/matrix';
import { projectedModel } from '../../src/reduction/design/projected/evaluate';
import { NO_ARGUMENT } from '../../src/reduction/design/projected/model';
import { ELEMENTARY } from '../../src/series/elementary';
import { taylorPolynomial } from '../../src/system/forms/polynomial';
import { polynomialDynamics } from '../../src/system/runs/dense-dynamics';
import { systemDynamics } from '../../src/system/runs/dynamics';
import { simulate } from '../../src/system/runs/simulate';
import { distance, respond, timesUpTo } from '../reduction/oracle';
import { runOf, systemOf } from './support';

const wave = (t) => 0.4 * Math.sin(2 * t) + (t < 3.3 ? 0.3 : -0.2);
const SIGNAL = { duration: 8, intervals: 80, jumps: [3.3], at: (t, out) => out.fill(wave(t)) };

/** A run by the SIMD kernels, which evaluate the rate themselves, agrees with one by the general stages. */
function expectSameRuns(dynamics, byKernels = true) {
  const rate = vi.fn(dynamics.rate);
  const options = { tolerance: 1e-6 };
  const quick = simulate({ ...dynamics, rate }, SIGNAL, options);
  const general = simulate({ ...dynamics, compiled: undefined }, SIGNAL, options);
  expect([quick.ending, general.ending]).toEqual(['finished', 'finished']);
  expect(rate.mock.calls.length < 80).toBe(byKernels);
  expect(distance([...quick.outputs.data], [...general.outputs.data])).toBeLessThan(1e-8);
}

describe('runs by the SIMD kernels', () => {
  const terms = [
    ...Object.keys(ELEMENTARY)
      .filter((name) => name !== 'sign')
      .map((name) => [`${name}(0.5 + x/4)`, (x) => ELEMENTARY[name](0.5 + x / 4)]),
    ...[2, 3, 7, 11, -1, -3, 0.5, -1.3].map((power) => [`(1 + x/16)^(${power})`, (x) => (1 + x / 16) ** power]),
  ];
  it.each(terms)('follow %s as Runge and Kutta do', (text, term) => {
    const system = systemOf(`states x; x' = -2*x + ${text} - (${term(0)}) + u; y = x*(${text})`);
    const model = { start: [0], rate: ([x], [u]) => [-2 * x + term(x) - term(0) + u], output: ([x]) => [x * term(x)] };
    const input = (t) => 0.5 * Math.sin(2 * t);
    const expected = respond(model, (t) => [input(t)], timesUpTo(8, 400), 0.005);
    expect(runOf(system, input, 8).errorAgainst((_, k) => expected[k][0])).toBeLessThan(1e-5);
    expectSameRuns(systemDynamics(system));
  });

  it.each([
    ['a stiff line', `states x[50]; x' = 900*tridiag(50, 1, -2, 1)*x - sinh(3*x) + 900*unit(50, 1)*u; y = x[7]`],
    [
      'a mesh, whose factors fill in',
      `states x[144]; let T = tridiag(12, 1, -2, 1.5)
       x' = (kron(T, eye(12)) + kron(eye(12), T) - 2*eye(144))*x - x.^3 + unit(144, 60)*u; y = x[61]^2 + x[47]`,
    ],
    [
      'masses and springs, which have zeros on the diagonal',
      `states q[40], v[40]; let K = 30*tridiag(40, -1, 2, -1)
       q' = v; v' = -K*q - 0.1*K*v - 50*q.^3 + unit(40, 3)*u; y = v[5]`,
    ],
    ['a mass matrix', `states x[9]; tridiag(9, 1, 4, 1)*x' = tridiag(9, 3, -7, 3)*x - x.^2 + unit(9, 1)*u; y = x[2]`],
    [
      'a sum that all equations share',
      `states x[400]; x' = 50*tridiag(400, 1, -2, 1)*x - x*sum(x.^2) - ones(400, 1)*(sum(x) + u)/9 + 50*unit(400, 1)*u; y = x[4]`,
    ],
    ['a constraint', `states x, z; x' = -x + z; 0*z' = u - z - z^3; y = x`],
    [
      'a field of constraints',
      `states c[20], p[20]; let T = tridiag(20, 1, -2.2, 1)
       c' = T*c + sinh(p - c); 0 = 9*T*p - sinh(p - c) + 9*unit(20, 1)*u; y = c[3] + p[2]`,
    ],
    [
      'dense blocks whose rows and columns take turns',
      `states x[11]; let B = kron(ones(5, 1)*(1:5) + (1:5)'*ones(1, 5), [1 0; 0 -0.5])/60
       x' = [B*x[1..10] + tanh(0.3 + B*x[2..11]) - tanh(0.3); x[4]] - 3*x + (1:11)'*u/11; y = sum(x.^2) + x[11]`,
    ],
    [
      'a coupling that only the nonlinear terms have',
      `states a, b, c; a' = u - a; b' = a*c - b; c' = 9*a^2 - c; y = b`,
    ],
  ])('agree with the general ones for %s', (_, body) => expectSameRuns(systemDynamics(systemOf(body))));

  it.each([
    [
      'constraints that need pivoting',
      `states x, z[3]; x' = z[1] - x; 0 = [1 1 0; 1 1 1; 0 1 1]*(z + z.^3 - [u; u; x]); y = x`,
    ],
    ['constraints of index 2', `states a, b, i; a' = i - a - a^3; b' = u - i - b; 0 = a - b; y = i`],
    [
      'constraints that lose their pivots beyond a kink',
      `states x, a, b; x' = a - x; 0 = min(a, 0.1) + b - u; 0 = max(b, -0.01)/2 - a; y = x`,
    ],
    [
      'a mass matrix that needs pivoting',
      `states x[3]; let E = [1 1 0; 1 1 1; 0 1 1]; E*x' = E*([u; u; -u] - x - x.^3); y = x[1]`,
    ],
  ])('leave %s to the general ones', (_, body) => expectSameRuns(systemDynamics(systemOf(body)), false));

  it.each([1, 2, 3, 4, 5])('take a polynomial of %i states', (n) => {
    const body = `states x[${n}]; x' = -x - tanh(ones(${n}, ${n})*x/${n})/2 + exp(x)*u; y = sum(sin(x)) + u^2`;
    expectSameRuns(polynomialDynamics(taylorPolynomial(systemOf(body), 3)));
  });

  it('take a projected model whose terms read other terms', () => {
    const sum = (index, constant = 0) => ({ ...NO_ARGUMENT, sum: index, constant });
    const earlier = (term, constant) => ({ ...NO_ARGUMENT, terms: [term], weights: [0.7], constant });
    const model = {
      states: 2,
      inputs: 1,
      sums: fromRows([
        [1, -0.5, 0.2],
        [0.3, 1, 0],
      ]),
      terms: [
        { operation: 'exp', args: [sum(0, 0.1)], rest: Math.exp(0.1) },
        { operation: 'product', args: [earlier(0, 2), sum(1, 0.5)], rest: 1 },
        { operation: 'exp', args: [sum(1)], rest: 1 },
        { operation: 'sin', args: [{ ...earlier(1, 0.3), sum: 0, factor: -2 }], rest: Math.sin(0.3) },
      ],
      rate: fromRows([
        [-3, 0, 1, -0.2, 0.1, 0.3, 0.2],
        [1, -4, 0, 0.1, -0.3, 0.2, 0.4],
      ]),
      output: fromRows([[1, 1, 0, 0, 0.5, 0, 1]]),
      projection: fromRows([
        [1, 0],
        [0, 1],
      ]),
    };
    expectSameRuns(projectedModel(model).dynamics());
  });

  it('see a blow-up when it happens', () => {
    // x = tan(t) leaves all bounds at π/2.
    const { ending, y } = runOf(systemOf(`states x; x' = x^2 + u; y = x`), () => 1, 4);
    expect([ending, y.length]).toEqual(['blew-up', 158]);
  });
});
