import { integers } from '../../numerics/grids';
import { norm, peak } from '../../numerics/matrix';
import { inputPeaks, timeOf } from '../../system/simulate';
import { outputCount } from '../../system/system';
import type { Band } from '../matching/settings';
import type { Generator } from '../moments/drive';
import type { Fields } from '../moments/fields';
import { atParameters, type Parameter, parameterCorners } from './parameters';
import { generatorTrial, type Trial } from './trials';

/** The least and the greatest value of one input, as deviations from the operating point. */
export type InputRange = readonly [number, number];

/** The inputs that a generator, a band and the file's `simulate` blocks call for. */
export interface Conditions {
  readonly band: Band;
  /** The generator's largest value in each input; for one that it never drives, in any. */
  readonly peaks: Float64Array;
  /** From minus to plus each peak. */
  readonly ranges: readonly InputRange[];
  /** The same without a sign that the file's inputs, or else the generator's, never take. Absent where every input takes both. */
  readonly oneSided?: readonly InputRange[];
  /** The same without the sign that they take less far. Absent where all take both alike. */
  readonly strongerSide?: readonly InputRange[];
  /** The generator's input, if it stays bounded, then the file's: at the nominal params, and at each corner. */
  readonly given: readonly Trial[];
  /** The generator has a constant state, so the static response matters. */
  readonly isStatic: boolean;
  readonly parameters: readonly Parameter[];
  readonly fields?: Fields;
  /** The integrator's tolerance for the simple probes; absent for that of all other runs. */
  readonly probeTolerance?: number;
}

/** An input that passes zero by less than this share of its peak does so by rounding. */
const ROUNDING = 1e-9;
const CLEARLY_LESS = 2 / 3;

export function conditionsOf(
  generator: Generator,
  initial: Float64Array,
  band: Band,
  fromFile: readonly Trial[],
  parameters: readonly Parameter[] = [],
): Conditions {
  const own = generatorTrial(generator, initial, band);
  const inputs = outputCount(generator.system);
  const reached = own ? inputPeaks(own.signal, inputs) : new Float64Array(inputs);
  const peaks = reached.map((size) => (size > 1e-12 * peak(reached) ? size : peak(reached) || norm(initial)));
  const atCorners = parameterCorners(parameters).flatMap((values) =>
    fromFile.map((trial) => atParameters(trial, parameters, values)),
  );
  const given = [...(own ? [own] : []), ...fromFile, ...atCorners];
  const ranges = Array.from(peaks, (size): InputRange => [-size, size]);
  const taken = rangesTaken(fromFile.length > 0 ? fromFile : given, inputs);
  /** Without each sign that is taken less than this share as far as the other. */
  const sided = (share: number): InputRange[] | undefined => {
    const cut = ranges.map(([low, high], j): InputRange => {
      const [down, up] = [-taken[j][0], taken[j][1]];
      return down < share * up ? [0, high] : up < share * down ? [low, 0] : [low, high];
    });
    return cut.some((range) => range.includes(0)) ? cut : undefined;
  };
  return {
    band,
    peaks,
    ranges,
    oneSided: sided(ROUNDING),
    strongerSide: sided(CLEARLY_LESS),
    given,
    isStatic: generator.modes.frequencies.includes(0),
    parameters,
  };
}

/** The size of each input, and then of each param's deviation. */
export function inputSizesOf({ peaks, parameters }: Conditions): Float64Array {
  return Float64Array.from([
    ...peaks,
    ...parameters.map(({ nominal, low, high }) => Math.max(high - nominal, nominal - low)),
  ]);
}

function rangesTaken(trials: readonly Trial[], inputs: number): InputRange[] {
  const [least, greatest, u] = [0, 1, 2].map(() => new Float64Array(inputs));
  for (const { signal } of trials) {
    for (const t of [...integers(0, signal.intervals).map((k) => timeOf(signal, k)), ...signal.jumps]) {
      signal.at(t, u);
      u.forEach((value, j) => ([least[j], greatest[j]] = [Math.min(least[j], value), Math.max(greatest[j], value)]));
    }
  }
  return Array.from(least, (value, j) => [value, greatest[j]]);
}
