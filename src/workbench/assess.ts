import { counted, figure, percent } from '../language/wording';
import { peak } from '../numerics/matrix';
import { settledRunner } from '../reduction/settled-runs';
import { type Outcome, outcomesOf, type Trust, trustOf } from '../reduction/validation';
import { polynomialDynamics } from '../system/dynamics';
import { type Polynomial, usedDegree } from '../system/polynomial';
import type { Findings } from './findings';
import { amplitudePlots, orderPlot } from './plots/errors';
import { harmonicPlots } from './plots/harmonics';
import { linearPlots } from './plots/linear';
import { fromRestPlots, steadyStatePlots } from './plots/responses';
import type { Prepared } from './prepare';
import type { Checked, Plot, Quality, Resimulation, Trial } from './result';

export interface Wanted {
  /** A model that does not match is not worth simulating. */
  readonly matched: boolean;
  readonly withPlots: boolean;
  readonly errorsByOrder: ReadonlyMap<number, number>;
  readonly say: (stage: string) => void;
}

/** How far a reduced model can be trusted, in figures, warnings and plots. */
export function assess(
  prepared: Prepared,
  model: Polynomial,
  entry: Checked,
  findings: Findings,
  wanted: Wanted,
): { quality: Quality; plots: Plot[] } {
  const { request, conditions, target } = prepared;
  const { subject, settings } = request;
  const { tolerance } = settings;
  const study = prepared.study();
  const dynamics = polynomialDynamics(model);
  const linearStateEquation = usedDegree(model.rate) === 1;
  const isLinear =
    subject.kind === 'model' &&
    subject.system.steps.length === 0 &&
    linearStateEquation &&
    usedDegree(model.output) === 1;
  wanted.say('comparing the responses from rest');
  const outcomes = wanted.matched ? outcomesOf(dynamics, study, 1, wanted.withPlots && !isLinear) : [];
  const trust = trustOf(dynamics, study, outcomes, tolerance, isLinear);
  const worst = trust.errors.get(1);
  const amplitude = peak(conditions.peaks);
  const quality: Quality = {
    tolerance,
    band: [...conditions.band],
    trials: outcomes.map(trialOf),
    meetsTolerance: outcomes.some(({ blowsUp, original }) => blowsUp && original)
      ? false
      : worst === undefined
        ? null
        : worst <= tolerance,
    amplitude,
    trustedAmplitude: trust.scale === undefined ? null : trust.scale * amplitude,
    linearStateEquation,
    notes: [
      ...(wanted.matched ? [trustNote(trust, amplitude, tolerance, isLinear, subject.kind === 'model')] : []),
      linearStateEquation
        ? 'The state equation is linear, so the model is stable for every bounded input.'
        : 'The state equation is nonlinear, so the model may blow up on larger inputs.',
    ],
  };
  if (wanted.matched) warn(prepared, model, outcomes, trust, findings);

  wanted.say('drawing the plots');
  const plots = [...linearPlots(prepared, model, entry), ...orderPlot(wanted.errorsByOrder, model.states, tolerance)];
  if (!wanted.matched || !wanted.withPlots) return { quality, plots };
  const runner = settledRunner(model, target, study, prepared.poles?.[0]);
  const responses = [...steadyStatePlots(runner, 1, entry), ...fromRestPlots(outcomes, entry)];
  const sweeps = isLinear || !study.model ? [] : amplitudePlots(runner, trust, amplitude, settings);
  return { quality, plots: [...responses, ...sweeps, ...plots, ...harmonicPlots(prepared, model, entry, 1)] };
}

/** The responses again, at a multiple of every input. */
export function reassess(
  prepared: Prepared,
  model: Polynomial,
  entry: Checked,
  scale: number,
  say?: (stage: string) => void,
): Resimulation {
  say?.('Simulating both models');
  const study = prepared.study();
  const outcomes = outcomesOf(
    polynomialDynamics(model),
    study,
    scale,
    (study.model?.original.system.steps.length ?? 0) > 0,
  );
  const runner = settledRunner(model, prepared.target, study, prepared.poles?.[0]);
  const plots = [
    ...steadyStatePlots(runner, scale, entry),
    ...fromRestPlots(outcomes, entry),
    ...harmonicPlots(prepared, model, entry, scale),
  ];
  return { scale, trials: outcomes.map(trialOf), plots };
}

function trialOf({ trial, blowsUp, error, linearised }: Outcome): Trial {
  const outcome = blowsUp ? 'reduced-blows-up' : error === undefined ? 'not-simulated' : 'ok';
  return {
    input: trial.name,
    source: trial.source,
    outcome,
    error: outcome === 'ok' ? (error ?? null) : null,
    linearisedError: linearised?.error ?? null,
  };
}

