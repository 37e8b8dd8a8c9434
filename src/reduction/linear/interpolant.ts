import { type Complex, modulus } from '../../numerics/complex';
import { divide, inverse } from '../../numerics/dense/inverse';
import { at, identity, multiply, norm, plus, scaled, tabulate, zeros } from '../../numerics/dense/matrix';
import type { Interpolant } from '../../numerics/fit/loewner';
import type { StateSpace } from '../../system/forms/polynomial';
import type { Linear } from '../../system/linear/linearise';
import { poleFrom } from '../../system/poles/poles';
import { confirmedUnstable } from '../../system/poles/some-poles';
import type { Band } from '../matching/settings';
import { inParallel, modalParts, withRealParts } from './modal';
import { polesOf } from './response';

/** A pole this many times faster than the last sample acts as a constant. */
const INSTANT = 1e3;
/** An estimate this close to a known pole, relatively, is of that pole. Rounding splits one at zero by the second share of the band. */
const SAME_POLE = 1e-6;
const SPLIT = 1e-4;

/** A modal model in two parts, whose responses add up. */
export interface Split {
  /** The poles on or right of the axis. Its D is zero. */
  readonly kept: StateSpace;
  readonly stable: StateSpace;
}

/**
 * An interpolant as a modal model. A pole that does not decay is kept if the original has it. Any other stems from the
 * interpolation and is mirrored, which changes the response.
 * @param known the original's poles, as far as they are known
 */
export function splitOf(
  interpolant: Interpolant,
  { shift, span, band }: { shift: number; span: Band; band: Band },
  original: Linear,
  known: readonly Complex[],
): (Split & { isMirrored: boolean }) | undefined {
  const slowestDecay = Math.min(...known.filter(({ re }) => re < 0).map(modulus));
  const kindOf = (eigenvalue: Complex) => {
    if (modulus(eigenvalue) * INSTANT * span[1] < 1) return 'instant';
    const found = poleFrom(eigenvalue, shift);
    const pole = { re: found.re, im: Math.abs(found.im) };
    const isAt = ({ re, im }: Complex): boolean =>
      Math.hypot(re - pole.re, im - pole.im) <=
      (SAME_POLE * Math.hypot(re, im) || Math.min(SPLIT * band[0], slowestDecay / 2));
    const twin = known.find((other) => other.re >= 0 && isAt(other));
    if (twin) return twin.re > 0 ? 'growing' : twin.im === 0 ? 'zero' : 'undamped';
    const [confirmed] = confirmedUnstable(original, [pole]);
    return confirmed ? (confirmed.re > 0 ? 'growing' : 'undamped') : 'stable';
  };
  const parts = modalParts(interpolant.realise(), kindOf);
  if (!parts) return undefined;

  const nothing = zeros(original.d.rows, original.d.cols);
  const [kept, stable]: StateSpace[][] = [[], []];
  let [d, isMirrored] = [nothing, false];
  for (const { space, kind } of parts) {
    const unit = identity(space.a.rows);
    if (kind === 'instant') {
      d = plus(d, multiply(space.c, divide(plus(unit, space.a, -shift), space.b)));
      continue;
    }
    const rates = inverse(space.a);
    const b = multiply(rates, space.b);
    const even = Math.sqrt(norm(space.c.data) / norm(b.data));
    if (!(even > 0 && even < Infinity)) continue;
    const part = {
      ...space,
      a: plus(scaled(unit, shift), rates, -1),
      b: scaled(b, even),
      c: scaled(space.c, 1 / even),
    };
    isMirrored ||= kind === 'stable' && polesOf(part).some(({ re }) => re >= 0);
    if (kind === 'stable') stable.push(withRealParts(part, (re) => -Math.abs(re) || -Number.EPSILON * shift));
    else if (kind === 'zero')
      kept.push({ ...part, a: tabulate(unit.rows, unit.rows, (i, j) => (j > i ? at(part.a, i, j) : 0)) });
    else kept.push(kind === 'growing' ? part : withRealParts(part, () => 0));
  }
  return { kept: inParallel(kept, nothing), stable: inParallel(stable, d), isMirrored };
}
