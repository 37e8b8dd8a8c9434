/** A program as C statements on the array `w`. */
import { integers } from '../../../numerics/grids';
import { type Apply, productOf, slopeOf } from '../functions';
import { floatLiteral, indented, isRun, summands, wrap } from '../layout';
import type { Program, Stage } from '../program';
import { definition, list, table } from './syntax';

/** A stage of more operations than this becomes a loop over tables, which bounds the time to compile it. */
const LONGEST_UNROLLED = 128;
/** A matrix of more entries than this is quicker in a loop that compilers vectorise. */
const LARGEST_UNROLLED_MATRIX = 24;
/** The sums of this many rows fit in vector registers. */
const TALLEST_TILE = 16;
/** Beyond this, `pow` is as quick as products. */
const HIGHEST_PRODUCT = 32;

interface Statements {
  readonly tables: string[];
  /** The length that `w` needs. */
  readonly width: number;
  readonly values: string[];
  /** Fill `slope` with the derivative of each function, at the place of its value. */
  readonly slopes: string[];
  /** Pass `g`, the derivative of one result by each value, back to the start of `w`. */
  readonly adjoints: string[];
}

export interface CCode extends Statements {
  /** The places of the results in `w`. */
  readonly results: readonly number[];
}

const apply: Apply = (operation, a) => {
  if (operation === 'sign') return `((${a} > 0.0) - (${a} < 0.0))`;
  if (typeof operation !== 'number') return `${operation === 'abs' ? 'fabs' : operation}(${a})`;
  if (operation === 0) return '1.0';
  if (!Number.isInteger(2 * operation) || Math.abs(operation) > HIGHEST_PRODUCT)
    return `pow(${a}, ${floatLiteral(operation)})`;
  if (operation < 0) return `(1.0 / ${apply(-operation, a)})`;
  if (Number.isInteger(operation)) return productOf(a, operation);
  return operation < 1 ? `sqrt(${a})` : `(${apply(operation - 0.5, a)} * sqrt(${a}))`;
};

/** `name` starts the names of the tables. */
export function cCode({ stages, width, results }: Program, name: string): CCode {
  const parts = stages.map((stage, k) => stageCode(stage, `${name}${k + 1}`));
  return {
    results,
    tables: parts.flatMap(({ tables }) => tables),
    width: parts.reduce((most, part) => Math.max(most, part.width), width),
    values: parts.flatMap(({ values }) => values),
    slopes: parts.flatMap(({ slopes }) => slopes),
    adjoints: parts.toReversed().flatMap(({ adjoints }) => adjoints),
  };
}

/** The function `name`_values. */
export function valuesFunction({ values }: CCode, name: string): string {
  return (
    '/* Fills in the values that follow the arguments at the start of w. */\n' +
    definition(`static inline void ${name}_values(double *w)`, values.length > 0 ? values : ['(void)w;'])
  );
}

/**
 * Statements that `use` the gradient `g` of each result `i` in turn. Reverse mode needs no more memory than the values.
 * It adds a table where one is needed.
 */
export function jacobianRows(
  code: CCode,
  name: string,
  count: string,
  tables: string[],
  use: readonly string[],
): string[] {
  const { width, slopes, adjoints, results } = code;
  const row = [
    `double g[${width}] = {0.0};`,
    `g[${placeAt(results, `${name}_results`, 'i', tables)}] = 1.0;`,
    ...adjoints,
    ...use,
  ];
  return [
    ...(slopes.length > 0 ? [`double slope[${width}];`, ...slopes] : ['(void)w;']),
    `for (int i = 0; i < ${count}; i++) {`,
    indented(row, '    '),
    '}',
  ];
}

