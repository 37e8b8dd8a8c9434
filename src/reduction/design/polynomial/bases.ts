import { apply, fromRows, type Matrix, norm, scaleInPlace } from '../../../numerics/dense/matrix';
import { principalComponents, randomSums } from '../../../numerics/dense/subspace';
import { integers } from '../../../numerics/grids';
import { applyToRows } from '../../../numerics/sparse/algebra';
import { transposeSparse } from '../../../numerics/sparse/sparse';
import { multinomial } from '../../../series/monomials';
import { linearPart, type Response, responseAt } from '../../../system/linear/linearise';
import { distinctFrequencies } from '../../moments/modes';
import { steadyState } from '../../moments/steady-state';
import { amplitudeOf, type Target } from '../../moments/target';
import type { ReferenceRun } from '../../validation/comparison';
import type { Reference } from '../../validation/reference';
import { balancingUnits, componentsIn, NEGLIGIBLE } from '../balancing';
import { balancedBasis, type Basis, oneSidedBasis } from './projection';

/** A degree of the steady state counts at most this much beside the one below, even where its series diverges. */
const DEGREE_RATIO = 0.3;
/** The doubles that the steady state's coefficients may hold: 400 MB, which leaves room for the rest. */
const STATE_MEMORY = 5e7;
/**
 * More vectors of one kind than this, as from hundreds of outputs, are added up to as many, since their decomposition
 * goes by the cube.
 */
const MOST_VECTORS = 600;
/** Sizes are measured against this many leading directions of the other side, which hold nearly all of it. */
const GAUGE_VECTORS = 16;

/**
 * Kinds of direction. The state takes the first three: on the steady state, across the band, and in runs from rest.
 * The output sees the other two: across the band, and at the generator's frequencies.
 */
type Kind = 'steady' | 'band' | 'runs' | 'adjointBand' | 'adjointTones';
type Mix = Partial<Record<Kind, number>>;

const RECIPES = {
  /** Closest to the original, but its moments may need a large correction. */
  transient: { trial: { steady: 0.3, band: 0.3, runs: 1 }, test: { adjointBand: 1 } },
  /** Nearly matches the moments as it is. */
  interpolating: { trial: { steady: 1, band: 0.1, runs: 0.1 }, test: { adjointBand: 1, adjointTones: 0.3 } },
  /** Keeps what the output sees only through nonlinear terms, and the stability of a dissipative model. */
  galerkin: { trial: { steady: 1, band: 0.3, runs: 1 }, test: undefined },
} satisfies Record<string, { trial: Mix; test?: Mix }>;

export type Recipe = keyof typeof RECIPES;

/** Where the directions come from, and what has been computed of them. */
export interface Snapshots {
  readonly reference: Reference;
  readonly target: Target;
  readonly runs: readonly ReferenceRun[];
  readonly vectors: Partial<Record<Kind, Float64Array[]>>;
  /** The leading components of each kind, by their number. */
  readonly leading: Partial<Record<`${Kind} ${number}`, Float64Array[]>>;
  /** The maps under which a state's and a costate's lengths are taken. */
  gauges?: { readonly state: Matrix; readonly costate: Matrix };
}

/** A basis to project the original on, up to a highest order. */
export function basisOf(snapshots: Snapshots, recipe: Recipe, highest: number): Basis {
  const most = 2 * highest + 10;
  const { trial, test } = RECIPES[recipe];
  const states = mixed(snapshots, trial, most);
  if (!test) return oneSidedBasis(principalComponents(states, most, NEGLIGIBLE));
  return balancedBasis(snapshots.reference.original.system, states, mixed(snapshots, test, most));
}

function mixed(snapshots: Snapshots, mix: Mix, most: number): Float64Array[] {
  const parts = Object.entries(mix) as [Kind, number][];
  const vectors = parts.flatMap(([kind, weight]) => {
    const leading = (snapshots.leading[`${kind} ${most}`] ??= normalised(
      snapshots,
      kind,
      components(snapshots, kind, most),
    ));
    return leading.map((x) => scaleInPlace(x.slice(), weight));
  });
  return components(snapshots, parts[0][0], most, vectors);
}

function vectorsOf(snapshots: Snapshots, kind: Kind): Float64Array[] {
  return (snapshots.vectors[kind] ??= randomSums(allVectors(snapshots, kind), MOST_VECTORS));
}

