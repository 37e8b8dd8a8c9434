import { expect, test } from 'vitest';
import { applyEdits } from '../../src/language/problem';
import { analyse } from '../../src/workbench';

export function problemsOf(text, files = {}) {
  const readFile = (name) => {
    if (!(name in files)) throw new Error(`Cannot read "${name}".`);
    return new TextEncoder().encode(files[name]);
  };
  return analyse({ text, readFile }, {}, () => {}).problems;
}

const serious = (problems) => problems.filter(({ severity }) => severity !== 'info');

/**
 * Each row is a frame, a fixture that has the problem on the text between ⟦ and ⟧, some words of its message, and a
 * twin. The twin has no warning or error, and neither has the fixture after any of its quick fixes.
 */
export function testCases(cases, files = {}) {
  for (const [code, rows] of Object.entries(cases)) {
    for (const [frame, fixture, words, twin, fixes = 0] of rows) {
      test(`${code}: ${fixture}`, () => {
        const marked = frame(fixture);
        const text = marked.replace(/[⟦⟧]/g, '');
        const all = problemsOf(text, files);
        const [problem, ...repeats] = all.filter((found) => found.code === code);
        expect(serious(all).filter((found) => found !== problem)).toEqual([]);
        expect(repeats).toEqual([]);
        expect(problem.message).toContain(words);
        const { start, end } = problem.range;
        expect(`${text.slice(0, start)}⟦${text.slice(start, end)}⟧${text.slice(end)}`).toBe(marked);
        expect(problem.fixes ?? []).toHaveLength(fixes);
        for (const sound of [frame(twin), ...(problem.fixes ?? []).map(({ edits }) => applyEdits(text, edits))]) {
          const left = problemsOf(sound, files);
          expect(left.filter((found) => found.severity !== 'info' || found.code === code)).toEqual([]);
        }
      });
    }
  }
}

export const file = (text) => text;

/** Eight states, with these numbers of inputs and outputs. */
export const plant = (inputs = 1, outputs = 1) => `model P {
  states x[8]; inputs u[${inputs}]; outputs y[${outputs}]
  x' = tridiag(8, 1, -2.5, 0.7)*x + eye(8)[:, 1..${inputs}]*u - x.^2
  y = x[2..${outputs + 1}]
}\n`;

export const tones = (frequencies) => `generator G { frequencies = [${frequencies}]; amplitude = 0.1 }\n`;
