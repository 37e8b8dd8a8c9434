import { type Complex, type ComplexVector, copyInto, over, times } from '../../complex';
import { addScaled, dot, peak, scaleInPlace } from '../../dense/matrix';
import type { Pool } from '../lu/pool';
import type { Cycle } from './cycle';

/**
 * Van der Vorst's BiCGSTAB, preconditioned on the right. Overwrites the right-hand side with the solution.
 * @returns the cycles that it took to shrink the residual to this share, or undefined if the most allowed did not
 */
export function bicgstab(
  cycle: Cycle,
  x: ComplexVector,
  share: number,
  mostCycles: number,
  pool: Pool,
): number | undefined {
  const size = Math.max(peak(x.re), peak(x.im));
  if (!(size > 1e-300 && size < Infinity)) return size <= 1e-300 ? 0 : undefined;
  const work = Array.from({ length: 6 }, () => pool.takeVector(x.re.length, x.im.length > 0));
  const [r, shadow, p, v, z, t] = work;
  for (const part of ['re', 'im'] as const) {
    scaleInPlace(x[part], 1 / size);
    for (const vector of [r, shadow, p]) vector[part].set(x[part]);
    x[part].fill(0);
  }
  const goal = share * share * squareOf(r);
  const advance = (length: Complex, image: ComplexVector): number => {
    addMultiple(x, length, z);
    addMultiple(r, { re: -length.re, im: -length.im }, image);
    return squareOf(r);
  };
  let [cycles, left] = [0, Infinity];
  for (let rho = inner(shadow, r); cycles < mostCycles;) {
    cycle.precondition(p, z);
    cycle.multiply(z, v);
    const alpha = over(rho, inner(shadow, v));
    cycles++;
    if (!((left = advance(alpha, v)) > goal)) break;
    cycle.precondition(r, z);
    cycle.multiply(z, t);
    const omega = over(inner(t, r), { re: squareOf(t), im: 0 });
    cycles++;
    if (!((left = advance(omega, t)) > goal)) break;
    const next = inner(shadow, r);
    addMultiple(p, { re: -omega.re, im: -omega.im }, v);
    copyInto(z, p);
    copyInto(p, r);
    addMultiple(p, times(over(next, rho), over(alpha, omega)), z);
    rho = next;
  }
  for (const part of [x.re, x.im]) scaleInPlace(part, size);
  pool.giveVectors(...work);
  return left <= goal ? cycles : undefined;
}

function squareOf({ re, im }: ComplexVector): number {
  return dot(re, re) + dot(im, im);
}

function inner({ re: xRe, im: xIm }: ComplexVector, { re: yRe, im: yIm }: ComplexVector): Complex {
  if (xIm.length === 0) return { re: dot(xRe, yRe), im: 0 };
  let re = 0;
  let im = 0;
  for (let i = 0; i < xRe.length; i++) {
    re += xRe[i] * yRe[i] + xIm[i] * yIm[i];
    im += xRe[i] * yIm[i] - xIm[i] * yRe[i];
  }
  return { re, im };
}

function addMultiple(
  { re: yRe, im: yIm }: ComplexVector,
  { re, im }: Complex,
  { re: xRe, im: xIm }: ComplexVector,
): void {
  if (xIm.length === 0) return addScaled(yRe, re, xRe);
  for (let i = 0; i < xRe.length; i++) {
    const a = xRe[i];
    const b = xIm[i];
    yRe[i] += re * a - im * b;
    yIm[i] += re * b + im * a;
  }
}
