import { at, block, type Matrix, multiply, peak, plus, tabulate } from '../../../../numerics/dense/matrix';
import { integers, total } from '../../../../numerics/grids';
import { type Monomials, monomials, multinomial } from '../../../../series/monomials';
import { substitute } from '../../../../series/substitute';
import { coefficientCount, type Polynomial } from '../../../../system/forms/polynomial';
import { coefficientsOf } from '../../../matching/correction';
import { allowedFeatures, freedomAt } from '../../../matching/freedom';
import type { Metric } from '../../../matching/higher-degree';
import { givesPair } from '../../../matching/settings';
import type { Specification } from '../../../matching/specification';

/**
 * Each further degree is expected to need changes this much smaller, as its terms are where the series converges well.
 */
const DEGREE_WEIGHT = 0.1;

/**
 * The coefficients of a reduced model that its settings leave free, in units in which each matters about equally.
 * A feature is a weighted monomial of the whitened z; feature f is monomial f + 1 of the basis.
 */
export interface Parameters extends Metric {
  readonly basis: Monomials;
  /** Degree 1 is whitened without mixing states into inputs, so that B can change while A is kept. */
  readonly linearWhiten: Matrix;
  readonly weights: Float64Array;
  /** For each state equation and then each output equation, the features that it may use. */
  readonly allowed: readonly (readonly number[])[];
  readonly count: number;
  /** Where each stands in a matrix of all equations by all features, and its unit there. */
  readonly places: Int32Array;
  readonly units: Float64Array;
  readonly movesPoles: boolean;
}

/** 1 where nothing is nonlinear, and otherwise κ. */
export function tunedDegree(model: Polynomial, spec: Specification): number {
  const { degree } = spec.settings;
  return integers(2, degree).every((l) => vanishes(model, spec, l)) ? 1 : degree;
}

/** At most; the settings may fix some. */
export function parameterCount(model: Polynomial, spec: Specification): number {
  return coefficientCount(model.states, model.inputs, model.output[1].rows, tunedDegree(model, spec));
}

export function parametersOf(model: Polynomial, spec: Specification, metric: Metric, fixesPoles = false): Parameters {
  const { settings } = spec;
  const degree = tunedDegree(model, spec);
  const { states, inputs } = model;
  const basis = monomials(states + inputs, degree);
  const [x, u] = [integers(0, states - 1), integers(states, states + inputs - 1)];
  const movesPoles = !fixesPoles && !settings.a && !settings.poles;
  const linear = (row: number): number[] => {
    if (givesPair(settings)) return [];
    return row < states ? [...(movesPoles ? x : []), ...u] : [...x, ...(settings.feedthrough ? u : [])];
  };
  const higher = integers(2, degree).map((l) =>
    allowedFeatures(model, l, freedomAt(l, settings)).map((list) =>
      vanishes(model, spec, l) ? [] : list.map((place) => basis.first[l] + place - 1),
    ),
  );
  const allowed = metric.rowSizes.map((_, row) => [...linear(row), ...higher.flatMap((lists) => lists[row])]);
  const all = {
    ...metric,
    basis,
    linearWhiten: tabulate(states + inputs, states + inputs, (i, j) =>
      i >= states && j < states ? 0 : at(metric.whiten, i, j),
    ),
    weights: Float64Array.from(
      basis.factors.slice(1),
      (factors) => Math.sqrt(multinomial(factors)) * DEGREE_WEIGHT ** (factors.length - 1),
    ),
    movesPoles,
  };
  return withAllowed(all, allowed);
}

/** The parameters with other features allowed. */
export function withAllowed(
  parameters: Omit<Parameters, 'allowed' | 'count' | 'places' | 'units'>,
  allowed: Parameters['allowed'],
): Parameters {
  const { weights, rowSizes } = parameters;
  const places = placesAmong(allowed, weights.length);
  const units = new Float64Array(places).map(
    (place) => rowSizes[Math.floor(place / weights.length)] * weights[place % weights.length],
  );
  return { ...parameters, allowed, count: places.length, places, units };
}

/** Where each parameter stands in a matrix of all equations by the first features, or −1. */
export function placesAmong(allowed: Parameters['allowed'], features: number): Int32Array {
  const places = new Int32Array(total(allowed.map((list) => list.length)));
  let next = 0;
  allowed.forEach((list, r) => list.forEach((f) => (places[next++] = f < features ? r * features + f : -1)));
  return places;
}

/** The slopes by the parameters, times a factor, from those by the coefficients of unweighted features. */
export function pickParameters(
  places: Int32Array,
  units: Float64Array,
  slopes: Float64Array,
  factor: number,
  out: Float64Array,
): void {
  for (let j = 0; j < places.length; j++) if (places[j] >= 0) out[j] = factor * units[j] * slopes[places[j]];
}

/** The model with a change to its parameters. */
export function changed(model: Polynomial, parameters: Parameters, change: Float64Array): Polynomial {
  const { basis, weights, rowSizes, allowed } = parameters;
  const theta = coefficientsOf(allowed, weights.length, change);
  const terms = integers(1, basis.degree).map((l) => {
    const first = basis.first[l] - 1;
    const own = tabulate(
      theta.rows,
      basis.first[l + 1] - basis.first[l],
      (i, j) => rowSizes[i] * weights[first + j] * at(theta, i, first + j),
    );
    return l === 1 ? multiply(own, parameters.linearWhiten) : substitute({ re: own }, { re: parameters.whiten }, l);
  });
  const added = (list: readonly Matrix[], top: number) =>
    list.map((term, l) => (terms[l - 1] ? plus(term, block(terms[l - 1], top, 0, term.rows, term.cols)) : term));
  return { ...model, rate: added(model.rate, 0), output: added(model.output, model.states) };
}

/** A degree that a symmetry keeps out of the moments and the model stays out. */
function vanishes({ rate, output }: Polynomial, { target }: Specification, degree: number): boolean {
  return [target.moments, rate, output].every((terms) => peak(terms[degree].data) === 0);
}
