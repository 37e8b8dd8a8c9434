import { FormatError, quoted } from '../../formats/errors';
import { listVariables, loadMatrix } from '../../formats/load';
import { sparseEntry } from '../../numerics/sparse/algebra';
import type { Sparse } from '../../numerics/sparse/sparse';
import type { DataFile } from '../source';
import { type Found, structOf } from './stored';

/** What MATLAB, Octave and SciPy call it. */
const SAMPLE_TIME = /^(t_?s|tsam|dt|sampl(e|ing)_?time)$/i;

/**
 * Looks for a sample time beside the variable that holds A. Gives a note if there is one that cannot be A's.
 * @throws FormatError if the model is discrete-time.
 */
export function checkContinuous(files: readonly DataFile[], A: Found, E?: Found): string[] {
  const [home, struct] = [A.stored.file, structOf(A.stored)];
  for (const file of files) {
    const isNamedSo = SAMPLE_TIME.test(file.path.replace(/^.*\/|\.[^/]*$/g, ''));
    if (file !== home && !isNamedSo) continue;
    for (const { name, shape } of listVariables(file.bytes, file.path)) {
      const field = name.startsWith(struct) ? name.slice(struct.length).replace(/^lti\./, '') : '';
      if (shape?.rows !== 1 || shape.cols !== 1 || !(file !== home || SAMPLE_TIME.test(field))) continue;
      const stored = loadMatrix(file.bytes, file.path, name || undefined);
      const [time = 0] = 'data' in stored ? stored.data : ('packed' in stored ? stored.packed : stored).values;
      if (time === 0) continue;
      const found = `${quoted(name || file.path)} = ${time}`;
      if (isPlainlyContinuous(A.matrix, E?.matrix))
        return [`${found} looks like a sample time, but A is plainly continuous-time, so it is left out.`];
      throw new FormatError(
        `${home.path}: the model has a sample time, ${found}, so it is discrete-time, and MMR reduces continuous-time models. ` +
          'Convert it with d2c and save it again. If it is continuous-time already, save it without that variable.',
      );
    }
  }
  return [];
}

/** The poles of a stable discrete-time model lie in the unit circle, so their mean is above −1. */
function isPlainlyContinuous(A: Sparse, E?: Sparse): boolean {
  let trace = 0;
  for (let i = 0; i < A.rows; i++) trace += sparseEntry(A, i, i) / (E ? sparseEntry(E, i, i) || Infinity : 1);
  return trace <= -A.rows;
}
