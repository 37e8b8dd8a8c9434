import { describe, expect, it } from 'vitest';
import { systemDynamics } from '../../src/system/runs/dynamics';
import { simulate } from '../../src/system/runs/simulate';
import { runOf, systemOf } from './support';

describe('a run', () => {
  it.each([
    [1e4, 1],
    [1e7, 1],
    [1e4, 2.5],
  ])('keeps a small state ringing at %f rad/s, with the mass %f', (omega, mass) => {
    const system = systemOf(`states i, x, v; i' = u - i; x' = v; y = ${1e3 * omega ** 2}*x
      ${mass}*v' = ${mass}*(-${omega ** 2}*x - 0.1*v + 1e-3*(i + u))`);
    const exact = (t) => 0.3 * (2 - Math.exp(-t) - Math.exp(-0.05 * t) * Math.cos(t * Math.sqrt(omega ** 2 - 0.0025)));
    expect(runOf(system, () => 0.3, 50).errorAgainst(exact)).toBeLessThan(2e-4);
  });

  it('keeps the ringing beside a nonlinear state', () => {
    const system = systemOf("states i, x, v; i' = u - i^2; x' = v; v' = -1e8*x - 0.1*v + 1e-3*(i + u); y = 1e11*x");
    const exact = (t) => 1 + Math.tanh(t) - Math.exp(-0.05 * t) * Math.cos(t * Math.sqrt(1e8 - 0.0025));
    expect(runOf(system, () => 1, 50).errorAgainst(exact)).toBeLessThan(2e-4);
  });

  it('follows a small state that only a square drives', () => {
    const system = systemOf("states x, z; x' = u - x; z' = -30*z + 1e-14*x^2; y = 1e14*z");
    const exact = (t) =>
      1 / 30 - (2 * Math.exp(-t)) / 29 + Math.exp(-2 * t) / 28 - (1 / 30 - 2 / 29 + 1 / 28) * Math.exp(-30 * t);
    expect(runOf(system, () => 1, 40).errorAgainst(exact)).toBeLessThan(1e-4);
  });

  it('follows a chain that only products reach', () => {
    const chain = "states x[40]; x[1]' = u*(1 - x[1]); x[k]' = u*(x[k-1] - x[k]) for k in 2..40; y = x[40]";
    // In the time τ = ∫u dt this is a chain of equal lags.
    const exact = (t) => {
      let [sum, term] = [0, Math.exp(Math.sin(t) - t)];
      for (let k = 1; k <= 40; term *= (t - Math.sin(t)) / k++) sum += term;
      return 1 - sum;
    };
    expect(runOf(systemOf(chain), (t) => 1 - Math.cos(t), 60).errorAgainst(exact)).toBeLessThan(1e-4);
  });

  it.each([2.2, 2.6, 3])('notices that it has left a stiff limiter at %f, under a loose tolerance', (limit) => {
    const system = systemOf(`states T[10]; y = T[10]
      T' = 200*(tridiag(10, 1, -2, 1)*T + unit(10, 1)*T[1] + unit(10, 10)*T[10]) - T/2 + 21.3*unit(10, 1)*u - 50*unit(10, 10)*max(T[10] - ${limit}, 0)`);
    const signal = { duration: 94, intervals: 150, jumps: [], at: (t, out) => out.fill(Math.sin(0.2 * t)) };
    const [loose, tight] = [1e-3, 1e-9].map(
      (tolerance) => simulate(systemDynamics(system), signal, { tolerance }).outputs.data,
    );
    expect(Math.max(...loose.map((y, k) => Math.abs(y - tight[k])))).toBeLessThan(3e-3);
  });

  it('asks nothing of a state that is only rounding', () => {
    const system = systemOf(`states a, b, d, s; a' = u - a; b' = 0.1*(30*u - 10*b); y = a
      d' = 3*a - b - d; s' = 9*a^2 - b^2 - s`);
    const exact = (t) => (Math.sin(t) - Math.cos(t) + Math.exp(-t)) / 2;
    expect(runOf(system, Math.sin, 30).errorAgainst(exact)).toBeLessThan(1e-5);
  });

  it('resolves a tiny deviation from a large operating point', () => {
    const rod = (t, rest) =>
      `states T[20]; T' = tridiag(20, 1, -3, 1)*${t} + unit(20, 1)*u; y = T[2]; around u = 0, T = ${rest}`;
    const [warm, plain] = [rod('(T - 300)', 300), rod('T', 0)].map((body) =>
      runOf(systemOf(body), (t) => 1e-7 * Math.sin(t), 30),
    );
    expect(warm.errorAgainst((_, k) => plain.y[k])).toBeLessThan(1e-4);
  });

  it('reads samples off long steps, and still sees one that stands out', () => {
    const system = systemOf("states x; x' = u - x; y = x");
    expect(runOf(system, () => 1, 20).errorAgainst((t) => 1 - Math.exp(-t))).toBeLessThan(1e-5);
    const { y } = runOf(system, (t) => Math.exp(-(((t - 10.15) / 0.02) ** 2)), 20);
    expect(y[220] / (0.02 * Math.sqrt(Math.PI) * Math.exp(-0.85))).toBeCloseTo(1, 2);
  });
});

