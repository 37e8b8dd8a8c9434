import { describe, expect, test } from 'vitest';
import { moments, UsageError } from '../../src/workbench';
import { CONSTANT, errorsOf, expectNear, momentsOf } from './support';

const series = (body, degree = 5, top = '') => momentsOf(body, { generator: CONSTANT, degree, top });

describe('a static map has its Taylor coefficients for moments', () => {
  const ln2 = Math.LN2;
  test.each([
    ['exp(u) - 1', [1, 1 / 2, 1 / 6, 1 / 24, 1 / 120]],
    ['log(1 + u)', [1, -1 / 2, 1 / 3, -1 / 4, 1 / 5]],
    ['sqrt(1 + u) - 1', [1 / 2, -1 / 8, 1 / 16, -5 / 128, 7 / 256]],
    ['sin(u)', [1, 0, -1 / 6, 0, 1 / 120]],
    ['cos(u) - 1', [0, -1 / 2, 0, 1 / 24, 0]],
    ['sin(pi + u)', [-1, 0, 1 / 6, 0, -1 / 120]],
    ['tan(u)', [1, 0, 1 / 3, 0, 2 / 15]],
    ['sinh(u)', [1, 0, 1 / 6, 0, 1 / 120]],
    ['cosh(u) - 1', [0, 1 / 2, 0, 1 / 24, 0]],
    ['tanh(u)', [1, 0, -1 / 3, 0, 2 / 15]],
    ['atan(u)', [1, 0, -1 / 3, 0, 1 / 5]],
    ['u/(1 - u)', [1, 1, 1, 1, 1]],
    ['(u - 1)^-2 - 1', [2, 3, 4, 5, 6]],
    ['(u - 1)^3 + 1', [3, -3, 1, 0, 0]],
    ['u^0 + u^1 + u^7 - 1', [1, 0, 0, 0, 0]],
    ['2^u - 1', [ln2, ln2 ** 2 / 2, ln2 ** 3 / 6, ln2 ** 4 / 24, ln2 ** 5 / 120]],
    ['(1 + u)^u - 1', [0, 1, -1 / 2, 5 / 6, -3 / 4]],
    ['sum(u^k/k for k in 1..9)', [1, 1 / 2, 1 / 3, 1 / 4, 1 / 5]],
    ['sum([u, 1 + u, 1 + u, u, u].^[2 0.5 1.5 0 2]) - 3', [2, 9 / 4, 0, -1 / 64, 1 / 64]],
    ['[1 0]*[1 u; u 0]^3*[0; 1]', [1, 0, 1, 0, 0]],
    ['sum(kron([u 1], [2*u; u]))*[1; 2]', [6, 3, 0, 0, 0]],
    ['[1 0]*rot(u)*diag([3; u])*[1; 1]', [0, 1, 0, 0, 0]],
    ['sum(diag(blkdiag(u, [u^2 1; 1 u^3])))', [1, 1, 1, 0, 0]],
    ['[1 0 0]*diag([u u^2], 1)^2*[0; 0; 1]', [0, 0, 1, 0, 0]],
  ])('%s', (expression, wanted) => expectNear(series(`outputs y; y = ${expression}`), wanted));
});

describe('closed forms', () => {
  test('x = u + x² gives the Catalan numbers', () => {
    expectNear(series("states x; outputs y; x' = -x + u + x^2; y = x", 7), [1, 1, 2, 5, 14, 42, 132]);
  });

  test('a lag and a square under one tone', () => {
    // With u = v₁, x = (v₁ − 2v₂)/5.
    const generator = "generator G { states v[2]; outputs u; v' = rot(2)*v; u = v[1] }";
    const found = momentsOf("states x; outputs y; x' = u - x; y = x + x^2", { generator, degree: 2 });
    expectNear(found, [1 / 5, -2 / 5, 1 / 25, -4 / 25, 4 / 25]);
  });

  test.each([
    ['around u = 4, x = 1', 2],
    ['around u = 4, x = -3', -2],
  ])('%s', (around, root) => {
    // x = ±√(4 + v), and only the positive root is stable.
    const text = `model M { states x; inputs u; outputs y; x' = u - x^2; y = x; ${around} }\n${CONSTANT}`;
    const { reductions, diagnostics } = moments({ text });
    expectNear(reductions[0].operatingPoint.y, [root]);
    expectNear(Object.values(reductions[0].moments.original), [root / 8, -root / 128, root / 1024]);
    expect(diagnostics.map(({ code }) => code)).toEqual(root > 0 ? [] : ['unstable-model']);
  });

  test('an operating point of a static map', () => {
    expectNear(series('outputs y; y = log(u); around u = 2', 3), [1 / 2, -1 / 8, 1 / 24]);
  });

  test('a constraint is a row of zeros in the mass matrix', () => {
    const found = momentsOf("states x, z; outputs y; x' = -x + z; 0*z' = u + x^2 - z; y = x");
    expectNear(found, momentsOf("states x; outputs y; x' = -x + u + x^2; y = x"));
  });
});

