import type { Complex } from '../../numerics/complex';
import { curveFrom, type Equations, solutionNear } from '../../numerics/continuation';
import { addScaled, norm } from '../../numerics/dense/matrix';
import { integers } from '../../numerics/grids';
import { responseAt } from '../../system/linear/linearise';
import type { Dynamics } from '../../system/runs/dynamics';
import { type Forcing, type Period, phaseOf, shooting } from '../../system/runs/periodic';
import { DETAIL, type Sweep } from './forced-response';

/** The backbone starts at this share of the force, where the model is all but linear. */
const LEAST_FORCE = 0.003;
/** Several times what a backbone takes, so that one that runs in circles ends. */
const MOST_POINTS = 200;

/**
 * The periodic states in phase resonance, as the force grows to the sweep's: those whose phase is that of the linear
 * resonance. With light damping they are the free oscillations, and pass through the peaks of all the curves.
 */
export function backboneOf(dynamics: Dynamics, sweep: Sweep, pole: Complex): Period[] {
  const { forcing, band } = sweep;
  const at = (share: number): Equations<Period> =>
    shooting(dynamics, { ...forcing, swing: forcing.swing.map((size) => share * size) });
  const linear = solutionNear(at(LEAST_FORCE), linearStart(dynamics, forcing, pole.im));
  if (!linear) return [];
  const outputs = integers(0, linear.outputs.cols - 1);
  const heights = outputs.map((i) => norm(linear.image.subarray(0, -1).filter((_, k) => k % outputs.length === i)));
  const output = heights.indexOf(Math.max(...heights));

  // The logarithm of the force's share is one more unknown, and the phase one more equation.
  const equations: Equations<Period> = (z) => {
    const logShare = z[z.length - 1];
    const period = at(Math.exp(logShare))(z.slice(0, -1));
    if (!period) return undefined;
    const { residual, sizes, image, imageSizes } = period;
    return {
      ...period,
      z,
      residual: Float64Array.from([...residual, Math.sin(phaseOf(period, output) - phaseOf(linear, output))]),
      sizes: Float64Array.from([...sizes, 1]),
      image: Float64Array.from([...image, logShare]),
      imageSizes: Float64Array.from([...imageSizes, 1]),
    };
  };
  const first = solutionNear(equations, Float64Array.from([...linear.z, Math.log(LEAST_FORCE)]));
  const points = first ? [first] : [];
  // Its points may be further apart where they are small.
  const stepAt = ({ z }: Period): number =>
    Math.min(DETAIL.checked.spacing, DETAIL.drawn.spacing / Math.exp(z[z.length - 1]));
  for (const point of first ? curveFrom(equations, first, DETAIL.drawn.spacing, stepAt) : []) {
    if (point.frequency < band[0] || point.frequency > band[1]) break;
    points.push(point);
    if (point.z[point.z.length - 1] > 0 || points.length === MOST_POINTS) break;
  }
  return points;
}

/** The unknowns of shooting for the linear part under the least force. At a resonance, rest is too far from them. */
function linearStart({ linear }: Dynamics, { middle, swing }: Forcing, frequency: number): Float64Array {
  const [held, shaken] = [0, frequency].map((im) => responseAt(linear, { re: 0, im })?.states);
  const state = new Float64Array(linear.a.rows);
  swing.forEach((size, j) => {
    if (held) addScaled(state, middle[j], held[j].re);
    if (shaken) addScaled(state, LEAST_FORCE * size, shaken[j].im);
  });
  return Float64Array.from([...state, Math.log(frequency)]);
}
