import type { Complex } from '../../numerics/complex';
import { eigenvalues } from '../../numerics/dense/eigenvalues';
import { inverse } from '../../numerics/dense/inverse';
import { type Matrix, multiply } from '../../numerics/dense/matrix';
import type { LinearTerm } from '../../numerics/integrate/exponential-stepper';
import { once, perObject } from '../../numerics/lazy';
import { toDense } from '../../numerics/sparse/algebra';
import { hasConstraints } from '../linear/constraints';
import type { Linear } from '../linear/linearise';

/** Beyond this, matrix exponentials cost more than the steps that they spare. */
const MOST_STATES = 128;
/** A pole rings if it turns by more radians than this from sample to sample, and takes over this many to decay by e. */
const RADIANS_PER_SAMPLE = 6;
const RADIANS_TO_DECAY = 200;
/** One that decays by more than e to this power from sample to sample is never seen. */
const UNSEEN_DECAY = 20;

const linearTermOf = perObject(({ a: sparse, e }: Linear) => {
  const inverseMass = e && inverse(toDense(e));
  const a = inverseMass ? multiply(inverseMass, toDense(sparse)) : toDense(sparse);
  return { term: { a, inverseMass }, frequencyBound: bendixsonBound(a), poles: once(() => eigenvalues(a) ?? []) };
});

/** The linear term of a small model, if it rings too fast for steps to follow, so that it must be integrated exactly. */
export function ringingPart(linear: Linear, spacing: number): LinearTerm | undefined {
  if (linear.a.rows > MOST_STATES || hasConstraints(linear)) return undefined;
  const found = linearTermOf(linear);
  // A bound that is cheap spares most models their eigenvalues.
  if (found.frequencyBound * spacing <= RADIANS_PER_SAMPLE) return undefined;
  const rings = ({ re, im }: Complex): boolean =>
    im * spacing > RADIANS_PER_SAMPLE && im > RADIANS_TO_DECAY * Math.abs(re) && -re * spacing < UNSEEN_DECAY;
  return found.poles().some(rings) ? found.term : undefined;
}

/** Bendixson's bound on the imaginary parts of the eigenvalues. */
function bendixsonBound({ rows, data }: Matrix): number {
  let largest = 0;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let j = 0; j < rows; j++) sum += Math.abs(data[i * rows + j] - data[j * rows + i]) / 2;
    largest = Math.max(largest, sum);
  }
  return largest;
}
