import {
  at,
  type Matrix,
  multiply,
  rowRange,
  scaled,
  stack,
  tabulate,
  transpose,
  zeros,
} from '../../../../numerics/dense/matrix';
import { svd } from '../../../../numerics/dense/svd';
import { integers, total } from '../../../../numerics/grids';
import { addSparse, applyToRows, pickRows, scaleRows } from '../../../../numerics/sparse/algebra';
import { multiplySparse } from '../../../../numerics/sparse/product';
import {
  applyMagnitudes,
  selection,
  sequence,
  type Sparse,
  sparseIdentity,
  transposeSparse,
} from '../../../../numerics/sparse/sparse';
import { gather } from '../../../../system/affine';
import { type Linear, linearPart, massOf } from '../../../../system/linear/linearise';
import { energyWeights } from '../../../../system/poles/energy';
import type { Reference } from '../../../validation/reference';
import { pairsOf, velocitiesPerRate } from '../../pairs';
import { type Basis, type Chosen, countFor, partOf, placed, podOf, symmetricPart } from './basis';

/**
 * A mode may be static if it rings this many times faster than the top of the band, where its inertia is a quarter of
 * its stiffness.
 */
const FAR_ABOVE = 2;
/**
 * Static modes are added until this share of the energy's root is left out. Each is an unknown that every evaluation
 * solves for, so they are few.
 */
const STATIC = { share: 1e-4, most: 6 };

/** The directions of one field, or of the positions of a structure, in that field's own places. */
interface Field {
  readonly places: Int32Array;
  readonly directions: Matrix;
  /** The squared singular values, as shares of their sum. */
  readonly shares: readonly number[];
  /** The root of that sum. */
  readonly size: number;
}

/** Pairs of states with q' = c·v, and M·q'' = −K·q + … in the velocities' equations. */
interface Structure extends Field {
  /** The state in which the positions move at some rates. */
  readonly moving: Sparse;
  readonly mass: Sparse;
}

/**
 * Galerkin's projection with directions of its own for each declared array, in the inner product of its mass. They
 * compete by the share of their own field that they hold. Positions and velocities share theirs, which are chosen by
 * energy. For such a structure, a second basis makes the modes far above the band static.
 */
export function fieldBases(
  { original, conditions }: Reference,
  vectors: readonly Float64Array[],
  highest: number,
): Basis[] {
  const { system, arrayOf = () => 0 } = original;
  const linear = linearPart(system);
  const weights = original.standIn?.weights ?? energyWeights(linear) ?? sparseIdentity(system.states);
  const mass = multiplySparse(weights, massOf(linear));
  const hasDerivative = applyMagnitudes(transposeSparse(mass), new Float64Array(system.states).fill(1));
  const pairs = pairsOf(system, linear, arrayOf);
  const paired = new Set([...pairs].flat());
  const single = sequence(system.states).filter((i) => hasDerivative[i] > 0 && !paired.has(i));
  const arrays = [...new Set(Array.from(single, arrayOf))].map((array) => single.filter((i) => arrayOf(i) === array));
  if (pairs.size === 0 && arrays.length < 2) return [];

  const most = highest + STATIC.most + 8;
  const fields = arrays.map((places) => fieldOf(vectors, places, symmetricPart(partOf(mass, places, places)), most));
  const structure = pairs.size > 0 ? structureOf(vectors, pairs, linear, weights, conditions.band[0], most) : undefined;
  const testOf = (trial: Matrix): Matrix => applyToRows(transposeSparse(weights), trial);
  const basis = (cutoff: number): Basis => ({
    at(order) {
      const [pairCount, ...counts] = allotted([structure?.shares ?? [], ...fields.map(({ shares }) => shares)], order);
      const modes = structure && modesOf(structure, pairCount, cutoff, system.states, testOf);
      if (structure && !modes) return undefined;
      const trial = stack(
        zeros(0, system.states),
        ...fields.map((field, k) =>
          placed(scaled(rowRange(field.directions, 0, counts[k]), field.size), field.places, system.states),
        ),
      );
      const worth = [...(modes?.worth ?? []), ...integers(1, trial.rows).map(() => 1)];
      if (!modes) return { trial, test: testOf(trial) };
      return { ...modes, trial: stack(modes.trial, trial), test: stack(modes.test, testOf(trial)), worth };
    },
    orderFor: (share) =>
      total(fields.map(({ shares }) => countFor(shares, share))) + 2 * countFor(structure?.shares ?? [], share),
  });
  return structure ? [basis(FAR_ABOVE * conditions.band[1]), basis(Infinity)] : [basis(Infinity)];
}

