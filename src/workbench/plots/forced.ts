import { counted, figure } from '../../language/wording';
import { backboneOf } from '../../reduction/validation/backbone';
import { type Curve, curveOf, DETAIL, originalCurve, sweepOf } from '../../reduction/validation/forced-response';
import { extremesOf, type Period, phaseOf } from '../../system/runs/periodic';
import type { Plot, Series } from '../result';
import type { Subject } from '../shown-runs';
import { linearAxis, PLOTTED_OUTPUTS, seriesOf } from './series';

/** An original is drawn as a line if a run takes no more operations than this, and otherwise at the points that are checked. */
const DRAWN_WORK = 3e6;
/** A multiplier this close to 1 belongs to a quantity that the model conserves. */
const NEUTRAL = 1.002;

/** The heights of some points of a curve. */
type Reading = (points: readonly Period[]) => number[];

/** Amplitude and phase of the periodic states against the frequency, at a multiple of the force. */
export function forcedPlots({ reference, model, entry }: Subject, scale: number): Plot[] {
  const sweep = reference && sweepOf(reference, scale);
  if (!reference || !sweep) return [];
  const isDrawn = reference.runs.work({ intervals: 200 }) <= DRAWN_WORK;
  const original = isDrawn
    ? curveOf(reference.original.dynamics(), sweep, DETAIL.drawn)
    : originalCurve(reference, scale);
  const reduced = curveOf(model.dynamics(), sweep, DETAIL.drawn);
  if (reduced.pieces.length === 0 && !original?.pieces.length) return [];
  const backbones = sweep.resonances.map((pole) => backboneOf(model.dynamics(), sweep, pole));
  const seriesFor = (read: Reading): Series[] => [
    ...(!original
      ? []
      : isDrawn
        ? branches('original', original, read)
        : [joined('original', 'original', original.pieces, read, 'points')]),
    ...branches('reduced', reduced, read),
    ...(reduced.folds.length > 0 ? [joined('fold', 'marker', [reduced.folds], read, 'points')] : []),
  ];

  const from = entry.signals.inputs[sweep.input];
  const title = `Forced response to a tone of ${figure(sweep.forcing.swing[sweep.input])} in ${from}`;
  const caption = [
    'Each point is a periodic state. Dashed parts are unstable, and at a fold the response jumps to another branch.',
    foldsOf('reduced model', reduced),
    original ? foldsOf('original', original) : 'The original is too large for its curve to be followed.',
    original && !isDrawn
      ? `The ${reference.original.standIn ? "original's stand-in" : 'original'} was solved at the ${counted(original.pieces.flat().length, 'point')} shown.`
      : '',
  ];
  return entry.signals.outputs.slice(0, PLOTTED_OUTPUTS).flatMap((output, i): Plot[] => {
    const common = { output, x: linearAxis('frequency (rad/s)') };
    const amplitudes: Reading = (points) =>
      points.map((point) => extremesOf(point, i)).map(([low, high]) => (high - low) / 2);
    return [
      {
        ...common,
        id: `forced-amplitude/${output}`,
        kind: 'forced-amplitude',
        title,
        caption: '',
        y: linearAxis(`amplitude of ${output}`),
        series: [...seriesFor(amplitudes), joined('backbone', 'guide', backbones, amplitudes)],
      },
      {
        ...common,
        id: `forced-phase/${output}`,
        kind: 'forced-phase',
        title: 'Phase of the first harmonic',
        caption: caption.filter(Boolean).join(' '),
        y: linearAxis('phase (°)'),
        series: seriesFor((points) => points.map((point) => laggingDegrees(phaseOf(point, i)))),
      },
    ];
  });
}

function foldsOf(owner: string, { folds }: Curve): string {
  const inUnit = (unit: number): string => folds.map(({ frequency }) => figure(frequency / unit, 4)).join(', ');
  return folds.length > 0 ? `The ${owner} folds at ${inUnit(1)} rad/s (${inUnit(2 * Math.PI)} Hz).` : '';
}

/** The stable parts of a curve as one series, and the unstable ones as another. */
function branches(role: 'original' | 'reduced', curve: Curve, read: Reading): Series[] {
  const parts: Record<'stable' | 'unstable', Period[][]> = { stable: [], unstable: [] };
  for (const piece of curve.pieces) {
    piece.slice(1).forEach((point, k) => {
      // At a fold the multiplier is 1, so the segment's other end tells.
      const growth = Math.max(...[piece[k], point].filter((end) => !curve.folds.includes(end)).map(curve.growth));
      const list = parts[growth > NEUTRAL ? 'unstable' : 'stable'];
      if (list.at(-1)?.at(-1) !== piece[k]) list.push([piece[k]]);
      list[list.length - 1].push(point);
    });
  }
  const unstable: Series = { ...joined(`${role}, unstable`, role, parts.unstable, read), isUnstable: true };
  return [joined(role, role, parts.stable, read), ...(parts.unstable.length > 0 ? [unstable] : [])];
}

/** Several parts as one series, with a gap after each. */
function joined(
  label: string,
  role: Series['role'],
  parts: readonly (readonly Period[])[],
  read: Reading,
  style?: Series['style'],
): Series {
  const filled = parts.filter((part) => part.length > 0);
  const x = filled.flatMap((part) => [...part, part[part.length - 1]].map(({ frequency }) => frequency));
  return seriesOf(label, role, x, filled.flatMap((part) => [...read(part), NaN]).slice(0, -1), style);
}

/** From 100° down to −260°, so that a resonance of either a position or a velocity does not wrap round. */
function laggingDegrees(phase: number): number {
  const degrees = (phase * 180) / Math.PI;
  return degrees > 100 ? degrees - 360 : degrees;
}
