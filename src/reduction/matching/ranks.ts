import { balanced } from '../../numerics/dense/eigenvalues';
import {
  apply,
  at,
  block,
  type Matrix,
  multiply,
  peak,
  rowsOf,
  scaled,
  stack,
  tabulate,
  transpose,
} from '../../numerics/dense/matrix';
import { krylovRanks } from '../../numerics/dense/subspace';
import { rankOf, singularValues, svd, withUnitRows } from '../../numerics/dense/svd';
import { integers } from '../../numerics/grids';
import { monomialCount, multinomial } from '../../series/monomials';
import { forEachImage } from '../../series/substitute';
import { type Polynomial, stateSpaceOf } from '../../system/forms/polynomial';
import { type Drive, toGeneratorBasis } from '../moments/drive';
import { distinctFrequencies, realForm } from '../moments/modes';
import { outputSizes } from '../moments/target';
import { correctionMatrix } from './correction';
import { freedomAt } from './freedom';
import { correctionWork, degreeCorrection } from './higher-degree';
import { dualSamples } from './least-squares';
import { inputCorrection } from './method-two';
import { mapRows } from './omega';
import { reducedSteadyState } from './refinement';
import type { Specification } from './specification';
import { dual, typicalSignals, whitening } from './spectrum';

/**
 * On scaled matrices, singular values and new Krylov directions below this are what rounding adds up to, and count as
 * zero.
 */
const RANK_TOLERANCE = 1e-11;
/**
 * The largest Ξ_l, in operations of a solve, and the most monomials, for which ranks are quick enough to show as the
 * user types.
 */
const XI_WORK = 3e7;
const INDEX_MONOMIALS = 400;

export interface Rank {
  readonly rank: number;
  /** The rank that would be full. */
  readonly of: number;
}

/** How much of the generator its outputs show. */
export interface Visibility {
  readonly inputRank: number;
  /** The frequencies of the modes that no output shows. Assumption 2 (observability) wants none. */
  readonly hidden: number[];
  /** The observability index of (U_1, S_1), which Assumption 6 wants to be ⌈σ/m⌉. Absent where a mode is hidden. */
  readonly index?: number;
}

export function visibilityOf(drive: Drive): Visibility {
  const { frequencies } = drive.generator.modes;
  const u = withUnitRows(toGeneratorBasis(drive, drive.input, 1));
  const { re, im } = drive.generator.modes.vectors;
  const modal = { re: multiply(u, re), im: multiply(u, im) };
  // The Hautus test: the outputs must tell apart the modes of each frequency.
  const hidden = distinctFrequencies(frequencies).filter((frequency) => {
    const modes = integers(0, frequencies.length - 1).filter(
      (j) => Math.abs(frequencies[j] - frequency) <= 1e-12 * frequency,
    );
    const part = (all: Matrix): Matrix => tabulate(all.rows, modes.length, (i, j) => at(all, i, modes[j]));
    return (
      singularValues(realForm(part(modal.re), part(modal.im))).filter((value) => value > RANK_TOLERANCE).length <
      2 * modes.length
    );
  });
  const inputRank = rankOf(singularValues(u), RANK_TOLERANCE);
  return { inputRank, hidden, index: hidden.length > 0 ? undefined : indexAt(drive, 1, u, true)?.index };
}

/** The dimension of the space that B reaches through A. */
function reachableRank(a: Matrix, b: Matrix): Rank {
  const { matrix, scales } = balanced(a);
  const unit = scaled(matrix, 1 / (peak(matrix.data) || 1));
  const columns = rowsOf(transpose(b)).map((column) => column.map((value, i) => value / scales[i]));
  return { rank: krylovRanks(columns, (x) => apply(unit, x), RANK_TOLERANCE).at(-1) ?? 0, of: a.rows };
}

export interface DegreeRanks {
  readonly degree: number;
  /** Assumption 7: W_l has full rank. W_l is the l-th symmetric power of Ω_1, so its rank follows from that of Ω_1. */
  readonly w: Rank;
  /** Assumption 8: the index of (W_l, S_1^⟨l⟩) is the least it can be. With the ranks on the way; absent where too costly. */
  readonly index?: { readonly index?: number; readonly least: number; readonly ranks: readonly number[] };
  readonly xi?: Rank;
}

/** The ranks on which the theorems rest, for one reduced model. */
export interface ModelRanks {
  readonly controllable: Rank;
  readonly observable: Rank;
  readonly outputMap: Rank;
  /** Assumption 5: Ω_1 has full column rank. */
  readonly omega: Rank & { readonly condition: number };
  readonly xi?: Rank;
  readonly degrees: readonly DegreeRanks[];
}

