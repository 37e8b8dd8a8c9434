import { once } from '../numerics/lazy';
import { peak } from '../numerics/matrix';
import { type Dynamics, systemDynamics } from '../system/dynamics';
import { linearised, linearPart, responseAt } from '../system/linearise';
import { type Neighbourhood, neighbourhoods } from '../system/neighbourhood';
import { type Run, type RunOptions, type Signal, simulate } from '../system/simulate';
import { evaluationWork, type System } from '../system/system';

/** A neighbourhood is looked for in models this large, from this size up, and is worth having up to this share. */
const LARGE = 2000;
const SMALLEST_NEIGHBOURHOOD = 256;
const LARGEST_SHARE = 1 / 3;
/** The frontier is at rest while it stays below this, beside the largest state. */
const AT_REST = 1e-9;

/** The model to be reduced, as far as runs of a limited length can tell. */
export interface Original extends Neighbourhood {
  /** All of the model, where `system` is only the part near the inputs. */
  readonly whole?: Original;
  readonly dynamics: () => Dynamics;
  readonly linearDynamics: () => Dynamics;
}

/** The smallest neighbourhood of the inputs whose frontier a run of this duration leaves at rest, or the whole model. */
export function originalFor(system: System, duration: number): Original {
  const whole = prepared({ system, frontier: system.states });
  if (system.states < LARGE) return whole;
  const within = neighbourhoods(system);
  for (let most = SMALLEST_NEIGHBOURHOOD; most <= LARGEST_SHARE * system.states; most *= 2) {
    const near = within(most);
    // The response at the real frequency s weighs all that arrives within the time 1/s nearly in full.
    const response = near && responseAt(linearPart(near.system), { re: 4 / duration, im: 0 });
    if (near && response?.states.every(({ re }) => frontierRests(near, re, peak(re) / 100)))
      return { ...prepared(near), whole };
  }
  return whole;
}

/** The floating-point operations of one run, roughly. */
export function runWork({ system }: Original, signal: Signal): number {
  const { solveWork, factorWork } = linearPart(system).pencil;
  return 30 * factorWork + signal.intervals * (20 * evaluationWork(system) + 12 * solveWork + 200 * system.states);
}

/** Undefined where the run reached the frontier, so that it says nothing of the whole model. */
export function runOriginal(
  original: Original,
  dynamics: Dynamics,
  signal: Signal,
  options: RunOptions,
): Run | undefined {
  let [largest, contained] = [0, true];
  const watch: RunOptions['watch'] = (k, x, u, y) => {
    if (original.whole) contained = frontierRests(original, x, (largest = Math.max(largest, peak(x))));
    return contained && (options.watch?.(k, x, u, y) ?? true);
  };
  const run = simulate(dynamics, signal, { ...options, watch });
  return contained ? run : undefined;
}

function prepared(part: Neighbourhood): Original {
  const { system } = part;
  return {
    ...part,
    dynamics: once(() => systemDynamics(system)),
    linearDynamics: once(() => systemDynamics(linearised(system))),
  };
}

function frontierRests({ frontier }: Neighbourhood, x: Float64Array, largest: number): boolean {
  return peak(x.subarray(frontier)) <= AT_REST * largest;
}
