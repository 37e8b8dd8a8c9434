/** The smooth functions of one argument that a system may apply. */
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
};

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

/** Fills c so that fn(a + d) = Σ c[k]·d^k + …. Where there is no such series, an entry is not finite. */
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
      return (k === 1 ? 1 : -2 * a * (k - 1) * c[k - 1] - (k - 2) * c[k - 2]) / (k * (1 + a * a));
    case 'tan':
    case 'tanh': {
      if (k === 1) return (fn === 'tan' ? Math.cos(a) : Math.cosh(a)) ** -2;
      let square = 0;
      for (let j = 0; j < k; j++) square += c[j] * c[k - 1 - j];
      return (fn === 'tan' ? square : -square) / k;
    }
  }
}
