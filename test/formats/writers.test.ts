import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../src/numerics/random';
import { monomials, ofDegree } from '../../src/series/monomials';
import { EXPORT_FORMATS, exportModel } from '../../src/workbench/export';
import { loaded } from './files';
import { evaluate, isInstalled, isSkipped, LANGUAGES, numbersIn, PYTHON, withExport } from './runners';

const HOSTILE = 'a */ b /* c ??/\nexit(3)\r%}\u2028""" \' \\end{document} $x_{ ^^M \u202e coding: rot13 <b>😀 \\';

/** A model with random coefficients of all magnitudes, and only the fields that the writers read. */
function randomModel(order, degree, inputs, outputs) {
  const random = seededRandom(order);
  const list = (length, entry) => Array.from({ length }, entry);
  const matrix = (rows, cols) => list(rows, () => list(cols, () => (random() - 0.5) * 10 ** (-9 * random())));
  const basis = monomials(order + inputs.length, degree);
  const byDegree = (entry) => Object.fromEntries(list(degree - 1, (_, k) => [k + 2, entry(ofDegree(basis, k + 2))]));
  return {
    ...{ name: 'R', model: 'Plant', order, degree, method: 'I', sizes: { states: 100 }, signals: { inputs, outputs } },
    ...{ A: matrix(order, order), B: matrix(order, inputs.length) },
    ...{ C: matrix(outputs.length, order), D: matrix(outputs.length, inputs.length) },
    F: byDegree((terms) => matrix(order, terms.length)),
    H: byDegree((terms) => matrix(outputs.length, terms.length)),
    columns: { F: byDegree((terms) => terms.map((k) => [...basis.factors[k]])) },
    operatingPoint: { u: inputs.map(() => random() - 0.5), y: outputs.map(() => random() - 0.5) },
    generator: { name: 'Tones', frequencies: [0, 1.5] },
    quality: { tolerance: 0.01, band: [0.3, 7.5], amplitude: 0.2, trustedAmplitude: 0.45, meetsTolerance: true },
    mismatch: { 1: 1e-14 },
    verdict: { matched: true, warnings: ['It is stiff.'] },
  };
}

/** x' and y, straight from their definition. */
function definition({ A, B, C, D, F, H, columns, operatingPoint }, x, u) {
  const z = [...x, ...u.map((value, j) => value - operatingPoint.u[j])];
  const terms = Object.values(columns.F)
    .flat()
    .map((factors) => factors.reduce((product, k) => product * z[k], 1));
  const all = [...z, ...terms];
  const side = (onState, onInput, onTerms) =>
    onState.map((row, i) =>
      [...row, ...onInput[i], ...Object.values(onTerms).flatMap((rows) => rows[i])].reduce(
        (sum, value, k) => sum + value * all[k],
        0,
      ),
    );
  return [...side(A, B, F), ...side(C, D, H).map((value, i) => value + operatingPoint.y[i])];
}

const pointOf = (model) => [model.A.map((_, i) => Math.sin(i + 1)), model.signals.inputs.map((_, j) => Math.cos(j))];
const closeTo = (values) => values.map((value) => expect.closeTo(value, 13));
const text = (model, format, stem?) => new TextDecoder().decode(exportModel(model, format, stem));

const hostile = {
  ...randomModel(2, 2, ['u[1]', 'u_1', 'ω', 'end', 'lambda', '温度', HOSTILE], ['int', HOSTILE]),
  ...{ name: HOSTILE, model: HOSTILE, generator: { name: HOSTILE, frequencies: [1] } },
  verdict: { matched: true, warnings: [HOSTILE, '{', '*\\\n/'] },
};
const MODELS = [
  ['a linear model of order 1', randomModel(1, 1, ['u'], ['y'])],
  ['a static map', randomModel(0, 3, ['a', 'b'], ['y'])],
  ['a static gain', randomModel(0, 1, ['u'], ['y'])],
  ['thousands of terms', randomModel(8, 5, ['u[1]', 'u[2]'], ['y[1]', 'y[2]'])],
  ['hostile names', hostile],
];

