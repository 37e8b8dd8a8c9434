import { eigenvalues } from '../numerics/dense/eigenvalues';
import { peak } from '../numerics/dense/matrix';
import { isPrescribed } from '../reduction/matching/settings';
import { diagnosisOf } from '../reduction/validation/causes';
import type { Comparison } from '../reduction/validation/comparison';
import { isJudged, isSearched, rangesTaken } from '../reduction/validation/conditions';
import { judgedTrials } from '../reduction/validation/own-trials';
import { runOf } from '../reduction/validation/reference-runs';
import { comparedRuns, validate, type Validation } from '../reduction/validation/trust';
import { fileTrials } from '../reduction/validation/variations';
import { isNonlinear } from '../system/forms/reduced-model';
import { areStable } from '../system/poles/stability';
import { Findings } from './checks/findings';
import { plotsOf, runnerOf, type Wanted } from './plots';
import type { ShownRun } from './plots/responses';
import type { Plot, Quality, Trial as ReportedTrial } from './result';
import { shownRuns, type Subject } from './shown-runs';
import { explanationOf } from './wording/causes';
import { linearNotes, linearQuality } from './wording/linear';
import { scopeNotes, warnOfOriginal } from './wording/scope';
import { periodicTrial, reportedTrial, settledTone, settledTrial, worstTrial } from './wording/trials';
import { trustNotes, warnOfErrors, warnOfGaps } from './wording/trust';

const MOMENTS_ONLY = 'Only moments are known, so the model is exact on the steady state and untested elsewhere.';

/** What was measured of a reduced model. */
interface Measured {
  readonly validation?: Validation;
  readonly shown: readonly ShownRun[];
  readonly trials: ReportedTrial[];
  readonly settled?: ReportedTrial;
}

/** How far a reduced model can be trusted, in figures, warnings and plots. */
export function qualityOf(subject: Subject, findings: Findings, wanted: Wanted): { quality: Quality; plots: Plot[] } {
  const { prepared, reference, model } = subject;
  const { tolerance } = prepared.request.settings;
  const system = model.system();
  const linearStateEquation = !isNonlinear(system, system.rate);
  const isLinear =
    reference?.original.system.steps.length === 0 && linearStateEquation && !isNonlinear(system, system.output);

  wanted.say('looking for the worst input');
  const measured = wanted.matched ? measure(subject, wanted, isLinear) : { shown: [], trials: [] };
  const { validation, shown }: Measured = measured;
  const linear = wanted.matched ? linearQuality(model, reference) : undefined;
  const quality: Quality = {
    ...figuresOf(subject, measured),
    ...(isLinear && { everyAmplitude: true }),
    ...(linear && { linear }),
    linearStateEquation,
    notes: [],
  };
  if (wanted.matched) {
    if (reference && validation && quality.meetsTolerance === false) {
      const diagnosis = diagnosisOf(model, reference, validation, tolerance);
      const remedies = wanted.remedies(diagnosis, reference.conditions, validation.claim);
      // Where the other form works, the states were not what was lacking.
      const isOfForm = diagnosis.cause === 'directions' && remedies.some(({ key }) => key === 'form');
      const cause = isOfForm ? 'terms' : diagnosis.cause;
      quality.miss = { cause, explanation: explanationOf(cause, wanted.found.best?.design.form), remedies };
    }
    quality.notes.push(
      ...(reference
        ? trustNotes(quality, validation, subject.entry, isLinear, prepared.conditions.isDeclared)
        : [MOMENTS_ONLY]),
    );
    if (reference && quality.worst) quality.notes.push(...scopeNotes(subject, reference, quality, validation));
    if (linear) quality.notes.push(...linearNotes(linear));
    warnOfErrors(prepared, quality, wanted.forms, findings);
    warnOfGaps(
      prepared,
      reference,
      shown.filter(({ trial }) => isJudged(trial, prepared.conditions) || trial.source === 'generator'),
      findings,
    );
    if (reference) warnOfOriginal(prepared, reference, validation, findings);
  }
  if (!linearStateEquation)
    quality.notes.push('The state equation is nonlinear, so the model may blow up on larger inputs.');
  else if (areStable(eigenvalues(model.space.a) ?? []))
    quality.notes.push('The state equation is linear, so the model is stable for every bounded input.');

  if (wanted.plots === 'none') return { quality, plots: [] };
  wanted.say('drawing the plots');
  return { quality, plots: plotsOf(subject, { quality, validation, shown }, wanted) };
}

