import { addScaled } from './dense/matrix';
import { zeroVector } from './dense/slab';

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const ZERO: Complex = { re: 0, im: 0 };

/** A complex vector as two real ones. */
export interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function complexVector(length: number): ComplexVector {
  return { re: zeroVector(length), im: zeroVector(length) };
}

export function times(a: Complex, b: Complex): Complex {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

export function over(a: Complex, b: Complex): Complex {
  const size = modulus(b);
  return times({ re: a.re / size, im: a.im / size }, { re: b.re / size, im: -b.im / size });
}

export function modulus(z: Complex): number {
  return Math.hypot(z.re, z.im);
}

export function distance(a: Complex, b: Complex): number {
  return Math.hypot(a.re - b.re, a.im - b.im);
}

export function moduli({ re, im }: ComplexVector): Float64Array {
  return re.map((value, i) => Math.hypot(value, im[i]));
}

export function copyInto(target: ComplexVector, source: ComplexVector): ComplexVector {
  target.re.set(source.re);
  target.im.set(source.im);
  return target;
}

/** y += factor · x */
export function addComplex(y: ComplexVector, factor: number, x: ComplexVector): void {
  addScaled(y.re, factor, x.re);
  addScaled(y.im, factor, x.im);
}

/** Each number of the upper half plane followed by its conjugate. */
export function withConjugates(list: readonly Complex[]): Complex[] {
  return list.flatMap((z) => (z.im > 0 ? [z, { re: z.re, im: -z.im }] : [z]));
}
