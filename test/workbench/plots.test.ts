import { describe, expect, it } from 'vitest';
import { reduce, resimulate } from '../../src/workbench';

const reduced = (text) => reduce({ text }).reductions[0];
const curve = ({ plots }, id, role) => plots.find((plot) => plot.id === id).series.find((each) => each.role === role);
const furthest = ({ x, y }, truth) => Math.max(...x.map((at, k) => Math.abs(y[k] - truth(at))));

describe('with two inputs that share a tone', () => {
  // G = [1/(s + 1)³, 1/(s + 1)].
  const entry = reduced(`model M {
      states x[3]; inputs u[2]; outputs y
      x[1]' = u[1] - x[1]; x[2]' = x[1] - x[2]; x[3]' = x[2] - x[3] + u[2]; y = x[3]
    }
    generator G { states v[2]; outputs u[2]; v' = rot(2)*v; u = [v[1]; 2*v[2]]; initial = [1 0] }
    reduce R { degree = 1; poles = -3; method = I; feedthrough = true }`);

  it('the Bode plot is in dB and degrees, and its phase goes on past half a turn', () => {
    expect(furthest(curve(entry, 'bode-gain/u[1]/y', 'original'), (w) => -30 * Math.log10(1 + w * w))).toBeLessThan(
      1e-3,
    );
    expect(
      furthest(curve(entry, 'bode-phase/u[1]/y', 'original'), (w) => (-540 * Math.atan(w)) / Math.PI),
    ).toBeLessThan(1e-3);
    expect(furthest(curve(entry, 'bode-gain/u[2]/y', 'original'), (w) => -10 * Math.log10(1 + w * w))).toBeLessThan(
      1e-3,
    );
  });

  it('a matched point lies on both curves of its plot', () => {
    const marked = entry.plots.filter(({ series }) => series.some(({ label, x }) => label === 'matched' && x.length));
    expect(marked.map(({ from }) => from)).toEqual(Array(2).fill("the generator's mix at 2 rad/s"));
    for (const { id } of marked) {
      const point = curve(entry, id, 'marker');
      for (const { x, y } of ['original', 'reduced'].map((role) => curve(entry, id, role)))
        expect(y[x.indexOf(point.x[0])]).toBeCloseTo(point.y[0], 2);
    }
  });

  it('a step drives one input alone, until it has settled', () => {
    const step = curve(entry, 'step/u[2]/y', 'original');
    expect(furthest(step, (t) => 2 * (1 - Math.exp(-t)))).toBeLessThan(2e-3);
    expect(step.y.at(-1)).toBeGreaterThan(1.95);
  });

  it('the worst input is drawn with its response', () => {
    const kinds = entry.plots.filter(({ input }) => input === entry.quality.worst.input).map(({ kind }) => kind);
    expect(kinds.toSorted().join()).toMatch(/^(from-rest,from-rest-error,input|input,tone,tone-error)$/);
  });
});

describe('the steady state of a chain with a slow pole', () => {
  const chain = (tones, rate) => `model Chain {
      states x[20]; inputs u; outputs y
      x' = ${rate}*(tridiag(20, 1, -2, 1)*x + unit(20, 1)*u - 0.1*x.^2); y = x[20]
    }
    generator G { frequencies = ${tones}; amplitude = 0.02 }
    reduce R { degree = 2; order = minimal }`;

  it('repeats with the period of its tones', () => {
    const { y } = curve(reduced(chain('[0 0.5 1]', 1)), 'steady-state/y', 'original');
    expect(Math.abs(y.at(-1) - y[0])).toBeLessThan(0.02 * (Math.max(...y) - Math.min(...y)));
  });

  it('is not called settled where it cannot be reached', () => {
    const plot = reduced(chain('[0 1]', 0.001)).plots.find(({ kind }) => kind === 'steady-state');
    expect(plot.caption).toContain('still drift');
  });
});

describe('a finished reduction', () => {
  const text = `param k = 2 in [1 4]
    model M { states x[2]; inputs u; outputs y; x' = [u - k*x[1]; x[1] - x[2]]; y = x[1] }
    generator G { frequencies = [1]; amplitude = 0.1 }
    reduce R { degree = 2; order = minimal } # no line end`;
  const entry = reduced(text);
  const run = (input, duration = '3', parameters) =>
    resimulate({ text }, entry, 1, { ownInput: { input, duration }, parameters });

  it('runs on an input of one’s own, at other params', () => {
    const result = run('(k + 1) # three', '3', [4]);
    const response = curve(result, `from-rest/file/${result.ownInput}/y`, 'original');
    expect(furthest(response, (t) => 0.75 * (1 - Math.exp(-4 * t)))).toBeLessThan(1e-4);
    expect(result.trials.filter(({ input }) => input.includes('with k'))).toEqual([]);
  });

  it.each([
    ['1 }\nreduce Q { order = 1', '3', /input cannot be read/],
    ['1', '3; initial x = 1', /duration cannot be read/],
    ['', '3', /input cannot be read/],
    ['sine(t)', '3', /sine/],
    ['[1; 2]', '3', /input/],
    ['1', '-1', /duration/],
  ])('refuses the input %j for %j', (input, duration, message) => {
    expect(() => run(input, duration)).toThrow(message);
  });
});

it('the order plot of a nonlinear model has the tolerance, its own error, and the Hankel singular values', () => {
  // The Gramians of 1/(s + 1) + 1/(s + 2) are both [1/2 1/3; 1/3 1/4], and its gain in the band peaks at about 3/2.
  const entry =
    reduced(`model M { states x[2]; inputs u; outputs y; x' = [-1 0; 0 -2]*x + [u; u] - x.^3; y = x[1] + x[2] }
    generator G { frequencies = [1]; amplitude = 0.1 }
    reduce R { degree = 1; order = 1; band = [0.01 10]; tolerance = 0.02 }`);
  const { x, y } = curve(entry, 'order', 'original');
  expect(x).toEqual([0, 1]);
  [1, -1].forEach((sign, k) => expect(1.5 * y[k]).toBeCloseTo((9 + sign * Math.sqrt(73)) / 24, 3));
  expect(curve(entry, 'order', 'guide').y).toEqual([0.02, 0.02]);
  expect(curve(entry, 'order', 'marker').y[0]).toBeCloseTo(entry.quality.worst.error, 7);
});
