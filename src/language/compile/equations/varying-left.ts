import { fromTriplets, type Sparse } from '../../../numerics/sparse/sparse';
import type { Affine } from '../../../system/affine';
import { lengthOf, type Step } from '../../../system/system';
import { fail, type Site } from '../context';
import { NOT_LINEAR } from '../values/elementwise';

/** Two rows are parallel when their entries have one ratio to within this. */
const PARALLEL = 1e-12;
/** Weights whose sum is less than this share of the first would lose the digits of their factor. */
const LEAST_SUM = 1e-3;

/** Values of w, from `at` on, that stand for sums of the derivatives of states. */
export interface Placeholder {
  readonly at: number;
  readonly sums: Sparse;
}

/** How a left side holds its derivatives. */
export type MassForm =
  /** mass · x', and other terms if `hasOthers`. */
  | { readonly kind: 'constant'; readonly mass: Sparse; readonly hasOthers: boolean }
  /** factor ∘ (mass · x'). Where `scales` is not 0, the factor is that times the left side at x' = 1. */
  | { readonly kind: 'diagonal'; readonly mass: Sparse; readonly scales: Float64Array }
  /** Any other that is linear in the derivatives of these states. */
  | { readonly kind: 'full'; readonly states: ReadonlySet<number> };

/** A sum of derivatives with constant weights, by the state. */
type Direction = ReadonlyMap<number, number>;

interface Reading {
  readonly placeholders: readonly Placeholder[];
  /** The derivatives in the results of steps, by their place in w. */
  readonly products: Map<number, Direction>;
  readonly states: Set<number>;
  isFull: boolean;
}

/** Follows the derivatives through the steps that a left side took, and into its value. */
export function massFormOf(
  site: Site,
  form: Affine,
  steps: readonly Step[],
  placeholders: readonly Placeholder[],
): MassForm {
  const reading: Reading = { placeholders, products: new Map(), states: new Set(), isFull: false };
  for (const step of steps) {
    for (let i = 0; i < lengthOf(step); i++) {
      const [held, second] = step.args.map((arg) => readRow(reading, arg, i)).filter(({ direction }) => direction);
      if (!held?.direction) continue;
      if (second || step.operation !== 'product') fail('shape', site.range, NOT_LINEAR);
      reading.isFull ||= held.hasOthers;
      reading.products.set(step.at + i, held.direction);
    }
  }

  const { rows } = form.matrix;
  const [row, column, weights]: number[][] = [[], [], []];
  const scales = new Float64Array(rows);
  let [hasOthers, varies, cols] = [false, false, 0];
  for (let i = 0; i < rows; i++) {
    const found = readRow(reading, form, i);
    hasOthers ||= found.hasOthers;
    let sum = 0;
    const first = weights.length;
    for (const [state, weight] of found.direction ?? []) {
      row.push(i);
      column.push(state);
      weights.push(weight);
      sum += weight;
      cols = Math.max(cols, state + 1);
    }
    if (!found.varies) continue;
    varies = true;
    reading.isFull ||= !(Math.abs(sum) > LEAST_SUM * Math.abs(weights[first]));
    scales[i] = 1 / sum;
  }
  if (reading.isFull || (varies && hasOthers)) return { kind: 'full', states: reading.states };
  const mass = fromTriplets(rows, cols, row, column, weights);
  return varies ? { kind: 'diagonal', mass, scales } : { kind: 'constant', mass, hasOthers };
}

/** The derivatives in a row, whether their factor varies, and whether it has terms without any. */
function readRow(
  reading: Reading,
  { matrix, constant }: Affine,
  i: number,
): { direction?: Direction; varies: boolean; hasOthers: boolean } {
  let plain: Map<number, number> | undefined;
  const found: Direction[] = [];
  let hasOthers = Boolean(constant?.[i]);
  for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++) {
    const [j, weight] = [matrix.column[k], matrix.values[k]];
    if (weight === 0) continue;
    const product = reading.products.get(j);
    const placeholder = reading.placeholders.find(({ at, sums }) => j >= at && j < at + sums.rows);
    if (product) found.push(product);
    else if (!placeholder) hasOthers = true;
    else {
      const { at, sums } = placeholder;
      for (let l = sums.start[j - at]; l < sums.start[j - at + 1]; l++) {
        const state = sums.column[l];
        (plain ??= new Map()).set(state, (plain.get(state) ?? 0) + weight * sums.values[l]);
        reading.states.add(state);
      }
    }
  }
  const direction = plain ?? found.at(0);
  if (direction && !found.every((other) => areParallel(direction, other))) reading.isFull = true;
  return { direction, varies: found.length > 0, hasOthers };
}

function areParallel(a: Direction, b: Direction): boolean {
  const ratios = Array.from(a, ([state, weight]) => weight / (b.get(state) ?? NaN));
  return a.size === b.size && ratios.every((ratio) => Math.abs(ratio / ratios[0] - 1) <= PARALLEL);
}
