import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { resimulate } from '../../../src/workbench';
import { reduced } from '../run';

const textOf = (name) => readFileSync(new URL(`../../cases/verdict/${name}.mmr`, import.meta.url), 'utf8');
const results = new Map();
function resultOf(name) {
  if (!results.has(name)) results.set(name, reduced(textOf(name), { form: 'projected', plots: false }));
  return results.get(name);
}

function errorOn(name, input, duration, parameters?) {
  const ownInput = { input, duration: String(duration) };
  const { trials, ownInput: added } = resimulate({ text: textOf(name) }, resultOf(name), 1, { ownInput, parameters });
  return trials.find((trial) => trial.input === added).error;
}

it.each([
  ['four-input-signs', '0.999*[1; 1; 1; -1]', 50, undefined],
  ['quadrature-rotor', '0.999*[sin(0.78*t); cos(0.78*t)]', 120, undefined],
  ['parametric-resonance', '0.6*sin(2*t)', 500, undefined],
  ['pumped-swing', '0.4*sign(sin(1.6*t))', 1500, undefined],
  ['distant-pulse', '[0; 0.6119*sign(sin(1.165*t + 5*pi/8))]', 5.39, [0.99]],
  ['slow-heating-ripple', 'sin(t)', 1250, undefined],
  ['param-rest-offset', '0.01*sin(5*t)', 10, [0.7, 0.7, 1.3, 2]],
  ['uneven-inputs', '[-0.065; -0.499]', 21, undefined],
])('%s holds on %s, which no list of plain probes has', (name, input, duration, parameters) => {
  expect(resultOf(name).verdict.status).toBe('good');
  expect(errorOn(name, input, duration, parameters)).toBeLessThan(0.02);
});

it('a fast tone that no slow transient drowns is within the tolerance at a corner of the params', () => {
  expect(errorOn('quiet-corner', '0.1*cos(3.3*t)', 20, [1.23, 1.1, 0.806, 1.1, 0.708])).toBeLessThan(0.01);
});

describe('a claim', () => {
  it('lasts no longer than a tone was followed, where a slow state has not settled', () => {
    const { claim, notes } = resultOf('slow-heating-ripple').quality;
    expect(claim.duration).toBeCloseTo((2 * Math.PI * 1000) / 5, 6);
    expect(notes.join()).toContain('a slow state had not settled');
  });

  it('is not cut for a kink that only slows the original down', () => {
    expect(resultOf('false-runaway').quality.claim.ranges[0][1]).toBeGreaterThan(0.99);
  });

  it('is not widened beyond the design where the probes cannot cover all combinations', () => {
    const { amplitude, trustedAmplitude } = resultOf('distant-kink').quality;
    expect(trustedAmplitude).toBe(amplitude);
  });

  it('counts the corners that were tried', () => {
    const note = resultOf('param-rest-offset').quality.notes.find((text) => text.startsWith('The trials cover'));
    expect(note).toMatch(/with (8|9|1[0-5]) of the 16 corners/);
  });
});

describe('a range of a param', () => {
  it('that holds an instability is warned of', () => {
    const { verdict, message } = resultOf('param-crosses-instability');
    const edge = 44.1 * 2 * (1 - Math.cos(Math.PI / 21));
    expect(verdict.status).toBe('caution');
    expect(Number(/unstable at rest for a > ([\d.]+\d)/.exec(message('unstable-model'))[1])).toBeCloseTo(edge, 2);
  });

  it('leaves a model at zero where the original rests at zero', () => {
    const own = { ownInput: { input: '0', duration: '10' }, parameters: [0.7, 0.8, 1.3, 2] };
    const { plots, ownInput } = resimulate(
      { text: textOf('param-rest-offset') },
      resultOf('param-rest-offset'),
      1,
      own,
    );
    const { series } = plots.find(({ kind, input }) => kind === 'from-rest' && input === ownInput);
    expect(Math.max(...series.find(({ role }) => role === 'reduced').y.map(Math.abs))).toBeLessThan(1e-13);
  });
});
