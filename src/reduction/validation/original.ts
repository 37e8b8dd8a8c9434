import { type Matrix, peak } from '../../numerics/dense/matrix';
import { once } from '../../numerics/lazy';
import type { Sparse } from '../../numerics/sparse/sparse';
import { linearised, linearPart, responseAt } from '../../system/linear/linearise';
import { type Dynamics, systemDynamics } from '../../system/runs/dynamics';
import { type Neighbourhood, neighbourhoods } from '../../system/runs/neighbourhood';
import { type Run, type RunOptions, type Signal, simulate, stepWork } from '../../system/runs/simulate';
import type { System } from '../../system/system';

/**
 * A neighbourhood is looked for in models this large, from this size up, and is worth having up to this share.
 * Otherwise it saves less than a second run of the whole model may cost.
 */
const LARGE = 2000;
const SMALLEST_NEIGHBOURHOOD = 256;
const LARGEST_SHARE = 1 / 3;
/**
 * The frontier is at rest while it stays below this, beside the largest state. What lies beyond is then far below the
 * integrator's error.
 */
const AT_REST = 1e-9;
/** A stand-in that is off by more than this share of the tolerance could hide a miss. */
const ROUGH = 0.25;
/** The estimate of a run's work is rough, and far too low for a model that rings. A run may take this many times its limit. */
const OVERRUN = 2;

/** Where `system` is a projection that stands in for the model: x° ≈ liftᵀ·x and x = project·x°. */
interface StandIn {
  readonly lift: Matrix;
  readonly project: Matrix;
  /** Its equations times these have the model's energy. */
  readonly weights: Sparse;
  /** An estimate. */
  readonly error: number;
}

/** The model to be reduced, as far as runs of a limited length can tell. */
export interface Original extends Neighbourhood {
  /** All of the model, where `system` is only the part near the inputs. */
  readonly whole?: Original;
  /** It holds only for runs that stay near the inputs. */
  readonly isPart?: boolean;
  /** The declared array that a state belongs to. */
  readonly arrayOf?: (state: number) => number;
  readonly standIn?: StandIn;
  readonly dynamics: () => Dynamics;
  readonly linearDynamics: () => Dynamics;
}

/** Whether a stand-in is too far off to vouch for a tolerance. */
export function isRough({ standIn }: Original, tolerance: number): boolean {
  return standIn !== undefined && standIn.error > ROUGH * tolerance;
}

/** The smallest neighbourhood of the inputs whose frontier a run of this duration leaves at rest, or the whole model. */
export function originalFor(system: System, duration: number): Original {
  const whole = wholeOriginal(system);
  if (system.states < LARGE) return whole;
  const within = neighbourhoods(system);
  for (let most = SMALLEST_NEIGHBOURHOOD; most <= LARGEST_SHARE * system.states; most *= 2) {
    const near = within(most);
    // The response at the real frequency s weighs all that arrives within the time 1/s nearly in full.
    const response = near && responseAt(linearPart(near.system), { re: 4 / duration, im: 0 });
    if (near && response?.states.every(({ re }) => frontierRests(near, re, peak(re) / 100)))
      return { ...prepared(near), whole, isPart: true };
  }
  return whole;
}

export function wholeOriginal(system: System): Original {
  return prepared({ system, frontier: system.states });
}

/** The floating-point operations of one run, roughly. Below a tolerance of 1e-5, it needs several steps a sample. */
export function runWork({ system }: Original, signal: Pick<Signal, 'intervals'>, tolerance: number): number {
  return stepWork(system, signal.intervals * Math.max(1, (1e-5 / tolerance) ** (1 / 4)));
}

/**
 * Runs the part near the inputs, and the whole model if the response reaches that part's frontier.
 * Undefined where that would take more than `mostWork` operations.
 */
export function runOriginal(
  original: Original,
  variant: 'dynamics' | 'linearDynamics',
  signal: Signal,
  mostWork: number,
  optionsFor: (part: Original) => RunOptions,
): Run | undefined {
  const options = optionsFor(original);
  if (runWork(original, signal, options.tolerance) > mostWork) return undefined;
  let [largest, contained] = [0, true];
  const watch: RunOptions['watch'] = (k, x, u, y) => {
    if (original.whole) contained = frontierRests(original, x, (largest = Math.max(largest, peak(x))));
    return contained && (options.watch?.(k, x, u, y) ?? true);
  };
  const run = simulate(original[variant](), signal, { ...options, watch, mostWork: OVERRUN * mostWork });
  if (run.ending === 'too-costly') return undefined;
  return original.whole && !contained ? runOriginal(original.whole, variant, signal, mostWork, optionsFor) : run;
}

/** Whether a run can start from a state of this part, which it cannot if the state reaches the frontier. */
export function holds(original: Original, x: Float64Array): boolean {
  return frontierRests(original, x, peak(x));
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
