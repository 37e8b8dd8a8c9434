import { type ComplexVector, complexVector } from '../numerics/complex';
import { addScaled, type Matrix, rowsOf, zeros } from '../numerics/matrix';
import { monomialCount, type Monomials, monomials } from './monomials';

/** z = M·w: each of the variables z as a linear form in the variables w. Without `im`, M is real. */
export interface LinearMap {
  readonly re: Matrix;
  readonly im?: Matrix;
}

/**
 * Visits the rows of the symmetric power of a map: each monomial of one degree in z, by its place within that degree,
 * with its coefficients on the monomials of that degree in w. Only one row a degree is held at a time.
 */
export function forEachImage(
  map: LinearMap,
  degree: number,
  visit: (place: number, image: ComplexVector) => void,
): void {
  const target = monomials(map.re.cols, degree);
  const [re, im] = [rowsOf(map.re), map.im && rowsOf(map.im)];
  const images = Array.from({ length: degree + 1 }, (_, l) => complexVector(monomialCount(map.re.cols, l)));
  images[0].re[0] = 1;
  let place = 0;
  const descend = (l: number, lowest: number): void => {
    if (l === degree) return visit(place++, images[l]);
    const [from, to] = [images[l], images[l + 1]];
    for (let j = lowest; j < re.length; j++) {
      to.re.fill(0);
      addProduct(target, l, to.re, 1, from.re, re[j]);
      if (im) {
        to.im.fill(0);
        addProduct(target, l, to.re, -1, from.im, im[j]);
        addProduct(target, l, to.im, 1, from.re, im[j]);
        addProduct(target, l, to.im, 1, from.im, re[j]);
      }
      descend(l + 1, j);
    }
  };
  descend(0, 0);
}

/** Rewrites homogeneous polynomials in z, one a row, in the variables w. Of a complex result it gives the real part. */
export function substitute(coefficients: LinearMap, map: LinearMap, degree: number): Matrix {
  const { rows, cols } = coefficients.re;
  const out = zeros(rows, monomialCount(map.re.cols, degree));
  const sums = rowsOf(out);
  forEachImage(map, degree, (place, image) => {
    for (let i = 0; i < rows; i++) {
      const re = coefficients.re.data[i * cols + place];
      const im = coefficients.im?.data[i * cols + place] ?? 0;
      if (re !== 0) addScaled(sums[i], re, image.re);
      if (im !== 0) addScaled(sums[i], -im, image.im);
    }
  });
  return out;
}

/** out += sign · polynomial · form, for a homogeneous polynomial of degree l and a linear form. */
function addProduct(
  basis: Monomials,
  l: number,
  out: Float64Array,
  sign: number,
  polynomial: Float64Array,
  form: Float64Array,
): void {
  const { raised, variables } = basis;
  const offset = basis.first[l + 1];
  for (let k = 0; k < polynomial.length; k++) {
    const factor = sign * polynomial[k];
    if (factor === 0) continue;
    for (let j = 0, row = (basis.first[l] + k) * variables; j < variables; j++)
      out[raised[row + j] - offset] += factor * form[j];
  }
}
