import { modulus, times } from '../../numerics/complex';
import { scaleInPlace } from '../../numerics/dense/matrix';
import { type Drive, driveOf, entryOf, modalMonomials, type ModalSeries } from '../../reduction/moments/drive';
import { fullSteadyState, steadyState, steadyStateWork } from '../../reduction/moments/steady-state';
import { monomialCount } from '../../series/monomials';
import type { ReducedModel } from '../../system/forms/reduced-model';
import { isLinearSystem } from '../../system/system';
import type { Prepared } from '../checks/prepare';
import type { Checked, Plot } from '../result';
import { linearAxis, logAxis, PLOTTED_OUTPUTS, seriesOf } from './series';

/** The first unmatched degree is included while it has no more monomials, and takes no more operations, than this. */
const FURTHER_MONOMIALS = 300;
const FURTHER_WORK = 2e9;
/** Lines below this share of the largest are left out. */
const FAINT = 1e-9;

/** The spectrum of each output's steady state, from its series. */
export function harmonicPlots(
  { request: { subject }, target }: Prepared,
  model: ReducedModel,
  entry: Checked,
  scale: number,
): Plot[] {
  const { drive, modal: original } = withNextDegree(subject, target.drive) ?? target;
  const reduced = fullSteadyState(model.system(), drive)?.outputs;
  const v = scaleInPlace(target.initial.slice(), scale);
  const beyond = drive === target.drive ? '' : ' The last degree is not matched, so its lines may differ.';
  return entry.signals.outputs.slice(0, PLOTTED_OUTPUTS).map((output, i) => ({
    id: `harmonics/${output}`,
    kind: 'harmonics',
    output,
    title: 'Harmonics',
    x: linearAxis('frequency (rad/s)'),
    y: logAxis(`amplitude of ${output}`),
    caption: `The lines of the steady state, from its series up to degree ${drive.basis.degree}; they hold where that converges.${beyond}`,
    series: [
      seriesOf('original', 'original', ...lines(drive, original, v, i), 'stems'),
      ...(reduced ? [seriesOf('reduced', 'reduced', ...lines(drive, reduced, v, i), 'points')] : []),
    ],
  }));
}

/** The original's moments to one degree more, where it is nonlinear and they are quick to compute. */
function withNextDegree(subject: Prepared['request']['subject'], { generator, basis }: Drive) {
  if (subject.kind !== 'model' || isLinearSystem(subject.system)) return undefined;
  if (monomialCount(basis.variables, basis.degree + 1) > FURTHER_MONOMIALS) return undefined;
  const drive = driveOf(generator, basis.degree + 1);
  if (steadyStateWork(subject.system, drive) > FURTHER_WORK) return undefined;
  const state = steadyState(subject.system, drive);
  return 'outputs' in state ? { drive, modal: state.outputs } : undefined;
}

function lines(drive: Drive, series: ModalSeries, v: Float64Array, output: number): [number[], number[]] {
  const sums = new Map<number, { re: number; im: number }>();
  modalMonomials(drive, v).forEach((value, k) => {
    const frequency = Math.abs(drive.frequency[k]);
    if (k === 0 || drive.frequency[k] < 0) return;
    const [term, sum = { re: 0, im: 0 }] = [times(value, entryOf(series[k], output)), sums.get(frequency)];
    sums.set(frequency, { re: sum.re + term.re, im: sum.im + term.im });
  });
  const all = [...sums]
    .map(([frequency, sum]) => ({ frequency, size: (frequency === 0 ? 1 : 2) * modulus(sum) }))
    .sort((a, b) => a.frequency - b.frequency);
  const largest = all.reduce((most, { size }) => Math.max(most, size), 0);
  const shown = all.filter(({ size }) => size > FAINT * largest);
  return [shown.map(({ frequency }) => frequency), shown.map(({ size }) => size)];
}
