import { seededRandom } from '../../src/numerics/random';
import { systemDynamics } from '../../src/system/runs/dynamics';
import { simulate } from '../../src/system/runs/simulate';
import { open } from '../../src/workbench/open';

/** The system of a model with the input u and the output y. */
export function systemOf(body, top = '', inputs = 'u') {
  const text = `${top}\nmodel M { inputs ${inputs}; outputs y\n${body} }\ngenerator G { frequencies = 1 }`;
  const { requests, problems } = open({ text }, {});
  if (requests.length === 0) throw new Error(problems.map(({ message }) => message).join('\n'));
  return requests[0].subject.system;
}

/** The output at 401 times, with the largest error against a closed form, relative to its peak. */
export function runOf(system, input, duration, jumps = []) {
  const signal = { duration, intervals: 400, jumps, at: (t, out) => out.fill(input(t)) };
  const { ending, outputs } = simulate(systemDynamics(system), signal, { tolerance: 1e-4 });
  const y = Array.from(outputs.data);
  const errorAgainst = (exact) => {
    const wanted = Array.from({ length: 401 }, (_, k) => exact((k * duration) / 400, k));
    return Math.max(...wanted.map((value, k) => Math.abs(y[k] - value))) / Math.max(...wanted.map(Math.abs));
  };
  return { ending, y, errorAgainst };
}

/** Factors between 1/span and span, as a column in a model file. */
export function unitsText(count, span, seed) {
  const random = seededRandom(seed);
  return `[${Array.from({ length: count }, () => span ** (2 * random() - 1)).join('; ')}]`;
}
