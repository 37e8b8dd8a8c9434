import { describe, expect, it } from 'vitest';
import { resimulate } from '../../../src/workbench';
import { functionsOfEquations, range, respond, rootNear, timesUpTo } from '../oracle';
import { reduced } from '../run';

const DAMPING = 0.04;
const duffing = (cubic, force) => `model M { states q; inputs F; outputs y
  q'' + ${DAMPING}*q' + q + ${cubic}*q^3 = F; y = q }
  generator G { frequencies = [1]; amplitude = ${force} }
  reduce R { band = [0.5 2] }`;

/** The largest value of the periodic state near a·sin(ωt + φ), by harmonic balance with the odd harmonics up to 7. */
function balanced(cubic, force, omega, amplitude, degrees) {
  const angles = (count) => range(count).map((k) => (2 * Math.PI * k) / count);
  const wave = (k, angle, shift = 0) => Math.sin((k - (k % 2) + 1) * angle + ((k % 2) * Math.PI) / 2 + shift);
  const sum = (c, angle, order) =>
    c.reduce(
      (total, value, k) => total + value * ((k - (k % 2) + 1) * omega) ** order * wave(k, angle, (order * Math.PI) / 2),
      0,
    );
  const defect = (c, angle) =>
    sum(c, angle, 2) +
    DAMPING * sum(c, angle, 1) +
    sum(c, angle, 0) +
    cubic * sum(c, angle, 0) ** 3 -
    force * Math.sin(angle);
  const balance = (c) =>
    c.map((_, k) => angles(32).reduce((total, angle) => total + defect(c, angle) * wave(k, angle), 0));
  const phase = (degrees * Math.PI) / 180;
  const c = rootNear(balance, [amplitude * Math.cos(phase), amplitude * Math.sin(phase), 0, 0, 0, 0, 0, 0]);
  return Math.max(...angles(400).map((angle) => sum(c, angle, 0)));
}

const seriesIn = (plots, kind, label) =>
  plots.find((plot) => plot.kind === kind).series.find((each) => each.label === label);
const pointsOf = (plots, label) => {
  const [{ x, y }, phases] = ['forced-amplitude', 'forced-phase'].map((kind) => seriesIn(plots, kind, label));
  return y.flatMap((amplitude, k) => (amplitude === null ? [] : [{ omega: x[k], amplitude, degrees: phases.y[k] }]));
};

describe.each([
  ['hardening', 1, 0.05],
  ['softening', -0.5, 0.025],
])('the curve of a %s Duffing oscillator', (_, cubic, force) => {
  const text = duffing(cubic, force);
  const result = reduced(text, { form: 'projected', simulate: true });
  const folds = pointsOf(result.plots, 'fold');

  it.each(['original', 'original, unstable', 'reduced', 'reduced, unstable'])(
    'agrees with harmonic balance: %s',
    (label) => {
      // At a fold the amplitude is no function of the frequency.
      const points = pointsOf(result.plots, label).filter(({ omega }) =>
        folds.every((fold) => Math.abs(fold.omega - omega) > 2e-3),
      );
      expect(points.length).toBeGreaterThan(4);
      for (const { omega, amplitude, degrees } of points)
        expect(Math.abs(amplitude / balanced(cubic, force, omega, amplitude, degrees) - 1)).toBeLessThan(3e-3);
    },
  );

  it('is dashed between its two folds, and only there', () => {
    const unstable = pointsOf(result.plots, 'reduced, unstable');
    expect(folds.length).toBe(2);
    expect([unstable[0], unstable.at(-1)]).toEqual(folds);
    expect(seriesIn(result.plots, 'forced-amplitude', 'reduced, unstable').isUnstable).toBe(true);
  });

  it('has a backbone with the frequency of the free oscillation', () => {
    const { x, y } = seriesIn(result.plots, 'forced-amplitude', 'backbone');
    // The period is an elliptic integral, which the midpoint rule gives to rounding.
    const frequency = (a) =>
      50 /
      range(50).reduce(
        (total, k) => total + (1 + (cubic * a * a * (1 + Math.sin((Math.PI * (k + 0.5)) / 100) ** 2)) / 2) ** -0.5,
        0,
      );
    expect(Math.max(...y)).toBeGreaterThan(0.95 * Math.max(...folds.map(({ amplitude }) => amplitude)));
    y.forEach((amplitude, k) => expect(Math.abs(x[k] / frequency(amplitude) - 1)).toBeLessThan(2e-3));
  });

  it('has no fold under a small force', () => {
    const { plots } = resimulate({ text }, result, 0.05, { only: 'forced' });
    expect(seriesIn(plots, 'forced-amplitude', 'fold')).toBeUndefined();
    const highest = Math.max(...pointsOf(plots, 'reduced').map(({ amplitude }) => amplitude));
    expect(highest / ((0.05 * force) / DAMPING)).toBeCloseTo(1, 1);
  });
});

it('holds on an upper branch, where the model is nonlinear in a way that no tone from rest reaches', () => {
  const text = `model M { states q, z[6]; inputs F; outputs y
    q'' + 0.02*q' + q + q^3 + 30*max(q^2 - 1.3, 0)^2*q' = F + 0.01*z[6]
    z' = 20*tridiag(6, 1, -2, 1)*z + 20*unit(6, 1)*q; y = q }
    generator G { frequencies = [1]; amplitude = 0.05 }
    reduce R { band = [0.5 2]; degree = 1 }`;
  const result = reduced(text, { form: 'projected', plots: false });
  expect(result.verdict.status).toBe('good');
  expect(result.quality.trials.some(({ input }) => /periodic state|fold/.test(input))).toBe(true);
  // A slow sweep climbs that branch, to where the further damping acts.
  const original = {
    start: range(8).map(() => 0),
    rate: ([q, v, ...z], [u]) => [
      v,
      u + 0.01 * z[5] - 0.02 * v - q - q ** 3 - 30 * Math.max(q * q - 1.3, 0) ** 2 * v,
      ...z.map((own, k) => 20 * ((z[k - 1] ?? q) - 2 * own + (z[k + 1] ?? 0))),
    ],
    output: ([q]) => [q],
  };
  const sweep = (t) => [0.05 * Math.sin(t * (0.9 + (0.5 * t) / 3000))];
  const [expected, actual] = [original, functionsOfEquations(result)].map((model) =>
    Math.max(...respond(model, sweep, timesUpTo(2000, 20000), 0.025).flat()),
  );
  expect(expected).toBeGreaterThan(1.17);
  expect(Math.abs(actual / expected - 1)).toBeLessThan(0.01);
});

it('is not followed for a model that is unstable at rest, whose claim ends early', () => {
  const text = `model M { states q, z; inputs F; outputs y
    q'' + 0.04*q' + q + q^3 = F; z' = 0.5*z + q; y = q + 0.01*z }
    generator G { frequencies = [1]; amplitude = 0.05 }
    reduce R { band = [0.5 2]; degree = 1 }`;
  const { verdict, quality } = reduced(text, { form: 'projected', plots: false });
  expect(verdict.accuracy).toBe('within');
  expect(quality.trials.filter(({ input }) => /periodic state|fold/.test(input))).toEqual([]);
});
