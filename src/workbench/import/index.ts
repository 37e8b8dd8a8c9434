import { DEFAULT_SETTINGS } from '../../reduction/matching/settings';
import type { DataFile } from '../source';
import { constrained, constraintOf } from './constrained';
import { type Draft, numeral } from './draft';
import { firstOrder } from './first-order';
import { proposeFrequencies } from './frequencies';
import { leftOut } from './left-out';
import { findMatrices, type Matrices } from './matrices';
import { type Remark, remarkComment } from './remarks';
import { secondOrder } from './second-order';
import { storedIn } from './stored';

/**
 * The text of a model file for the matrices in one data file, or in the files of a folder. `remarksIn` gives what it
 * has to tell.
 * @throws FormatError if they make no model.
 */
export function importModel(files: readonly DataFile[]): string {
  const sorted = files.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  const stored = sorted.flatMap((file) => storedIn(file, files.length > 1));
  const found = findMatrices(sorted, stored);
  const { params, states, equations, model, degree, warnings } = draftOf(found);
  const remarks: Remark[] = [
    ...warnings.map((text): Remark => ({ severity: 'warning', text })),
    ...leftOut(stored, params, [...Object.values(states), model.A.rows]),
    ...found.notes.map((text): Remark => ({ severity: 'info', text })),
  ];
  const { band, frequencies, amplitudes } = proposeFrequencies(model);
  const arrays = Object.entries(states).map(([name, size]) => `${name}[${size}]`);
  const vector = (name: string, size: number) => (size === 1 ? name : `${name}[${size}]`);
  return `${[...remarks.map(remarkComment), ...params].join('\n')}

model Imported {
  states  ${arrays.join(', ')}
  inputs  ${vector('u', model.B.cols)}
  outputs ${vector('y', model.C.rows)}

  ${equations.join('\n  ')}
}

# The frequencies and the band, in rad/s, are where the model's response changes most. Move them to where your inputs are.
generator Tones {
  frequencies = [${frequencies.map(numeral).join(' ')}]
  ${degree > 1 ? '# Add an amplitude, the size of your inputs. Without one, a mildly nonlinear one is chosen.' : amplitudeLine(amplitudes)}
}

reduce Reduced {
  degree = ${degree > 1 ? Math.min(degree, DEFAULT_SETTINGS.degree) : '1    # raise it if you add nonlinear terms'}
  band   = [${band.map(numeral).join(' ')}]
  error  = peak    # against each output's peak gain; relative follows every notch too, with more states
}
`;
}

function draftOf(found: Matrices): Draft {
  if (found.order === 2) return secondOrder(found);
  const constraint = constraintOf(found);
  return constraint ? constrained(found, constraint) : firstOrder(found);
}

function amplitudeLine(amplitudes: readonly number[]): string {
  if (amplitudes.every((amplitude) => amplitude === 1)) return 'amplitude   = 1';
  return `amplitude   = [${amplitudes.map(numeral).join(' ')}]    # so that each input moves the outputs alike`;
}
