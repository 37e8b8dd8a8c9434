import { eigenvalues } from '../numerics/eigenvalues';
import { peak } from '../numerics/matrix';
import type { SearchResult } from '../reduction/design/search';
import type { ModelForm } from '../reduction/matching/settings';
import { type Comparison, errorOf, type ReferenceRun } from '../reduction/validation/comparison';
import { experimentOf } from '../reduction/validation/experiment';
import type { FrequencyError } from '../reduction/validation/frequency-response';
import { linearSteadyRunner } from '../reduction/validation/linear-steady-runs';
import { RUN_WORK } from '../reduction/validation/original-runs';
import { ownTrials, type Reference } from '../reduction/validation/reference';
import { steadyRunner } from '../reduction/validation/steady-runs';
import { shortFigure, type Trial, TRIAL_TOLERANCE } from '../reduction/validation/trials';
import { validate } from '../reduction/validation/trust';
import { isNonlinear, type ReducedModel } from '../system/reduced-model';
import { scaledSignal, simulate } from '../system/simulate';
import { areStable } from '../system/stability';
import { Findings } from './checks/findings';
import type { Prepared } from './checks/prepare';
import { linearReference } from './design-linear';
import { amplitudePlots } from './plots/errors';
import { harmonicPlots } from './plots/harmonics';
import { linearPlots } from './plots/linear';
import { orderPlot } from './plots/order';
import { fromRestPlots, type ShownRun, steadyStatePlots } from './plots/responses';
import { stepPlots, stepTrials } from './plots/steps';
import { tonePlots } from './plots/tone';
import { linearNotes, linearQuality } from './quality-linear';
import type { Checked, Plot, Quality, Reduced, Resimulation, Trial as ReportedTrial } from './result';
import { scopeNotes, trustNotes, warnOfErrors, warnOfGaps } from './wording/trust';

const MOMENTS_ONLY = 'Only moments are known, so the model is exact on the steady state and untested elsewhere.';

/** A reduced model with what it is compared against. */
export interface Subject {
  readonly prepared: Prepared;
  readonly reference?: Reference;
  readonly model: ReducedModel;
  readonly entry: Checked;
}

export interface Wanted {
  /** A model that does not match is not worth simulating. */
  readonly matched: boolean;
  readonly found: SearchResult;
  /** Those that the search tried. */
  readonly forms: readonly ModelForm[];
  readonly plots: 'none' | 'without responses' | 'all';
  readonly say: (stage: string) => void;
}

