import { describe, expect, it } from 'vitest';
import { evaluateAffine } from '../../../src/system/affine';
import { valuesAt } from '../../../src/system/system';
import { withoutHelpers } from '../../../src/system/without-helpers';
import { resimulate } from '../../../src/workbench';
import { systemOf } from '../../system/support';
import { range } from '../oracle';
import { errorAgainst, reduced } from '../run';

const N = 28;
const OPTIONS = { form: 'projected', plots: false };
/** A model on a square mesh, where K is minus the Laplacian and `line` marks a row of cells. */
const onMesh = (body, generator, settings = '', size = N) => `param N = ${size}; param n = N^2
  param T = N^2*tridiag(N, -1, 2, -1); param K = kron(T, eye(N)) + kron(eye(N), T)
  param line = N*kron(ones(N, 1), unit(N, 7))
  model M { inputs u; outputs y\n${body} }
  generator G { ${generator} }
  reduce R { degree = 2; ${settings} }`;
const MEMBRANE = `states q[n], v[n]; q' = v; v' = -K*q - 4*v - 0.02*K*v - 400*q.^3 + line*u; y = q[N*14 + 12]`;
const TONES = 'frequencies = [1.5 3]; amplitude = 0.5';

describe('a large model gets an estimate', () => {
  it('for a membrane, which Runge and Kutta confirm', () => {
    const result = reduced(onMesh(MEMBRANE, TONES), OPTIONS);
    expect(result.verdict.status).toBe('good');
    expect(result.quality.standIn.error).toBeLessThan(2.5e-3);
    const stiffness = (x, k) => {
      const [i, j] = [Math.floor(k / N), k % N];
      const beside =
        (i > 0 ? x[k - N] : 0) + (i < N - 1 ? x[k + N] : 0) + (j > 0 ? x[k - 1] : 0) + (j < N - 1 ? x[k + 1] : 0);
      return N * N * (4 * x[k] - beside);
    };
    const rate = (x, [u]) => {
      const [q, v] = [x.slice(0, N * N), x.slice(N * N)];
      const force = (k) =>
        -stiffness(q, k) - 4 * v[k] - 0.02 * stiffness(v, k) - 400 * q[k] ** 3 + (k % N === 6 ? N * u : 0);
      return [...v, ...q.map((_, k) => force(k))];
    };
    const membrane = { start: range(2 * N * N).map(() => 0), step: 0.005, rate, output: (x) => [x[N * 14 + 11]] };
    expect(errorAgainst(membrane, result, (t) => [0.95 * Math.sin(t * (1 + t / 2))], 8)).toBeLessThan(0.01);
  });

  it.each([
    [
      'for unequal masses in first-order form',
      `states x[2*n]; let W = diag(1 + 4*sin((1:n)'/50).^2)
       x' = [zeros(n, n), eye(n); -W*K, -W*(4*eye(n) + 0.02*K)]*x + [zeros(n, 1); W*(line*u - 400*x[1:n].^3)]
       y = x[N*14 + 12]`,
      TONES,
    ],
    [
      'for a circuit in which every second node has no capacitor',
      `states v[n], i[2*n]; let d = tridiag(N, -1, 1, 0); let G = [kron(d, eye(N)); kron(eye(N), d)]
       diag(1e-9*kron(ones(n/2, 1), [1; 0]))*v' = -G'*i - 1e-3*v - 1e-4*(exp(10*v) - 1) + unit(n, 301)*u
       1e-8*i' = G*v - 10*i
       y = v[331]`,
      'frequencies = [2e5 9e5]; amplitude = 0.01',
    ],
    [
      'for species in very different units, of which only a square reaches one',
      `states a[n], b[n], s
       a' = -0.05*K*a - a - a.^3 + line*u; b' = -0.02*K*b - b + 1e6*a.^2; s' = -3*s + a[400] + 1e-6*b[400]; y = s`,
      'frequencies = [0.5 3]; amplitude = 0.3',
    ],
    [
      'for sums that all equations share',
      `states a[n], b[n]; a' = -0.05*K*a - 30*a*sum(a.^2 + b.^2)/n + line*u; b' = -0.05*K*b + a; y = a[N*14 + 12]`,
      TONES,
    ],
  ])('%s, which true runs confirm', (_, body, generator) => {
    const result = reduced(onMesh(body, generator), OPTIONS);
    expect(result.verdict.status).toBe('good');
    expect(result.quality.standIn).toBeDefined();
    const { trials } = resimulate({ text: onMesh(body, generator, 'reference = full') }, result, 1);
    const estimates = new Map(result.quality.trials.map(({ input, error }) => [input, error]));
    expect(trials.length).toBeGreaterThan(5);
    for (const { input, error } of trials) expect(Math.abs(error - estimates.get(input))).toBeLessThan(2e-3);
  });

  it('that is not called good where the stand-in is rough beside the tolerance', () => {
    const body = `states a[n]; a' = -0.05*K*a - a - a.^3 + line*u; y = a[N*14 + 12]`;
    const result = reduced(onMesh(body, TONES, 'order = 5; tolerance = 1e-7', 64), OPTIONS);
    expect(result.verdict.status).toBe('caution');
    expect(result.message('not-simulated')).toContain('good only to about');
    expect(result.quality.worst.error).toBeGreaterThan(1e-3);
  });
});

describe('a sum that many equations share', () => {
  it('is a helper even inside a function, so that the Jacobian stays sparse', () => {
    const body = (size) => `states x[${size}]; x' = -x - tanh(sum(x)) + u; y = x[1]`;
    expect([100, 3000].map((size) => systemOf(body(size)).helpers)).toEqual([0, 1]);
  });

  it('can be a step instead, also where one such sum reads another', () => {
    const whole = systemOf(`states x[400]; let m = sum(x.^2); let k = sum(x*(1 + m)) + u
      x' = -x*m + k*ones(400, 1) + m^2; y = k`);
    const system = withoutHelpers(whole);
    expect(whole.helpers).toBeGreaterThan(1);
    const x = range(400).map((i) => Math.sin(i) / 10);
    const m = x.reduce((sum, value) => sum + value * value, 0);
    const k = x.reduce((sum, value) => sum + value * (1 + m), 0.3);
    const values = valuesAt(system, Float64Array.from([...x, 0.3]));
    expect([...evaluateAffine(system.rate, values)]).toEqual(
      x.map((value) => expect.closeTo(-value * m + k + m * m, 11)),
    );
    expect(evaluateAffine(system.output, values)[0]).toBeCloseTo(k, 11);
  });
});
