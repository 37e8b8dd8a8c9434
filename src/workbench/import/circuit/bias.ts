/** The operating point of a circuit, found as a simulator finds it: by Newton's method, source stepping and gmin stepping. */
import { peak } from '../../../numerics/dense/matrix';
import { randomVector } from '../../../numerics/random';
import { fromTriplets, sequence } from '../../../numerics/sparse/sparse';
import { addAffine } from '../../../system/affine';
import { findEquilibrium } from '../../../system/equilibria/equilibrium';
import { isLinearSystem, type System } from '../../../system/system';

/** A continuation's first step, its shortest, and the most points that it solves for. */
const STEP = { first: 0.05, least: 1e-5, most: 200 };
/** Gmin stepping begins with the first conductance from each node to ground, and comes down to the second. */
const SHUNT = { first: 1e-1, last: 1e-13 };
/** The size of a start at which no voltage is 0, for a law that has no value there. */
const SCATTER = 1e-2;
/** A start at which a junction to ground conducts. */
const FORWARD = 0.7;
/** At higher voltages, the leakage of junctions may be what carries the currents. Such a point is the last choice. */
const PLAUSIBLE = 1e6;

/**
 * The unknowns at which all currents balance. Undefined if none are found.
 * @param circuit its rates are the balances, and its last input scales the constant sources
 * @param voltages so many of the first unknowns are voltages
 */
export function biasOf(circuit: System, inputs: readonly number[], voltages: number): Float64Array | undefined {
  const solved = (start: Float64Array, ramp: number, shunt = 0): Float64Array | undefined => {
    const rest = Float64Array.from([...start, ...[...inputs, 1].map((value) => ramp * value)]);
    const found = findEquilibrium({ ...shunted(circuit, voltages, shunt), rest });
    return 'rest' in found ? found.rest.slice(0, circuit.states) : undefined;
  };
  const zero = new Float64Array(circuit.states);
  if (isLinearSystem(circuit)) return solved(zero, 1);
  const bySources = (start: Float64Array, shunt: number) =>
    continued(start, (point, share) => solved(point, share, shunt));
  const byShunts = (start?: Float64Array) =>
    start &&
    continued(start, (point, share) =>
      solved(point, 1, share < 1 ? SHUNT.first * (SHUNT.last / SHUNT.first) ** share : 0),
    );
  const scattered = randomVector(circuit.states, 1).map((value) => SCATTER * Math.abs(value));
  const attempts = [
    () => solved(zero, 1),
    () => bySources(zero, 0),
    () => byShunts(solved(zero, 1, SHUNT.first) ?? bySources(zero, SHUNT.first)),
    () => solved(scattered, 1),
    () => byShunts(solved(scattered, 1, SHUNT.first)),
    ...[FORWARD, -FORWARD].map((volts) => () => solved(zero.slice().fill(volts, 0, voltages), 1)),
  ];
  let first: Float64Array | undefined;
  for (const attempt of attempts) {
    const found = attempt();
    if (found && peak(found.subarray(0, voltages)) < PLAUSIBLE) return found;
    first ??= found;
  }
  return first;
}

function shunted(circuit: System, voltages: number, siemens: number): System {
  if (siemens === 0) return circuit;
  const places = sequence(voltages);
  const matrix = fromTriplets(circuit.states, circuit.width, places, places, new Float64Array(voltages).fill(siemens));
  return { ...circuit, rate: addAffine(circuit.rate, { matrix }, -1) };
}

/** Follows a solution from the share 0 to 1, in steps that double after a success and shrink after a failure. */
function continued(
  start: Float64Array,
  solve: (point: Float64Array, share: number) => Float64Array | undefined,
): Float64Array | undefined {
  let [point, share, step] = [start, 0, STEP.first];
  for (let count = 0; count < STEP.most && step >= STEP.least; count++) {
    const goal = Math.min(1, share + step);
    const next = solve(point, goal);
    if (next && goal === 1) return next;
    [point, share, step] = next ? [next, goal, 2 * step] : [point, share, (goal - share) / 4];
  }
  return undefined;
}
