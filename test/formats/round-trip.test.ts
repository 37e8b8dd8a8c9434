import { readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { moments, reduce } from '../../src/workbench';
import { exportModel } from '../../src/workbench/export';
import { importModel } from '../../src/workbench/import';
import { dataFile, dataFiles, dataNames, hasData } from './files';
import { isSkipped, LANGUAGES, respond } from './runners';

const errorsOf = (result) => result.diagnostics.filter(({ severity }) => severity === 'error');
const largest = (values) => Math.max(...values.map(Math.abs));
const example = (name) => readFileSync(path.join(import.meta.dirname, '../../examples', `${name}.mmr`), 'utf8');

function reduced(text, options = {}) {
  const result = reduce({ text, readFile: dataFile }, options);
  expect(errorsOf(result)).toEqual([]);
  expect(result.reductions[0].verdict.matched).toBe(true);
  return result.reductions[0];
}

/** Its names are keywords of the target languages, or those that the exports would use themselves. */
const AWKWARD = `
model Plant {
  states  s[6]
  inputs  lambda, ω[1]
  outputs end, x, A[1, 2]
  s' = tridiag(6, 1, -2.5, 1)*s - 0.3*s.^2 + unit(6, 1)*lambda + unit(6, 4)*ω[1]
  end = s[2] + s[1]*s[3]
  x = sin(s[5]) + 0.1*lambda
  A[1, j] = s[j + 2] for j in 1..2
  around lambda = 1.5, ω = -0.4
}
generator Tones {
  frequencies = [0 0.5 2]
  amplitude = 0.05
}
reduce R { degree = 3; order = 4 }
simulate Probe {
  input = [0.2*sin(1.3*t); 0.1*sin(0.4*t)]
  duration = 10
}`;

describe('exported code', () => {
  let model;
  beforeAll(() => void (model = reduced(AWKWARD)));

  for (const language of LANGUAGES) {
    it.skipIf(isSkipped(language))(`gives the plotted response in ${language}, offsets included`, () => {
      const plots = model.plots.filter(({ kind, input }) => kind === 'from-rest' && input === 'Probe');
      const curves = plots.map(({ series }) => series.find(({ role }) => role === 'reduced'));
      expect(plots.map(({ output }) => output)).toEqual(model.signals.outputs);
      const outputs = respond(language, model, ['1.5 + 0.2*sin(1.3*t)', '-0.4 + 0.1*sin(0.4*t)'], curves[0].x);
      curves.forEach(({ y }, i) => {
        const errors = y.map((deviation, k) => outputs[k * curves.length + i] - model.operatingPoint.y[i] - deviation);
        expect(largest(errors)).toBeLessThan(1e-4 * largest(y));
      });
    });
  }

  it('is joined by JSON that holds the same model, without plots', () => {
    const result = JSON.parse(new TextDecoder().decode(exportModel(model, 'json')));
    expect(result).toEqual({
      format: 1,
      diagnostics: [],
      reductions: [JSON.parse(JSON.stringify({ ...model, plots: [] }))],
    });
  });
});

describe('an exported model file', () => {
  const staticMap = `
    model Plant { states x[3]; inputs u[2]; outputs y; x' = -x - x.^2 + [u; u[1]]; y = sum(x) }
    generator Tone { states v[2]; outputs u[2]; v' = rot(1)*v; u = v; initial = [0.01 0]
    }
    reduce R { degree = 3; order = 0 }`;

  it.each([
    ['awkward names', AWKWARD],
    ['an operating point', example('operating-point')],
    ['a nonlinear generator', example('nonlinear-generator')],
    ['order 0', staticMap],
    ['a linear model', AWKWARD.replace('degree = 3', 'degree = 1')],
    ['thousands of terms', example('paper-small').replace(/reduce .*/s, 'reduce R { degree = 6; order = 6 }')],
  ])('has the matched moments, for %s', (_, text) => {
    const model = reduced(text, { simulate: false, name: /reduce (\w+)/.exec(text)[1] });
    model.verdict.warnings.push('text\n}\nmodel Other {');
    const [generator] = /generator \w+ \{.*?\n *\}/s.exec(text);
    const exported = new TextDecoder().decode(exportModel(model, 'mmr'));
    const result = moments({ text: `${exported}\n${generator}\nreduce Again { degree = ${model.degree} }` });
    expect(errorsOf(result)).toEqual([]);
    const [again] = result.reductions;
    expect(again.signals).toEqual(model.signals);
    expect(again.operatingPoint?.y).toEqual(model.operatingPoint?.y.map((value) => expect.closeTo(value, 12)));
    for (const [degree, rows] of Object.entries(model.moments.reduced)) {
      const recomputed = again.moments.original[degree].flat();
      expect(largest(rows.flat().map((value, k) => value - recomputed[k]))).toBeLessThan(1e-9 * largest(rows.flat()));
    }
  });
});

describe.skipIf(!hasData)('an imported benchmark', () => {
  const sources = ['models', 'matrix-market'].flatMap((folder) => dataNames(folder).map((name) => `${folder}/${name}`));

  it.each(sources)('%s reduces with a verified match', (source) => {
    const model = reduced(importModel(dataFiles(source)), { simulate: false });
    expect(model.mismatch[1]).toBeLessThan(1e-8);
    expect(model.order).toBeLessThan(model.sizes.states);
  });
});
