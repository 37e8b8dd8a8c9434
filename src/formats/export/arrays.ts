/** A program as statements on whole arrays, for the interpreted languages. */
import { integers } from '../../numerics/grids';
import { type Apply, slopeOf } from './functions';
import { isRun } from './layout';
import type { Rows } from './model';
import type { Program, Stage } from './program';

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
  /** Each of these stores a constant under a name made from `label`, and gives the name. */
  readonly matrix: (label: string, rows: Rows) => string;
  readonly vector: (label: string, values: readonly number[]) => string;
  readonly places: (label: string, places: readonly number[]) => string;
}

export interface ArrayCode {
  /** The assignments that fill the vector `w`. */
  readonly values: string[];
  /** The assignments that fill the matrix `d`, whose rows are the gradients of the entries of `w`. */
  readonly gradients: string[];
  /** The index of the results. */
  readonly results: string;
}

export function arrayCode({ stages, results }: Program, language: ArrayLanguage): ArrayCode {
  const index = (label: string, places: readonly number[]) =>
    isRun(places) ? language.range(places[0], places[places.length - 1]) : language.places(label, places);
  const lines = stages.map((stage, k) => {
    const own = index('', integers(stage.at, stage.at + stage.size - 1));
    const [value, gradient] = expressionsOf(stage, own, `${k + 1}`, index, language);
    return [`${language.entries('w', own)} = ${value}`, `${language.rows('d', own)} = ${gradient}`];
  });
  return {
    values: lines.map(([value]) => value),
    gradients: lines.map(([, gradient]) => gradient),
    results: index('results', results),
  };
}

function expressionsOf(
  stage: Stage,
  own: string,
  number: string,
  index: (label: string, places: readonly number[]) => string,
  language: ArrayLanguage,
): [value: string, gradient: string] {
  const { apply, entrywise, matrixTimes, upright } = language;
  const read = (label: string, places: readonly number[]) => {
    const at = index(label + number, places);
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
  const constants = () => language.vector(`constants${number}`, stage.constants);
  if (stage.columns.length === 0) return [constants(), '0'];
  const weights = language.matrix(`weights${number}`, stage.weights);
  const { value, gradient } = read('columns', stage.columns);
  const offset = stage.constants.some((constant) => constant !== 0) ? ` + ${constants()}` : '';
  return [`${weights} ${matrixTimes} ${value}${offset}`, `${weights} ${matrixTimes} ${gradient}`];
}
