import { counted, figure } from '../../language/wording';
import { Findings } from '../checks/findings';
import type { Checked, Quality, Verdict } from '../result';

export function verdictOf(
  matched: boolean,
  mismatch: number,
  { degree }: Checked,
  quality: Quality,
  { problems }: Findings,
): Verdict {
  const warnings = problems.filter(({ severity }) => severity !== 'info').map(({ message }) => message);
  if (!matched) {
    return { matched, status: 'failed', summary: 'The moments do not match. This model must not be used.', warnings };
  }
  const summary = `The moments match to degree ${degree} within ${figure(mismatch, 2)}, ${fromRest(quality)}.`;
  return { matched, status: warnings.length > 0 ? 'caution' : 'good', summary, warnings };
}

function fromRest({ trials, meetsTolerance }: Quality): string {
  if (trials.some(({ outcome }) => outcome === 'reduced-blows-up')) return 'but from rest the model blows up';
  if (meetsTolerance === null) return 'but the error from rest is unknown';
  if (!meetsTolerance) return 'but the error from rest misses the tolerance';
  const compared = trials.filter(({ outcome }) => outcome === 'ok').length;
  const inputs = compared === 1 ? 'the one input' : `all ${counted(compared, 'input')}`;
  return `and the error from rest is within the tolerance on ${inputs} tried`;
}
