import { integers } from '../../numerics/grids';
import { memoised } from '../../numerics/lazy';
import { block, identity, type Matrix, multiply, plus, rowOf, stack, transpose, zeros } from '../../numerics/matrix';
import { type Polynomial, type StateSpace, stateSpaceOf, withStateSpace, withTerms } from '../../system/polynomial';
import { type Correction, correctionSolver } from './correction';
import { type Drive, modalTerms } from '../moments/drive';
import { dualSamples, fitInputMap, fitOutputMap, type Samples } from './least-squares';
import type { SteadyState } from '../moments/steady-state';
import type { Method, Settings } from './settings';
import { type Goal, settle, type Settled, SLACK } from './refinement';
import { type ComplexMatrix, dual, signalResponse, typicalSignals, whitening } from './spectrum';
import { outputSizes, type Target } from '../moments/target';

/**
 * Matches Y_1 by Algorithm 1 or 3. With the user's own pair the result is the paper's minimum-norm solution.
 * Otherwise it is the solution that comes closest to the original's response over the samples.
 */
export function matchFirstDegree(
  start: Polynomial,
  method: Method,
  target: Target,
  settings: Settings,
  samples: Samples,
): Settled {
  const { drive } = target;
  const { feedthrough } = settings;
  const byPaper = (settings.b ?? settings.c) !== undefined;
  const given = stateSpaceOf(start);
  const space = byPaper ? given : (method === 'I' ? fitOutputMap : fitInputMap)(given, samples, feedthrough);
  const goal: Goal = {
    drive,
    degree: 1,
    sizes: outputSizes(target, 1),
    quantity: 'outputs',
    wanted: target.modal,
    slack: byPaper ? 0 : SLACK,
  };
  const [states, outputs] = [start.states, space.d.rows];

  return settle(withStateSpace(start, space), goal, (model, missing, state) => {
    if (method === 'I') {
      // [C D]·Ω_1 = Y_1
      const whiten = byPaper ? identity(states + model.inputs) : whitening(typicalSignals(space, samples));
      const usable = integers(0, feedthrough ? whiten.rows - 1 : states - 1);
      const theta = correctionSolver({
        ...goal,
        features: featureRows(mapRows(whiten, omegaOf(drive, state))),
        allowed: integers(1, outputs).map(() => usable),
        gain: () => ({ re: identity(outputs), im: zeros(outputs, outputs) }),
      })(missing, goal.slack);
      return withTerms(model, 1, model.rate[1], plus(model.output[1], multiply(theta, whiten)));
    }
    const mix = byPaper
      ? identity(states + outputs)
      : transpose(whitening(typicalSignals(dual(space), dualSamples(samples))));
    const change = multiply(mix, correctionSolver(inputCorrection(goal, space, feedthrough, mix))(missing, goal.slack));
    const now = stateSpaceOf(model);
    const [b, d] = [block(change, 0, 0, states, model.inputs), block(change, states, 0, outputs, model.inputs)];
    return withStateSpace(model, { ...now, b: plus(now.b, b), d: plus(now.d, d) });
  });
}

/** Ξ_1 of Method II, for [B; D] = mix·Θ. `mix` is upper triangular, so D stays zero if Θ's last rows do. */
export function inputCorrection(
  shape: Pick<Goal, 'drive' | 'sizes'>,
  space: StateSpace,
  feedthrough: boolean,
  mix: Matrix,
): Correction {
  const { drive, sizes } = shape;
  const inputs = integers(0, space.d.cols - 1);
  const gain = injectionGain(space);
  return {
    drive,
    sizes,
    degree: 1,
    features: featureRows(modalTerms(drive, drive.input, 1)),
    allowed: integers(0, mix.cols - 1).map((row) => (feedthrough || row < space.a.rows ? inputs : [])),
    gain: (frequency) => ({ re: multiply(gain(frequency).re, mix), im: multiply(gain(frequency).im, mix) }),
  };
}

/** [C(iω − A)⁻¹, I]: how terms added to the state and output equations reach the output. */
export function injectionGain(space: StateSpace): (frequency: number) => ComplexMatrix {
  const adjoint = dual(space);
  return memoised((frequency) => {
    const { re, im } = signalResponse(adjoint, { re: 0, im: frequency });
    return { re: transpose(re), im: transpose(im) };
  });
}

/** Ω_1 = [X_1; U_1], with a column for each mode. */
export function omegaOf(drive: Drive, state: SteadyState): ComplexMatrix {
  const [x, u] = [modalTerms(drive, state.states, 1), modalTerms(drive, drive.input, 1)];
  return { re: stack(x.re, u.re), im: stack(x.im, u.im) };
}

export function mapRows(map: Matrix, { re, im }: ComplexMatrix): ComplexMatrix {
  return { re: multiply(map, re), im: multiply(map, im) };
}

function featureRows({ re, im }: ComplexMatrix) {
  return integers(0, re.rows - 1).map((i) => ({ re: rowOf(re, i), im: rowOf(im, i) }));
}
