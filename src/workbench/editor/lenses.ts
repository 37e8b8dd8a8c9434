import type { Range } from '../../language/syntax';
import type { Insight } from '../insight';
import type { Checked, Method } from '../result';
import type { Reading } from './reading';

export interface Lens {
  readonly range: Range;
  readonly title: string;
  /** The reduction to run; absent in a file that reduces with the defaults. */
  readonly name?: string;
}

/** "Reduce", with the bounds once they are known, on each `reduce` block or else on the file's only model. */
export function lenses({ file }: Reading, insight?: Insight): Lens[] {
  const reductions = file.blocks.filter(({ kind }) => kind === 'reduce');
  if (reductions.length > 0) {
    return reductions.map(({ name: { range, text } }) => {
      return { range, name: text, title: title(insight?.reductions.find(({ name }) => name === text)) };
    });
  }
  const models = file.blocks.filter(({ kind }) => kind === 'model' || kind === 'moments');
  const generators = file.blocks.filter(({ kind }) => kind === 'generator');
  if (models.length !== 1 || generators.length !== 1) return [];
  return [{ range: models[0].name.range, title: title(insight?.reductions.at(0)) }];
}

function title(checked: Checked | undefined): string {
  if (!checked) return 'Reduce';
  const bound = (method: Method): string => {
    const [least, working] = [checked.bounds[method], checked.boundDetails.working[method]];
    return `Method ${method}: n ≥ ${least}${working === undefined || working === least ? '' : ` (works at ${working})`}`;
  };
  return `Reduce · ${bound('I')} · ${bound('II')}`;
}