function fieldOf(vectors: readonly Float64Array[], places: Int32Array, product: Sparse, most: number): Field {
  const { directions, squares } = podOf(
    vectors.map((x) => gather(x, places)),
    product,
    most,
  );
  return {
    places,
    directions,
    shares: squares.map((square) => square / total(squares)),
    size: Math.sqrt(total(squares)),
  };
}

/** A stiff direction has a tiny displacement and a large force, and so counts only by its energy. */
function structureOf(
  vectors: readonly Float64Array[],
  pairs: ReadonlyMap<number, number>,
  linear: Linear,
  weights: Sparse,
  slowest: number,
  most: number,
): Structure {
  const [places, velocities] = [pairs.keys(), pairs.values()].map((list) => Int32Array.from(list));
  const picked = scaleRows(selection(velocities, linear.a.rows), velocitiesPerRate(linear, pairs));
  const [moving, equations] = [transposeSparse(picked), multiplySparse(picked, weights)];
  const mass = symmetricPart(multiplySparse(multiplySparse(equations, massOf(linear)), moving));
  const stiffness = symmetricPart(pickRows(transposeSparse(multiplySparse(equations, linear.a)), places));
  return { ...fieldOf(vectors, places, addSparse(stiffness, mass, slowest ** 2), most), moving, mass };
}

/** How many directions each list gets, by their shares for each state. Those of the first list take two states each. */
function allotted(lists: readonly (readonly number[])[], order: number): number[] {
  const counts = lists.map(() => 0);
  const offers = lists.flatMap((shares, list) => shares.map((share) => ({ list, states: list === 0 ? 2 : 1, share })));
  let left = order;
  for (const { list, states } of offers.sort((a, b) => b.share / b.states - a.share / a.states)) {
    if (states > left) continue;
    counts[list]++;
    left -= states;
  }
  return counts;
}

/**
 * The modes of the structure in its leading directions, so that M is the identity and K diagonal.
 * @param cutoff further directions are added while the modes beyond the first `count` are all faster than this, and so static
 */
function modesOf(
  structure: Structure,
  count: number,
  cutoff: number,
  states: number,
  testOf: (trial: Matrix) => Matrix,
): Chosen | undefined {
  const { places, moving, directions, shares, mass, size } = structure;
  const most = cutoff < Infinity ? Math.min(count + STATIC.most, countFor(shares, STATIC.share)) : count;
  for (let kept = most; kept >= (cutoff < Infinity ? count + 1 : count) && count > 0; kept--) {
    // The directions are orthonormal in energy, so the slowest modes have the largest mass.
    const span = rowRange(directions, 0, kept);
    const { right, values } = svd(multiply(applyToRows(mass, span), transpose(span)));
    const modes = multiply(
      tabulate(kept, kept, (k, j) => at(right, k, j) / Math.sqrt(values[k])),
      span,
    );
    const frequencies = values.map((value) => 1 / Math.sqrt(value));
    if (kept > count && !(frequencies[count] > cutoff && frequencies[kept - 1] < Infinity)) continue;
    const [slow, fast] = [rowRange(modes, 0, count), rowRange(modes, count, kept)];
    const asPositions = (rows: Matrix): Matrix => placed(rows, places, states);
    const asVelocities = (rows: Matrix): Matrix => applyToRows(moving, rows);
    const dynamic = frequencies.slice(0, count);
    return {
      trial: stack(asPositions(slow), asVelocities(slow)),
      test: stack(asPositions(applyToRows(mass, slow)), testOf(asVelocities(slow))),
      positions: count,
      worth: [...dynamic, ...dynamic.map(() => 1)].map((value) => value / size),
      statics:
        kept > count
          ? { trial: asPositions(fast), test: testOf(asVelocities(fast)), dual: asPositions(applyToRows(mass, fast)) }
          : undefined,
    };
  }
  return undefined;
}
