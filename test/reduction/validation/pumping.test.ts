import { expect, it } from 'vitest';
import { pumpingIn } from '../../../src/reduction/validation/search/pumping';
import { systemOf } from '../../system/support';

const DECAY = 0.01;
const poleOf = (frequency, sign = 1) => ({ re: -DECAY, im: sign * Math.sqrt(frequency ** 2 - DECAY ** 2) });

function pumping(stiffness, inputs, first, second) {
  const body = `states q[2]; q'' + ${2 * DECAY}*q' + [1; 9].*q + ${stiffness} = 0; y = q[1]`;
  const system = systemOf(body, '', `u[${inputs}]`);
  return pumpingIn(system, { band: [0.1, 10], ranges: Array(inputs).fill([-0.5, 0.5]) })(first, second);
}

it("has the threshold of Mathieu's equation", () => {
  // q'' + 2σq' + ω²(1 + ε·cos 2ωt)·q = 0 grows at ε·ω/4 − σ.
  const { strength } = pumping('0.1*u[1]*[1; 9].*q', 1, poleOf(3), poleOf(3, -1));
  expect(strength).toBeCloseTo((0.05 * 3) / 4 / DECAY, 3);
});

it.each([
  ['symmetric', '[0 1; 1 0]', [1, 0]],
  ['skew', '[0 1; -1 0]', [0, 1]],
])('a %s coupling pumps at only one of the sum and the difference', (_, matrix, pumps) => {
  // Hsu's result: the rate is |ε₁₂·ε₂₁|^½ / (4·√(ω₁ω₂)).
  const strengths = [-1, 1].map((sign) => pumping(`0.2*u[1]*${matrix}*q`, 1, poleOf(3), poleOf(1, sign)).strength);
  expect(strengths).toEqual(pumps.map((share) => expect.closeTo((share * 0.1) / (4 * Math.sqrt(3)) / DECAY, 2)));
});

it('turns inputs that oppose each other into step', () => {
  const { strength, phases } = pumping('(0.1*u[1] - 0.3*u[2])*q', 2, poleOf(1), poleOf(1, -1));
  expect([strength, Math.cos(phases[1] - phases[0])]).toEqual([
    expect.closeTo(0.2 / 4 / DECAY, 2),
    expect.closeTo(-1, 4),
  ]);
});
