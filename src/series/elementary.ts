/** The functions of one argument that a system may apply. All are smooth, but `abs` and `sign` at 0. */
export const ELEMENTARY = {
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  atan: Math.atan,
  asinh: Math.asinh,
  asin: Math.asin,
  acos: Math.acos,
  atanh: Math.atanh,
  erf,
  abs: Math.abs,
  sign: Math.sign,
};

/** From the series e^(−x²)·Σ 2ⁿ·x^(2n+1)/(2n+1)!!, whose terms do not cancel. Beyond 6 it is ±1 to the last digit. */
function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = 0;
  for (let n = 3, term = x; sum + term !== sum; term *= (2 * x * x) / n, n += 2) sum += term;
  return Math.max(-1, Math.min(1, (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum));
}

/** A named function, or a number for that power of the argument. */
export type Elementary = keyof typeof ELEMENTARY | number;

export function applyElementary(fn: Elementary, argument: Float64Array, out: Float64Array, offset: number): void {
  const count = argument.length;
  if (fn === 2) for (let i = 0; i < count; i++) out[offset + i] = argument[i] * argument[i];
  else if (fn === 3) for (let i = 0; i < count; i++) out[offset + i] = argument[i] * argument[i] * argument[i];
  else if (fn === -1) for (let i = 0; i < count; i++) out[offset + i] = 1 / argument[i];
  else if (fn === 'exp') for (let i = 0; i < count; i++) out[offset + i] = Math.exp(argument[i]);
  else if (typeof fn === 'number') for (let i = 0; i < count; i++) out[offset + i] = argument[i] ** fn;
  else for (let i = 0, apply = ELEMENTARY[fn]; i < count; i++) out[offset + i] = apply(argument[i]);
}

/**
 * Fills c so that fn(a + d) = Σ c[k]·d^k + …. Where there is no such series, an entry is not finite.
 * At their kink, `abs` and `sign` give the mean of both sides.
 */
export function taylorCoefficients(fn: Elementary, a: number, c: Float64Array): Float64Array {
  if (typeof fn === 'number') {
    for (let k = 0, binomial = 1; k < c.length; binomial *= (fn - k) / ++k)
      c[k] = binomial === 0 ? 0 : binomial * a ** (fn - k);
    return a === 0 && !Number.isInteger(fn) ? c.fill(NaN, 1) : c;
  }
  c[0] = ELEMENTARY[fn](a);
  for (let k = 1; k < c.length; k++) c[k] = nextCoefficient(fn, a, c, k);
  return c;
}

/** Each recurrence is the function's differential equation, read at the power d^(k−1). */
function nextCoefficient(fn: keyof typeof ELEMENTARY, a: number, c: Float64Array, k: number): number {
  switch (fn) {
    case 'exp':
      return c[k - 1] / k;
    case 'log':
      return k === 1 ? 1 / a : (-c[k - 1] * (k - 1)) / (k * a);
    case 'sin':
    case 'cos':
      return k > 1 ? -c[k - 2] / (k * (k - 1)) : fn === 'sin' ? Math.cos(a) : -Math.sin(a);
    case 'sinh':
    case 'cosh':
      return k > 1 ? c[k - 2] / (k * (k - 1)) : fn === 'sinh' ? Math.cosh(a) : Math.sinh(a);
    case 'atan':
    case 'atanh': {
      const s = fn === 'atan' ? 1 : -1;
      return (k === 1 ? 1 : -s * (2 * a * (k - 1) * c[k - 1] + (k - 2) * c[k - 2])) / (k * (1 + s * a * a));
    }
    case 'asinh':
    case 'asin':
    case 'acos': {
      const [s, radicand] = fn === 'asinh' ? [1, 1 + a * a] : [-1, (1 - a) * (1 + a)];
      if (k === 1) return (fn === 'acos' ? -1 : 1) / Math.sqrt(radicand);
      return (-s * (a * (k - 1) * (2 * k - 3) * c[k - 1] + (k - 2) ** 2 * c[k - 2])) / (radicand * k * (k - 1));
    }
    case 'erf':
      if (k === 1) return (2 / Math.sqrt(Math.PI)) * Math.exp(-a * a);
      return (-2 * (a * (k - 1) * c[k - 1] + (k - 2) * c[k - 2])) / (k * (k - 1));
    case 'abs':
      return k === 1 ? Math.sign(a) : 0;
    case 'sign':
      return 0;
    case 'tan':
    case 'tanh': {
      if (k === 1) return (fn === 'tan' ? Math.cos(a) : Math.cosh(a)) ** -2;
      let square = 0;
      for (let j = 0; j < k; j++) square += c[j] * c[k - 1 - j];
      return (fn === 'tan' ? square : -square) / k;
    }
  }
}
