import type { Request } from '../language/compile/compile';
import { percent } from '../language/wording';
import type { Cause, Diagnosis } from '../reduction/validation/causes';
import type { Conditions, InputRange } from '../reduction/validation/inputs';
import type { Claim } from '../reduction/validation/trust';
import { rangeEdits, settingEdit } from './edits';
import { type Checked, hasModel, type Remedy } from './result';

/** A change of the file. */
export type Change = Pick<Remedy, 'title' | 'key' | 'edits'>;

/** The changes of a file that a miss suggests, the most likely first. */
export function changesFor(
  text: string,
  request: Request,
  mayProject: boolean,
  { cause, suitsPeak, suitsSmooth, side }: Diagnosis,
  { ranges }: Conditions,
  claim?: Claim,
): Change[] {
  const { subject, name } = request;
  if (subject.kind !== 'model') return [];
  const setting = (key: string, value: string): Change[] => {
    const edit = settingEdit(text, name.text, key, value);
    return edit ? [{ title: `\`${key} = ${value}\``, key, edits: [edit] }] : [];
  };
  const within = (title: string, change: (range: InputRange) => InputRange): Change[] => [
    { title, edits: rangeEdits(subject, ranges.map(change)) },
  ];
  const scale = claim?.scale ?? 1;
  const all: [Cause[], Change[]][] = [
    [['terms', 'directions'], mayProject ? setting('form', 'auto') : []],
    [['jumps', 'impulse'], suitsSmooth ? setting('judge', 'smooth') : []],
    [
      ['one-sign'],
      side
        ? within(`inputs that only ${side > 0 ? 'rise' : 'fall'} from rest`, ([low, high]) =>
            side > 0 ? [0, high] : [low, 0],
          )
        : [],
    ],
    [['notch'], suitsPeak ? setting('error', 'peak') : []],
    [
      ['instability'],
      scale < 1 ? within(`inputs of ${percent(scale)} of the size`, ([low, high]) => [scale * low, scale * high]) : [],
    ],
  ];
  return all
    .sort(([a], [b]) => Number(b.includes(cause)) - Number(a.includes(cause)))
    .flatMap(([, changes]) => changes);
}

/**
 * The changes with which the tolerance is met.
 * @param reduced reduces the file with one of them made
 * @param mayTryMore whether another is worth its time, after the most likely one
 */
export function workingRemedies(
  changes: readonly Change[],
  mayTryMore: () => boolean,
  reduced: (change: Change) => Checked | undefined,
): Remedy[] {
  return changes.flatMap((change, k) => {
    const entry = k === 0 || mayTryMore() ? reduced(change) : undefined;
    if (!entry || !hasModel(entry) || entry.verdict.accuracy !== 'within') return [];
    return [{ ...change, order: entry.order, error: entry.quality.worst?.error ?? 0 }];
  });
}
