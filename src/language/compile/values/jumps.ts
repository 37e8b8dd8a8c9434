import { fail, type Site } from '../context';
import { refuseRanged } from '../expressions/frame';
import type { Trace } from '../input/trace';
import { add, applyFunction, combine, divideEntries, mapConstant, multiplyEntries, traceEntries } from './elementwise';
import type { Value } from './types';
import { denseValue, scalarValue } from './value';

/* The functions that jump. Of what varies, they take only the time of a `simulate` block. */

const LEVELS = {
  sign: Math.sign,
  step: (x: number) => (x >= 0 ? 1 : 0),
  floor: Math.floor,
  ceil: Math.ceil,
  round: (x: number) => Math.sign(x) * Math.round(Math.abs(x)),
};

export function jump(site: Site, name: keyof typeof LEVELS, value: Value): Value {
  if (value.kind !== 'varying') return mapConstant(site, value, LEVELS[name]);
  if (name === 'sign' && !site.context.signals?.trace) return applyFunction(site, name, value);
  return denseValue(value, traceFor(site, name).levels(LEVELS[name], value.form));
}

export function mod(site: Site, a: Value, b: Value): Value {
  if (a.kind !== 'varying' && b.kind !== 'varying') return combine(site, a, b, remainder);
  const trace = traceFor(site, 'mod');
  // mod(a, 0) is a.
  const isZero = b.kind === 'varying' ? scalarValue(0) : mapConstant(site, b, (y) => Number(y === 0));
  // As a term of its own, the quotient rounds here as it does under `floor`.
  const quotient = traceEntries(site, trace, 1, [divideEntries(site, a, add(site, b, isZero, 1))]);
  const whole = jump(site, 'floor', multiplyEntries(site, quotient, add(site, scalarValue(1), isZero, -1)));
  const fraction = add(site, quotient, whole, -1);
  return multiplyEntries(site, add(site, b, isZero, 1), fraction);
}

/** A quotient that is whole but for rounding counts as whole, so that mod(0.3, 0.1) is 0. */
function remainder(x: number, y: number): number {
  if (y === 0) return x;
  const isMultiple = !Number.isInteger(y) && Math.abs(x / y - Math.round(x / y)) <= Number.EPSILON * Math.abs(x / y);
  return isMultiple ? 0 : x - Math.floor(x / y) * y;
}

function traceFor(site: Site, name: string): Trace {
  const { context, range } = site;
  refuseRanged(site, `A count, or anything else that \`${name}\` takes,`);
  return (
    context.signals?.trace ??
    fail(
      'not-smooth',
      range,
      `\`${name}\` takes no state or input, since it jumps. Use \`sign\`, \`min\` or \`max\`, or a smooth stand-in such as \`tanh(10*x)\`.`,
    )
  );
}