/** How far a reduced model can be trusted, in figures, warnings and plots. */
export function qualityOf(subject: Subject, findings: Findings, wanted: Wanted): { quality: Quality; plots: Plot[] } {
  const { prepared, reference, model, entry } = subject;
  const { request, conditions, target } = prepared;
  const { settings } = request;
  const { tolerance } = settings;
  const system = model.system();
  const linearStateEquation = !isNonlinear(system, system.rate);
  const isLinear =
    reference?.original.system.steps.length === 0 && linearStateEquation && !isNonlinear(system, system.output);

  wanted.say('looking for the worst input');
  const validation =
    wanted.matched && reference ? validate(model, reference, tolerance, wanted.found.best?.worst) : undefined;
  const compared = validation?.errors.has(1) ? validation : undefined;
  const probes = compared
    ? worstOfEachShape(compared.worst.comparisons.filter(({ run }) => run.source !== 'held-out'))
    : [];
  const shown = wanted.matched
    ? shownRuns(
        subject,
        probes.map(({ run }) => run),
        { scale: 1 },
        wanted.plots === 'all' && !isLinear,
      )
    : [];
  // A held-out input that broke an earlier design has joined the design's runs.
  const wasFitted = wanted.found.runs.some(({ source }) => source === 'held-out');
  const reported = shown
    .map(reportedTrial)
    .map((trial): ReportedTrial => (wasFitted && trial.source === 'held-out' ? { ...trial, source: 'probe' } : trial));
  const trials = [...reported, ...(compared ? [settledTone(compared.worst.frequency, entry)] : [])];
  const worst = worstTrial(trials, shown);
  const amplitude = peak(conditions.peaks);
  const claim = compared?.claim;
  const standIn = reference?.original.standIn;
  const linear = wanted.matched ? linearQuality(model, reference) : undefined;
  const quality: Quality = {
    tolerance,
    band: [...conditions.band],
    trials,
    meetsTolerance: worst ? worst.error !== null && worst.error <= tolerance : null,
    amplitude,
    trustedAmplitude: claim ? claim.scale * amplitude : null,
    ...(worst && { worst }),
    ...(standIn && { standIn: { order: standIn.lift.rows, error: standIn.error } }),
    ...(compared && {
      inputsTried: new Set(
        [...compared.comparisons, ...compared.worst.comparisons, ...compared.worst.beyond].map(({ run }) => run),
      ).size,
    }),
    ...(claim &&
      reference && {
        claim: {
          ranges: reference.conditions.ranges.map(([low, high]): [number, number] => [
            claim.scale * low + 0,
            claim.scale * high,
          ]),
          band: [...(compared?.band ?? conditions.band)],
          duration: claim.duration,
        },
      }),
    ...(isLinear && { everyAmplitude: true }),
    ...(linear && { linear }),
    linearStateEquation,
    notes: [],
  };
  if (wanted.matched) {
    quality.notes.push(...(reference ? trustNotes(quality, validation, entry, isLinear) : [MOMENTS_ONLY]));
    quality.notes.push(
      ...scopeNotes(
        quality,
        worst ? conditions.parameters : [],
        shown.find(({ trial }) => trial.name === worst?.input)?.trial,
      ),
    );
    if (linear) quality.notes.push(...linearNotes(linear));
    warnOfErrors(prepared, quality, wanted.forms, findings);
    warnOfGaps(prepared, reference, shown, findings);
  }
  const isStable = areStable(eigenvalues(model.space.a) ?? []);
  if (linearStateEquation && isStable)
    quality.notes.push('The state equation is linear, so the model is stable for every bounded input.');
  if (!linearStateEquation)
    quality.notes.push('The state equation is nonlinear, so the model may blow up on larger inputs.');

  if (wanted.plots === 'none') return { quality, plots: [] };
  wanted.say('drawing the plots');
  const plots = [
    ...linearPlots(prepared, model, entry, wanted.matched),
    ...orderPlot(wanted.found.errors, model.space.a.rows, quality, reference),
  ];
  if (!wanted.matched || wanted.plots !== 'all') return { quality, plots };

  const runner = linear
    ? linearSteadyRunner(model, target, conditions.band)
    : steadyRunner(model, target, conditions.band, reference, prepared.shared);
  const responses = [
    ...steadyStatePlots(runner, 1, entry),
    ...fromRestPlots(shown, entry),
    ...(compared && reference
      ? tonePlots(trials[shown.length].input, compared.worst.frequency, model, reference, entry)
      : []),
    ...stepResponses(subject, { scale: 1 }),
  ];
  const sweeps = isLinear || !validation ? [] : amplitudePlots(runner, validation.errors, amplitude, settings);
  return { quality, plots: [...responses, ...sweeps, ...plots, ...harmonicPlots(prepared, model, entry, 1)] };
}

/** A multiple of every input, and other values for the ranged params. */
interface Variation {
  readonly scale: number;
  readonly parameters?: readonly number[];
}

/** The responses again, with a variation. */
export function responsesAt(
  given: Subject,
  { quality }: Reduced,
  { scale, parameters }: Variation,
  say?: (stage: string) => void,
): Resimulation {
  const linear = quality.linear && linearReference(given.prepared);
  const subject = linear ? { ...given, reference: linear } : given;
  const { prepared, reference, model, entry } = subject;
  say?.('Simulating both models');
  const probes = quality.trials.flatMap(({ input, probe }) => {
    const run = probe && reference?.probe(probe, 1);
    return run?.name === input ? [run] : [];
  });
  const shown = shownRuns(subject, probes, { scale, parameters }, (reference?.original.system.steps.length ?? 0) > 0);
  const runner = linear
    ? linearSteadyRunner(model, prepared.target, prepared.conditions.band)
    : steadyRunner(model, prepared.target, prepared.conditions.band, reference, prepared.shared);
  const plots = [
    ...steadyStatePlots(runner, scale, entry),
    ...fromRestPlots(shown, entry),
    ...stepResponses(subject, { scale, parameters }),
    ...harmonicPlots(prepared, model, entry, scale),
  ];
  return { scale, trials: shown.map(reportedTrial), plots };
}

