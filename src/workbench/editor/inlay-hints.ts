import { count } from '../../language/wording';
import type { Insight } from '../insight';
import type { Reading } from './reading';

export interface InlayHint {
  readonly offset: number;
  readonly label: string;
}

/** The size of each param and let that is no scalar, and of each signal whose declaration does not show it. */
export function inlayHints({ definitionOf }: Reading, insight?: Insight): InlayHint[] {
  const shapes = new Map(insight?.values.map((facts) => [facts.range.start, facts]));
  return [...definitionOf]
    .flatMap(([name, definition]): InlayHint[] => {
      const shape = shapes.get(name.range.start);
      if (!shape || !('name' in definition) || definition.name !== name) return [];
      const sizes = [count(shape.rows), count(shape.cols)];
      if (!('signal' in definition))
        return shape.rows === 1 && shape.cols === 1 ? [] : [{ offset: name.range.end, label: `: ${sizes.join('×')}` }];
      const { extents, range } = definition.signal;
      if (extents.every(({ kind }) => kind === 'number')) return [];
      return [{ offset: range.end, label: `: ${sizes.slice(0, extents.length).join('×')}` }];
    })
    .sort((a, b) => a.offset - b.offset);
}
