import { norm, peak } from '../../numerics/dense/matrix';
import { integers } from '../../numerics/grids';
import { inputPeaks, timeOf } from '../../system/runs/simulate';
import { outputCount } from '../../system/system';
import type { Generator } from '../moments/drive';
import { generatorSignal } from '../moments/generator-signal';
import { withOnset } from './edges';
import type { Conditions, InputRange, Trial } from './inputs';
import { atParameters, parameterCorners } from './parameters';
import { generatorTrial } from './trials';

/** What the file says of the inputs that matter. */
export interface Purpose extends Pick<Conditions, 'judge' | 'measure' | 'band' | 'parameters'> {
  readonly declared: readonly (InputRange | undefined)[];
  readonly fromFile: readonly Trial[];
}

/** An input that passes zero by less than this share of its peak does so by rounding. */
const ROUNDING = 1e-9;
/** One sign is the weaker if it reaches less than this share of the other. A tone's two sides never differ so much. */
const CLEARLY_LESS = 2 / 3;

export function conditionsOf(generator: Generator, initial: Float64Array, purpose: Purpose): Conditions {
  const { judge, measure, band, parameters, declared, fromFile } = purpose;
  const plain = generatorTrial(generator, initial, band);
  const inputs = outputCount(generator.system);
  const reached = plain ? inputPeaks(plain.signal, inputs) : new Float64Array(inputs);
  const taken = rangesTaken(fromFile.length > 0 || !plain ? fromFile : [plain], inputs);
  const ranges = Array.from(reached, (size, j): InputRange => {
    if (judge === 'given' && taken[j][1] > taken[j][0]) return taken[j];
    // An input that the generator never drives goes as far as any.
    const end = size > 1e-12 * peak(reached) ? size : peak(reached) || norm(initial);
    return declared[j] ?? [-end, end];
  });
  const own = plain && judge !== 'steady' && declared.some(Boolean) ? withinRanges(plain, declared) : plain;
  const atCorners = parameterCorners(parameters).flatMap((values) =>
    fromFile.map((trial) => atParameters(trial, parameters, values)),
  );
  const isOpen = (j: number): boolean => isSearched(purpose) && !declared[j];
  const settled = (windows: number) =>
    plain && generatorSignal(generator, initial, windows * plain.signal.duration, windows * plain.signal.intervals);
  return {
    judge,
    measure,
    band,
    ranges,
    parameters,
    given: [...(own ? [{ ...own, signal: withOnset(own.signal, purpose) }] : []), ...fromFile, ...atCorners],
    ...(judge === 'steady' && plain && { settled }),
    peaks: Float64Array.from(ranges, ([low, high]) => Math.max(-low, high)),
    isDeclared: declared.some(Boolean),
    oneSided: withoutWeakSigns(ranges, taken, ROUNDING, isOpen),
    strongerSide: withoutWeakSigns(ranges, taken, CLEARLY_LESS, isOpen),
    isStatic: generator.modes.frequencies.includes(0),
  };
}

/** Whether the claim is for whole ranges and a band, so that probes belong to it. */
export function isSearched({ judge }: Pick<Conditions, 'judge'>): boolean {
  return judge === 'any' || judge === 'smooth';
}

/** Whether the verdict rests on a trial. The others are only shown. */
export function isJudged({ source, transient }: Trial, { judge }: Conditions): boolean {
  return judge === 'steady' ? transient !== undefined : judge !== 'given' || source !== 'generator';
}

/** The size of each input, and then of each param's deviation. */
export function inputSizesOf({ peaks, parameters }: Conditions): Float64Array {
  return Float64Array.from([
    ...peaks,
    ...parameters.map(({ nominal, low, high }) => Math.max(high - nominal, nominal - low)),
  ]);
}

export function rangesTaken(trials: readonly Trial[], inputs: number): InputRange[] {
  const [least, greatest, u] = [0, 1, 2].map(() => new Float64Array(inputs));
  for (const { signal } of trials) {
    for (const t of [...integers(0, signal.intervals).map((k) => timeOf(signal, k)), ...signal.jumps]) {
      signal.at(t, u);
      u.forEach((value, j) => ([least[j], greatest[j]] = [Math.min(least[j], value), Math.max(greatest[j], value)]));
    }
  }
  return Array.from(least, (value, j) => [value, greatest[j]]);
}

/** Without each sign of an open range that is taken less than a share as far as the other. Undefined if there is none. */
function withoutWeakSigns(
  ranges: readonly InputRange[],
  taken: readonly InputRange[],
  share: number,
  isOpen: (input: number) => boolean,
): InputRange[] | undefined {
  const cut = ranges.map((range, j): InputRange => {
    const [down, up] = [-taken[j][0], taken[j][1]];
    if (isOpen(j) && down < share * up) return [0, range[1]];
    return isOpen(j) && up < share * down ? [range[0], 0] : range;
  });
  return cut.some((range, j) => range !== ranges[j]) ? cut : undefined;
}

/** The generator's input, shrunk and shifted no more than it takes to keep each input within its range. */
function withinRanges(trial: Trial, declared: Purpose['declared']): Trial {
  const maps = rangesTaken([trial], declared.length).map(([least, greatest], j) => {
    const [low, high] = declared[j] ?? [least, greatest];
    const factor = Math.min(1, (high - low) / (greatest - least) || 1);
    return { factor, shift: Math.max(0, low - factor * least) + Math.min(0, high - factor * greatest) };
  });
  if (maps.every(({ factor, shift }) => factor === 1 && shift === 0)) return trial;
  const at = (t: number, out: Float64Array): void => {
    trial.signal.at(t, out);
    maps.forEach(({ factor, shift }, j) => (out[j] = factor * out[j] + shift));
  };
  return { ...trial, name: 'generator, moved into the ranges', signal: { ...trial.signal, at } };
}

/** One-sided ranges, each as far as the file's inputs go where that is further. */
export function coveringFileInputs({ given, ranges }: Conditions, oneSided: readonly InputRange[]): InputRange[] {
  const taken = rangesTaken(
    given.filter(({ source }) => source === 'file'),
    ranges.length,
  );
  return oneSided.map((side, j) =>
    side === ranges[j] ? side : [side[0] && Math.min(side[0], taken[j][0]), side[1] && Math.max(side[1], taken[j][1])],
  );
}

/** With four inputs and params, a few dozen probes no longer cover their combinations. */
export function hasManyCoordinates({ ranges, parameters }: Conditions): boolean {
  return ranges.length + parameters.length >= 4;
}