function stepResponses(subject: Subject, variation: Variation): Plot[] {
  const { prepared, reference, model, entry } = subject;
  return stepPlots(shownRuns(subject, [], variation, false, stepTrials(prepared, model, entry, reference)), entry);
}

function worstOfEachShape(comparisons: readonly Comparison[]): Comparison[] {
  const shapeOf = ({ run }: Comparison) => run.probe?.shape.split(' ').at(-1);
  return comparisons.filter((each, k) => comparisons.findIndex((other) => shapeOf(other) === shapeOf(each)) === k);
}

/** Both models on the reference's trials and on some probes, all at a multiple of their size. */
function shownRuns(
  { prepared, reference, model }: Subject,
  probes: readonly ReferenceRun[],
  { scale, parameters }: Variation,
  withLinearised: boolean,
  trials = reference?.trials() ?? [...prepared.conditions.given, ...ownTrials(prepared.conditions)],
): ShownRun[] {
  const varied = (trial: Trial): Trial =>
    parameters ? { ...trial, name: trial.name.split(', with ')[0], parameters } : trial;
  // At given params, a file's input is the same at every corner.
  const distinct = parameters ? trials.filter((trial) => trial.source !== 'file' || !trial.parameters) : trials;
  const runs = [
    ...distinct.map(varied).map((trial) => ({ trial, run: reference?.run(trial, scale) })),
    ...probes.map((run) => ({
      trial: run.trial,
      run: scale === 1 && !parameters ? run : reference?.run(varied(run.trial), scale),
    })),
  ];
  return runs.map(({ trial, run }) => {
    if (!run || !reference) {
      const scaled = { ...trial, signal: scaledSignal(trial.signal, scale) };
      const signal = reference ? experimentOf(scaled, reference.original, reference.conditions) : scaled.signal;
      const { outputs, ending } = simulate(model.dynamics(), signal, { tolerance: TRIAL_TOLERANCE });
      return { trial: { ...trial, signal }, reduced: outputs, blowsUp: ending !== 'finished' };
    }
    const { outputs, error } = reference.compare(model, run);
    // Of a large model, the linearised response is worth its cost only for the generator's input.
    const mostWork = trial.source === 'generator' ? RUN_WORK.trial / 2 : RUN_WORK.detail;
    const linear =
      withLinearised && reference.runs.work(run.signal) <= mostWork ? reference.runs.linearised(run.signal) : undefined;
    const linearised =
      linear?.ending === 'finished' ? { outputs: linear.outputs, error: errorOf(linear.outputs, run) } : undefined;
    return { trial: run, reduced: outputs, blowsUp: error === Infinity, original: run.expected, error, linearised };
  });
}

function reportedTrial({ trial, blowsUp, error, linearised }: ShownRun): ReportedTrial {
  const outcome = blowsUp ? 'reduced-blows-up' : error === undefined ? 'not-simulated' : 'ok';
  return {
    input: trial.name,
    source: trial.source,
    outcome,
    error: outcome === 'ok' ? (error ?? null) : null,
    linearisedError: linearised?.error ?? null,
    ...(trial.probe && { probe: trial.probe }),
  };
}

function settledTone({ error, frequency, input }: FrequencyError, { signals: { inputs } }: Checked): ReportedTrial {
  const name = `small tone${inputs.length > 1 ? ` in ${inputs[input]}` : ''} at ${shortFigure(frequency, 4)} rad/s, settled`;
  return { input: name, source: 'probe', outcome: 'ok', error: Math.min(error, Number.MAX_VALUE), linearisedError: 0 };
}

/** A blow-up on an input that the original bears, or else the largest error. */
function worstTrial(trials: readonly ReportedTrial[], shown: readonly ShownRun[]): Quality['worst'] {
  const exploding = shown.find(({ blowsUp, original }) => blowsUp && original);
  if (exploding) return { input: exploding.trial.name, error: null };
  const [worst] = trials.filter(({ error }) => error !== null).sort((a, b) => (b.error ?? 0) - (a.error ?? 0));
  return worst && { input: worst.input, error: worst.error };
}
