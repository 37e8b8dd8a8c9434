import { factorLq } from '../../numerics/dense/householder';
import { beside, type Matrix, multiply, norm, plus, rowRange, scaled, zeros } from '../../numerics/dense/matrix';
import { pseudoInverse } from '../../numerics/dense/svd';
import { integers, total } from '../../numerics/grids';
import { randomVector } from '../../numerics/random';
import { rounded } from '../../numerics/rounding';
import { monomialCount, type Monomials, monomials } from '../../series/monomials';
import type { Generator } from './drive';
import { tonesOf } from './generator-signal';
import { compress, RANK_TOLERANCE, type Recording, residualCorrelation, scaledRank } from './recordings';
import { type Compressed, noiseErrors, ofOneDegree, type Regression, truncationErrors } from './uncertainty';

export type { Recording };

/** Degrees above κ that are fitted too, so that they do not bias the rest, while the unknowns stay below the limit. */
const EXTRA_DEGREES = 2;
const MOST_EXTRA_UNKNOWNS = 260;
/** An extra degree is kept if it leaves at most this share of the residual. With noise alone it would only add variance. */
const WORTHWHILE = 0.97;
/**
 * Initial states that are drawn to complete the rank. Nearly every draw adds to it, so this only ends a hopeless case.
 */
const MOST_PROPOSALS = 40;

export interface Identification {
  /** Y_1 … Y_κ at their degrees. */
  readonly moments: Matrix[];
  /** The highest degree in the regression. */
  readonly degree: number;
  readonly residual: number;
  readonly rank: number;
  readonly unknowns: number;
  readonly samples: number;
  /** By degree: the error that Y_l may have, over its size, from noise and from the degrees left out. */
  readonly uncertainty: number[];
}

/** The recordings do not determine the moments up to κ. */
export interface Unidentifiable {
  readonly rank: number;
  readonly unknowns: number;
  /** The highest degree that they do determine. */
  readonly identifiable: number;
  /** Initial states whose runs would complete the rank; empty if it is the runs' length that falls short. */
  readonly proposals: Float64Array[];
}

/** Least squares of y(t) on the monomials of v(t). Undefined if the generator escapes during a recording. */
export function identifyMoments(
  generator: Generator,
  recordings: readonly Recording[],
  degree: number,
): Identification | Unidentifiable | undefined {
  const states = generator.system.states;
  const top =
    integers(degree, degree + EXTRA_DEGREES).findLast((l) => monomialCount(states + 1, l) <= MOST_EXTRA_UNKNOWNS) ??
    degree;
  const basis = monomials(states, top);
  const size = Math.max(...recordings.map(({ initial }) => norm(initial))) || 1;
  const runs = recordings.flatMap((recording): Compressed[] => {
    const rows = compress(generator, basis, size, [recording]);
    return rows ? [{ rows, samples: recording.times.length }] : [];
  });
  if (runs.length < recordings.length) return undefined;
  const samples = total(runs.map((run) => run.samples));
  const rows = runs.map((run) => run.rows).reduce((sum, next) => factorLq(beside(sum, next)).lower);
  const design = { basis, rows, samples };

  const [rank, unknowns] = [rankAt(design, degree), unknownsAt(design, degree)];
  if (rank < unknowns) {
    const identifiable = integers(1, degree - 1).findLast((l) => rankAt(design, l) === unknownsAt(design, l)) ?? 0;
    return { rank, unknowns, identifiable, proposals: propose(generator, monomials(states, degree), size, recordings) };
  }

  const best = bestRegression(design, degree);
  const terms = integers(1, degree).map((l) => ofOneDegree(basis, best.coefficients, l));
  const lengths = terms.map(({ data }) => norm(data));
  const largest = Math.max(...lengths) || 1;
  const correlation = Math.max(0, residualCorrelation(generator, basis, size, recordings, best.coefficients));
  const noise = noiseErrors(basis, best, runs, correlation);
  const bias = truncationErrors(basis, best, rows, correlation);
  return {
    moments: [zeros(0, 0), ...terms.map((term, k) => scaled(term, size ** -(k + 1)))],
    degree: best.degree,
    residual: best.residual / (norm(outputsOf(design).data) || 1),
    rank: best.degree === degree ? rank : rankAt(design, best.degree),
    unknowns: unknownsAt(design, best.degree),
    samples,
    uncertainty: [0, ...lengths.map((length, k) => (noise(k + 1) + bias(k + 1)) / (length || largest))],
  };
}

