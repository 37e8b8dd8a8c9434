import { integers } from '../../numerics/grids';
import type { Factor } from '../../numerics/lu/types';
import { type Matrix, norm, peak, scaleInPlace } from '../../numerics/matrix';
import { randomVector } from '../../numerics/random';
import { applySparse } from '../../numerics/sparse';
import { addMultiple, clear, type Coefficient, mapCoefficient, zeroCoefficient } from '../../series/coefficients';
import { Expansion, expansionSize } from '../../system/expansion';
import { type Linear, linearPart, massOf, SOLVE_TOLERANCE } from '../../system/linearise';
import type { System } from '../../system/system';
import { type Drive, flowTerms, type ModalSeries, setPair, toGeneratorBasis } from './drive';

/** A scaled pivot below the first, or below the rounding of a long elimination, is singular. Below the second, the distance to the nearest pole is worth measuring. */
const SINGULAR_PIVOT = 1e-14;
const SUSPECT_PIVOT = 1e-6;
/** A pole this close to iω, relative to ω, is a resonance. */
const RESONANT_DISTANCE = 1e-10;

/** The steady state x(v), y(v) of a system under a generator: the solution of the paper's Sylvester equations. */
export interface SteadyState {
  readonly outputs: ModalSeries;
  /** Only the degrees that were asked for. */
  readonly states: ModalSeries;
}

/** A monomial of ξ oscillates at a pole of the system, so its Sylvester equation has no unique solution. */
export interface Resonance {
  readonly resonant: number;
}

export interface SteadyStateOptions {
  /** The default is the drive's. */
  readonly degree?: number;
  readonly keepStates?: boolean;
  readonly progress?: (degree: number) => void;
}

/**
 * With the lower degrees known and X_k still zero, the coefficient of f(x(ξ), u(ξ)) − E·(∂x/∂ξ)·ξ' on monomial k is the
 * whole right-hand side of (iω_k·E − A)·X_k. So a monomial costs one sparse solve, and its conjugate nothing.
 */
export function steadyState(system: System, drive: Drive, options: SteadyStateOptions = {}): SteadyState | Resonance {
  const { degree = drive.basis.degree, keepStates = false } = options;
  const linear = linearPart(system);
  const expansion = new Expansion(system, drive.basis, drive.partner);
  const lastUse = lastUses(drive, degree);
  const factors = new Map<number, Factor>();
  const [outputs, states]: Coefficient[][] = [[], []];
  let x = zeroCoefficient(system.states, true);
  try {
    for (let l = 1; l <= degree; l++) {
      options.progress?.(l);
      for (const k of drive.leading[l]) {
        const frequency = drive.frequency[k];
        const factor = factors.get(frequency) ?? linear.pencil.factor({ re: 0, im: frequency });
        const isNew = !factors.has(frequency);
        factors.set(frequency, factor);
        if (isNew && isResonant(linear, factor, frequency)) return { resonant: k };

        addMultiple(clear(expansion.inputs), 1, 0, drive.input[k]);
        expansion.propagate(k);
        expansion.readWithoutStates(system.rate.matrix, x);
        if (drive.flow.size > 0) subtractFlow(x, linear, drive, states, k);
        if (factor.solve(x.re, x.im) > SOLVE_TOLERANCE && Number.isFinite(peak(x.re))) return { resonant: k };
        if (lastUse.get(frequency) === k) {
          factor.free();
          factors.delete(frequency);
        }

        const y = expansion.read(system.output.matrix);
        addMultiple(y, 1, 0, mapCoefficient(linear.c, x, zeroCoefficient(y.re.length, true)));
        setPair(outputs, drive.partner, k, y);
        if (l < degree) {
          expansion.states.re.set(x.re);
          if (x.im) expansion.states.im?.set(x.im);
          expansion.propagate(k);
          expansion.keep(k);
          clear(expansion.states);
        }
        if (keepStates || (drive.flow.size > 0 && l < degree)) {
          setPair(states, drive.partner, k, x);
          x = zeroCoefficient(system.states, true);
        }
      }
    }
    return { outputs, states };
  } finally {
    for (const factor of factors.values()) factor.free();
  }
}

/** The steady state with its states, unless there is a resonance. */
export function fullSteadyState(system: System, drive: Drive, degree?: number): SteadyState | undefined {
  const state = steadyState(system, drive, { degree, keepStates: true });
  return 'resonant' in state ? undefined : state;
}

/** Y_1 … Y_κ at their degrees; entry 0 is empty. */
export function momentMatrices(drive: Drive, outputs: ModalSeries, degree = drive.basis.degree): Matrix[] {
  const empty = { rows: 0, cols: 0, data: new Float64Array(0) };
  return [empty, ...integers(1, degree).map((l) => toGeneratorBasis(drive, outputs, l))];
}

/** The bytes that `steadyState` holds at its largest, beyond the system itself. */
export function steadyStateBytes(system: System, drive: Drive, keepStates: boolean): number {
  const { basis } = drive;
  const lastUse = lastUses(drive, basis.degree);
  const live = new Set<number>();
  let mostLive = 0;
  for (const k of drive.leading.slice(1).flat()) {
    mostLive = Math.max(mostLive, live.add(drive.frequency[k]).size);
    if (lastUse.get(drive.frequency[k]) === k) live.delete(drive.frequency[k]);
  }
  const keptStates = keepStates ? basis.count : drive.flow.size > 0 ? basis.first[basis.degree] : 0;
  return (
    8 * (expansionSize(system, basis) + (keptStates + 8) * system.states) +
    mostLive * linearPart(system).pencil.factorBytes
  );
}

/** The floating-point operations that `steadyState` takes, roughly. */
export function steadyStateWork(system: System, drive: Drive): number {
  const { factorWork, solveWork } = linearPart(system).pencil;
  const perMonomial = 4 * solveWork + 4 * 2 ** Math.min(drive.basis.degree, 8) * system.width;
  return 4 * lastUses(drive, drive.basis.degree).size * factorWork + (drive.basis.count / 2) * perMonomial;
}

/** The last monomial that needs each frequency's factorisation. */
function lastUses(drive: Drive, degree: number): Map<number, number> {
  return new Map(
    drive.leading
      .slice(1, degree + 1)
      .flat()
      .map((k) => [drive.frequency[k], k]),
  );
}

function subtractFlow(rhs: Coefficient, { e }: Linear, drive: Drive, states: ModalSeries, k: number): void {
  const sum = zeroCoefficient(rhs.re.length, true);
  for (const { source, factor } of flowTerms(drive, k)) addMultiple(sum, factor.re, factor.im, states[source]);
  addMultiple(rhs, -1, 0, e ? mapCoefficient(e, sum, zeroCoefficient(e.rows, true)) : sum);
}

/** Inverse iteration grows by one over the distance from iω to the nearest pole. */
function isResonant(linear: Linear, factor: Factor, frequency: number): boolean {
  if (factor.smallestPivot >= SUSPECT_PIVOT) return false;
  if (!(factor.smallestPivot >= Math.max(SINGULAR_PIVOT, (linear.a.rows * Number.EPSILON) / 4))) return true;
  if (frequency === 0) return false;
  const mass = massOf(linear);
  let [re, im] = [randomVector(mass.rows, 1), randomVector(mass.rows, 2)];
  let growth = 1;
  for (let pass = 0; pass < 3; pass++) {
    [re, im] = [re, im].map((part) => scaleInPlace(applySparse(mass, part), 1 / growth));
    factor.solveUnchecked(re, im);
    growth = Math.hypot(norm(re), norm(im));
  }
  return growth * RESONANT_DISTANCE * frequency > 1;
}
