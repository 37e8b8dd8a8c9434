import type { ChartOptions, Scale } from 'chart.js';
import type { Axis } from '../../src/workbench/result';
import { formatNumber } from '../numbers';
import { themeValue } from './pens';

const MOST_DECADE_TICKS = 7;
/** Enough to tell ticks apart after a deep zoom, and few enough to hide rounding. */
const TICK_DIGITS = 8;
/** Equal for all plots, so that a response and its error line up. */
const Y_AXIS_WIDTH = 72;

type AxisOptions = NonNullable<NonNullable<ChartOptions<'scatter'>['scales']>[string]>;

export function axisOptions(axis: Axis, direction: 'x' | 'y', fit: { tight: boolean; whole: boolean }): AxisOptions {
  const color = themeValue('--muted');
  const ticks = {
    color,
    maxRotation: 0,
    includeBounds: false,
    maxTicksLimit: direction === 'x' ? 9 : 6,
    callback: (value: number | string) => formatNumber(Number(value), TICK_DIGITS),
  };
  const shared = {
    title: { display: true, text: axis.label, color, padding: 2 },
    grid: { color: themeValue('--grid'), tickLength: 6, tickColor: 'transparent' },
    border: { display: false },
    afterFit(scale: Scale): void {
      if (direction === 'y') scale.width = Math.max(scale.width, Y_AXIS_WIDTH);
      else scale.paddingRight = Y_AXIS_WIDTH / 4;
    },
  };
  if (axis.scale === 'log') return { ...shared, ticks, type: 'logarithmic', afterBuildTicks: keepRoundTicks };
  return {
    ...shared,
    type: 'linear',
    ticks: fit.whole ? { ...ticks, precision: 0 } : ticks,
    ...(fit.tight ? { bounds: 'data' } : { grace: '4%' }),
  };
}

/** Whole decades where the axis spans several, and 1, 2, 5 where it spans few. */
function keepRoundTicks(scale: Scale): void {
  const [low, high] = [Math.floor(Math.log10(scale.min)), Math.ceil(Math.log10(scale.max))];
  const step = Math.max(1, Math.ceil((high - low) / MOST_DECADE_TICKS));
  const mantissas = high - low > 2 ? [1] : [1, 2, 5];
  const values: number[] = [];
  for (let exponent = Math.ceil(low / step) * step; exponent <= high; exponent += step) {
    values.push(...mantissas.map((mantissa) => Number(`${mantissa}e${exponent}`)));
  }
  const inside = values.filter((value) => value >= scale.min && value <= scale.max);
  if (inside.length >= 2) scale.ticks = inside.map((value) => ({ value }));
}
