import type { ChartOptions, Scale } from 'chart.js';
import type { Axis } from '../../src/workbench/result';
import { formatNumber, withMinus } from '../numbers';
import { themeValue } from './pens';
import { linearTicks, logTicks } from './ticks';

const PIXELS_PER_TICK = { x: 56, y: 28 };
/** Enough to tell ticks apart after a deep zoom. */
const TICK_DIGITS = 10;
/** Equal for all plots, so that a response and its error line up. */
const Y_AXIS_WIDTH = 76;
/** The room on each side of the data, as a share of its range. */
const MARGIN = 0.05;

type AxisOptions = NonNullable<NonNullable<ChartOptions<'scatter'>['scales']>[string]>;

/**
 * @param fit.tight the axis ends where the data does
 * @param fit.whole only whole numbers get a tick
 */
export function axisOptions(axis: Axis, direction: 'x' | 'y', fit: { tight: boolean; whole: boolean }): AxisOptions {
  const color = themeValue('--muted');
  const log = axis.scale === 'log';
  return {
    type: log ? 'logarithmic' : 'linear',
    bounds: 'data',
    title: { display: true, text: axis.label, color, padding: 2 },
    grid: { color: themeValue('--grid'), tickLength: 6, tickColor: 'transparent' },
    border: { display: false },
    ticks: {
      color,
      maxRotation: 0,
      autoSkip: false,
      callback: (value: number | string, _: number, ticks: { value: number }[]) =>
        log ? formatNumber(Number(value), TICK_DIGITS) : linearLabel(Number(value), ticks),
    },
    afterDataLimits(scale: Scale): void {
      const zoomed = scale.getUserBounds().minDefined;
      if (!fit.tight && !zoomed) widen(scale, log);
    },
    afterBuildTicks(scale: Scale): void {
      const room = direction === 'x' ? scale.chart.width - Y_AXIS_WIDTH : scale.maxHeight;
      const most = Math.max(3, room / PIXELS_PER_TICK[direction] - 1);
      const values = (log ? logTicks : linearTicks)(scale.min, scale.max, most);
      scale.ticks = values.filter((value) => !fit.whole || Number.isInteger(value)).map((value) => ({ value }));
    },
    afterFit(scale: Scale): void {
      if (direction === 'y') scale.width = Math.max(scale.width, Y_AXIS_WIDTH);
      else scale.paddingRight = Y_AXIS_WIDTH / 4;
    },
  };
}

function widen(scale: Scale, log: boolean): void {
  const { min, max } = scale;
  const factor = (max / min) ** MARGIN;
  const margin = (max - min) * MARGIN;
  [scale.min, scale.max] = log ? [min / factor, max * factor] : [min - margin, max + margin];
}

/** Beside 0.001, half of it reads better as 0.0005 than with a power of ten. */
function linearLabel(value: number, ticks: { value: number }[]): string {
  const plain = ticks.some((tick) => Math.abs(tick.value) >= 0.001) && Math.abs(value) < 1;
  return plain ? withMinus(String(value)) : formatNumber(value, TICK_DIGITS);
}
