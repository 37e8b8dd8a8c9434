import { type ComplexVector, complexVector } from '../../../../numerics/complex';
import { integers } from '../../../../numerics/grids';
import { memoised } from '../../../../numerics/lazy';
import { at, identity, type Matrix, rowOf, rowsOf, zeros } from '../../../../numerics/matrix';
import { addMultiple } from '../../../../series/coefficients';
import { divisorPairs, monomialOf, type Monomials, type Pair } from '../../../../series/monomials';
import { type Polynomial, stateSpaceOf } from '../../../../system/polynomial';
import type { Equation } from '../../../matching/correction';
import { injectionGain } from '../../../matching/omega';
import { type Drive, entryOf, flowTerms } from '../../../moments/drive';
import type { SteadyState } from '../../../moments/steady-state';
import type { Parameters } from './parameters';

/** A scalar power series in ξ, by monomial. */
type Series = ComplexVector;

/**
 * How each matched coefficient of y(ξ) changes with each parameter: all of the paper's Ξ_l at once, with the effect of
 * the lower degrees on the higher. Each row takes one sweep of the adjoint Sylvester equations, down the degrees.
 */
export function momentSensitivity(
  model: Polynomial,
  state: SteadyState,
  drive: Drive,
  parameters: Parameters,
  equations: readonly Equation[],
): Matrix {
  const { states } = model;
  const { basis, allowed, rowSizes } = parameters;
  const pairsOf = (k: number) => divisorPairs(drive.basis, k);
  const z = signalSeries(model, state, drive, basis.degree);
  const features = featureSeries(z, parameters, pairsOf);
  const powers = monomialSeries(z, basis, basis.first[basis.degree], pairsOf);
  const [rateSlopes, outputSlopes] = [model.rate, model.output].map((terms) =>
    slopeSeries(terms, states, basis, powers),
  );
  const resolvent = injectionGain({ ...stateSpaceOf(model), c: identity(states), d: zeros(states, model.inputs) });

  // The weight of a term added to each state equation on each monomial, in one coefficient of one output.
  const adjoint = (monomial: number, output: number): Map<number, ComplexVector> => {
    const seeds = new Map<number, ComplexVector>();
    const seed = (k: number): ComplexVector => seeds.get(k) ?? (seeds.set(k, complexVector(states)), seed(k));
    for (const [left, right] of pairsOf(monomial))
      if (right > 0) addMultiple(seed(right), 1, 0, outputSlopes(left)[output]);
    const weights = new Map<number, ComplexVector>();
    while (seeds.size > 0) {
      const k = Math.max(...seeds.keys());
      const { re, im } = resolvent(drive.frequency[k]);
      const weight = combination(
        seed(k),
        integers(0, states - 1).map((i) => ({
          re: rowOf(re, i).subarray(0, states),
          im: rowOf(im, i).subarray(0, states),
        })),
      );
      seeds.delete(k);
      weights.set(k, weight);
      for (const [left, right] of pairsOf(k))
        if (left > 0 && right > 0) addMultiple(seed(right), 1, 0, combination(weight, rateSlopes(left)));
      for (const { source, factor } of flowTerms(drive, k)) addMultiple(seed(source), -factor.re, -factor.im, weight);
    }
    return weights;
  };

  const out = zeros(equations.length, parameters.count);
  equations.forEach(({ monomial, entry, part, weight }, e) => {
    const [row, weights] = [rowOf(out, e), adjoint(monomial, entry)];
    let column = 0;
    allowed.forEach((list, r) => {
      const terms =
        r < states
          ? [...weights].map(([k, w]) => ({ k, ...entryOf(w, r) }))
          : r - states === entry
            ? [{ k: monomial, re: 1, im: 0 }]
            : [];
      for (const { k, re, im } of terms) {
        const [onRe, onIm] = (part === 're' ? [re, -im] : [im, re]).map((value) => value * weight * rowSizes[r]);
        for (let j = 0; j < list.length; j++)
          row[column + j] += onRe * features[list[j]].re[k] + onIm * features[list[j]].im[k];
      }
      column += list.length;
    });
  });
  return out;
}

/** Σ weights_i · vectors_i. */
function combination(weights: ComplexVector, vectors: readonly ComplexVector[]): ComplexVector {
  const sum = complexVector(vectors[0]?.re.length ?? 0);
  vectors.forEach((vector, i) => addMultiple(sum, weights.re[i], weights.im[i], vector));
  return sum;
}

/** Each entry of z = (x, u) on the steady state. */
function signalSeries({ states, inputs }: Polynomial, state: SteadyState, drive: Drive, degree: number): Series[] {
  return integers(0, states + inputs - 1).map((i) => {
    const series = complexVector(drive.basis.first[degree + 1]);
    for (let k = 1; k < series.re.length; k++)
      ({ re: series.re[k], im: series.im[k] } =
        i < states ? entryOf(state.states[k], i) : entryOf(drive.input[k], i - states));
    return series;
  });
}

type Pairs = (k: number) => readonly Pair[];

function featureSeries(
  z: readonly Series[],
  { basis, whiten, linearWhiten, weights }: Parameters,
  pairsOf: Pairs,
): Series[] {
  const mixed = (map: Matrix): Series[] =>
    rowsOf(map).map((re) => combination({ re, im: new Float64Array(re.length) }, z));
  const all = [
    ...mixed(linearWhiten),
    ...monomialSeries(mixed(whiten), basis, basis.count, pairsOf).slice(basis.first[2]),
  ];
  return all.map(({ re, im }, f) => ({
    re: re.map((value) => value * weights[f]),
    im: im.map((value) => value * weights[f]),
  }));
}

/** The first monomials of some series, the constant included. */
function monomialSeries(variables: readonly Series[], basis: Monomials, count: number, pairsOf: Pairs): Series[] {
  const length = variables[0].re.length;
  const pairs = integers(0, length - 1).map((k) => pairsOf(k).flat());
  const all = [complexVector(length)];
  all[0].re[0] = 1;
  for (let m = 1; m < count; m++) {
    const [a, b, out] = [all[basis.parent[m]], variables[basis.last[m]], complexVector(length)];
    pairs.forEach((list, k) => {
      for (let q = 0; q < list.length; q += 2) {
        out.re[k] += a.re[list[q]] * b.re[list[q + 1]] - a.im[list[q]] * b.im[list[q + 1]];
        out.im[k] += a.re[list[q]] * b.im[list[q + 1]] + a.im[list[q]] * b.re[list[q + 1]];
      }
    });
    all.push(out);
  }
  return all;
}

/** For a monomial of ξ, the rows of its coefficient in the derivative of some polynomials with respect to x. */
function slopeSeries(
  terms: readonly Matrix[],
  states: number,
  basis: Monomials,
  powers: readonly Series[],
): (k: number) => ComplexVector[] {
  const derivatives = basis.factors.flatMap((factors, m) =>
    factors.flatMap((state, position) =>
      state < states
        ? [{ m, state, degree: factors.length, others: powers[monomialOf(basis, factors.toSpliced(position, 1))] }]
        : [],
    ),
  );
  return memoised((k) =>
    integers(0, terms[1].rows - 1).map((i) => {
      const row = complexVector(states);
      for (const { m, state, degree, others } of derivatives) {
        const coefficient = at(terms[degree], i, m - basis.first[degree]);
        row.re[state] += coefficient * others.re[k];
        row.im[state] += coefficient * others.im[k];
      }
      return row;
    }),
  );
}
