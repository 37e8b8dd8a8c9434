import { integers } from '../../../numerics/grids';
import type { InputRange } from '../../../reduction/validation/inputs';
import { figure } from '../../wording';
import { type Context, fail } from '../context';
import { evaluateConstant } from '../expressions/evaluate';
import { asDense, shapeText, sizeOf } from '../values/value';
import type { CompiledSystem } from './dynamics';
import { entryName } from './signals';

/** An operating point that lies outside a range by less than this share of its width does so by rounding. */
const ROUNDING = 1e-9;

/** For each input, the range that the file declares, as deviations from the operating point. */
export function declaredRanges(context: Context, { inputs, system }: CompiledSystem): (InputRange | undefined)[] {
  return inputs.signals.flatMap((signal) => {
    const limits = 'signal' in signal.definition ? signal.definition.signal.limits : undefined;
    const size = sizeOf(signal);
    if (!limits) return new Array<undefined>(size).fill(undefined);
    const site = { context, range: limits.range };
    const value = asDense(site, evaluateConstant(context, limits, 'The range of an input'));
    const isShared = sizeOf(value) === 2;
    if (!isShared && (value.rows !== size || value.cols !== 2)) {
      const message = `A range is \`[low high]\`, or has such a row for each entry, but this is ${shapeText(value)}. Give both ends.`;
      fail('shape', limits.range, message);
    }
    return integers(0, size - 1).map((k): InputRange => {
      const [low, high] = isShared ? value.data : [value.data[k], value.data[size + k]];
      const [name, rest] = [entryName(inputs, signal.first + k), system.rest[system.states + signal.first + k]];
      const ends = `${figure(low, 6)} to ${figure(high, 6)}`;
      if (!(low < high))
        fail(
          'invalid-value',
          limits.range,
          `A range runs from a lower value to a higher one, but this is ${ends}. Correct it.`,
        );
      if (Math.max(low - rest, rest - high) > ROUNDING * (high - low)) {
        const message = `A range holds the full values of an input, and \`${name}\` rests at ${figure(rest, 6)}, outside ${ends}. Widen the range, or move the operating point with \`around\`.`;
        fail('contradiction', limits.range, message);
      }
      return [Math.min(0, low - rest), Math.max(0, high - rest)];
    });
  });
}
