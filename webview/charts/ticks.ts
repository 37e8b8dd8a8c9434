/** Round values for an axis. Those of chart.js start from the end of the range, which is seldom round. */

const ROUND = [1, 2, 5];
const ANGLES = [15, 30, 45, 90, 180, 360, 720];
/** A scale cannot be read from fewer. */
const FEWEST_TICKS = 2;

/** Multiples of 1, 2 or 5 times a power of ten, which cut the range into at most `most` steps where that leaves two ticks. */
export function linearTicks(low: number, high: number, most: number): number[] {
  const least = (high - low) / most;
  if (!(least > 0 && least < Infinity)) return [low];
  const exponent = Math.floor(Math.log10(least));
  const mantissa = ROUND.find((each) => each * 10 ** exponent >= least) ?? 10;
  const step = mantissa * 10 ** exponent;
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  if (length < FEWEST_TICKS) return linearTicks(low, high, most + 1);
  return Array.from({ length }, (_, k) => decimal((first + k) * mantissa, exponent));
}

/** Whole decades where the range spans several, 1, 2 and 5 where it spans few, and even steps inside one. */
export function logTicks(low: number, high: number, most: number): number[] {
  const decades = Math.log10(high) - Math.log10(low);
  if (!(decades >= 0.8 && decades < Infinity)) return linearTicks(low, high, most);
  const step = Math.ceil(decades / most);
  const mantissas = decades < 2 ? ROUND : [1];
  const values: number[] = [];
  for (let exponent = Math.floor(Math.log10(low) / step) * step; 10 ** exponent <= high; exponent += step) {
    values.push(...mantissas.map((mantissa) => decimal(mantissa, exponent)));
  }
  const inside = values.filter((value) => value >= low && value <= high);
  return inside.length < FEWEST_TICKS ? logTicks(low, high, most + 1) : inside;
}

/** Fractions or multiples of a right angle, where the range suits them. */
export function degreeTicks(low: number, high: number, most: number): number[] {
  const step = ANGLES.find((angle) => angle * most >= high - low) ?? Infinity;
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return length > FEWEST_TICKS
    ? Array.from({ length }, (_, k) => (first + k) * step + 0)
    : linearTicks(low, high, most);
}

/** 3 × 0.1 is not 0.3, but "3e-1" is. */
function decimal(mantissa: number, exponent: number): number {
  return Number(`${mantissa}e${exponent}`);
}
