import { counted, figure, percent } from '../../language/wording';
import { type ModelForm, polynomialSetting } from '../../reduction/matching/settings';
import { QUIET_OUTPUT } from '../../reduction/validation/comparison';
import type { InputRange } from '../../reduction/validation/inputs';
import { isRough } from '../../reduction/validation/original';
import { experimentFor } from '../../reduction/validation/own-trials';
import type { Reference } from '../../reduction/validation/reference';
import type { Claim, Validation } from '../../reduction/validation/trust';
import { isLinearSystem } from '../../system/system';
import { Findings } from '../checks/findings';
import type { Prepared } from '../checks/prepare';
import type { ShownRun } from '../plots/responses';
import type { Checked, Quality } from '../result';

const LIMITS_OF_TIME: Record<NonNullable<Claim['limit']>, string> = {
  unstable: 'The original is unstable, so the model was judged on its frequency response and on runs of that length.',
  runaway:
    'Under a held input of that size the original has no equilibrium near its operating point, and then runs away.',
  undefined:
    'After that time the original itself fails on one of these inputs; on the others both were compared for longer.',
  unsettled: 'Tones were followed for that long, and a slow state had not settled by then.',
  inexact:
    'On inputs that last longer it stays bounded but misses the tolerance. The frequency 0 in the generator matches the static response.',
};
const STEADY =
  "Only the settled response to the generator's input is judged. The errors from rest are listed, but nothing is claimed for them.";
/** More inputs than this are not listed one by one. */
const LISTED_INPUTS = 4;

/** On which inputs the tolerance holds, in words. */
export function trustNotes(
  quality: Quality,
  validation: Validation | undefined,
  entry: Checked,
  isLinear: boolean,
  isDeclared: boolean,
): string[] {
  const { tolerance, amplitude, claim, band, judge } = quality;
  if (judge === 'steady') return [STEADY];
  if (!validation?.errors.has(1)) return ['The original was not simulated, so the error from rest is unknown.'];
  const limit = `The tolerance of ${percent(tolerance)}`;
  const tried = [...validation.errors.keys()].sort((a, b) => a - b);
  if (!claim || !validation.claim) {
    return isLinear
      ? [`${limit} is missed at every amplitude, since both models are linear.`]
      : [`${limit} held at no amplitude tried, down to an input peak of ${figure(tried[0] * amplitude, 2)}.`];
  }
  const { scale, limit: cause, avoidsRunaway, failure } = validation.claim;
  const inBand = `from ${claim.band.map((edge) => figure(edge)).join(' to ')} rad/s`;
  const kind =
    judge === 'given'
      ? "on the file's inputs and others like them"
      : judge === 'smooth'
        ? `without jumps, ${inBand}`
        : inBand;
  const scope = `${kind}, for ${figure(claim.duration, 2)} s from rest`;
  const failing = tried.find((other) => other > scale && (validation.errors.get(other) ?? 0) > tolerance);
  const beyond = failing
    ? `At ${figure(failing / scale, 2)} times these amplitudes it fails.`
    : 'It is not claimed for larger inputs.';
  const isOneSided = judge !== 'given' && !isDeclared && claim.ranges.some((range) => range.includes(0));
  return [
    isLinear
      ? `${limit} holds at every amplitude, since both models are linear: ${scope}.`
      : `${limit} holds for ${rangesText(claim.ranges, entry)}, ${scope}. ${beyond}`,
    ...(isOneSided
      ? ["The claim is one-sided, as the file's inputs mostly are: the model was not designed for the other sign."]
      : []),
    ...(avoidsRunaway
      ? [
          `The claim stops at ${percent(scale)} of the generator's peak, since the original runs away under a held input of the full size.`,
        ]
      : []),
    ...(failure && failure < claim.duration
      ? [
          `On some of these inputs the original itself fails sooner. The claim ends shortly before it does, after ${figure(failure, 2)} s at the earliest.`,
        ]
      : cause
        ? [LIMITS_OF_TIME[cause]]
        : []),
    ...(claim.band.some((edge, k) => edge !== band[k])
      ? [
          `In the rest of the band the response is below ${percent(QUIET_OUTPUT)} of its usual size. The error there is small beside that size, but not beside the response itself.`,
        ]
      : []),
  ];
}

