import { at, beside, type Matrix, multiply, scaled, stack, tabulate, zeros } from '../../numerics/dense/matrix';
import { singularValues } from '../../numerics/dense/svd';
import { integers } from '../../numerics/grids';
import { seededRandom } from '../../numerics/random';
import { toSystem, withTerms, zeroPolynomial } from '../../system/forms/polynomial';
import type { System } from '../../system/system';

/**
 * Sets of phases are tried until more seldom do better, and fewer for a large generator, as this runs while the user
 * types.
 */
const PHASE_WORK = 20_000;
const MOST_TRIES = 24;

export interface Tones {
  /** In rad/s: distinct, and not negative. */
  readonly frequencies: readonly number[];
  /** Each input gets oscillators of its own. Otherwise one oscillator a frequency drives them all, in different phases. */
  readonly everyInput: boolean;
}

/** A generator of these tones, with the v(0) at which each has the amplitude shares[j] in input j. */
export function toneGenerator(
  { frequencies, everyInput }: Tones,
  shares: Float64Array,
): { system: System; direction: Float64Array } {
  const inputs = shares.length;
  const oscillators = frequencies.flatMap((frequency) =>
    (everyInput ? integers(0, inputs - 1) : [undefined]).map((input) => ({ frequency, input })),
  );
  const states = oscillators.reduce((sum, { frequency }) => sum + (frequency === 0 ? 1 : 2), 0);
  const [s, direction] = [zeros(states, states), new Float64Array(states)];
  let next = 0;
  for (const { frequency, input = 0 } of oscillators) {
    const phase = (Math.PI * input * (1 + frequencies.indexOf(frequency) / 2)) / inputs;
    direction.set(frequency === 0 ? [1] : [Math.cos(phase), Math.sin(phase)], next);
    if (frequency > 0) [s.data[next * states + next + 1], s.data[(next + 1) * states + next]] = [frequency, -frequency];
    next += frequency === 0 ? 1 : 2;
  }

  const outputMap = (seed: number): Matrix => {
    const random = seededRandom(seed);
    const columns = oscillators.map(({ frequency, input }) => {
      const part = zeros(inputs, frequency === 0 ? 1 : 2);
      for (const j of input === undefined ? integers(0, inputs - 1) : [input]) {
        const phase = j === 0 || input !== undefined ? 0 : 2 * Math.PI * random();
        part.data.set(
          frequency === 0 ? [Math.sign(Math.cos(phase))] : [Math.cos(phase), Math.sin(phase)],
          j * part.cols,
        );
      }
      return part;
    });
    return beside(...columns);
  };
  const tries =
    everyInput || inputs === 1
      ? 1
      : Math.max(1, Math.min(MOST_TRIES, Math.floor(PHASE_WORK / (states * Math.max(states, inputs)))));
  const unitS = scaled(s, 1 / (Math.max(...frequencies) || 1));
  const candidates = integers(1, tries)
    .map(outputMap)
    .map((u) => ({ u, merit: tries > 1 ? conditioning(u, unitS) : 0 }));
  const { u } = candidates.reduce((best, candidate) => (candidate.merit > best.merit ? candidate : best));
  const sized = tabulate(inputs, states, (j, k) => shares[j] * at(u, j, k));
  return { system: toSystem(withTerms(zeroPolynomial(states, 0, inputs, 1), 1, s, sized)), direction };
}

/** The least singular values of U and of its shortest possible observability matrix, multiplied. */
function conditioning(u: Matrix, s: Matrix): number {
  const rows = [u];
  while (rows.length * u.rows < s.rows) rows.push(multiply(rows[rows.length - 1], s));
  return Math.min(...singularValues(u)) * Math.min(...singularValues(stack(...rows)));
}
