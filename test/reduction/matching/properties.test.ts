import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fileText, randomGenerator, randomModel } from '../models';
import { distance, functionsOf, powers, respondTo, seriesOf, size, steadyStateOf, timesUpTo } from '../oracle';
import { checked, expectMatch, reduced } from '../run';

const upTo = (max) => fc.integer({ min: 1, max });
const problems = fc
  .record({
    seed: fc.nat(1e6),
    inputs: upTo(3),
    outputs: upTo(2),
    degree: upTo(3),
    frequencies: fc.constantFrom([1], [0, 0.7], [0.5, 1.3], [0, 0.6, 1.7]),
    mixed: fc.boolean(),
    nonlinear: fc.boolean(),
  })
  .map((drawn) => {
    const model = randomModel(drawn.seed, 7, drawn.inputs, drawn.outputs);
    const generator = randomGenerator(drawn.seed, drawn.frequencies, drawn.inputs, drawn);
    return { ...drawn, model, generator, sigma: generator.initial.length };
  });

/** The orders that the paper's theorems give. */
function paperBound(method, feedthrough, { sigma, inputs, outputs, degree }) {
  if (method === 'I') return feedthrough ? Math.max(0, sigma - inputs) : sigma;
  const needs = (equations, unknowns) => outputs * (Math.ceil(equations / unknowns) - Number(feedthrough));
  let order = needs(sigma, inputs);
  while (order < needs(powers(sigma, degree).length, powers(order + inputs, degree).length)) order++;
  return order;
}

describe.each([
  ['I', true],
  ['I', false],
  ['II', true],
  ['II', false],
])('Method %s with feedthrough = %s', (method, feedthrough) => {
  it('matches random models at the bound, unless it names an assumption that fails', () => {
    let matches = 0;
    const property = fc.property(problems, (problem) => {
      const { model, generator, degree } = problem;
      const order = paperBound(method, feedthrough, problem);
      const settings = `method = ${method}; feedthrough = ${feedthrough}; degree = ${degree}; order = ${order}`;
      const result = reduced(fileText(model, generator, settings));
      expect(result.bounds[method]).toBe(order);
      const isExcused =
        method === 'II' && result.assumptions.some(({ id, status }) => id.startsWith('w-index') && status === 'fails');
      if (isExcused && !result.verdict.matched) return void expect(result.errors).toEqual(['order-too-low']);
      matches++;
      expect([result.method, result.order]).toEqual([method, order]);
      expectMatch(result, steadyStateOf(model, generator, degree).Y, result.message('ill-conditioned') ? 1e-6 : 1e-8);
      if (feedthrough) return;
      const termsInU = Object.entries(result.H).flatMap(([l, rows]) =>
        rows.map((row) => row.slice(powers(order, Number(l)).length)),
      );
      expect(size([...result.D, ...termsInU])).toBe(0);
    });
    fc.assert(property, { seed: 2, numRuns: 12, endOnFailure: true });
    expect(matches).toBeGreaterThanOrEqual(10);
  });
});

describe('on random models', () => {
  it('the order that a check calls working does match, and one less does not to full accuracy', () => {
    const property = fc.property(problems, fc.constantFrom('I', 'II'), ({ model, generator, degree }, method) => {
      const at = (order) => fileText(model, generator, `method = ${method}; degree = ${degree}; order = ${order}`);
      const order = checked(at('minimal')).boundDetails.working[method];
      const result = reduced(at('minimal'));
      expect(result.order).toBe(order);
      expectMatch(result, undefined, 1e-6);
      if (order > 0) expect(Math.max(...Object.values(reduced(at(order - 1)).mismatch))).toBeGreaterThan(1e-8);
    });
    fc.assert(property, { seed: 3, numRuns: 10, endOnFailure: true });
  });

  it.each([
    [1, 'I', 1],
    [1, 'II', 2],
    [2, 'I', 3],
    [2, 'II', 4],
    [3, 'I', 5],
    [3, 'II', 6],
  ])(
    'the steady-state error at degree %i by Method %s falls with the next power of the amplitude',
    (degree, method, seed) => {
      const model = randomModel(seed, 5, 2, 1);
      const generator = randomGenerator(seed, [0.8, 1.9], 2, { mixed: true });
      const result = reduced(fileText(model, generator, `method = ${method}; degree = ${degree}; order = minimal`));
      // Started on their manifolds, the models have no transient that is larger than the error itself.
      const manifolds = [model, result].map((own) => seriesOf(steadyStateOf(own, generator, degree).X));
      const errorAt = (scale) => {
        const v = generator.initial.map((value) => value * scale);
        const [expected, actual] = [model, result].map((own, k) =>
          respondTo({ ...functionsOf(own), start: manifolds[k](v) }, generator, v, timesUpTo(4, 40), 0.004),
        );
        return distance(actual, expected, 1);
      };
      expect(Math.log2(errorAt(0.5) / errorAt(0.25))).toBeCloseTo(degree + 1, 0);
    },
  );
});
