import { describe, expect, it } from 'vitest';
import { fileText, generatorText, matrixText, modelText, randomBasis, randomGenerator, randomModel } from '../models';
import { inverted, steadyStateOf, termColumns } from '../oracle';
import { checked, expectMatch, mismatchOf, reduced } from '../run';

const times = (factor, rows) => rows.map((row) => row.map((value) => value * factor));
const eachDegree = (byDegree, change) =>
  Object.fromEntries(Object.entries(byDegree).map(([l, rows]) => [l, change(rows, Number(l))]));

/** The same model in other units: each new signal is the old one times its factor, and each rate is `time` times as fast. */
function inUnits({ A, B, C, D, F, H }, { time = 1, state = A.map(() => 1), input = [1, 1], output = [1, 1] }) {
  const variables = [...state, ...input];
  const convert = (factors, columns) => (rows) =>
    rows.map((row, i) => row.map((value, k) => columns[k].reduce((sum, j) => sum / variables[j], value * factors[i])));
  const [x, u] = [state.map((_, j) => [j]), input.map((_, j) => [state.length + j])];
  const rates = state.map((factor) => factor * time);
  const higher = (factors) => (rows, l) => convert(factors, termColumns(state.length, input.length, l))(rows);
  return {
    A: convert(rates, x)(A),
    B: convert(rates, u)(B),
    C: convert(output, x)(C),
    D: convert(output, u)(D),
    F: eachDegree(F, higher(rates)),
    H: eachDegree(H, higher(output)),
  };
}

describe.each([
  [21, 'order = minimal'],
  [22, 'order = 2; method = I'],
  [23, 'tolerance = 0.03'],
])('the verdict and the moments of model %i with %s', (seed, settings) => {
  const model = randomModel(seed, 7, 2, 2);
  const generator = randomGenerator(seed, [0, 0.6, 1.7], 2);
  const moments = steadyStateOf(model, generator, 3).Y;
  const verdictOf = ({ order, errors, bounds, verdict }) => ({ order, errors, bounds, status: verdict.status });
  let plain;

  function expectSame(text, expected = moments) {
    plain ??= verdictOf(reduced(fileText(model, generator, settings)));
    const result = reduced(text);
    expect(verdictOf(result)).toEqual(plain);
    expect(checked(text).errors).toEqual(plain.errors);
    expect(mismatchOf(result.moments.original, expected)).toBeLessThan(1e-9);
    if (result.verdict.matched) expectMatch(result, expected);
  }

  it('do not depend on the order of the equations', () => {
    expectSame(`${modelText(model, (lines) => lines.toReversed())}${generatorText(generator)}reduce R { ${settings} }`);
  });

  it('do not depend on the state coordinates', () => {
    const T = matrixText(randomBasis(seed, 7));
    const rates = modelText(model)
      .replace('states x[7]', `states z[7]; let x = ${T}*z`)
      .replaceAll(/x\[(\d)\]' =/g, 'let f$1 =');
    const text = rates.replace(
      /\}\n$/,
      `z' = ${matrixText(inverted(randomBasis(seed, 7)))}*[f1; f2; f3; f4; f5; f6; f7]\n}\n`,
    );
    expectSame(`${text}${generatorText(generator)}reduce R { ${settings} }`);
  });

  it('do not depend on the units of the states', () => {
    expectSame(fileText(inUnits(model, { state: [1e6, 1, 1e-6, 1e3, 1e-3, 1e6, 1e-6] }), generator, settings));
  });

  describe.each([1e-6, 1e6])('follow a factor of %f', (factor) => {
    it('in time', () => {
      const S = { 1: times(factor, generator.S[1]) };
      expectSame(fileText(inUnits(model, { time: factor }), { ...generator, S }, settings));
    });

    it('in the inputs and the generator', () => {
      const initial = generator.initial.map((value) => value * factor);
      const text = fileText(inUnits(model, { input: [factor, factor] }), { ...generator, initial }, settings);
      expectSame(
        text,
        eachDegree(moments, (rows, l) => times(factor ** -l, rows)),
      );
    });

    it('in one input', () => {
      const U = { 1: [generator.U[1][0].map((value) => value * factor), generator.U[1][1]] };
      expectSame(fileText(inUnits(model, { input: [factor, 1] }), { ...generator, U }, settings));
    });

    it('in one output', () => {
      const text = fileText(inUnits(model, { output: [factor, 1] }), generator, settings);
      expectSame(
        text,
        eachDegree(moments, ([first, second]) => [...times(factor, [first]), second]),
      );
    });
  });
});
