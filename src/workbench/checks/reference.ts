import type { CompiledModel } from '../../language/compile/compile';
import { standInFor } from '../../reduction/design/stand-in/stand-in';
import type { Settings } from '../../reduction/matching/settings';
import type { Conditions, InputRange } from '../../reduction/validation/inputs';
import { isRough, originalFor, runWork, wholeOriginal } from '../../reduction/validation/original';
import { NO_LIMITS, RUN_WORK } from '../../reduction/validation/original-runs';
import { longestTrial } from '../../reduction/validation/own-trials';
import { type Reference, referenceOf } from '../../reduction/validation/reference';
import { PROBE_TOLERANCE, TRIAL_TOLERANCE } from '../../reduction/validation/trials';
import { linearPart } from '../../system/linear/linearise';
import { withRingingPoles } from '../../system/poles/ringing-poles';
import { type Stability, stabilityOf } from '../../system/poles/stability';
import { isLinearSystem } from '../../system/system';
import type { Session } from '../session';

/** A verdict needs some hundred runs. At this many operations each, they take about as long as making a stand-in does. */
const STAND_IN_WORK = 3e8;

/** Whether the result maps between the full and the reduced state: on request, and to start from an initial state. */
export function followsStates({ simulations }: CompiledModel, { stateMaps }: Settings): boolean {
  return stateMaps === true || simulations.some(({ initial }) => initial);
}

/** The reference for a model, made once for all reductions that ask the same of it. */
export function sharedReference(
  { options, spentBytes }: Session,
  model: CompiledModel,
  settings: Settings,
  conditions: Conditions,
  ranges: readonly InputRange[],
  stability: Stability | undefined,
  shared: <T>(key: string, compute: () => T) => T,
): Reference {
  const { system } = model;
  const { fullReference, tolerance } = settings;
  // At a fixed order with free poles the design goes far below the tolerance, and needs runs as accurate.
  const seeksBest = typeof settings.order === 'number' && !settings.a && !settings.poles;
  const probeTolerance = tolerance >= 10 * PROBE_TOLERANCE && !seeksBest ? PROBE_TOLERANCE : undefined;
  const needsWhole = followsStates(model, settings) || conditions.parameters.length > 0;
  const near = shared(`original ${needsWhole}`, () =>
    needsWhole ? wholeOriginal(system) : originalFor(system, longestTrial(conditions)),
  );
  const work = runWork(near, { intervals: 200 }, TRIAL_TOLERANCE);
  const isLarge = !fullReference && work > STAND_IN_WORK;
  const arrayOf = (i: number): number =>
    model.states.signals.findLastIndex(({ first }) => first <= (near.kept?.[i] ?? i));
  const found = isLarge
    ? shared(`stand-in ${needsWhole} ${tolerance}`, () => {
        options.progress?.('Making a stand-in for the original');
        const means = { memory: options.memory - spentBytes, secondSolver: options.secondCore?.solver };
        return standInFor(near.system, arrayOf, conditions, tolerance, means);
      })
    : undefined;
  // True runs say more than a rough stand-in, if they are quick enough for all the probes.
  const standIn = found && isRough(found, tolerance) && work <= RUN_WORK.detail ? undefined : found;
  // Of a linear original, the frequency response says most of what runs could.
  const all = settings.budget * (isLinearSystem(system) ? RUN_WORK.trial : RUN_WORK.lastResort);
  const usual = isLarge && !standIn ? { run: all, all } : { ...NO_LIMITS, run: RUN_WORK.trial };
  const limits = fullReference ? NO_LIMITS : usual;
  return shared(
    `reference ${ranges.join()} ${needsWhole} ${fullReference} ${isLarge && [tolerance, all].join()} ${probeTolerance}`,
    () => {
      const original = standIn ? { ...standIn, isPart: near.isPart } : { ...near, arrayOf };
      const linear = linearPart(original.system);
      const known = standIn && !stability?.poles.length ? stabilityOf(linear) : stability;
      const poles = known ? withRingingPoles(linear, known, conditions.band) : [];
      return referenceOf(original, { ...conditions, ranges, probeTolerance }, poles, {
        limits,
        secondCore: options.secondCore,
      });
    },
  );
}
