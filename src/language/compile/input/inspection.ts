import { figure } from '../../wording';
import type { Setting } from '../blocks/settings';
import { fail } from '../context';
import { LIMITS } from '../limits';
import { NOT_FINITE } from '../values/value';
import { boundFormula } from './bounds';
import { evaluateFormula, type Formula, type Term } from './formula';

/** Times that differ by less than this share of the duration differ by rounding. */
const INSTANT = 16 * Number.EPSILON;
/** Evaluating a term costs about this share of bounding it. */
const EVALUATION_COST = 1 / 8;

/** The input of a `simulate` block while it is examined, with the work spent on that. */
export class Inspection {
  readonly instant: number;
  private work = 0;

  constructor(
    readonly setting: Setting,
    readonly inputs: number,
    readonly duration: number,
  ) {
    this.instant = INSTANT * duration;
  }

  bound(formula: Formula, from: number, to: number): void {
    this.spend(formula.length, from);
    boundFormula(formula, from, to);
  }

  /** The values of some results of a formula, which must be finite. */
  sample({ formula, results }: { formula: Formula; results: readonly Term[] }, t: number): number[] {
    this.spend(EVALUATION_COST * formula.length, t);
    evaluateFormula(formula, t);
    const values = results.map(({ value }) => value);
    if (values.every(Number.isFinite)) return values;
    return fail('invalid-value', this.setting.range, `At t = ${figure(t)} this ${NOT_FINITE}`);
  }

  /** Counted in terms bounded. */
  spend(work: number, t: number): void {
    if ((this.work += work) <= LIMITS.inputWork) return;
    fail(
      'limit',
      this.setting.range,
      `This input is too intricate to rule out a hidden pulse; the search stopped near t = ${figure(t)}. Simplify it, or shorten \`duration\`.`,
    );
  }
}
