/** A program as statements on whole arrays, for the interpreted languages. */
import type { Form } from '../../system/forms/equations';
import { type Apply, slopeOf } from './functions';
import { isRun } from './layout';
import { type ExportedModel, type Rows, unknownsRead } from './model';
import { ARRAY_SLACK, programOf, type Stage } from './program';

export interface ArrayLanguage {
  readonly apply: Apply;
  /** Turns `*` and `/` into the operations on single entries. */
  readonly entrywise: (expression: string) => string;
  readonly matrixTimes: string;
  /** The index for the places `first` to `last`, which count from 0. */
  readonly range: (first: number, last: number) => string;
  readonly entries: (vector: string, index: string) => string;
  readonly rows: (matrix: string, index: string) => string;
  /** A vector as a factor on the rows of a matrix. */
  readonly upright: (vector: string) => string;
  /** The literals of constants. */
  readonly matrix: (rows: Rows) => string;
  readonly vector: (values: readonly number[]) => string;
  readonly places: (places: readonly number[]) => string;
}

export interface ArrayCode {
  /** The assignments of the constants. */
  readonly tables: string[];
  /** The length of `w`. */
  readonly width: number;
  readonly readsUnknowns: boolean;
  /** The assignments that fill the vector `w`. */
  readonly values: string[];
  /** The assignments that fill the matrix `d`, whose rows are the gradients of the entries of `w`. */
  readonly gradients: string[];
  /** The index of the results. */
  readonly results: string;
}

/** Stores a constant under a name made from `label`, and gives the name. */
type Store = (label: string, literal: string) => string;

/** @param nameOf the name of the constant with a label */
export function arrayCode(
  model: ExportedModel,
  forms: readonly Form[],
  language: ArrayLanguage,
  nameOf: (label: string) => string,
): ArrayCode {
  const { stages, results, width } = programOf(model, forms, ARRAY_SLACK);
  const tables: string[] = [];
  const store: Store = (label, literal) => {
    tables.push(`${nameOf(label)} = ${literal}`);
    return nameOf(label);
  };
  const lines = stages.map((stage, k) => {
    const own = language.range(stage.at, stage.at + stage.size - 1);
    const [value, gradient] = expressionsOf(stage, own, language, (label, literal) =>
      store(`${label}${k + 1}`, literal),
    );
    return [`${language.entries('w', own)} = ${value}`, `${language.rows('d', own)} = ${gradient}`];
  });
  return {
    tables,
    width,
    readsUnknowns: unknownsRead(model, forms).length > 0,
    values: lines.map(([value]) => value),
    gradients: lines.map(([, gradient]) => gradient),
    results: indexOf('results', results, language, store),
  };
}

function indexOf(label: string, places: readonly number[], language: ArrayLanguage, store: Store): string {
  return isRun(places) ? language.range(places[0], places[places.length - 1]) : store(label, language.places(places));
}

function expressionsOf(
  stage: Stage,
  own: string,
  language: ArrayLanguage,
  store: Store,
): [value: string, gradient: string] {
  const { apply, entrywise, matrixTimes, upright } = language;
  const read = (label: string, places: readonly number[]) => {
    const at = indexOf(label, places, language, store);
    return { value: language.entries('w', at), gradient: language.rows('d', at) };
  };
  if (stage.kind === 'product') {
    const [left, right] = [read('left', stage.left), read('right', stage.right)];
    return [
      entrywise(`${left.value} * ${right.value}`),
      entrywise(`${upright(left.value)} * ${right.gradient} + ${upright(right.value)} * ${left.gradient}`),
    ];
  }
  if (stage.kind === 'function') {
    const { value, gradient } = read('argument', stage.argument);
    const slope = slopeOf(stage.operation, value, language.entries('w', own), apply);
    return [apply(stage.operation, value), entrywise(`${upright(`(${slope})`)} * ${gradient}`)];
  }
  const constants = () => store('constants', language.vector(stage.constants));
  if (stage.columns.length === 0) return [constants(), '0'];
  const weights = store('weights', language.matrix(stage.weights));
  const { value, gradient } = read('columns', stage.columns);
  const offset = stage.constants.some((constant) => constant !== 0) ? ` + ${constants()}` : '';
  return [`${weights} ${matrixTimes} ${value}${offset}`, `${weights} ${matrixTimes} ${gradient}`];
}
