import { peak } from '../numerics/matrix';
import { steadyRunner } from '../reduction/validation/steady-runs';
import { type Outcome, outcomesOf, trustOf } from '../reduction/validation/trust';
import { isNonlinear, type ReducedModel } from '../system/reduced-model';
import type { Findings } from './checks/findings';
import type { Prepared } from './checks/prepare';
import { amplitudePlots, orderPlot } from './plots/errors';
import { harmonicPlots } from './plots/harmonics';
import { linearPlots } from './plots/linear';
import { fromRestPlots, steadyStatePlots } from './plots/responses';
import type { Checked, Plot, Quality, Resimulation, Trial } from './result';
import { trustNote, warnOfErrors, warnOfGaps } from './wording/trust';

const MOMENTS_ONLY = 'Only moments are known, so the model is exact on the steady state and untested elsewhere.';

export interface Wanted {
  /** A model that does not match is not worth simulating. */
  readonly matched: boolean;
  readonly plots: 'none' | 'without responses' | 'all';
  readonly errorsByOrder: ReadonlyMap<number, number>;
  readonly say: (stage: string) => void;
}

/** How far a reduced model can be trusted, in figures, warnings and plots. */
export function validate(
  prepared: Prepared,
  model: ReducedModel,
  entry: Checked,
  findings: Findings,
  wanted: Wanted,
): { quality: Quality; plots: Plot[] } {
  const { request, conditions, target } = prepared;
  const { subject, settings } = request;
  const { tolerance } = settings;
  const study = prepared.study();
  const dynamics = model.dynamics();
  const linearStateEquation = !isNonlinear(model.system(), model.system().rate);
  const isLinear =
    subject.kind === 'model' &&
    subject.system.steps.length === 0 &&
    linearStateEquation &&
    !isNonlinear(model.system(), model.system().output);
  wanted.say('comparing the responses from rest');
  const outcomes = wanted.matched ? outcomesOf(dynamics, study, 1, wanted.plots === 'all' && !isLinear) : [];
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
      ...(wanted.matched ? [study.model ? trustNote(trust, amplitude, tolerance, isLinear) : MOMENTS_ONLY] : []),
      linearStateEquation
        ? 'The state equation is linear, so the model is stable for every bounded input.'
        : 'The state equation is nonlinear, so the model may blow up on larger inputs.',
    ],
  };
  if (wanted.matched) {
    warnOfErrors(prepared, model.space.a.rows, outcomes, trust, findings);
    warnOfGaps(prepared, outcomes, findings);
  }

  if (wanted.plots === 'none') return { quality, plots: [] };
  wanted.say('drawing the plots');
  const plots = [
    ...linearPlots(prepared, model, entry, wanted.matched),
    ...orderPlot(wanted.errorsByOrder, model.space.a.rows, tolerance),
  ];
  if (!wanted.matched || wanted.plots !== 'all') return { quality, plots };
  const runner = steadyRunner(model, target, study, prepared.poles?.[0], prepared.shared);
  const responses = [...steadyStatePlots(runner, 1, entry), ...fromRestPlots(outcomes, entry)];
  const sweeps = isLinear || !study.model ? [] : amplitudePlots(runner, trust, amplitude, settings);
  return { quality, plots: [...responses, ...sweeps, ...plots, ...harmonicPlots(prepared, model, entry, 1)] };
}

/** The responses again, at a multiple of every input. */
export function validateAtScale(
  prepared: Prepared,
  model: ReducedModel,
  entry: Checked,
  scale: number,
  say?: (stage: string) => void,
): Resimulation {
  say?.('Simulating both models');
  const study = prepared.study();
  const outcomes = outcomesOf(model.dynamics(), study, scale, (study.model?.original.system.steps.length ?? 0) > 0);
  const runner = steadyRunner(model, prepared.target, study, prepared.poles?.[0], prepared.shared);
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
