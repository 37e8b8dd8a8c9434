// Seeded random models and generators, as matrices for the oracle and as text for the product.
import { seededRandom } from '../../src/numerics/random';
import { flattened, inverted, powers, product, range, table, termColumns, termsOf } from './oracle';

export const matrixText = (rows) => `[${rows.map((row) => row.join(', ')).join('; ')}]`;

export function uniform(seed) {
  const random = seededRandom(seed);
  return () => 2 * random() - 1;
}

/** A cubic model whose A is stable by Gershgorin's discs, with a share of its possible terms, those in u included. */
export function randomModel(seed, states, inputs, outputs) {
  const random = uniform(seed);
  const terms = (rows, l) => {
    const count = termColumns(states, inputs, l).length;
    return table(rows, count, (i, k) => (k === i % count || Math.abs(random()) < 4 / count ? random() : 0));
  };
  return {
    A: table(states, states, (i, j) => (i === j ? -1 - 0.4 * i : (1.5 * random()) / Math.max(states, 2))),
    B: table(states, inputs, random),
    C: table(outputs, states, random),
    D: table(outputs, inputs, () => 0),
    F: { 2: terms(states, 2), 3: terms(states, 3) },
    H: { 2: terms(outputs, 2), 3: terms(outputs, 3) },
  };
}

/** A well-conditioned change of coordinates. */
export function randomBasis(seed, size) {
  const random = uniform(seed);
  return table(size, size, (i, j) => Number(i === j) + (0.8 * random()) / Math.sqrt(size));
}

/** Rotations at these frequencies, a constant for a zero, and a random U. */
export function randomGenerator(seed, frequencies, inputs, { mixed = false, nonlinear = false } = {}) {
  const random = uniform(seed + 1);
  const slots = frequencies.flatMap((w) =>
    w === 0
      ? [[0, 0]]
      : [
          [1, w],
          [-1, -w],
        ],
  );
  const sigma = slots.length;
  const blocks = table(sigma, sigma, (i, j) => (j === i + slots[i][0] ? slots[i][1] : 0));
  const basis = randomBasis(seed + 2, sigma);
  const quadratic = (rows) => nonlinear && { 2: table(rows, powers(sigma, 2).length, () => 0.2 * random()) };
  return {
    S: { 1: mixed ? product(product(basis, blocks), inverted(basis)) : blocks, ...quadratic(sigma) },
    U: { 1: table(inputs, sigma, random), ...quadratic(inputs) },
    initial: range(sigma).map(() => 0.02 * random()),
  };
}

const sumText = (row, columns, name) =>
  row.flatMap((value, k) => (value === 0 ? [] : [[`(${value})`, ...columns[k].map(name)].join('*')])).join(' + ') ||
  '0';

/** @param reorder rearranges the lines of the equations */
export function modelText(model, reorder = (lines) => lines) {
  const { columns, rate, output } = termsOf(model);
  const name = (j) => (j < rate.length ? `x[${j + 1}]` : `u[${j - rate.length + 1}]`);
  const equations = [
    ...rate.map((row, i) => `x[${i + 1}]' = ${sumText(row, columns, name)}`),
    ...output.map((row, i) => `y[${i + 1}] = ${sumText(row, columns, name)}`),
  ];
  const signals = `states x[${rate.length}]; inputs u[${model.D[0].length}]; outputs y[${output.length}]`;
  return `model M {\n${signals}\n${reorder(equations).join('\n')}\n}\n`;
}

export function generatorText({ S, U, initial }) {
  const lines = (byDegree, left) => {
    const { columns, rows } = flattened(byDegree);
    return rows.map((row, i) => `${left(i + 1)} = ${sumText(row, columns, (j) => `v[${j + 1}]`)}`);
  };
  const equations = [...lines(S, (i) => `v[${i}]'`), ...lines(U, (i) => `u[${i}]`)];
  const signals = `states v[${initial.length}]; outputs u[${U[1].length}]`;
  return `generator G {\n${signals}\n${equations.join('\n')}\ninitial = ${matrixText([initial])}\n}\n`;
}

export const fileText = (model, generator, settings = '') =>
  `${modelText(model)}${generatorText(generator)}reduce R { ${settings} }`;
