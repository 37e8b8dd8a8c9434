import fc from 'fast-check';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { plotCsv } from '../../webview/charts/csv';
import { degreeTicks, linearTicks, logTicks } from '../../webview/charts/ticks';
import { formatNumber, splitNumber } from '../../webview/numbers';
import { plot } from './fixture';

test.each([
  [0, '0'],
  [-0, '0'],
  [-0.012345, '−0.0123'],
  [0.00099999, '0.001'],
  [12345, '12300'],
  [99999, '10⁵'],
  [-1e-9, '−10⁻⁹'],
  [2.1e-12, '2.1×10⁻¹²'],
])('%d is printed as %s', (value, text) => {
  expect(formatNumber(value)).toBe(text);
});

test('a printed number is the value, rounded', () => {
  const property = fc.property(fc.double({ min: 1e-300, max: 1e300, noNaN: true }), (value) => {
    const { mantissa, exponent } = splitNumber(value, 4);
    expect(Math.abs(Number(`${mantissa}e${exponent}`) / value - 1)).toBeLessThanOrEqual(5e-4);
  });
  fc.assert(property, { seed: 1 });
});

test('ticks are round wherever the range starts', () => {
  expect(linearTicks(50.265, 62.83, 7)).toEqual([52, 54, 56, 58, 60, 62]);
  expect(linearTicks(-0.11, 0.35, 5)).toEqual([-0.1, 0, 0.1, 0.2, 0.3]);
  expect(linearTicks(1, 1, 5)).toEqual([1]);
  expect(logTicks(3e-13, 0.2, 4)).toEqual([1e-12, 1e-9, 1e-6, 1e-3]);
  expect(logTicks(0.015, 0.3, 6)).toEqual([0.02, 0.05, 0.1, 0.2]);
});

test('every axis has at least two ticks, all inside its range', () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  const property = fc.property(
    number(-12, 12),
    number(1e-6, 9),
    fc.integer({ min: 3, max: 12 }),
    (start, decades, most) => {
      const [low, high] = [10 ** start, 10 ** (start + decades)];
      for (const ticks of [linearTicks, logTicks, degreeTicks].map((make) => make(low, high, most))) {
        expect(ticks.length).toBeGreaterThanOrEqual(2);
        expect(ticks[0] / low).toBeGreaterThan(1 - 1e-12);
        expect(ticks.at(-1) / high).toBeLessThan(1 + 1e-12);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(degreeTicks(-200, 10, 5)).toEqual([-180, -135, -90, -45, 0]);
});

test('CSV keeps every digit and every gap, and gives a series with its own x its own column', () => {
  const marks = { label: 'marks', x: [0.5], y: [1e-20] };
  expect(parse(plotCsv(plot({ series: [...plot().series, marks] })))).toEqual([
    ['time', 'original', 'reduced', 'time', 'marks'],
    ['0', '0', '0', '0.5', '1e-20'],
    ['1', '0.3333333333333333', '0.3', '', ''],
    ['2', '0', '', '', ''],
  ]);
});

test('CSV labels stay text in a spreadsheet', () => {
  const series = ['=1+1', ' @a', 'a,"b"\nc'].map((label) => ({ label, x: [], y: [] }));
  expect(parse(plotCsv(plot({ series })))).toEqual([['time', "'=1+1", "' @a", 'a,"b"\nc']]);
});