function measure(subject: Subject, wanted: Wanted, isLinear: boolean): Measured {
  const { prepared, reference, model, entry } = subject;
  const { settings } = prepared.request;
  const isSteady = settings.judge === 'steady';
  const validation =
    reference && !isSteady ? validate(model, reference, settings.tolerance, wanted.found.best?.worst) : undefined;
  const found = validation?.errors.has(1) ? validation.worst : undefined;
  const probes = worstOfEachShape(found?.comparisons.filter(({ run }) => run.source !== 'held-out') ?? []);
  const atCorners =
    reference && isSteady
      ? judgedTrials(reference)
          .slice(1)
          .flatMap((trial) => runOf(reference, trial) ?? [])
      : [];
  const shown = shownRuns(
    subject,
    [...probes.map(({ run }) => run), ...atCorners],
    { scale: 1 },
    wanted.plots === 'all' && !isLinear,
  );
  // A held-out input that broke an earlier design has joined the design's runs.
  const wasFitted = wanted.found.runs.some(({ source }) => source === 'held-out');
  const trials = shown
    .map(reportedTrial)
    .map((trial): ReportedTrial => (wasFitted && trial.source === 'held-out' ? { ...trial, source: 'probe' } : trial));
  // Without any run, a good frequency response says too little, but a poor one says enough.
  const frequency = validation?.worst.frequency;
  if (frequency && isSearched(settings) && (found || frequency.error > settings.tolerance))
    trials.push(settledTone(frequency, entry));
  if (found?.curve) trials.push(periodicTrial(found.curve));
  const settled =
    reference && (isSteady || isPrescribed(settings))
      ? settledTrial(runnerOf(subject, reference.linear !== undefined)(1, 'plot'), prepared.conditions)
      : undefined;
  if (settled && isSteady) trials.unshift(settled);
  return { validation, shown, trials, settled };
}

function figuresOf({ prepared, reference }: Subject, { validation, shown, trials, settled }: Measured) {
  const { tolerance, judge, measure } = prepared.request.settings;
  const conditions = reference?.conditions ?? prepared.conditions;
  const worst = worstTrial(trials, shown);
  const meetsTolerance = worst ? worst.error !== null && worst.error <= tolerance : null;
  const amplitude = peak(prepared.conditions.peaks);
  const compared = validation?.errors.has(1) ? validation : undefined;
  const scale = judge === 'steady' && meetsTolerance ? 1 : compared?.claim?.scale;
  const ranges = judge === 'given' ? rangesTaken(fileTrials(conditions), conditions.ranges.length) : conditions.ranges;
  const standIn = reference?.original.standIn;
  return {
    tolerance,
    judge,
    measure,
    band: [...conditions.band],
    trials,
    meetsTolerance,
    amplitude,
    trustedAmplitude: scale ? scale * amplitude : null,
    ...(worst && { worst }),
    ...(settled && settled.outcome !== 'not-simulated' && { settledError: settled.error }),
    ...(standIn && { standIn: { order: standIn.lift.rows, error: standIn.error } }),
    ...(compared && { inputsTried: comparedRuns(compared).length }),
    ...(compared?.claim &&
      scale && {
        claim: {
          ranges: ranges.map(([low, high]): [number, number] => [scale * low + 0, scale * high]),
          band: [...compared.band],
          duration: compared.claim.duration,
        },
      }),
  } satisfies Partial<Quality>;
}

function worstOfEachShape(comparisons: readonly Comparison[]): Comparison[] {
  const shapeOf = ({ run }: Comparison) => run.probe?.shape.split(' ').at(-1);
  return comparisons.filter((each, k) => comparisons.findIndex((other) => shapeOf(other) === shapeOf(each)) === k);
}
