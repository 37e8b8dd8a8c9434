import { addScaled, norm, peak } from '../../numerics/dense/matrix';
import { stackRows } from '../../numerics/sparse/algebra';
import { selection, sequence, sparseZeros } from '../../numerics/sparse/sparse';
import { addAffine, constantAffine, pickAffine, stackAffine } from '../affine';
import { linearPart, massOf } from '../linear/linearise';
import { fastestRate } from '../poles/poles';
import { stabilityOf } from '../poles/stability';
import { systemDynamics } from '../runs/dynamics';
import { type Signal, simulate, stepWork } from '../runs/simulate';
import { isLinearSystem, type System } from '../system';
import { findEquilibrium, restingAt } from './equilibrium';
import { isCancelled, poleBetween } from './singularities';

/** The run from the guess goes on in spans of this many samples, each span ten times as long as the last. */
const SAMPLES = 20;
/** The first span is the fastest time scale. Past this many, a double cannot tell the slowest rate from none. */
const MOST_SPANS = 16;
/** The operations of that run, at one step a sample. It is made while the user types, so about a second's worth. */
const RUN_WORK = 1e9;
/** The run only has to find the basin of attraction. */
const RUN_TOLERANCE = 1e-3;
/** A run has arrived when each state is within this share of the way that it has come. */
const ARRIVED = 1e-2;
/** A state's excursion is taken to be at least this share of the longest, since it may be only rounding. */
const LEAST_EXCURSION = 1e-9;

/** The system at rest, with the tag of a pole that parts it from the guess. Or the residual at which the search ended. */
export type OperatingPoint = { system: System; beyondPole?: number } | { residual: number };

/**
 * The equilibrium that a run from the guess reaches. Newton's stands where the run does not settle, and where it is an
 * unstable one that is nearer to the guess: no run can reach that, so the guess is the only way to ask for it.
 */
export function operatingPoint(guess: System): OperatingPoint {
  const found = findEquilibrium(guess);
  const newton = 'residual' in found ? undefined : found;
  const reached = !isLinearSystem(guess) && newton?.rest !== guess.rest ? endOfRun(guess, newton) : undefined;
  if (!reached) return newton ? { system: newton } : acrossPoles(guess);
  // The integrator may step over a pole that no true run passes.
  const beyondPole = poleBetween(guess, guess.rest, reached.rest);
  if (beyondPole !== undefined && !isCancelled(guess, guess.rest, reached.rest))
    return newton ? { system: newton } : { system: reached, beyondPole };
  const isAskedFor = newton && newton !== reached && isNearer(newton.rest, reached.rest, guess.rest) && grows(newton);
  return { system: isAskedFor ? newton : reached };
}

/**
 * The equilibrium at which some outputs have given values. As many inputs are found to make it so; the others are held.
 * @param outputs the value of each fixed output, by its row
 */
export function trimmedPoint(
  guess: System,
  outputs: ReadonlyMap<number, number>,
  freeInputs: readonly number[],
): OperatingPoint {
  // An input that stands under a root or in a divisor cannot start from 0.
  const attempts = [0, 1].map((start) => (): OperatingPoint => {
    const point = guess.rest.slice();
    for (const j of freeInputs) point[guess.states + j] = start;
    const unknown = withUnknownInputs(restingAt(guess, point), outputs, freeInputs);
    const found = findEquilibrium(unknown);
    return 'residual' in found ? acrossPoles(unknown) : { system: found };
  });
  const first = attempts[0]();
  const second = 'residual' in first || first.beyondPole !== undefined ? attempts[1]() : first;
  const found = 'residual' in second ? first : second;
  return 'residual' in found ? found : { ...found, system: { ...guess, rest: found.system.rest } };
}

/** Every input becomes a state without a derivative, whose equation holds either it or an output. */
function withUnknownInputs(system: System, outputs: ReadonlyMap<number, number>, free: readonly number[]): System {
  const { states, inputs, rest, width } = system;
  const held = sequence(inputs, states).filter((j) => !free.includes(j - states));
  const wanted = Float64Array.from([...outputs.values(), ...Array.from(held, (j) => rest[j])]);
  const actual = stackAffine([
    pickAffine(system.output, Int32Array.from(outputs.keys())),
    { matrix: selection(held, width) },
  ]);
  return {
    ...system,
    states: states + inputs,
    inputs: 0,
    helpers: 0,
    rate: stackAffine([system.rate, addAffine(constantAffine(wanted), actual, -1)]),
    mass: stackRows([massOf(linearPart(system)), sparseZeros(inputs, states + inputs)]),
  };
}

function acrossPoles(guess: System): OperatingPoint {
  const found = findEquilibrium(guess, true);
  return 'residual' in found ? found : { system: found, beyondPole: poleBetween(guess, guess.rest, found.rest) };
}

/**
 * Where a run from the guess ends, to full accuracy. Undefined if it does not settle within its budget.
 * @param expected an equilibrium that is returned as it is if the run arrives there
 */
function endOfRun(guess: System, expected?: System): System | undefined {
  const dynamics = systemDynamics(guess);
  const spans = Math.min(MOST_SPANS, Math.floor(RUN_WORK / stepWork(guess, SAMPLES)));
  const [x, excursions] = [new Float64Array(guess.states), new Float64Array(guess.states)];
  const watch = (_: number, now: Float64Array): boolean => {
    x.set(now);
    for (let i = 0; i < x.length; i++) excursions[i] = Math.max(excursions[i], Math.abs(x[i]));
    return true;
  };
  let point = guess.rest;
  for (let span = 0, duration = 1 / fastestRate(dynamics.linear); span < spans; span++, duration *= 10) {
    const atRest: Signal = { duration, intervals: SAMPLES, jumps: [], at: (_, u) => void u.fill(0) };
    const initial = span > 0 ? x.slice() : undefined;
    if (simulate(dynamics, atRest, { tolerance: RUN_TOLERANCE, initial, watch }).ending !== 'finished') break;
    const before = point;
    addScaled((point = guess.rest.slice()), 1, x);
    if (expected && hasArrived(point, expected.rest, excursions)) return expected;
    const found = hasArrived(point, before, excursions) ? findEquilibrium({ ...guess, rest: point }) : undefined;
    if (found && 'rest' in found && hasArrived(point, found.rest, excursions)) return found;
  }
  return undefined;
}

function hasArrived(point: Float64Array, goal: Float64Array, excursions: Float64Array): boolean {
  const least = LEAST_EXCURSION * peak(excursions);
  return excursions.every((way, i) => Math.abs(point[i] - goal[i]) <= ARRIVED * way + least);
}

/** Whether a is nearer to the origin than b, with each state on the scale of the larger of its two distances. */
function isNearer(a: Float64Array, b: Float64Array, origin: Float64Array): boolean {
  const [toA, toB] = [a, b].map((point) => point.map((value, i) => Math.abs(value - origin[i])));
  const length = (way: Float64Array): number => norm(way.map((part, i) => part && part / Math.max(toA[i], toB[i])));
  return length(toA) < length(toB);
}

function grows(system: System): boolean {
  return stabilityOf(linearPart(system)).growing.length > 0;
}
