import { apply, fromRows, type Matrix, scaleInPlace } from '../../numerics/dense/matrix';
import { integers } from '../../numerics/grids';
import type { ReducedModel } from '../../system/forms/reduced-model';
import type { Band } from '../matching/settings';
import { orbitOf } from '../moments/generator-signal';
import { fullSteadyState, momentMatrices } from '../moments/steady-state';
import type { Target } from '../moments/target';
import type { SteadyRunner } from '../validation/steady-runs';
import { tonesOrMiddle } from '../validation/trials';

/**
 * The window holds two periods of the slowest tone, but within these counts of the fastest's, which a plot can show.
 */
const PERIODS = { fewest: 4, most: 40 };
/** So that a drawn tone looks smooth. */
const SAMPLES_PER_PERIOD = 40;

/** Under a linear generator, a linear model's steady state is Y_1·v(t), which needs no run. */
export function linearSteadyRunner(model: ReducedModel, { drive, moments, initial }: Target, band: Band): SteadyRunner {
  const tones = tonesOrMiddle(drive.generator, band);
  const fastest = tones[tones.length - 1];
  const periods = Math.min((2 * fastest) / tones[0], PERIODS.most);
  const intervals = Math.round(SAMPLES_PER_PERIOD * Math.max(periods, PERIODS.fewest));
  const times = integers(0, intervals).map((k) => (2 * Math.PI * periods * k) / (fastest * intervals));
  const state = fullSteadyState(model.system(), drive);
  return (scale) => {
    const orbit = orbitOf(drive.generator, scaleInPlace(initial.slice(), scale), times[intervals]);
    const v = new Float64Array(initial.length);
    const along = (moment: Matrix): Matrix =>
      fromRows(
        times.map((t) => {
          orbit?.(t, v);
          return apply(moment, v);
        }),
      );
    const reduced = state && along(momentMatrices(drive, state.outputs)[1]);
    return { times, original: along(moments[1]), reduced, onManifold: true };
  };
}
