import { cached } from '../../numerics/lazy';
import { type Allocate, productOperations } from '../../numerics/simd/blocks';
import { fillOf } from '../../numerics/simd/fill';
import type { Operation, Program } from '../../numerics/simd/program';
import type { Compiled } from '../../numerics/simd/stages';
import { addSparse, keepEntries } from '../../numerics/sparse/algebra';
import { pairUp } from '../../numerics/sparse/lu/shifted';
import { applyMagnitudes, entryCount, sequence } from '../../numerics/sparse/sparse';
import { ELEMENTARY } from '../../series/elementary';
import type { Affine } from '../affine';
import { hasConstraints } from '../linear/constraints';
import { jacobianAt, linearPart } from '../linear/linearise';
import { isKink, lengthOf, type Step, stepsRead, type System, valuesAtRest } from '../system';

/** Where a factorisation takes more than this many solves, the blocked kernels of the sparse solver are quicker. */
const MOST_SOLVES = 40;

/** A system for the SIMD kernels. Undefined where its steps need pivoting, or another solver. */
export function compiledSystem(system: System, jacobian: Compiled['jacobianAt']): Compiled | undefined {
  const linear = linearPart(system);
  const { a, pencil } = jacobianAt(system, valuesAtRest(system));
  if (pencil.roughSolveWork || pencil.factorWork > MOST_SOLVES * pencil.solveWork) return undefined;
  const { states, helpers, mass, inputs, steps } = system;
  // In a short step a constraint keeps its row of the Jacobian, and every other equation only its row of the mass.
  const inertia = mass && applyMagnitudes(mass, new Float64Array(states).fill(1));
  const isConstraint = (i: number): boolean => inertia?.[i] === 0;
  const leading = mass && addSparse(mass, keepEntries(a, isConstraint));
  // Beyond a kink, the pivot that a constraint has at rest may be gone. A helper always has its own.
  const hasOwnConstraints = sequence(states - helpers).some(isConstraint);
  if (hasConstraints({ e: leading }) || (hasOwnConstraints && steps.some(isKink))) return undefined;
  const fill = fillOf(pairUp(a, mass));
  return { program: programOf(system), mass, leading, fill, inputs, jacobian: linear.a, jacobianAt: jacobian };
}

/** The operation of a step on the values at some places. */
function stepOperation(operation: Step['operation'], [left, right]: readonly Int32Array[], at: number): Operation {
  if (operation === 'product') return { at, left, right };
  return { at, argument: left, apply: typeof operation === 'number' ? operation : ELEMENTARY[operation] };
}

export function programOf(system: System): Program {
  let { width } = system;
  const next: Allocate = (count) => (width += count) - count;
  const places = new Map<Affine, Int32Array>();
  const operationsOf = (step: Step): Operation[] => {
    const sums: Operation[] = [];
    const args = step.args.map((form) =>
      cached(places, form, () => {
        const picked = pickedPlaces(form);
        if (!picked) sums.push(...productOperations(form.matrix, form.constant, next));
        return picked ?? sequence(lengthOf(step), width - lengthOf(step));
      }),
    );
    return [...sums, stepOperation(step.operation, args, step.at)];
  };
  const [rate, output] = (['rate', 'output'] as const).map((part) => {
    places.clear();
    const { matrix, constant } = system[part];
    return [...stepsRead(system)[part].flatMap(operationsOf), ...productOperations(matrix, constant, next)];
  });
  return { width, rest: system.rest, rate, output };
}

/** The places of the values that a form merely picks. */
function pickedPlaces({ matrix, constant }: Affine): Int32Array | undefined {
  const { rows, start, column, values } = matrix;
  if (constant || entryCount(matrix) !== rows) return undefined;
  for (let i = 0; i < rows; i++) if (start[i] !== i || values[i] !== 1) return undefined;
  return column.subarray(0, rows);
}
