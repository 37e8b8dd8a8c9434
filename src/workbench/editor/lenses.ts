import type { Edit } from '../../language/problem';
import type { Range } from '../../language/syntax';
import { blocksOf, implicitSubject } from '../../language/walk';
import type { Insight } from '../insight';
import type { Checked, Method } from '../result';
import type { Reading } from './reading';

export interface Lens {
  readonly range: Range;
  readonly title: string;
  /** The reduction to run; absent in a file that reduces with the defaults. */
  readonly name?: string;
  /** What a click does to the text, in place of a reduction. */
  readonly edits?: readonly Edit[];
}

/** "Reduce", with the least order once it is known, on each `reduce` block or else on the file's only model. */
export function lenses({ file }: Reading, insight?: Insight): Lens[] {
  const offer = insight?.problems.find(({ code }) => code === 'nothing-to-reduce');
  if (offer?.fixes) return offer.fixes.map((fix) => ({ ...fix, range: offer.range }));
  const subject = implicitSubject(file.blocks);
  if (subject) return [{ range: subject.name.range, title: title(insight?.reductions.at(0)) }];
  return blocksOf(file.blocks, 'reduce').map(({ name: { range, text } }) => {
    return { range, name: text, title: title(insight?.reductions.find(({ name }) => name === text)) };
  });
}

function title(checked: Checked | undefined): string {
  if (!checked) return 'Reduce';
  const least = (method: Method): string => {
    const [bound, working] = [checked.bounds[method], checked.boundDetails.working[method]];
    if (working === undefined) return `about ${bound}`;
    // The file's own starting pair may match at the bound where the tool's does not.
    return working > bound ? `${bound} to ${working}` : String(working);
  };
  const orders = least('I') === least('II') ? least('I') : `${least('I')} (Method I), ${least('II')} (II)`;
  return `Reduce · least order that matches: ${orders} · the tolerance may need more`;
}
