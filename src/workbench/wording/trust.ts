import { counted, figure, percent } from '../../language/wording';
import type { Outcome, Trust } from '../../reduction/validation/trust';
import type { Findings } from '../checks/findings';
import type { Prepared } from '../checks/prepare';

/** Up to which amplitude the tolerance holds, in words. */
export function trustNote({ scale, errors }: Trust, amplitude: number, tolerance: number, isLinear: boolean): string {
  if (errors.size === 0) return 'The original was not simulated, so the error from rest is unknown.';
  const limit = `The tolerance of ${percent(tolerance)}`;
  const tried = [...errors.keys()].sort((a, b) => a - b);
  const peakAt = (multiple: number): string => figure(multiple * amplitude, 2);
  if (isLinear) return `${limit} ${scale ? 'holds' : 'is missed'} at every amplitude, since both models are linear.`;
  if (scale === undefined) return `${limit} held at no amplitude tried, down to an input peak of ${peakAt(tried[0])}.`;
  const next = tried.find((other) => other > scale);
  const beside = scale === 1 ? "the generator's own" : `${figure(scale, 2)} times the generator's`;
  const beyond = next === undefined ? 'Larger inputs were not compared.' : `At ${peakAt(next)} it fails.`;
  return `${limit} holds up to an input peak of ${peakAt(scale)}, ${beside}. ${beyond}`;
}

/** Warns of a blow-up or a missed tolerance, with what would help. */
export function warnOfErrors(
  prepared: Prepared,
  order: number,
  outcomes: readonly Outcome[],
  trust: Trust,
  findings: Findings,
): void {
  const { settings, given, name } = prepared.request;
  const exploding = outcomes.filter(({ blowsUp }) => blowsUp);
  const [worst] = outcomes.toSorted((a, b) => (b.error ?? 0) - (a.error ?? 0) || 0);
  const help = advice(prepared, order, trust);
  if (exploding.length > 0) {
    const message = `From rest, the reduced model blows up on ${namesOf(exploding)}. ${help} \`linear = state\` rules a blow-up out, at some cost in accuracy.`;
    findings.report('warning', 'blow-up', name.range, message);
  } else if (worst?.error !== undefined && worst.error > settings.tolerance) {
    const cause = `From rest, the error is ${percent(worst.error)} on ${namesOf([worst])}, above the tolerance of ${percent(settings.tolerance)}.`;
    findings.report('warning', 'tolerance-missed', given.get('tolerance')?.range ?? name.range, `${cause} ${help}`);
  }
}

/** Warns of the inputs on which there is nothing to compare with. */
export function warnOfGaps({ request, study }: Prepared, outcomes: readonly Outcome[], findings: Findings): void {
  const { model } = study();
  const missing = outcomes.filter(({ original }) => !original);
  if (!outcomes.some(({ trial }) => trial.source === 'generator')) {
    const message =
      'From its initial state the generator grows without bound, so its input could not be simulated. Lower `initial`.';
    findings.report('warning', 'not-simulated', request.generator.block.name.range, message);
  } else if (model && missing.length > 0) {
    const wasTried = missing.some(({ trial }) => model.reference.response(trial.signal) !== undefined);
    const failure = model.original.system.mass
      ? 'it blows up, or a singular mass matrix makes it impossible to integrate. Lower the amplitude, or rely on the frequency response'
      : 'it blows up or is too hard to integrate there. Lower the amplitude';
    const cause = wasTried ? failure : 'it is too large for that. Reduce a coarser version to see how the method fares';
    const scope =
      missing.length === outcomes.length ? '' : ` on ${counted(missing.length, 'input')} (${namesOf(missing)})`;
    findings.report(
      'warning',
      'not-simulated',
      request.name.range,
      `The original could not be simulated${scope}, so the error from rest is unknown: ${cause}.`,
    );
  }
}

function namesOf(outcomes: readonly Outcome[]): string {
  return outcomes.map(({ trial }) => `"${trial.name}"`).join(', ');
}

function advice({ request: { settings, subject }, conditions }: Prepared, order: number, { scale }: Trust): string {
  const fixed = settings.a ? 'A' : settings.poles && 'poles';
  const ways: string[] = [];
  if (fixed) ways.push(`remove \`${fixed}\` to have the poles and the order chosen`);
  else if (settings.order !== 'auto') ways.push(`use \`order = auto\`, or an order above ${order}`);
  if (settings.linear !== 'auto') ways.push('remove `linear`');
  if (subject.kind === 'moments') ways.push('lower the amplitude');
  else if (scale === undefined)
    ways.push(`narrow \`band\` from [${conditions.band.map((edge) => figure(edge)).join(' ')}]`);
  else
    ways.push(
      `scale the inputs by ${figure(scale, 2)}, where the tolerance holds`,
      `raise \`degree\` to ${settings.degree + 1}`,
    );
  return `To do better, ${ways.join('; or ')}.`;
}
