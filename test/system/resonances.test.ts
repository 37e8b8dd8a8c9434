import { expect, it } from 'vitest';
import { solutionNear } from '../../src/numerics/continuation';
import { linearPart } from '../../src/system/linear/linearise';
import { withRingingPoles } from '../../src/system/poles/ringing-poles';
import { stabilityOf } from '../../src/system/poles/stability';
import { systemDynamics } from '../../src/system/runs/dynamics';
import { growthOf, shooting } from '../../src/system/runs/periodic';
import { systemOf } from './support';

it('the resonances of a large string are found behind many slow poles, and no others', () => {
  const linear = linearPart(
    systemOf(`states q[200], a[60]; q'' + 0.1*q' + 201^2*tridiag(200, -1, 2, -1)*q = unit(200, 31)*u
      a' = -(1:60)'.*a/50 + u; y = q[77] + 1e-3*a[5]`),
  );
  const known = stabilityOf(linear);
  expect(known.poles.filter(({ im }) => im > 0)).toEqual([]);
  const found = withRingingPoles(linear, known, [1, 5]).filter(({ im }) => im > 0);
  const modes = [1, 2, 3, 4].map((k) => Math.sqrt((402 * Math.sin((k * Math.PI) / 402)) ** 2 - 0.0025));
  expect(found.sort((p, q) => p.im - q.im)).toEqual(
    modes.map((im) => ({ re: expect.closeTo(-0.05, 3), im: expect.closeTo(im, 3) })),
  );
});

it('the growth on an unstable branch is not lost among many modes that decay slowly', () => {
  const growthWith = (modes) => {
    const system = systemOf(`states q, v, z[${modes}]; q' = v; v' = u - 0.04*v - q - q^3; y = q
      z'' + 0.02*z' + (2 + (1:${modes})'/20).*z = u`);
    const equations = shooting(systemDynamics(system), { middle: [0], swing: [0.05], outputSizes: Float64Array.of(1) });
    // Near the middle of the three states at 1.2 rad/s, which harmonic balance gives as 0.7·sin(ωt − 2.4).
    const guess = new Float64Array(system.states + 1).fill(Math.log(1.2), -1);
    guess.set([0.7 * Math.sin(-2.4), 0.84 * Math.cos(-2.4)]);
    return growthOf(equations, solutionNear(equations, guess));
  };
  expect(growthWith(1)).toBeGreaterThan(1.1);
  expect(growthWith(60) / growthWith(1)).toBeCloseTo(1, 1);
});