describe('one chain of four states, written in many ways', () => {
  const top = `param N = 4; param A = tridiag(N, 1, -3, 0.5); param B = unit(N, 1); param E = tridiag(N, 1, 4, 2)
    param w = [1; 2; 3; 4]; function g(z) = z.^2/2; function f(z, s) = A*z + B*s - w.*g(z)`;
  const reference = () =>
    momentsOf(`states a, b, c, d; outputs y, z
      a' = -3*a + 0.5*b + u - a^2/2
      b' = a - 3*b + 0.5*c - b^2
      c' = b - 3*c + 0.5*d - 1.5*c^2
      d' = c - 3*d - 2*d^2
      y = d + a*u
      z = a + b + c + d`);
  const plain = (rates) => `states x[N]; outputs y[2]\n${rates}\ny = [x[N] + x[1]*u; sum(x)]`;
  const ends = "x[1]' = -3*x[1] + x[2]/2 + u - g(x[1]); x[N]' = x[N-1] - 3*x[N] - N*g(x[N])";

  test.each([
    plain("x' = A*x + B*u - w.*x.^2/2"),
    plain("x' = f(x, u)"),
    plain("x' = (A - diag(w.*x)/2)*x + u*B"),
    plain("x' = ((x)'*A' + u*B')' - diag(x)*diag(w)*x/2"),
    plain("let rate = f(x, u); x[i]' = rate[i] for i in 1..N"),
    plain("x[N+1-i]' = f(x, u)[N+1-i] for i in 1..N"),
    plain(`${ends}; x[i]' = x[i-1] - 3*x[i] + x[i+1]/2 - i*g(x[i]) for i in 2..N-1`),
    plain(`${ends}; x[2..N-1]' = x[1..N-2] - 3*x[2..N-1] + x[3..N]/2 - w[2..N-1].*g(x[2..N-1])`),
    plain(`${ends}; x[i]' = [1 -3 0.5]*x[i-1..i+1] - w[i]*x[i]*x[i]/2 for i in 2..N-1; x[i]' = 0 for i in 2..1`),
    plain("x[i]' = A[i, :]*x + B[i]*u - i*g(x[i]) for i in 1..N"),
    plain(
      "x[i]' = sum(A[i, j]*x[j] for j in max(1, i-1)..min(N, i+1)) + B[i]*u - sum(g(x[i]) for k in 1..i) for i in 1..N",
    ),
    plain("x[i]' = sum(f(x, u)[1..i]) - sum(f(x, u)[1..i-1]) for i in 1..N"),
    plain("x[2*k-1..2*k]' = A[2*k-1..2*k, :]*x + (2 - k)*[u; 0] - [2*k-1; 2*k].*g(x[2*k-1..2*k]) for k in 1..2"),
    plain("x[[4 1 3 2]]' = f(x, u)[[4 1 3 2]]"),
    plain("x' = sum(unit(N, i)*f(x, u)[i] for i in 1..N)"),
    plain("E * x' = E*f(x, u)"),
    plain("E[i, :] * x' = E[i, :]*f(x, u) for i in 1..N"),
    plain("sum(E[i, j]*x[j]' for j in 1..N) = E[i, :]*f(x, u) for i in 1..N"),
    plain("(E*x)' = E*f(x, u)"),
    plain("E' * x' = E'*f(x, u)"),
    plain("-x'/2 = -f(x, u)/2"),
    plain("w .* x' = w .* f(x, u)"),
    plain("i * x[i]' = i * f(x, u)[i] for i in 1..N"),
    plain("let r = f(x, u); x[1]' + x[2]' = r[1] + r[2]; x[1]' - x[2]' = r[1] - r[2]; x[3..4]' = r[3..4]"),
    plain("let r = f(x, u); x[i-1]' + 2*x[i]' = r[i-1] + 2*r[i] for i in 2..N; x[1]' = r[1]"),
    `states p[2], q[2]; outputs y[2]; [p'; q'] = f([p; q], u); y[1] = q[2] + p[1]*u; y[length(p)] = sum([p; q])`,
    `states p[3], q; outputs y, z; E*[p'; q'] = E*f([p; q], u); [y; z] = [q + p[1]*u; sum(p) + q]`,
    `outputs y[2]; y[k] = (2 - k)*(q + p[1]*u) + (k - 1)*sum([p; q]) for k in 1..2
     E*[p; q]' = E*f([p; q], u); states q, p[3]`,
    `states T[2, 2]; outputs y[2]; y = [T[2, 2] + T[1]*u; sum(sum(T))]
     T[i, j]' = f(T[:], u)[i + 2*(j-1)] for j in 1..2, i in 1..2`,
    `states T[2, 2]; outputs y[1, 2]; let r = f([T[:, 1]; T[:, 2]], u)
     T' = [r[1..2], r[3..4]]; y = [T[4] + T[1, 1]*u, sum(T[:])]`,
  ])('%s', (body) => expectNear(momentsOf(body, { top }), reference()));

  test('a grid as a matrix, by element and as a Kronecker sum', () => {
    const grid = 'param P = tridiag(3, 1, -2, 0.5); param Q = tridiag(4, 0.3, -2, 1); param S = unit(3, 1)*[1 0 2 0]';
    const written = (body) => momentsOf(`outputs y; y = T[5] + T[12]; ${body}`, { top: grid });
    const flat = written("states T[12]; T' = (kron(eye(4), P) + kron(Q, eye(3)))*T + S[:]*u - T.^2");
    expectNear(written("states T[3, 4]; T' = P*T + T*Q' + S*u - T.^2"), flat);
    const entry = 'P[i, :]*T[:, j] + sum(Q[j, k]*T[i, k] for k in 1..4) + S[i, j]*u - T[i, j]^2';
    expectNear(written(`states T[3, 4]; T[i, j]' = ${entry} for i in 1..3, j in 1..4`), flat);
  });
});

