import { type Formula, type Term, valueOf } from './formula';
import { encloseCurve, encloseFunction, type Enclosure, hull, interval, plus, times } from './intervals';

/**
 * Bounds every term and its derivative over a span of time, and leaves its value at the middle.
 * The mean value theorem tightens each bound, which undoes most of what x − x loses in interval arithmetic.
 */
export function boundFormula(formula: Formula, from: number, to: number): void {
  const middle = (from + to) / 2;
  for (const term of formula) {
    const { value, slope } = enclose(term, from, to);
    term.value = valueOf(term, middle);
    const reach = (Math.max(-slope.low, slope.high) * (to - from)) / 2;
    const isTight = Number.isFinite(term.value + reach);
    term.low = isTight ? Math.min(term.value, Math.max(value.low, term.value - reach)) : value.low;
    term.high = isTight ? Math.max(term.value, Math.min(value.high, term.value + reach)) : value.high;
    term.lowSlope = slope.low;
    term.highSlope = slope.high;
  }
}

function enclose(term: Term, from: number, to: number): Enclosure {
  const { operation, args } = term;
  if (operation === 'time') return { value: interval(from, to), slope: interval(1, 1) };
  if (operation === 'sum') return encloseSum(term);
  const a = known(args[0]);
  if (typeof operation === 'object') return chained(encloseCurve(operation, a.value), a);
  switch (operation) {
    case 'product':
      return product(a, known(args[1]));
    case 'power': {
      const exponent = product(chained(encloseFunction('log', a.value), a), known(args[1]));
      return chained(encloseFunction('exp', exponent.value), exponent);
    }
    case 'min':
    case 'max': {
      const b = known(args[1]);
      if (a.value.high <= b.value.low) return operation === 'min' ? a : b;
      if (b.value.high <= a.value.low) return operation === 'min' ? b : a;
      const pick = Math[operation];
      const value = interval(pick(a.value.low, b.value.low), pick(a.value.high, b.value.high));
      return { value, slope: hull(a.slope, b.slope) };
    }
    default:
      return chained(encloseFunction(operation, a.value), a);
  }
}

function known({ low, high, lowSlope, highSlope }: Term): Enclosure {
  return { value: { low, high }, slope: { low: lowSlope, high: highSlope } };
}

function encloseSum({ args, weights, constant }: Term): Enclosure {
  let [low, high, lowSlope, highSlope] = [0, 0, 0, 0];
  for (let k = 0; k < args.length; k++) {
    const weight = weights[k];
    const term = args[k];
    low += weight * (weight > 0 ? term.low : term.high);
    high += weight * (weight > 0 ? term.high : term.low);
    lowSlope += weight * (weight > 0 ? term.lowSlope : term.highSlope);
    highSlope += weight * (weight > 0 ? term.highSlope : term.lowSlope);
  }
  return { value: interval(low + constant, high + constant), slope: interval(lowSlope, highSlope) };
}

function product(a: Enclosure, b: Enclosure): Enclosure {
  return { value: times(a.value, b.value), slope: plus(times(a.slope, b.value), times(a.value, b.slope)) };
}

function chained(outer: Enclosure, inner: Enclosure): Enclosure {
  return { value: outer.value, slope: times(outer.slope, inner.slope) };
}
