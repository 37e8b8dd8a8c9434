import {
  addScaled,
  apply,
  at,
  dot,
  dotAt,
  type Matrix,
  rowOf,
  rowsOf,
  scaled,
  tabulate,
} from '../../../numerics/dense/matrix';
import { integers } from '../../../numerics/grids';
import { monomials, monomialValues } from '../../../series/monomials';

/**
 * fade(ζ)·P(ζ), the part of the output that makes the moments above degree 1 match. On the steady state ζ is the
 * generator's state to first order, over a radius. fade = 1/(1 + |ζ|^2q) with 2q ≥ κ leaves the series up to degree κ
 * alone, and keeps the correction bounded.
 */
export interface OutputCorrection {
  /** ζ = coordinates·z. */
  readonly coordinates: Matrix;
  /** For each output, P's coefficient on each monomial of ζ up to the degree. */
  readonly coefficients: Matrix;
  readonly degree: number;
  /** False only while P is being solved for. */
  readonly fades: boolean;
}

/** q. */
export function fadeExponent(degree: number): number {
  return Math.ceil(degree / 2);
}

/** A function that adds the correction at z, the first entries of its argument, to the outputs. */
export function correctionAdder(correction: OutputCorrection): (z: Float64Array, out: Float64Array) => void {
  const { coordinates, coefficients, degree } = correction;
  const basis = monomials(coordinates.rows, degree);
  const [zeta, values, sum] = [coordinates.rows, basis.count, coefficients.rows].map((size) => new Float64Array(size));
  return (z, out) => {
    apply(coefficients, monomialValues(basis, apply(coordinates, z, zeta), values), sum);
    addScaled(out, 1 / (1 + dot(zeta, zeta) ** fadeExponent(degree)), sum);
  };
}

/** The same series, fading beyond |ζ| = radius. */
export function withRadius({ coordinates, coefficients, degree }: OutputCorrection, radius: number): OutputCorrection {
  const { factors } = monomials(coordinates.rows, degree);
  return {
    coordinates: scaled(coordinates, 1 / radius),
    coefficients: tabulate(
      coefficients.rows,
      coefficients.cols,
      (i, k) => at(coefficients, i, k) * radius ** factors[k].length,
    ),
    degree,
    fades: true,
  };
}

/**
 * The radii that are tried are these powers of 2: from beyond the largest signals, down to where any correction is
 * harmless.
 */
const RADII = { largest: 2, smallest: -120 };

/**
 * The largest radius at which the correction stays within a share of the output, on typical signals at every amplitude.
 * @param signals groups of values of z, one a row, each group with the norms of its outputs
 */
export function largestRadius(
  correction: OutputCorrection,
  signals: readonly { readonly z: Matrix; readonly norms: readonly number[] }[],
  share: number,
): number {
  const { coordinates, coefficients, degree } = correction;
  const basis = monomials(coordinates.rows, degree);
  const q = fadeExponent(degree);
  const samples = signals.map(({ z, norms }) =>
    rowsOf(z).map((point) => {
      const zeta = apply(coordinates, point);
      const values = monomialValues(basis, zeta);
      const size = (l: number): number =>
        Math.max(
          ...norms.map(
            (norm, i) =>
              Math.abs(
                dotAt(
                  rowOf(coefficients, i),
                  basis.first[l],
                  values,
                  basis.first[l],
                  basis.first[l + 1] - basis.first[l],
                ),
              ) / norm,
          ),
        );
      return { power: dot(zeta, zeta) ** q, sizes: integers(1, degree).map(size) };
    }),
  );
  // At the multiple a of a signal, degree l adds a^(l − 1) times its share.
  const harm = (radius: number, multiple: number): number =>
    Math.max(
      ...samples.map((group) => {
        const reach = (multiple / radius) ** (2 * q);
        let square = 0;
        for (const { power, sizes } of group)
          square += (sizes.reduceRight((sum, size) => sum * multiple + size, 0) / (1 + reach * power)) ** 2;
        return Math.sqrt(square);
      }),
    );
  const powers = integers(RADII.smallest, RADII.largest)
    .map((k) => 2 ** k)
    .reverse();
  // Terms of degree 1 keep their share however small the signal is, so with them only the full amplitude can be served.
  const isLinear = samples.some((group) => group.some(({ sizes }) => sizes[0] > 0));
  const isHarmless = (radius: number): boolean =>
    powers.every(
      (multiple) => multiple > 1 || multiple < (isLinear ? 1 : radius / 1e3) || harm(radius, multiple) <= share,
    );
  return powers.find(isHarmless) ?? powers[powers.length - 1];
}
