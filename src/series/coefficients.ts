/** One coefficient of a vector of power series. `im` is absent in real arithmetic; `conjugate` negates it. */
export interface Coefficient {
  readonly re: Float64Array;
  readonly im?: Float64Array;
  readonly conjugate?: boolean;
}

export function zeroCoefficient(length: number, complex: boolean): Coefficient {
  return { re: new Float64Array(length), im: complex ? new Float64Array(length) : undefined };
}

export function conjugateOf<C extends Coefficient>(c: C): C {
  return { ...c, conjugate: !c.conjugate };
}

export function stretchOf(c: Coefficient, from: number, length: number): Coefficient {
  return { re: c.re.subarray(from, from + length), im: c.im?.subarray(from, from + length) };
}

export function clear(c: Coefficient): Coefficient {
  c.re.fill(0);
  c.im?.fill(0);
  return c;
}

/** out += weight · a ∘ b, entry by entry. */
export function addProduct(out: Coefficient, weight: number, a: Coefficient, b: Coefficient): void {
  const { re, im } = out;
  const { re: aRe, im: aIm } = a;
  const { re: bRe, im: bIm } = b;
  if (!im || !aIm || !bIm) {
    for (let i = 0; i < re.length; i++) re[i] += weight * aRe[i] * bRe[i];
    return;
  }
  const aWeight = a.conjugate ? -weight : weight;
  const bSign = b.conjugate ? -1 : 1;
  for (let i = 0; i < re.length; i++) {
    const x = weight * aRe[i];
    const y = aWeight * aIm[i];
    const z = bSign * bIm[i];
    re[i] += x * bRe[i] - y * z;
    im[i] += x * z + y * bRe[i];
  }
}

/** out += (re + i·im) · a. */
export function addMultiple(out: Coefficient, re: number, im: number, a: Coefficient): void {
  const sign = a.conjugate ? -1 : 1;
  addWeightedPart(out.re, re, a.re);
  if (!out.im || !a.im) return;
  addWeightedPart(out.im, sign * re, a.im);
  addWeightedPart(out.re, -sign * im, a.im);
  addWeightedPart(out.im, im, a.re);
}

/** out += weights ∘ a, for real weights and an `a` that is not marked conjugate. */
export function addWeighted(out: Coefficient, weights: number | Float64Array, a: Coefficient): void {
  addWeightedPart(out.re, weights, a.re);
  if (out.im && a.im) addWeightedPart(out.im, weights, a.im);
}

function addWeightedPart(out: Float64Array, weights: number | Float64Array, a: Float64Array): void {
  if (typeof weights !== 'number') for (let i = 0; i < out.length; i++) out[i] += weights[i] * a[i];
  else if (weights !== 0) for (let i = 0; i < out.length; i++) out[i] += weights * a[i];
}
