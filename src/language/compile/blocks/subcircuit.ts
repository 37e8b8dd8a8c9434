import { type Pins, safeName, signalStems } from '../../../formats/netlist/pins';
import { isLinearSystem } from '../../../system/system';
import { fail } from '../context';
import type { CompiledSystem } from '../equations/dynamics';
import { entryNames } from '../equations/signals';
import { choiceOf, type Setting } from './settings';

/** Reads `subcircuit`, `ground` and `passive`, and finds the pin of each of the model's inputs and outputs. */
export function pinsOf(
  given: ReadonlyMap<string, Setting>,
  model: (CompiledSystem & { parametric?: unknown }) | undefined,
): Pins | undefined {
  const [setting, reference, passivity] = ['subcircuit', 'ground', 'passive'].map((key) => given.get(key));
  if (!setting) {
    const stray = reference ?? passivity;
    if (!stray) return undefined;
    return fail(
      'contradiction',
      stray.statement,
      `\`${stray.key}\` means something only beside \`subcircuit\`. Add that, or remove this.`,
    );
  }
  if (!model)
    fail(
      'contradiction',
      setting.statement,
      '`subcircuit` needs a model whose inputs are the voltages of its pins. Remove it.',
    );
  const [name, ...pins] = wordsIn(setting, '"line in out"');
  if (pins.length === 0 || new Set(pins.map((pin) => pin.toLowerCase())).size < pins.length || pins.includes('0'))
    fail(
      'invalid-value',
      setting.range,
      'After its name, a subcircuit needs pins that differ, and none called 0. Write, say, `"line in out"`.',
    );
  const ground = reference && pins.indexOf(wordsIn(reference, `"${pins[pins.length - 1]}"`).join(' '));
  if (reference && ground === -1)
    fail('invalid-value', reference.range, `This is no pin of \`subcircuit\`. Name one of ${pins.join(', ')}.`);

  const stems = signalStems(pins);
  const pinOf = (signal: string, letters: string): number => {
    const pin = letters.includes(signal[0]) && signal[1] === '_' ? stems.indexOf(signal.slice(2)) : -1;
    if (pin >= 0 && pin !== ground) return pin;
    const cause = `\`${signal}\` belongs to no pin${pin < 0 ? '' : ' but the ground'}.`;
    return fail(
      'invalid-value',
      setting.range,
      `${cause} For a pin p, call the input \`v_p\`, and the outputs \`i_p\` and \`q_p\`.`,
    );
  };
  const inputs = entryNames(model.inputs).map((signal) => pinOf(signal, 'v'));
  const outputs = entryNames(model.outputs).map((signal) => ({
    pin: pinOf(signal, 'iq'),
    kind: signal[0] === 'i' ? ('current' as const) : ('charge' as const),
  }));
  const passive = choiceOf(passivity, ['true', 'false']) === 'true';
  const isLinear = isLinearSystem(model.system) && !model.parametric;
  const isDriven = outputs.every(({ pin }) => inputs.includes(pin));
  if (passivity && passive && !(isLinear && isDriven))
    fail(
      'contradiction',
      passivity.statement,
      'Only a linear model without ranged params, and with an input for each pin that draws a current, is kept passive. Remove this.',
    );
  return { name, pins, ...(ground !== undefined && { ground }), inputs, outputs, passive };
}

function wordsIn({ node, key, range }: Setting, example: string): string[] {
  const words = node.kind === 'string' ? node.value.match(/\S+/g) : null;
  if (words?.every((word) => safeName(word) === word)) return words;
  return fail(
    'invalid-value',
    range,
    `\`${key}\` takes names of a netlist, in one pair of quotes. Write, say, \`${example}\`.`,
  );
}
