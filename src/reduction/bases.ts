import { integers } from '../numerics/grids';
import { memoised, once } from '../numerics/lazy';
import { norm, scaleInPlace } from '../numerics/matrix';
import { principalComponents } from '../numerics/subspace';
import { multinomial } from '../series/monomials';
import { steadyState } from './moments';
import { balancedBasis, type Basis, NEGLIGIBLE, oneSidedBasis } from './projection';
import type { ModelStudy } from './study';
import { amplitudeOf, type Target } from './target';

/** A degree of the steady state counts at most this much beside the one below, even where its series diverges. */
const DEGREE_RATIO = 0.3;
/** The doubles that the steady state's coefficients may hold. */
const STATE_MEMORY = 5e7;

/** How much each kind of direction counts in a basis. */
interface Recipe {
  readonly steady: number;
  readonly linear: number;
  readonly snapshots: number;
  readonly twoSided: boolean;
}

const env = process.env.RECIPES;
const RECIPES: readonly Recipe[] = env
  ? JSON.parse(env)
  : [
      { steady: 1, linear: 1, snapshots: 1, twoSided: true },
      { steady: 1, linear: 0.1, snapshots: 0, twoSided: true },
      { steady: 1, linear: 0.3, snapshots: 1, twoSided: false },
    ];

/**
 * Bases to project the original on, each for a given highest order. They mix the directions that the state takes on
 * the steady state, across the band, and in runs from rest. A two-sided one weighs them by their effect on the output.
 */
export function candidateBases(study: ModelStudy, target: Target, withRuns: boolean): ((highest: number) => Basis)[] {
  const { system } = study.original;
  const steadyVectors = once(() => steadyDirections(study, target));
  const directions = memoised((highest: number) => {
    const most = 2 * highest + 16;
    const { samples, responses } = study.sampled();
    const across = (side: 'states' | 'costates', sizeOf: (j: number, k: number) => number): Float64Array[] =>
      responses.flatMap((response, k) =>
        response[side].flatMap(({ re, im }, j) => [re, im].map((part) => scaleInPlace(part.slice(), sizeOf(j, k)))),
      );
    const compact = (vectors: readonly Float64Array[]) => normalised(principalComponents(vectors, most, NEGLIGIBLE));
    return {
      most,
      steady: compact(steadyVectors()),
      linear: compact(across('states', (j, k) => samples.inputSizes[j] * samples.weights[k])),
      snapshots: withRuns
        ? compact(study.benchmarks().flatMap(({ signal }) => study.reference.snapshots.get(signal) ?? []))
        : [],
      observable: compact(across('costates', (i, k) => Math.sqrt(samples.points[k].im) / samples.outputSizes[i])),
    };
  });
  return RECIPES.map((recipe) => (highest) => {
    const found = directions(highest);
    const mixed = (['steady', 'linear', 'snapshots'] as const).flatMap((kind) =>
      recipe[kind] === 0 ? [] : found[kind].map((x) => scaleInPlace(x.slice(), recipe[kind])),
    );
    const reachable = principalComponents(mixed, found.most, NEGLIGIBLE);
    return recipe.twoSided ? balancedBasis(system, reachable, found.observable) : oneSidedBasis(reachable);
  });
}

/** The columns of every X_l, each degree as large as it is at the generator's amplitude. */
function steadyDirections({ original: { system } }: ModelStudy, target: Target): Float64Array[] {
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
    const length = lengthOf(columns);
    const size = Math.min(length * amplitudeOf(target) ** l, DEGREE_RATIO * below);
    if (!(size > 0)) return [];
    below = size;
    return columns.map((x) => scaleInPlace(x, size / length));
  });
}

function lengthOf(vectors: readonly Float64Array[]): number {
  return norm(Float64Array.from(vectors, norm));
}

function normalised(vectors: Float64Array[]): Float64Array[] {
  const length = lengthOf(vectors);
  return vectors.map((x) => scaleInPlace(x, 1 / length));
}
