import { peak } from '../../numerics/matrix';
import type { Signal } from '../../system/simulate';
import type { Definition } from '../resolve';
import type { Block } from '../syntax';
import { count, counted, figure } from '../wording';
import { positiveNumberOf, type Setting, settingsOf, vectorOf } from './block-settings';
import { type Context, fail, Failure, nothingSpent, type Signals, type Spent } from './context';
import { LIMITS } from './limits';
import { scalarValue } from './value';

const FEWEST_INTERVALS = 400;
const MOST_INTERVALS = 25_600;
/** A grid resolves an input when straight lines between its points miss it by less than this share of its peak. */
const RESOLVED = 0.02;
/** Values kept of one input. Every candidate model asks for the same times. */
const CACHED_TIMES = 200_000;

interface Sample {
  readonly u: Float64Array;
  /** Differs between two times if the input may jump between them. */
  readonly branches: string;
}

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
  const duration = positiveNumberOf(span);
  const time = [...context.definitionOf.values()].find((definition) => definition.kind === 'time');
  const sampleAt = (t: number, spent: Spent): Sample => sample(input, inputs, time, t, spent);

  let intervals = FEWEST_INTERVALS;
  let grid: Sample[];
  for (; ; intervals *= 2) {
    const spacing = duration / intervals;
    grid = Array.from({ length: intervals + 1 }, (_, k) => sampleAt(k * spacing, context.spent));
    if (isResolved(grid, (k, fraction) => sampleAt((k + fraction) * spacing, context.spent))) break;
    if (intervals === MOST_INTERVALS)
      fail(
        'limit',
        input.range,
        `This input changes too fast to follow with ${count(MOST_INTERVALS)} samples over ${figure(duration)} s. Shorten \`duration\`.`,
      );
  }

  const jumps: number[] = [];
  const locate = (from: number, to: number, before: Sample, after: Sample): void => {
    if (before.branches === after.branches) return;
    if (to - from <= 4 * Number.EPSILON * duration) {
      if (jumps.push(to) > LIMITS.jumps)
        fail(
          'limit',
          input.range,
          `This input has more than ${counted(LIMITS.jumps, 'jump')}. Shorten \`duration\`, or smooth it.`,
        );
      return;
    }
    const middle = sampleAt((from + to) / 2, context.spent);
    locate(from, (from + to) / 2, before, middle);
    locate((from + to) / 2, to, middle, after);
  };
  for (let k = 0; k < intervals; k++)
    locate((k * duration) / intervals, ((k + 1) * duration) / intervals, grid[k], grid[k + 1]);

  const known = new Map<number, Float64Array>();
  const at = (t: number, out: Float64Array): void => {
    try {
      const u = known.get(t) ?? sampleAt(t, nothingSpent()).u;
      if (known.size < CACHED_TIMES) known.set(t, u);
      out.set(u);
    } catch (failure) {
      // A singularity between the points of the grid ends the run that meets it.
      if (!(failure instanceof Failure)) throw failure;
      out.fill(NaN);
    }
  };
  return { duration, intervals, jumps, at };
}

function sample(input: Setting, inputs: number, time: Definition | undefined, t: number, spent: Spent): Sample {
  const signals: Signals = { values: new Map(time && [[time, scalarValue(t)]]), origins: [], branches: [] };
  try {
    const u = vectorOf(
      { ...input, context: { ...input.context, signals, spent } },
      { length: inputs, meaning: 'one for each input of the model' },
    );
    return { u, branches: String(signals.branches) };
  } catch (failure) {
    if (!(failure instanceof Failure) || failure.problem?.code !== 'invalid-value') throw failure;
    throw new Failure({ ...failure.problem, message: `At t = ${figure(t)}: ${failure.problem.message}` });
  }
}

/** Tests at uneven points, so that a tone cannot hide at a multiple of the sampling rate. A few kinks do not count. */
function isResolved(grid: readonly Sample[], between: (k: number, fraction: number) => Sample): boolean {
  const peaks = grid[0].u.map((_, j) => peak(Float64Array.from(grid, ({ u }) => u[j])));
  const stride = Math.ceil(grid.length / 1600);
  let [tested, misses] = [0, 0];
  for (let k = 0; k + 1 < grid.length; k += stride, tested++) {
    const fraction = 0.3 + 0.4 * ((k * Math.SQRT2) % 1);
    const [before, middle, after] = [grid[k], between(k, fraction), grid[k + 1]];
    if (before.branches !== after.branches) continue;
    // It jumps there and back between two points, where the search for jumps does not look.
    if (before.branches !== middle.branches) return false;
    if (
      middle.u.some(
        (value, j) => Math.abs(value - (1 - fraction) * before.u[j] - fraction * after.u[j]) > RESOLVED * peaks[j],
      )
    )
      misses++;
  }
  return misses <= 0.02 * tested;
}
