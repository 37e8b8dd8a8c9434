import type { Signal } from '../../system/simulate';
import type { Block } from '../syntax';
import { positiveNumberOf, settingsOf } from './block-settings';
import { type Context, fail, Failure } from './context';
import { signalOf } from './input/signal';

/** The input of a `simulate` block, for a model with this many inputs. */
export function compileSignal(context: Context, block: Block, inputs: number): Signal {
  const settings = settingsOf(context, block);
  const [input, span] = ['input', 'duration'].map((key) => {
    const setting = settings.get(key);
    if (!setting && block.damaged) throw new Failure();
    return (
      setting ??
      fail(
        'missing-setting',
        block.name.range,
        `This block has no \`${key}\`. Add, say, \`${key} = ${key === 'input' ? '0.1*sin(t)' : '30'}\`.`,
      )
    );
  });
  return signalOf(input, inputs, positiveNumberOf(span));
}
