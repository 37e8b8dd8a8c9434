import { integers } from '../../numerics/grids';
import { sparseEntry } from '../../numerics/sparse/algebra';
import { type Linear, massOf } from '../../system/linear/linearise';
import { positionsOf } from '../../system/poles/energy';
import type { System } from '../../system/system';

/** Each position with its velocity, where the equation is q' = c·v and no more, and the velocities' arrays hold no other states. */
export function pairsOf(
  system: System,
  linear: Pick<Linear, 'a' | 'e'>,
  arrayOf: (state: number) => number,
): Map<number, number> {
  const { start } = system.rate.matrix;
  const pairs = [...positionsOf(linear)].filter(
    ([q, v]) => start[q + 1] === start[q] + 1 && sparseEntry(system.rate.matrix, q, v) !== 0,
  );
  const paired = new Set(pairs.flat());
  const mixed = new Set(
    integers(0, system.states - system.helpers - 1)
      .filter((i) => !paired.has(i))
      .map(arrayOf),
  );
  return new Map(pairs.filter(([, v]) => !mixed.has(arrayOf(v))));
}

/** For each pair, 1/c. */
export function velocitiesPerRate(linear: Pick<Linear, 'a' | 'e'>, pairs: ReadonlyMap<number, number>): Float64Array {
  const mass = massOf(linear);
  return Float64Array.from(pairs, ([q, v]) => sparseEntry(mass, q, q) / sparseEntry(linear.a, q, v));
}
