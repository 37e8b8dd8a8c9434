import { expect } from 'vitest';
import { moments } from '../../src/workbench';

/** With a constant input v, the moments are the Taylor coefficients of the output at the equilibrium. */
export const CONSTANT = "generator G { states v; outputs u; v' = 0; u = v }";
export const TONES = 'generator G { frequencies = [0 0.7] }';

export const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');

/** Y_1, Y_2, … of a model with the input u, each as an array of rows. */
export function momentsOf(body, { generator = TONES, degree = 3, top = '', overrides = {} } = {}) {
  const text = `${top}\nmodel M {\ninputs u\n${body}\n}\n${generator}\nreduce R { degree = ${degree} }`;
  const result = moments({ text, overrides });
  expect(errorsOf(result)).toEqual([]);
  return Object.values(result.reductions[0].moments.original);
}

export function expectNear(found, wanted, tolerance = 1e-11) {
  const [a, b] = [found, wanted].map((value) => [value].flat(Infinity));
  expect(a).toHaveLength(b.length);
  const scale = Math.max(...b.map(Math.abs)) || 1;
  expect(Math.max(0, ...a.map((value, k) => Math.abs(value - b[k]))) / scale).toBeLessThan(tolerance);
}