function stageCode(stage: Stage, name: string): Statements {
  const { at, size } = stage;
  if (stage.kind === 'linear')
    return size * stage.columns.length > LARGEST_UNROLLED_MATRIX ? tiled(stage, name) : unrolled(stage);
  const tables: string[] = [];
  const lists = [
    integers(at, at + size - 1),
    ...(stage.kind === 'product' ? [stage.left, stage.right] : [stage.argument]),
  ];
  const looped =
    size > LONGEST_UNROLLED && lists.map((places, k) => placeAt(places, `${name}_argument${k}`, 'k', tables));
  const each = (statement: (...places: string[]) => string): string[] =>
    looped
      ? [`for (int k = 0; k < ${size}; k++) { ${statement(...looped)} }`]
      : lists[0].map((_, k) => statement(...lists.map((places) => String(places[k]))));
  const common = { tables, width: at + size };
  if (stage.kind === 'product') {
    return {
      ...common,
      values: each((own, a, b) => `w[${own}] = w[${a}] * w[${b}];`),
      slopes: [],
      adjoints: each((own, a, b) => `g[${a}] += w[${b}] * g[${own}]; g[${b}] += w[${a}] * g[${own}];`),
    };
  }
  return {
    ...common,
    values: each((own, a) => `w[${own}] = ${apply(stage.operation, `w[${a}]`)};`),
    slopes: each((own, a) => `slope[${own}] = ${slopeOf(stage.operation, `w[${a}]`, `w[${own}]`, apply)};`),
    adjoints: each((own, a) => `g[${a}] += slope[${own}] * g[${own}];`),
  };
}

type Linear = Extract<Stage, { kind: 'linear' }>;

function unrolled({ at, size, columns, weights, constants }: Linear): Statements {
  const symbols = columns.map((j) => `w[${j}]`);
  const sum = (i: number) => wrap(summands(constants[i], weights[i], symbols, floatLiteral), ' ').join('\n    ');
  return {
    tables: [],
    width: at + size,
    values: weights.map((_, i) => `w[${at + i}] = ${sum(i)};`),
    slopes: [],
    adjoints: weights.flatMap((row, i) =>
      row.flatMap((weight, k) => (weight === 0 ? [] : [`g[${columns[k]}] += ${floatLiteral(weight)} * g[${at + i}];`])),
    ),
  };
}

/**
 * The rows in tiles of an even height, each stored by columns, so that pairs of sums are independent and side by side.
 * The last tile may write zeros past the stage, where later stages write again.
 */
function tiled({ at, size, columns, weights, constants }: Linear, name: string): Statements {
  const tiles = Math.ceil(size / TALLEST_TILE);
  const height = size === 1 ? 1 : 2 * Math.ceil(size / tiles / 2);
  const lanes = integers(0, height - 1);
  const lines = integers(0, tiles - 1).flatMap((tile) => [
    lanes.map((i) => constants[tile * height + i] ?? 0),
    ...columns.map((_, j) => lanes.map((i) => weights[tile * height + i]?.[j] ?? 0)),
  ]);
  const tables = [table(`static const double ${name}`, lines)];
  const place = placeAt(columns, `${name}_columns`, 'j', tables);
  const stride = columns.length + 1;
  const spread = (statement: (i: number) => string) => wrap(lanes.map(statement), ' ');
  const tile = [
    `const double (*c)[${height}] = ${name} + ${stride} * tile;`,
    `double s[${height}], *sums = w + ${at} + ${height} * tile;`,
    ...spread((i) => `s[${i}] = c[0][${i}];`),
    `for (int j = 0; j < ${columns.length}; j++) {`,
    indented([`const double v = w[${place}], *a = c[j + 1];`, ...spread((i) => `s[${i}] += a[${i}] * v;`)], '    '),
    '}',
    ...spread((i) => `sums[${i}] = s[${i}];`),
  ];
  return {
    tables,
    width: at + tiles * height,
    values: [`for (int tile = 0; tile < ${tiles}; tile++) {`, indented(tile, '    '), '}'],
    slopes: [],
    adjoints: [
      `for (int k = 0; k < ${size}; k++) {`,
      `    const double v = g[${at} + k];`,
      '    if (v == 0.0) continue;',
      `    for (int j = 0; j < ${columns.length}; j++) g[${place}] += ${name}[k / ${height} * ${stride} + j + 1][k % ${height}] * v;`,
      '}',
    ],
  };
}

/** The expression for entry `counter` of a list of places. It adds a table where one is needed. */
function placeAt(places: readonly number[], name: string, counter: string, tables: string[]): string {
  if (isRun(places)) return places[0] === 0 ? counter : `${places[0]} + ${counter}`;
  tables.push(list(`static const int ${name}`, places.map(String)));
  return `${name}[${counter}]`;
}