function rangesText(ranges: readonly InputRange[], { signals, operatingPoint }: Checked): string {
  const texts = ranges.slice(0, LISTED_INPUTS).map(([low, high], j) => {
    const rest = operatingPoint?.u[j] ?? 0;
    const input =
      rest === 0 ? signals.inputs[j] : `${signals.inputs[j]} ${rest < 0 ? '+' : '−'} ${figure(Math.abs(rest), 6)}`;
    if (low === high) return `${signals.inputs[j]} = ${figure(rest, 6)}`;
    return low === -high ? `|${input}| ≤ ${figure(high, 2)}` : `${figure(low, 2)} ≤ ${input} ≤ ${figure(high, 2)}`;
  });
  return `${texts.join(', ')}${ranges.length > LISTED_INPUTS ? ' and so on' : ''}`;
}

/** Warns of a blow-up or a missed tolerance. It advises nothing that was not tried. */
export function warnOfErrors(
  { request }: Prepared,
  quality: Quality,
  forms: readonly ModelForm[],
  findings: Findings,
): void {
  const { settings, given, name, subject } = request;
  const { trials, worst, tolerance, trustedAmplitude, miss, judge } = quality;
  const when = judge === 'steady' ? 'Once settled' : 'From rest';
  const exploding = trials.filter(({ outcome, judged }) => outcome === 'reduced-blows-up' && judged !== false);
  const mayProject =
    !forms.includes('projected') &&
    settings.form === undefined &&
    !polynomialSetting(settings) &&
    subject.kind === 'model' &&
    !isLinearSystem(subject.system);
  const help = [
    ...(miss ? [` ${miss.explanation}`] : []),
    ...(trustedAmplitude === null
      ? []
      : [` The tolerance holds up to an input peak of ${figure(trustedAmplitude, 2)}.`]),
    ...(miss?.remedies.map(({ title, order }) => ` Tried, and within the tolerance at order ${order}: ${title}.`) ??
      []),
    ...(mayProject && !miss?.remedies.some(({ key }) => key === 'form')
      ? [
          ' Only polynomials were tried: `form = auto` in the `reduce` block, or `--form auto`, asks for the projected form as well.',
        ]
      : []),
  ].join('');
  if (exploding.length > 0) {
    findings.report(
      'warning',
      'blow-up',
      name.range,
      `${when}, the reduced model blows up on ${namesOf(exploding.map(({ input }) => input))}.${help}`,
    );
  } else if (worst?.error && worst.error > tolerance) {
    const cause = `${when}, the error is ${percent(worst.error, tolerance)} on "${worst.input}", above the tolerance of ${percent(tolerance)}.`;
    findings.report('warning', 'tolerance-missed', given.get('tolerance')?.range ?? name.range, `${cause}${help}`);
  }
}

/** Warns of the inputs on which there is nothing to compare with, and of a rough stand-in. */
export function warnOfGaps(
  { request }: Prepared,
  reference: Reference | undefined,
  shown: readonly ShownRun[],
  findings: Findings,
): void {
  const missing = shown.filter(({ original }) => !original);
  if (!shown.some(({ trial }) => trial.source === 'generator')) {
    const message =
      'From its initial state the generator grows without bound, so its input could not be simulated. Lower `initial`.';
    findings.report('warning', 'not-simulated', request.generator.block.name.range, message);
  } else if (reference && missing.length > 0) {
    const wasTried = missing.some(({ trial }) => reference.runs.response(experimentFor(reference, trial)));
    const failure = reference.original.system.mass
      ? 'it blows up, or a singular mass matrix makes it impossible to integrate. Lower the amplitude, or rely on the frequency response'
      : 'it blows up or is too hard to integrate there. Lower the amplitude';
    const cause = wasTried
      ? failure
      : 'it is too large for that, and no smaller projection could stand in for it. `reference = full` runs it however long that takes';
    const names = namesOf(missing.map(({ trial }) => trial.name));
    const scope = missing.length === shown.length ? '' : ` on ${counted(missing.length, 'input')} (${names})`;
    findings.report(
      'warning',
      'not-simulated',
      request.name.range,
      `The original could not be simulated${scope}, so the error from rest is unknown: ${cause}.`,
    );
  }
  const { tolerance } = request.settings;
  const standIn = reference && isRough(reference.original, tolerance) ? reference.original.standIn : undefined;
  if (standIn) {
    const cause = `The original is too large to run, and its stand-in is good only to about ${percent(standIn.error)}, so a tolerance of ${percent(tolerance)} cannot be vouched for.`;
    findings.report(
      'warning',
      'not-simulated',
      request.name.range,
      `${cause} \`reference = full\` runs the original however long that takes.`,
    );
  }
}

function namesOf(names: readonly string[]): string {
  const shown = names
    .slice(0, 2)
    .map((name) => `"${name}"`)
    .join(', ');
  return names.length > 2 ? `${shown} and ${counted(names.length - 2, 'other input')}` : shown;
}