/** All samples together: a row for each monomial of the basis but the constant, and then one for each output. */
interface DesignMatrix extends Compressed {
  readonly basis: Monomials;
}

function unknownsAt({ basis }: DesignMatrix, degree: number): number {
  return basis.first[degree + 1] - 1;
}

/** The rank of the regressors up to a degree, without the first few. */
function rankAt(design: DesignMatrix, degree: number, skipped = 0): number {
  return scaledRank(rowRange(design.rows, skipped, unknownsAt(design, degree)));
}

function outputsOf({ basis, rows }: DesignMatrix): Matrix {
  return rowRange(rows, basis.count - 1, rows.rows);
}

function bestRegression(design: DesignMatrix, degree: number): Regression {
  const wanted = unknownsAt(design, degree);
  let best = regression(design, degree);
  for (const l of integers(degree + 1, design.basis.degree)) {
    if (design.samples <= 2 * unknownsAt(design, l)) break;
    // A higher degree may lack full rank itself, as long as it does not mix with the degrees that are wanted.
    if (rankAt(design, l) - rankAt(design, l, wanted) !== wanted) continue;
    const wider = regression(design, l);
    if (wider.noise < WORTHWHILE * best.noise) best = wider;
  }
  return best;
}

function regression(design: DesignMatrix, degree: number): Regression {
  const [regressors, outputs] = [rowRange(design.rows, 0, unknownsAt(design, degree)), outputsOf(design)];
  const inverse = pseudoInverse(regressors, RANK_TOLERANCE / 1000);
  const coefficients = multiply(outputs, inverse);
  const residual = norm(plus(outputs, multiply(coefficients, regressors), -1).data);
  const noise = residual / Math.sqrt(Math.max(1, design.samples - regressors.rows));
  return { degree, inverse, coefficients, noise, residual };
}

/** Adds ideal runs from varied initial states, for as long as each raises the rank. */
function propose(
  generator: Generator,
  basis: Monomials,
  size: number,
  recordings: readonly Recording[],
): Float64Array[] {
  const span = (40 * Math.PI) / (tonesOf(generator)[0] ?? 1);
  const times = randomVector(2 * basis.count + 20, 0)
    .map((value) => (span * (value + 1)) / 2)
    .sort();
  const withoutOutputs = (recording: Pick<Recording, 'initial' | 'times'>): Recording => ({
    ...recording,
    outputs: zeros(recording.times.length, 0),
  });
  let known = compress(generator, basis, size, recordings.map(withoutOutputs));
  let rank = known ? scaledRank(known) : 0;
  const proposals: Float64Array[] = [];
  for (let seed = 1; known && rank < basis.count - 1 && seed <= MOST_PROPOSALS; seed++) {
    const direction = randomVector(basis.variables, seed);
    const length = size * (0.4 + 0.6 * ((seed * Math.SQRT1_2) % 1));
    const initial = direction.map((value) => rounded((value * length) / norm(direction), 2));
    const wider: Matrix | undefined = compress(generator, basis, size, [withoutOutputs({ initial, times })], known);
    const widerRank = wider ? scaledRank(wider) : 0;
    if (widerRank <= rank) continue;
    [known, rank] = [wider, widerRank];
    proposals.push(initial);
  }
  return rank === basis.count - 1 ? proposals : [];
}
