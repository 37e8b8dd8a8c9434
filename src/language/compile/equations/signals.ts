import { lastWhere } from '../../../numerics/bisection';
import { perObject } from '../../../numerics/lazy';
import { selection, sequence } from '../../../numerics/sparse/sparse';
import type { Definition } from '../../resolve';
import type { Block, Range } from '../../syntax';
import { statementsOf } from '../../walk';
import { count } from '../../wording';
import { attempt, type Context, fail, required, retain } from '../context';
import { evaluate } from '../expressions/evaluate';
import { wholeNumber } from '../expressions/frame';
import { LIMITS } from '../limits';
import type { Shape, VaryingValue } from '../values/types';
import { sizeOf, varyingValue } from '../values/value';

/** What compiling and checking a model hold for each state, at the least. */
export const BYTES_PER_STATE = 200;

export interface DeclaredSignal extends Shape {
  readonly definition: Definition;
  readonly name: string;
  readonly range: Range;
  /** How many indices its declaration has. */
  readonly indices: number;
  /** Its first entry among those of its kind. */
  readonly first: number;
  /** For a velocity, which is named `q'`: the state q. */
  readonly position?: DeclaredSignal;
}

/** A block's states, inputs or outputs, in the order of their declarations. Velocities and added states follow. */
export interface Layout {
  readonly signals: readonly DeclaredSignal[];
  readonly size: number;
  /** The first declaration, or else the block's name. */
  readonly range: Range;
}

export function layoutOf(context: Context, block: Block, kind: 'states' | 'inputs' | 'outputs'): Layout {
  const statements = statementsOf(block, kind);
  const most = kind !== 'states' ? LIMITS.ports : block.kind === 'model' ? LIMITS.states : LIMITS.generatorStates;
  let size = 0;
  const signals = statements
    .flatMap((statement) => statement.signals)
    .map(({ name, extents, range }) =>
      attempt(context, (): DeclaredSignal => {
        if (extents.length > 2)
          fail(
            'shape',
            range,
            `\`${name.text}\` has ${extents.length} sizes, and at most two are possible. Fold the others into one, as in \`T[N, N*N]\`.`,
          );
        const [rows = 1, cols = 1] = extents.map((extent) =>
          wholeNumber({ context, range: extent.range }, evaluate(context, extent), 'A size', 1, Infinity),
        );
        if (size + rows * cols > most)
          fail(
            'limit',
            range,
            `This makes ${count(size + rows * cols)} ${kind}, above the limit of ${count(most)} for a ${block.kind}. Use fewer.`,
          );
        retain({ context, range }, BYTES_PER_STATE * rows * cols);
        const first = size;
        size += rows * cols;
        return {
          definition: required(context.definitionOf.get(name)),
          name: name.text,
          range: name.range,
          rows,
          cols,
          indices: extents.length,
          first,
        };
      }),
    );
  return { signals: signals.map(required), size, range: statements[0]?.range ?? block.name.range };
}

/** The states, followed by a velocity for each of those that are of second order. */
export function withVelocities(context: Context, layout: Layout, secondOrder: ReadonlySet<Definition>): Layout {
  let { size } = layout;
  const velocities = layout.signals
    .filter(({ definition }) => secondOrder.has(definition))
    .map((position): DeclaredSignal => {
      retain({ context, range: position.range }, BYTES_PER_STATE * sizeOf(position));
      const first = size;
      size += sizeOf(position);
      return { ...position, definition: { ...position.definition }, name: `${position.name}'`, first, position };
    });
  return { ...layout, signals: [...layout.signals, ...velocities], size };
}

export function velocityOf(layout: Layout, state: Definition): DeclaredSignal | undefined {
  return velocitiesByState(layout).get(state);
}

const velocitiesByState = perObject(
  ({ signals }: Layout) => new Map(signals.map((signal) => [signal.position?.definition, signal])),
);

/** Each signal of a layout as a selection from a vector in which the layout begins at `offset`. */
export function signalValues({ signals, size }: Layout, offset: number): [Definition, VaryingValue][] {
  return signals.map((signal) => {
    const matrix = selection(sequence(sizeOf(signal), offset + signal.first), offset + size);
    return [signal.definition, varyingValue({ ...signal, batch: 1 }, { matrix })];
  });
}

export function signalAt({ signals }: Layout, entry: number): DeclaredSignal {
  return required(signals.at(lastWhere(0, signals.length - 1, (k) => signals[k].first <= entry)));
}

/** Such as "x[3]", "T[2, 5]" or "torque". */
export function entryName(layout: Layout, entry: number): string {
  const { name, first, rows, indices } = signalAt(layout, entry);
  const offset = entry - first;
  return [name, `${name}[${offset + 1}]`, `${name}[${(offset % rows) + 1}, ${Math.floor(offset / rows) + 1}]`][indices];
}

export function entryNames(layout: Layout): string[] {
  return Array.from(sequence(layout.size), (entry) => entryName(layout, entry));
}