function allVectors(snapshots: Snapshots, kind: Kind): Float64Array[] {
  const { reference, target, runs } = snapshots;
  const { samples, responses } = reference.frequencyResponse();
  const { inputSizes, outputSizes, points, weights } = samples;
  switch (kind) {
    case 'steady':
      return steadyDirections(snapshots);
    case 'band':
      return partsOf(responses, 'states', (j, k) => inputSizes[j] * weights[k]);
    case 'runs':
      return runs.flatMap(({ signal }) => {
        const states = reference.runs.snapshots(signal).map(({ x }) => x.slice());
        return normalised(snapshots, kind, states);
      });
    case 'adjointBand':
      return partsOf(responses, 'costates', (i, k) => Math.sqrt(points[k].im) / outputSizes[i]);
    case 'adjointTones': {
      const tones = distinctFrequencies(target.drive.generator.modes.frequencies);
      const atTones = tones.flatMap(
        (im) => responseAt(linearPart(reference.original.system), { re: 0, im }, true) ?? [],
      );
      return partsOf(atTones, 'costates', (i) => 1 / outputSizes[i]);
    }
  }
}

/** Sizes must not depend on the states' units. A state is as large as the outputs see it, and a costate as the inputs reach it. */
function components(
  snapshots: Snapshots,
  kind: Kind,
  most: number,
  vectors = vectorsOf(snapshots, kind),
): Float64Array[] {
  if (vectors.length === 0) return [];
  const { mass } = snapshots.reference.original.system;
  const units = isCostate(kind)
    ? balancingUnits(vectors, vectorsOf(snapshots, 'band'), mass)
    : balancingUnits(vectors, vectorsOf(snapshots, 'adjointBand'), mass && transposeSparse(mass));
  return componentsIn(units, vectors, most);
}

function gaugesOf(snapshots: Snapshots): NonNullable<Snapshots['gauges']> {
  const { mass, states: size } = snapshots.reference.original.system;
  const states = fromRows(components(snapshots, 'band', GAUGE_VECTORS), size);
  const costates = fromRows(components(snapshots, 'adjointBand', GAUGE_VECTORS), size);
  return { state: applyToRows(mass && transposeSparse(mass), costates), costate: applyToRows(mass, states) };
}

function lengthOf(snapshots: Snapshots, kind: Kind, vectors: readonly Float64Array[]): number {
  const gauge = (snapshots.gauges ??= gaugesOf(snapshots))[isCostate(kind) ? 'costate' : 'state'];
  return norm(Float64Array.from(vectors, (x) => norm(apply(gauge, x)))) || norm(Float64Array.from(vectors, norm));
}

function normalised(snapshots: Snapshots, kind: Kind, vectors: Float64Array[]): Float64Array[] {
  const length = lengthOf(snapshots, kind, vectors) || 1;
  return vectors.map((x) => scaleInPlace(x, 1 / length));
}

function isCostate(kind: Kind): boolean {
  return kind === 'adjointBand' || kind === 'adjointTones';
}

function partsOf(
  responses: readonly Response[],
  side: 'states' | 'costates',
  sizeOf: (port: number, point: number) => number,
): Float64Array[] {
  return responses.flatMap((response, point) =>
    response[side].flatMap(({ re, im }, port) =>
      [re, im].map((part) => scaleInPlace(part.slice(), sizeOf(port, point))),
    ),
  );
}

/** The columns of every X_l, each degree as large as it is at the generator's amplitude. */
function steadyDirections(snapshots: Snapshots): Float64Array[] {
  const { reference, target } = snapshots;
  const { system } = reference.original;
  const { drive } = target;
  const degree = Math.max(1, drive.basis.first.findLastIndex((count) => count * system.states <= STATE_MEMORY) - 1);
  const state = steadyState(system, drive, { degree, keepStates: true });
  if ('resonant' in state) return [];
  let below = Infinity;
  return integers(1, degree).flatMap((l) => {
    const columns = drive.leading[l].flatMap((k) => {
      const { re, im } = state.states[k];
      const weight = 1 / Math.sqrt(multinomial(drive.basis.factors[k]));
      return (im && drive.partner[k] !== k ? [re, im] : [re]).map((part) => scaleInPlace(part, weight));
    });
    const length = lengthOf(snapshots, 'steady', columns);
    const size = Math.min(length * amplitudeOf(target) ** l, DEGREE_RATIO * below);
    if (!(size > 0)) return [];
    below = size;
    return columns.map((x) => scaleInPlace(x, size / length));
  });
}
