import { count, counted, figure, percent } from '../../language/wording';
import type { ModelForm } from '../../reduction/matching/settings';
import { Findings } from '../checks/findings';
import type { Checked, Quality, Reduced, Verdict } from '../result';

/** An error of more than this many times the tolerance leads the verdict. */
const UNUSABLE = 10;

type Cost = NonNullable<Reduced['cost']>;

export function verdictOf(
  matched: boolean,
  mismatch: number,
  { degree }: Checked,
  quality: Quality,
  cost: Cost,
  { problems }: Findings,
): Verdict {
  const warnings = problems.filter(({ severity }) => severity !== 'info').map(({ message }) => message);
  if (!matched) {
    const summary = 'The moments do not match. This model must not be used.';
    return { matched, status: 'failed', accuracy: 'unknown', summary, warnings };
  }
  const { worst, tolerance, inputsTried = 0, trials, standIn } = quality;
  const match = `moments match to degree ${degree} within ${figure(mismatch, 2)}`;
  const work = `one evaluation takes ${counted(cost.reduced, 'operation')}${cost.original === null ? '' : ` against the original's ${count(cost.original)}`}`;
  const estimate = standIn ? ` (an estimate, good to about ${percent(standIn.error)})` : '';
  const verdict = (accuracy: Verdict['accuracy'], summary: string): Verdict => ({
    matched,
    status: warnings.length > 0 ? 'caution' : 'good',
    accuracy,
    summary: `${summary}${estimate}; ${work}.`,
    warnings,
  });
  const exploding = trials.find(({ outcome }) => outcome === 'reduced-blows-up');
  if (exploding)
    return verdict('unusable', `From rest the model blows up on "${exploding.input}", although its ${match}`);
  if (!worst?.error && worst?.error !== 0) {
    if (warnings.length === 0)
      warnings.push('Nothing is known of the error from rest, so try the model on inputs of your own.');
    return verdict('unknown', `The ${match}, but the error from rest is unknown`);
  }
  const error = `${percent(worst.error)} on "${worst.input}"`;
  if (worst.error > UNUSABLE * tolerance)
    return verdict('unusable', `From rest the model is off by ${error}, although its ${match}`);
  if (worst.error > tolerance)
    return verdict('missed', `The ${match}, but the error from rest misses the tolerance, with ${error}`);
  if (trials.some(({ outcome }) => outcome === 'not-simulated'))
    return verdict('unknown', `The ${match}, but on some inputs the error from rest is unknown`);
  const inputs = inputsTried === 1 ? 'the one input' : `all ${counted(inputsTried, 'input')}`;
  return verdict(
    'within',
    `The ${match}, and the error from rest is within the tolerance on ${inputs} tried, at most ${percent(worst.error)}`,
  );
}

/** What a user should know of the model's form and cost. Neither changes its status. */
export function formNotes(form: ModelForm, correctionRadius: number | null, cost: Cost): string[] {
  const correction =
    correctionRadius === null
      ? 'Its moments match without a correction.'
      : `The correction that makes its moments match acts below an input peak of about ${figure(correctionRadius, 2)}, and fades beyond.`;
  const isDearer = cost.original !== null && cost.reduced >= cost.original;
  return [
    ...(form === 'projected'
      ? [`The model is projected: it keeps a sample of the original's own terms. ${correction}`]
      : []),
    ...(isDearer
      ? [
          `The reduced model is no cheaper to evaluate than the original (${count(cost.reduced)} operations against ${count(cost.original ?? 0)}). It gains only where the number of states counts, as in a stiff solver or a controller.`,
        ]
      : []),
  ];
}
