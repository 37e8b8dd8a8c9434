import { type Complex, modulus } from '../../../numerics/complex';
import { at, dot, fromRows, type Matrix, norm, scaleInPlace, tabulate, zeros } from '../../../numerics/dense/matrix';
import { integers, logSpaced } from '../../../numerics/grids';
import { randomVector } from '../../../numerics/random';
import { type Polynomial, type StateSpace, withStateSpace, zeroPolynomial } from '../../../system/forms/polynomial';
import { dualSamples, fitInputMap, fitOutputMap, type Samples } from '../../matching/least-squares';
import { type Band, givesPair, type Method } from '../../matching/settings';
import type { Specification } from '../../matching/specification';
import { dual } from '../../matching/spectrum';
import { distinctFrequencies } from '../../moments/modes';

/** Rounds of fitting B to C and C to B, where both are free. They gain ever less, and tuning follows. */
const ALTERNATIONS = 4;

/**
 * A start with these poles and no nonlinear terms. Its A and B make the states orthonormal under white noise (for
 * Method II, dually, its C and A), so that they stay independent however close or repeated the poles are.
 */
export function startFromPoles(
  poles: readonly Complex[],
  method: Method,
  spec: Specification,
  fit: boolean,
): Polynomial {
  const { samples } = spec;
  const space =
    method === 'I' ? orthonormalCascade(poles, samples) : dual(orthonormalCascade(poles, dualSamples(samples)));
  return asStart(fit ? alternate(space, method, spec) : space, spec);
}

/** A start from the user's A, with the B or C given beside it, or else with fitted ones. */
export function startFromMatrices(a: Matrix, method: Method, spec: Specification): Polynomial {
  const { settings, samples } = spec;
  const [states, inputs, outputs] = [a.rows, samples.inputSizes.length, samples.outputSizes.length];
  const generic = (rows: number, cols: number): Matrix => ({ rows, cols, data: randomVector(rows * cols, 1) });
  const b = settings.b ?? (method === 'I' ? generic(states, inputs) : zeros(states, inputs));
  const c = settings.c ?? (method === 'II' ? generic(outputs, states) : zeros(outputs, states));
  const space = { a, b, c, d: zeros(outputs, inputs) };
  return asStart(givesPair(settings) ? space : alternate(space, method, spec), spec);
}

/**
 * Poles beside the generator's frequencies, at a fraction of their spacing from the axis. Each state then answers to
 * one tone, which keeps Ω_1 well conditioned. Further poles go to the sums of frequencies and across the band.
 */
export function polesNearTones(spec: Specification, order: number, band: Band, damping: number): Complex[] {
  const { drive } = spec.target;
  const tones = distinctFrequencies(drive.generator.modes.frequencies);
  const spacing = (frequency: number): number => {
    const gaps = tones
      .flatMap((tone) => [Math.abs(tone - frequency), tone + frequency])
      .filter((gap) => gap > 1e-9 * frequency);
    return gaps.length > 0 ? Math.min(...gaps) : Math.sqrt(band[0] * band[1]);
  };
  const wanted = drive.generator.modes.frequencies.filter((frequency) => frequency >= 0).sort((a, b) => a - b);
  const poles: Complex[] = [];
  wanted.forEach((frequency, k) => {
    const repeats = k - wanted.indexOf(frequency);
    const re = -damping * spacing(frequency) * (1 + repeats / 2);
    if (frequency > 0 && poles.length + 2 <= order) poles.push({ re, im: frequency }, { re, im: -frequency });
    else if (poles.length < order) poles.push({ re: -Math.hypot(re, frequency), im: 0 });
  });
  return [...poles, ...realPoles(order - poles.length, band)];
}

/** Real poles spread over the inside of a band. */
export function realPoles(count: number, [low, high]: Band): Complex[] {
  return logSpaced(low, high, count + 2)
    .slice(1, -1)
    .map((rate) => ({ re: -rate, im: 0 }));
}

function asStart(space: StateSpace, { settings }: Specification): Polynomial {
  return withStateSpace(zeroPolynomial(space.a.rows, space.d.cols, space.d.rows, settings.degree), space);
}

function alternate(start: StateSpace, method: Method, { samples, settings }: Specification): StateSpace {
  const fits = method === 'I' ? [fitOutputMap, fitInputMap] : [fitInputMap, fitOutputMap];
  // With one input, every controllable B spans the same responses; with one output, every observable C does.
  if ((method === 'I' ? start.d.cols : start.d.rows) === 1) return start;
  return integers(1, ALTERNATIONS)
    .flatMap(() => fits)
    .reduce((space, fit) => fit(space, samples, settings.feedthrough), start);
}

/** A cascade of all-pass sections, for which A + Aᵀ + BBᵀ = 0. A is block triangular, so its poles are exact. */
function orthonormalCascade(poles: readonly Complex[], { inputSizes, outputSizes }: Samples): StateSpace {
  const inputs = inputSizes.length;
  const a = zeros(poles.length, poles.length);
  const b: Float64Array[] = [];
  poles
    .filter((pole) => pole.im >= 0)
    .forEach((pole, section) => {
      const [i, width] = [b.length, pole.im > 0 ? 2 : 1];
      const direction = scaleInPlace(randomVector(inputs, section), 0.5);
      direction[section % inputs] += 1;
      scaleInPlace(direction, Math.sqrt(-2 * width * pole.re) / norm(direction));
      b.forEach((earlier, j) => (a.data[i * a.cols + j] = -dot(direction, earlier)));
      a.data[i * a.cols + i] = width * pole.re;
      b.push(direction);
      if (width === 1) return;
      [a.data[i * a.cols + i + 1], a.data[(i + 1) * a.cols + i]] = [modulus(pole), -modulus(pole)];
      b.push(new Float64Array(inputs));
    });
  const normal = fromRows(b, inputs);
  const relative = (j: number): number => Math.max(...inputSizes) / inputSizes[j];
  return {
    a,
    b: tabulate(b.length, inputs, (i, j) => at(normal, i, j) * relative(j)),
    c: zeros(outputSizes.length, b.length),
    d: zeros(outputSizes.length, inputs),
  };
}