export function ranksOf(model: Polynomial, { target, settings, samples }: Specification): ModelRanks | undefined {
  const { drive } = target;
  const state = reducedSteadyState(model, drive, 1);
  if (!state) return undefined;
  const space = stateSpaceOf(model);
  const sigma = drive.basis.variables;
  const signals = stack(toGeneratorBasis(drive, state.states, 1), toGeneratorBasis(drive, drive.input, 1));
  const omega = withUnitRows(signals);
  const values = singularValues(omega);
  const rank = rankOf(values, RANK_TOLERANCE);
  const rowRank = (xi: Matrix): Rank => ({
    rank: rankOf(singularValues(withUnitRows(xi)), RANK_TOLERANCE),
    of: xi.rows,
  });
  const mix = transpose(whitening(typicalSignals(dual(space), dualSamples(samples))));
  // Whitened on the steady state itself, the monomials are as independent as they can be.
  const metric = {
    whiten: whitening(signals),
    rowSizes: integers(1, mix.rows).map((i) => Math.abs(at(mix, i - 1, i - 1))),
  };

  const degrees = integers(2, settings.degree).map((degree): DegreeRanks => {
    const [monomials, features] = [monomialCount(sigma, degree), monomialCount(omega.rows, degree)];
    const equation = { drive, degree, sizes: outputSizes(target, degree), quantity: 'outputs' } as const;
    const freedom = freedomAt(degree, settings);
    const equations = monomials * space.c.rows;
    const plainlyFull = rank === sigma && freedom.output && freedom.feedthrough;
    let xi = plainlyFull ? { rank: equations, of: equations } : undefined;
    if (!xi && correctionWork(equation, model, freedom) <= XI_WORK)
      xi = rowRank(correctionMatrix(degreeCorrection(equation, model, state, freedom, metric)));
    const index = rank === sigma ? { index: 1, ranks: [monomials] } : indexAt(drive, degree, omega, false);
    return {
      degree,
      w: { rank: monomialCount(rank, degree), of: Math.min(monomials, features) },
      index: index && { ...index, least: Math.ceil(monomials / features) },
      xi,
    };
  });
  const firstEquation = { drive, sizes: outputSizes(target, 1) };
  return {
    controllable: reachableRank(space.a, space.b),
    observable: reachableRank(transpose(space.a), transpose(space.c)),
    outputMap: rowRank(space.c),
    omega: { rank, of: sigma, condition: values[0] / values[rank - 1] },
    xi:
      sigma * space.c.rows <= INDEX_MONOMIALS / 2
        ? rowRank(correctionMatrix(inputCorrection(firstEquation, space, settings.feedthrough, mix)))
        : undefined,
    degrees,
  };
}

/**
 * The observability index of the monomials of `rows`·v, under S_1^⟨l⟩. In the eigenbasis that matrix only turns each
 * monomial at its own frequency.
 */
function indexAt(
  drive: Drive,
  degree: number,
  rows: Matrix,
  knownObservable: boolean,
): { index?: number; ranks: number[] } | undefined {
  const { basis, frequency, leading, generator } = drive;
  const count = monomialCount(basis.variables, degree);
  if (count > INDEX_MONOMIALS) return undefined;
  const { values, right } = svd(rows);
  const orthonormal = block(right, 0, 0, rankOf(values, RANK_TOLERANCE), right.cols);
  const vectors: Float64Array[] = [];
  forEachImage(mapRows(orthonormal, generator.modes.vectors), degree, (_, { re, im }) => {
    const parts = leading[degree].flatMap((k) =>
      [re, im].map((part) => part[k - basis.first[degree]] / Math.sqrt(multinomial(basis.factors[k]))),
    );
    vectors.push(Float64Array.from(parts));
  });
  const fastest = Math.max(...leading[degree].map((k) => frequency[k])) || 1;
  const turn = (x: Float64Array) =>
    x.map((_, i) => ((i % 2 === 0 ? -x[i + 1] : x[i - 1]) * frequency[leading[degree][i >> 1]]) / fastest);
  const ranks = krylovRanks(vectors, turn, RANK_TOLERANCE)
    .filter((_, k, all) => k === 0 || all[k - 1] < count)
    .map((rank) => Math.min(rank, count));
  const missing = count - (ranks.at(-1) ?? 0);
  // Frequencies of very different sizes can end the sequence early; each further step then gains at least one.
  return { index: missing === 0 || knownObservable ? ranks.length + missing : undefined, ranks };
}