describe('a constraint', () => {
  const linear = "states x, z; x' = -x + z; 0*z' = u - z - x; y = z";
  const afterStep = (t) => (t < -1e-9 ? 0 : (1 + Math.exp(-2 * t)) / 2);

  it('holds from the start', () => {
    expect(runOf(systemOf(linear), () => 1, 10).errorAgainst(afterStep)).toBeLessThan(1e-5);
  });

  it.each([2.5, 2.51])('holds after a jump at %f', (jump) => {
    const run = runOf(systemOf(linear), (t) => Number(t >= jump), 10, [jump]);
    expect(run.errorAgainst((t) => afterStep(t - jump))).toBeLessThan(1e-5);
  });

  it('is met where it is strongly nonlinear', () => {
    const system = systemOf("states x, z; x' = -x + z; 0*z' = u - exp(40*z) + 1; y = z + x");
    expect(runOf(system, () => 100, 10).errorAgainst((t) => (Math.log(101) / 40) * (2 - Math.exp(-t)))).toBeLessThan(
      1e-5,
    );
  });

  it('is met where no equation shows it', () => {
    const system = systemOf("states x[2]; [1 1; 1 1]*x' = [u - x[1]; -x[2]]; y = x[1]");
    expect(runOf(system, () => 1, 10).errorAgainst((t) => 1 - Math.exp(-t / 2) / 2)).toBeLessThan(1e-5);
  });

  it('of index 2 makes a state jump', () => {
    const system = systemOf("states x, z; x' = z; 0*z' = x - u; y = x + z");
    expect(runOf(system, Math.cos, 10).errorAgainst((t) => Math.cos(t) - Math.sin(t))).toBeLessThan(1e-4);
  });
});

it('a model that is linear at given params takes one exact step for each sample, also across a jump', () => {
  const plain = systemOf("states x, v; x' = v; 2*v' = -2*(1 + u[2])*900*x + 2*u[1] + 2*u[2]; y = x", '', 'u[2]');
  const at = (t, out) => out.set([t < 1.2345 ? 0 : 5 * (t - 1), 3]);
  const signal = { duration: 10, intervals: 50, jumps: [1.2345], constants: 1, at };
  const { outputs, effort } = simulate(systemDynamics(plain), signal, { tolerance: 1e-4 });
  const exact = (t) => {
    const late = t - 1.2345;
    const ramp = late < 0 ? 0 : 5 * (t - 1 - 0.2345 * Math.cos(60 * late) - Math.sin(60 * late) / 60);
    return (3 * (1 - Math.cos(60 * t)) + ramp) / 3600;
  };
  expect(effort.steps).toBe(51);
  expect(Array.from(outputs.data)).toEqual(Array.from(outputs.data, (_, k) => expect.closeTo(exact(k / 5), 11)));
});