describe.each([2000, 100_000])('%i states that all move alike', (size) => {
  // Each is x' = −x + u + x² or x' = −x + u + x·u for every entry.
  const [catalan, geometric] = [
    [1, 1, 2],
    [1, 1, 1],
  ];
  test.each([
    ["x' = -2*x + sum(x)/N + u + x.^2", catalan],
    ["x[i]' = -x[i] + u + x[i]*sum(x)/N for i in 1..N", catalan],
    ["x[i]' = -x[i] + u + sum(x[j]^2 for j in 1..N)/N for i in 1..N", catalan],
    ["x' = -2*x + ones(N, 1)*ones(1, N)*x/N + u + x.^2", catalan],
    ["x' = -x + u + (x)'*x/N", catalan],
    ["x' = -x + u + u*eye(N)*x", geometric],
    ["x' = -x + u + eye(N)*u*eye(N)*x", geometric],
    ["x[i]' = -x[i] + u + x[i]^2 + ((1 + x[i])^(i/N) - exp(i/N*log(1 + x[i]))) for i in 1..N", catalan],
  ])('%s', (rates, wanted) => {
    expectNear(series(`states x[N]; outputs y; ${rates}\ny = x[N]`, 3, `param N = ${size}`), wanted, 1e-8);
  });
});

test('an operating point with a sum in every equation', () => {
  const body = "states x[500]; outputs y; x' = u - sum(x)/500*x; y = x[1]; around u = 4, x = 1";
  expectNear(series(body, 3), [1 / 4, -1 / 64, 1 / 512]);
});

describe('overrides', () => {
  const top = 'param a = 1; param b = 2*a; param c = 5';
  const text = `${top}\nmodel M { inputs u; outputs y; y = b*u }\n${CONSTANT}`;
  const gain = (overrides) => moments({ text, overrides }).reductions[0].moments.original[1][0][0];

  test('reach the params made of them, and may be expressions', () => {
    expect([gain({}), gain({ a: '3' }), gain({ a: '-c^2' }), gain({ b: 'sum([1 2 3])' })]).toEqual([2, 6, -50, 6]);
  });

  test('that cannot be used are named', () => {
    expect(() => gain({ d: '1' })).toThrow(UsageError);
    expect(() => gain({ a: '1 +' })).toThrow(UsageError);
    const [problem] = errorsOf(moments({ text, overrides: { a: '1/0' } }));
    expect(problem).toMatchObject({ line: 1, column: 11, message: expect.stringContaining('With a set to 1/0') });
  });
});