describe.each(LANGUAGES)('%s', (language) => {
  it.skipIf(isSkipped(language)).each(MODELS)('evaluates %s to rounding', (_, model) => {
    expect(evaluate(language, model, ...pointOf(model))).toEqual(closeTo(definition(model, ...pointOf(model))));
  });

  it.skipIf(isSkipped(language))('gives each signal a name of its own', () => {
    const keywords = { python: ['end', 'lambda_'], matlab: ['end_', 'lambda'], c: ['end', 'lambda'] }[language];
    const names = ['u_1_2', 'u_1', 'omega', ...keywords, 'u'];
    expect(evaluate(language, hostile, ...pointOf(hostile), names).slice(-6)).toEqual([0, 1, 2, 3, 4, 5]);
  });
});

describe('MAT', () => {
  const [x, u] = pointOf(hostile);

  it.skipIf(isSkipped('matlab'))('gives the model in Octave by the formula in its notes', () => {
    const script = `load plant.mat; x = [${x}]'; du = [${u}]' - u0; z2 = prod([x; du]' .^ powers2, 2);
      fprintf('%.17g\\n', A*x + B*du + F2*z2, y0 + C*x + D*du + H2*z2, strcmp(inputs{2}, 'u_1'))`;
    const printed = withExport(hostile, 'mat', {}, (run) =>
      run('octave', '--no-init-file', '--quiet', '--eval', script),
    );
    expect(numbersIn(printed)).toEqual(closeTo([...definition(hostile, x, u), 1]));
  });

  it.skipIf(isSkipped('python'))('gives SciPy the exact numbers and names', () => {
    const script = `import json, scipy.io; file = scipy.io.loadmat('plant.mat', simplify_cells=True)
print(json.dumps([file['F2'].tolist(), list(file['inputs'][:6])]))`;
    const printed = withExport(hostile, 'mat', {}, (run) => run(PYTHON, '-c', script));
    expect(JSON.parse(printed)).toEqual([hostile.F[2], hostile.signals.inputs.slice(0, 6)]);
  });

  it.each(MODELS)('is loaded back for %s', (_, model) => {
    for (const name of 'ABCD') expect(loaded(exportModel(model, 'mat'), name)).toEqual(model[name]);
  });
});

describe('LaTeX', () => {
  it('writes out the equations and the offsets', () => {
    const model = {
      ...randomModel(1, 2, ['my_u'], ['y']),
      A: [[-0.1]],
      B: [[0]],
      F: { 2: [[1.25e-7, 0, -3]] },
      operatingPoint: { u: [1.5], y: [0] },
    };
    const document = text(model, 'latex');
    expect(document).toContain(String.raw`\dot{x}_{1} ={}& - 0.1\,x_{1} + 1.25 \cdot 10^{-7}\,x_{1}^{2} \\`);
    expect(document).toContain(String.raw`& - 3\,u_{1}^{2}`);
    expect(document).toContain(String.raw`u_{1} = \texttt{my\symbol{95}u} - 1.5`);
  });

  it.skipIf(!isInstalled('latex')).each(MODELS)('compiles for %s', (_, model) => {
    const log = withExport(model, 'latex', {}, (run) =>
      run('pdflatex', '-halt-on-error', '-interaction=nonstopmode', 'plant.tex'),
    );
    expect(log).toContain('Output written');
  });
});

describe('every format', () => {
  const model = randomModel(1, 1, ['u'], ['y']);

  it.each(['mmr', 'matlab', 'python', 'c', 'spice', 'latex'])(
    '%s states the generator, the amplitude and the warnings',
    (format) => {
      expect(text(model, format)).toMatch(
        /Tones: frequencies 0, 1\.5 rad\/s.*holds up to an input amplitude of 0\.45.*Warning: It is stiff/s,
      );
      const untested = { ...model, quality: { ...model.quality, trustedAmplitude: null, meetsTolerance: null } };
      expect(text(untested, format)).toContain('was not measured');
    },
  );

  it.each(Object.keys(EXPORT_FORMATS))('%s is refused without a match', (format) => {
    const failed = { ...model, verdict: { matched: false, summary: 'Degree 1 failed.' } };
    expect(() => exportModel(failed, format)).toThrow(/do not match.*Degree 1 failed/);
  });

  it('names the MATLAB function after its file, or says what to call the file', () => {
    expect(text(model, 'matlab', 'my__plant_')).toMatch(/^function \[dx, y\] = my__plant_\(/);
    expect(text(model, 'matlab', '2nd try')).toContain('Name this file model_2nd_try.m');
    expect(text(model, 'matlab', 'end')).toContain('Name this file end_.m');
  });
});
