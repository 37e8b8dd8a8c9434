import { describe, expect, it } from 'vitest';
import { distance } from '../oracle';
import { checked, expectMatch, mismatchOf, momentsOf, reduced } from '../run';

const file = (states, equations, settings = 'degree = 2') => `
  model M { states ${states}; inputs u; outputs y; ${equations} }
  generator G { frequencies = [0 0.5]; amplitude = 0.01 }
  reduce R { ${settings} }`;
const DIODE = "1e-9*x' = (u - x)/1000 - 1e-14*(exp(x/0.025) - 1); y = x + 1e-11*(exp(x/0.025) - 1)";

describe('around', () => {
  it.each([
    ['a singular Jacobian at the guess', "x' = u - x^3; y = x; around u = 8", 2],
    ['a fast unit of time', "x' = 1e6*(u - x^3); y = x; around u = 8", 2],
    ['a slow unit of time', "x' = 1e-6*(u - x^3); y = x; around u = 8", 2],
    ['a tiny state', "x' = u - x; y = x; around u = 1e-18", 1e-18],
    ['a step that leaves the domain', "x' = u - sqrt(x); y = x; around u = 0.01, x = 5", 1e-4],
    ['a saturation', "x' = u - 2*x/(0.1 + x); y = x; around u = 1.9", 1.9],
    ['a diode from below', `${DIODE}; around u = 5`, 5],
    ['a diode from far above', `${DIODE}; around u = 5, x = 5`, 5],
  ])('finds the equilibrium despite %s', (_, equations, output) => {
    const { errors, operatingPoint } = momentsOf(file('x', equations));
    expect(errors).toEqual([]);
    expect(operatingPoint.y[0] / output).toBeCloseTo(1, 12);
  });

  it.each(["x' = x^2 + u", "x' = u - sin(x)", "x' = u", "x' = u - 1.5 + exp(-x)", "x' = u - 1.5*tanh(x)"])(
    'finds none for %s',
    (equation) => {
      expect(checked(file('x', `${equation}; y = x; around u = 1.5`)).errors).toEqual(['no-operating-point']);
    },
  );

  it('finds the equilibrium of a cascade that settles one stage in each step', () => {
    const cascade = "x[1]' = u - x[1]; x[i]' = x[i-1]^2 - x[i] for i in 2..15; y = x[15]; around u = 1";
    expect(momentsOf(file('x[15]', cascade)).operatingPoint.y).toEqual([1]);
  });

  it('follows the guess to an unstable equilibrium, and warns', () => {
    const result = momentsOf(file('q, p', "q' = p; p' = u - sin(q) - p; y = q; around u = 0, q = 3"));
    expect(result.operatingPoint.y[0]).toBeCloseTo(Math.PI, 12);
    expect(result.warnings).toEqual(['unstable-model']);
    expect(result.message('unstable-model')).toContain('0.618');
  });

  it('gives the moments of the deviations', () => {
    const [held, shifted] = [
      "x' = u - x^3; y = x*u; around u = 8",
      "x' = (u + 8) - (x + 2)^3; y = (x + 2)*(u + 8) - 16",
    ].map((equations) => momentsOf(file('x', equations, 'degree = 4')).moments.original);
    expect(mismatchOf(held, shifted)).toBeLessThan(1e-12);
  });
});

describe('a singular mass matrix', () => {
  const rod = (inflow) => `x' = 5*tridiag(12, 1, -2, 1)*x + 5*unit(12, 1)*${inflow} - x.^2`;

  it('is reduced like the model with its algebraic state eliminated', () => {
    const eliminated = momentsOf(file('x[12]', `let z = (u + x[1])/(3 + x[2]); ${rod('z')}; y = x[3] + z`));
    const result = reduced(file('x[12], z', `${rod('z')}; 0*z' = u + x[1] - z*(3 + x[2]); y = x[3] + z`));
    expectMatch(result, eliminated.moments.original);
    expect(result.quality.trials.filter(({ outcome }) => outcome !== 'ok')).toEqual([]);
  });

  it('of index 2 differentiates the input', () => {
    const { moments, generator, warnings } = momentsOf(file('x, z', "x' = z; 0*z' = x - u; y = z", 'degree = 1'));
    const [
      { 1: S },
      {
        1: [U],
      },
    ] = [generator.S, generator.U];
    expect(
      distance(
        moments.original[1],
        S.map((_, j) => U.reduce((sum, value, k) => sum + value * S[k][j], 0)),
      ),
    ).toBeLessThan(1e-14);
    expect(warnings).toEqual([]);
  });

  it('that cannot start from rest is matched, and said not to be simulated', () => {
    const result = reduced(file('x[12], z', `${rod('z')}; 0*z' = x[1] - u; y = x[3]`));
    expectMatch(result);
    const isSimulated = result.quality.trials.every(({ outcome }) => outcome === 'ok');
    expect(result.warnings.includes('not-simulated')).toBe(!isSimulated);
  });
});
