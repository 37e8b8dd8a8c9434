import { describe, expect, it } from 'vitest';
import { distance, functionsOf, respond, timesUpTo, transposed } from '../oracle';
import { burgers, chain, diodes, exchanger, ladder, plant, rod } from '../originals';
import { example, expectMatch, reduced } from '../run';

describe('with every choice left to the tool', () => {
  it.each([
    ['auto-plant', () => plant, 8, 30],
    ['auto-ladder', () => ladder, 8, 40],
    ['auto-diodes', () => diodes, 8, 15],
    ['auto-burgers', () => burgers, 8, 15],
    ['reaction-diffusion', () => rod, 20, 0.6],
    ['oscillator-chain', () => chain, 20, 60],
    ['heat-exchanger', exchanger, 20, 12],
  ])('%s is matched, small and good from rest on new inputs', (name, originalOf, highestOrder, duration) => {
    const result = reduced(example(name));
    expectMatch(result);
    expect(result.order).toBeLessThanOrEqual(highestOrder);
    expect(result.quality.meetsTolerance).toBe(true);

    const {
      band: [low, high],
      amplitude,
    } = result.quality;
    const inputs = (wave) => (t) => result.D[0].map((_, j) => 0.5 * amplitude * wave(t, j));
    const middle = Math.sqrt(low * high);
    const chirp = inputs((t, j) => Math.sin(t * (low + ((high / 2 - low) * t) / (2 * duration)) * (1 - 0.2 * j)));
    const bump = inputs((t, j) => (-1) ** j * Math.tanh(middle * t) ** 2 * Math.cos((2 * t) / duration + j));
    const original = originalOf();
    const step = Math.min(0.1 / high, 1 / Math.max(...result.poles.map(({ re, im }) => Math.hypot(re, im))));
    for (const input of [chirp, bump]) {
      const times = timesUpTo(duration, 200);
      const expected = transposed(respond(original, input, times, original.step));
      const actual = transposed(respond(functionsOf(result), input, times, step));
      expected.forEach((output, i) => expect(distance(actual[i], output)).toBeLessThan(0.01));
    }
  });
});
