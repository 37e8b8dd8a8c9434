import { peak, scaleInPlace } from '../../../numerics/dense/matrix';
import { integers, total } from '../../../numerics/grids';
import { memoised } from '../../../numerics/lazy';
import { toneGenerator, type Tones } from '../../../reduction/moments/tones';
import type { InputRange } from '../../../reduction/validation/inputs';
import type { System } from '../../../system/system';
import { type Block, contains, type Range } from '../../syntax';
import { count, figure } from '../../wording';
import { type Context, fail, Failure } from '../context';
import { compileSystem } from '../equations/dynamics';
import { entryNames } from '../equations/signals';
import type { Kink } from '../equations/smoothness';
import { LIMITS } from '../limits';
import { choiceOf, isSettingStatement, positiveNumberOf, type Setting, settingsOf, vectorOf } from './settings';

export interface CompiledGenerator {
  readonly block: Block;
  /** It has no mass matrix, and rests at zero. */
  readonly system: System;
  readonly kink?: Kink;
  readonly stateNames: string[];
  /** v(0), if the file sets the amplitude. */
  readonly initial?: Float64Array;
  /** The shape of v(0) otherwise. */
  readonly direction?: Float64Array;
  /** The text to blame for the spectrum, for the outputs' values and for their number. */
  readonly ranges: { readonly rate: Range; readonly output: Range; readonly outputCount: Range };
}

/** The short form depends on how many inputs it is to feed and, without an amplitude, on the widths of their ranges. */
export type GeneratorFor = (inputs: number, ranges?: readonly (InputRange | undefined)[]) => CompiledGenerator;

export function compileGenerator(context: Context, block: Block): GeneratorFor {
  const settings = settingsOf(context, block);
  const frequencies = settings.get('frequencies');
  const equation = block.statements.find(
    (statement) =>
      ['states', 'outputs', 'assignment'].includes(statement.kind) && !isSettingStatement(context, statement),
  );
  if (frequencies && !equation) return shortForm(block, frequencies, settings);
  const stray = frequencies ?? settings.get('amplitude') ?? settings.get('directions');
  if (!block.statements.some((statement) => statement.kind === 'states')) {
    // An assignment here has an unknown name on its left, which has been reported.
    const isReported = context.problems.some(({ range }) => contains(block.range, range));
    if (block.damaged || isReported || equation?.kind === 'assignment') throw new Failure();
    if (!frequencies)
      fail(
        'missing-setting',
        block.name.range,
        'This generator has neither `frequencies` nor `states`. Add, say, `frequencies = [0.5 1]`.',
      );
  }
  if (stray)
    fail(
      'contradiction',
      stray.statement,
      `\`${stray.key}\` belongs to the short form, and this generator has states and equations. Use one form; with equations, \`initial\` sets the amplitude.`,
    );

  const compiled = compileSystem(context, block);
  const { system, states, outputs } = compiled;
  if (system.mass)
    fail('misplaced', compiled.rateRange(0), "A generator takes no mass matrix. Write its equation as `v' = …`.");
  const generator = {
    block,
    system,
    kink: compiled.kink,
    stateNames: entryNames(states),
    initial: initialState(settings, states.size),
    ranges: { rate: compiled.rateRange(0), output: compiled.outputRange(0), outputCount: outputs.range },
  };
  return () => generator;
}

function shortForm(block: Block, setting: Setting, settings: Map<string, Setting>): GeneratorFor {
  const listed = vectorOf(setting);
  if (listed.length > LIMITS.generatorStates)
    fail(
      'limit',
      setting.range,
      `These are ${count(listed.length)} frequencies, and the limit is ${LIMITS.generatorStates} generator states. Use fewer.`,
    );
  const frequencies = Array.from(listed);
  const odd = frequencies.find((frequency, k) => frequency < 0 || frequencies.indexOf(frequency) < k);
  if (odd !== undefined || frequencies.length === 0) {
    const cause =
      odd === undefined ? 'The list is empty' : `${figure(odd)} ${odd < 0 ? 'is negative' : 'stands twice'}`;
    fail(
      'invalid-value',
      setting.range,
      `${cause}. List each frequency once, in rad/s, from 0 up; \`directions = all\` repeats them for every input.`,
    );
  }
  const [amplitude, initial] = [settings.get('amplitude'), settings.get('initial')];
  if (amplitude && initial)
    fail('contradiction', initial.statement, '`amplitude` and `initial` both set the size of the input. Remove one.');
  const sizes = amplitude && amplitudesOf(amplitude);
  const size = sizes && peak(sizes);
  const tones: Tones = { frequencies, everyInput: choiceOf(settings.get('directions'), ['one', 'all']) === 'all' };
  const made = (inputs: number, widths?: Float64Array): CompiledGenerator => {
    const states = total(frequencies.map((frequency) => (frequency === 0 ? 1 : 2))) * (tones.everyInput ? inputs : 1);
    if (states > LIMITS.generatorStates)
      fail(
        'limit',
        setting.range,
        `These tones take ${states} generator states, above the limit of ${LIMITS.generatorStates}. Use fewer frequencies, or \`directions = one\`.`,
      );
    if (amplitude && sizes?.length !== 1)
      vectorOf(amplitude, { length: inputs, meaning: 'one for each input, or one for all' });
    const shares = new Float64Array(inputs).map((_, j) =>
      size ? sizes[j % sizes.length] / size : widths ? widths[j] / peak(widths) : 1,
    );
    const { system, direction } = toneGenerator(tones, shares);
    return {
      block,
      system,
      stateNames: integers(1, states).map((k) => `v[${k}]`),
      initial: size ? scaleInPlace(direction.slice(), size) : initialState(settings, states),
      direction,
      ranges: { rate: setting.range, output: setting.range, outputCount: setting.range },
    };
  };
  const plain = memoised((inputs: number) => made(inputs));
  const ranged = memoised((ranges: readonly (InputRange | undefined)[]) => made(ranges.length, widthsOf(ranges)));
  return (inputs, ranges) => (ranges?.some(Boolean) && !amplitude && !initial ? ranged(ranges) : plain(inputs));
}

/** An input without a range counts as the narrowest. */
function widthsOf(ranges: readonly (InputRange | undefined)[]): Float64Array {
  const widths = ranges.map((range) => (range ? range[1] - range[0] : Infinity));
  return Float64Array.from(widths, (width) => (width < Infinity ? width : Math.min(...widths)));
}

function amplitudesOf(setting: Setting): Float64Array {
  const sizes = vectorOf(setting);
  if (sizes.length <= 1) return Float64Array.of(positiveNumberOf(setting));
  const odd = sizes.find((size) => !(size > 0));
  if (odd === undefined) return sizes;
  return fail('invalid-value', setting.range, `Every amplitude must be positive, but one is ${figure(odd)}. Raise it.`);
}

function initialState(settings: Map<string, Setting>, length: number): Float64Array | undefined {
  const setting = settings.get('initial');
  if (!setting) return undefined;
  const initial = vectorOf(setting, { length, meaning: 'one for each state of the generator' });
  if (peak(initial) > 0) return initial;
  return fail(
    'invalid-value',
    setting.range,
    'From zero the generator stays at zero, and gives no input. Give it an amplitude, or remove this setting to have one chosen.',
  );
}