function trustNote(
  { scale, errors }: Trust,
  amplitude: number,
  tolerance: number,
  isLinear: boolean,
  hasOriginal: boolean,
): string {
  if (errors.size === 0)
    return hasOriginal
      ? 'The original was not simulated, so the error from rest is unknown.'
      : 'Only moments are known, so the model is exact on the steady state and untested elsewhere.';
  const limit = `The tolerance of ${percent(tolerance)}`;
  if (isLinear)
    return `${limit} ${scale ? 'holds at every amplitude' : 'is missed at every amplitude'}, since both models are linear.`;
  if (scale === undefined)
    return `${limit} held at no amplitude tried, down to an input peak of ${figure(Math.min(...errors.keys()) * amplitude, 2)}.`;
  const next = [...errors.keys()].find(
    (other) =>
      other > scale &&
      (errors.get(other) ?? 0) > tolerance &&
      ![...errors.keys()].some((between) => between > scale && between < other),
  );
  const beyond =
    next === undefined ? 'Larger inputs were not compared.' : `At ${figure(next * amplitude, 2)} it fails.`;
  return `${limit} holds up to an input peak of ${figure(scale * amplitude, 2)}, ${scale === 1 ? "the generator's own" : `${figure(scale, 2)} times the generator's`}. ${beyond}`;
}

function warn(
  prepared: Prepared,
  model: Polynomial,
  outcomes: readonly Outcome[],
  trust: Trust,
  findings: Findings,
): void {
  const { subject, settings, given, name } = prepared.request;
  const { reference } = prepared.study().model ?? {};
  const names = (some: readonly Outcome[]): string => some.map(({ trial }) => `"${trial.name}"`).join(', ');
  const exploding = outcomes.filter(({ blowsUp }) => blowsUp);
  const [worst] = outcomes
    .filter(({ blowsUp, error = 0 }) => !blowsUp && error > settings.tolerance)
    .sort((a, b) => (b.error ?? 0) - (a.error ?? 0));
  const help = advice(prepared, model, trust);
  if (exploding.length > 0) {
    findings.report(
      'warning',
      'blow-up',
      name.range,
      `From rest, the reduced model blows up on ${names(exploding)}. ${help} \`linear = state\` rules a blow-up out.`,
    );
  } else if (worst) {
    const cause = `From rest, the error is ${percent(worst.error ?? 0)} on "${worst.trial.name}", above the tolerance of ${percent(settings.tolerance)}.`;
    findings.report('warning', 'tolerance-missed', given.get('tolerance')?.range ?? name.range, `${cause} ${help}`);
  }

  const missing = outcomes.filter(({ original }) => !original);
  if (!outcomes.some(({ trial }) => trial.source === 'generator')) {
    findings.report(
      'warning',
      'not-simulated',
      prepared.request.generator.block.name.range,
      'From its initial state the generator grows without bound, so its input could not be simulated. Lower `initial`.',
    );
  } else if (subject.kind === 'model' && missing.length > 0) {
    const failed = missing.some(({ trial }) => reference?.response(trial.signal) !== undefined);
    const cause = !failed
      ? 'it is too large for that. Reduce a coarser version to see how the method fares'
      : subject.system.mass
        ? 'it blows up, or its singular mass matrix makes it impossible to integrate. Lower the amplitude, or rely on the frequency response'
        : 'it blows up or is too hard to integrate there. Lower the amplitude';
    const scope =
      missing.length === outcomes.length
        ? 'The original could not be simulated'
        : `The original could not be simulated on ${counted(missing.length, 'input')} (${names(missing)})`;
    findings.report('warning', 'not-simulated', name.range, `${scope}, so the error from rest is unknown: ${cause}.`);
  }
}

function advice({ request: { settings }, conditions }: Prepared, model: Polynomial, { scale }: Trust): string {
  const fixed = settings.a ? 'A' : settings.poles ? 'poles' : undefined;
  const ways = [
    ...(fixed
      ? [`remove \`${fixed}\` to have the poles and the order chosen`]
      : settings.order === 'auto'
        ? []
        : [`use \`order = auto\`, or an order above ${model.states}`]),
    ...(settings.linear === 'auto' ? [] : ['remove `linear`']),
    ...(scale === undefined
      ? [`narrow \`band\` from [${conditions.band.map((edge) => figure(edge)).join(' ')}]`]
      : [
          `scale the inputs by ${figure(scale, 2)}, where the tolerance holds`,
          `raise \`degree\` to ${settings.degree + 1}`,
        ]),
  ];
  return `To do better, ${ways.join('; or ')}.`;
}
