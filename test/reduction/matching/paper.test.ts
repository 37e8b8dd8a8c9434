import { describe, expect, it } from 'vitest';
import { distance, functionsOf, respondTo, seriesOf, size, steadyStateOf, termColumns, timesUpTo } from '../oracle';
import { plant } from '../originals';
import { checked, example, expectMatch, isZero, publishedMoments, reduced } from '../run';

/** Each entry rounds to the printed one. */
function expectPrinted(actual, printed: string) {
  const figures = printed.split(' ');
  expect(actual.flat().map((value, k) => value.toFixed(figures[k]?.split('.')[1]?.length))).toEqual(figures);
}

describe('case I of the paper', () => {
  const [text, moments] = [example('paper-small'), publishedMoments('paper-small')];
  const named = (name, options?) => reduced(text, { name, ...options });

  it.each([
    ['MethodOne', 3],
    ['MethodTwo', 2],
    ['Smallest', 3],
    ['LinearOutput', 3],
  ])('matches as %s at order %i', (name, order) => {
    const result = named(name);
    expect(result.order).toBe(order);
    expectMatch(result, moments);
  });

  it('has the printed moments and matrices of Method I', () => {
    const { moments, C, D, F, H, bounds } = named('MethodOne');
    expectPrinted(moments.original[1], '7.23 -1.23 -3.59 -1.62 -1.85');
    expectPrinted(
      moments.original[2],
      '12.99 -3.50 -15.68 -3.11 -12.47 2.12 0.571 1.33 -1.14 5.74 2.54 7.87 0.714 1.11 3.25',
    );
    expectPrinted([C[0], D[0]], '-1.81 -8.47 4.92 1.26 2.60');
    expectPrinted(H[2], '36.0 42.3 -126 23.73 -58.41 124.04 -0.178 -21.6 -12.9 -8.43 -17.9 37.2 6.18 -2.14 2.30');
    expect(isZero(F)).toBe(true);
    expect(bounds.I).toBe(3);
  });

  it('has the printed matrices of Method II', () => {
    const { B, D, bounds } = named('MethodTwo');
    expectPrinted([...B, ...D], '10.0 2.21 -5.18 -8.12 -0.134 2.05');
    expect(bounds).toEqual({ I: 3, II: 2 });
  });

  it('matches at order 2 to degree 2, though the index assumption fails', () => {
    const result = checked(text, { name: 'MethodTwo' });
    expect(result.errors).toEqual([]);
    expect(result.assumption('w-index-2')).toMatchObject({
      status: 'fails',
      detail: expect.stringContaining('ranks 10, 14, 15'),
    });
  });

  it('fails at order 2 to degree 3, and says why and what works', () => {
    const result = reduced(text.replace('degree = 2', 'degree = 3'), { name: 'MethodTwo' });
    expect(result.verdict).toMatchObject({ matched: false, status: 'failed' });
    expect(result.bounds.II).toBe(2);
    expect(result.assumption('w-index-3').detail).toContain('ranks 20, 30, 34, 35');
    expect(result.message('order-too-low')).toMatch(/Degree 3 .* Ξ₃ has rank 34 of 35.* Order 3 works/);
    expect(distance(steadyStateOf(result, result.generator, 3).Y[3], moments[3])).toBeGreaterThan(1e-3);
  });

  const PEAK_ERRORS = [
    [0.003, 3.6e-9],
    [0.01, 1.4e-6],
    [0.03, 3.0e-4],
    [0.1, 6.7e-2],
  ];
  const times = timesUpTo(4 * Math.PI, 200).map((t) => t + 24 * Math.PI);

  it.each(PEAK_ERRORS)('has at the amplitude %f the steady-state error %f, and plots it', (a, error) => {
    const result = reduced(text.replace('0.03 *', `${a} *`), { name: 'MethodOne', simulate: true });
    const [expected, actual] = [plant, functionsOf(result)].map((model) =>
      respondTo(model, result.generator, [a, 0, a, 0, a], times, 0.025),
    );
    expect(Math.max(...actual.map(([y], k) => Math.abs(y - expected[k][0]))) / error).toBeCloseTo(1, 1);
    const { series } = result.plots.find(({ kind }) => kind === 'steady-state-error');
    expect(Math.max(...series[0].y.map(Math.abs)) / error).toBeCloseTo(1, 1);
  });
});

describe('case II of the paper', () => {
  const [text, moments] = [example('paper-ladder'), publishedMoments('paper-ladder')];

  it('matches by Method I at order 4, with the printed C', () => {
    const result = reduced(text, { name: 'MethodOne' });
    expect(result.order).toBe(4);
    expectMatch(result, moments, 1e-6);
    expectPrinted(result.C, '0.50 -1.50 0.50 -0.50');
    expect([size(result.D), isZero(result.F)]).toEqual([0, true]);
  });

  it('matches by Method II at order 2, with the known B, and plots its steady state', () => {
    const result = reduced(text, { name: 'MethodTwo', simulate: true });
    expect(result.order).toBe(2);
    expectMatch(result, moments, 1e-6);
    expectPrinted(result.B, '0.0144 1.0046 0.9856 -3.0046');
    expect([size(result.D), isZero(result.H)]).toEqual([0, true]);
    expect(result.columns.F[3]).toEqual(termColumns(2, 2, 3));

    const { x, y } = result.plots
      .find(({ kind }) => kind === 'steady-state')
      .series.find(({ role }) => role === 'original');
    const v = (t) => [100, 200].flatMap((w) => [0.2 * Math.cos(w * Math.PI * t), -0.2 * Math.sin(w * Math.PI * t)]);
    expect(
      distance(
        y,
        x.map((t) => seriesOf(moments)(v(t))),
      ),
    ).toBeLessThan(1e-4);
  });
});
