import { abaqusVariable } from './abaqus';
import { damaged, FormatError } from './errors';
import { foreignText } from './foreign';
import { harwellBoeingVariable, isHarwellBoeing } from './harwell-boeing';
import { HDF5_SIGNATURE } from './hdf5/objects';
import { gunzip } from './inflate';
import { checkBytes, MAX_FILE_BYTES } from './limits';
import { HEADER_BYTES } from './mat/codes';
import { isMat4, mat4Variables } from './mat/version4';
import { mat5Variables } from './mat/version5';
import { mat73Variables } from './mat/version73';
import { isMatrixMarket, matrixMarketVariable } from './matrix-market';
import { NPY_SIGNATURE, npyVariable } from './numpy/npy';
import { npzVariables } from './numpy/npz';
import { parseTable } from './table/parse';
import { decodeText, latin1 } from './text';
import { denseVariable, type Variable } from './variable';

const ZIP_SIGNATURE = 'PK\x03\x04';
const GZIP_SIGNATURE = '\x1f\x8b';

/** The top-level variables of a file. Its content tells the format; its name plays no part. */
export function variablesOf(file: Uint8Array): Variable[] {
  checkBytes('the file', file.length, MAX_FILE_BYTES);
  const zipped = latin1(file.subarray(0, 2)) === GZIP_SIGNATURE;
  const bytes = zipped ? gunzip(file) : file;
  const start = latin1(bytes.subarray(0, HEADER_BYTES));

  if (start.startsWith(NPY_SIGNATURE)) return [npyVariable('', bytes, () => bytes)];
  if (start.startsWith(ZIP_SIGNATURE)) return npzVariables(bytes);
  if (isMat4(bytes)) return mat4Variables(bytes);
  // The header of a later MAT file ends with the version and "MI", both as 16-bit numbers.
  const ending = start.slice(HEADER_BYTES - 4);
  if (ending === '\0\x01IM' || ending === '\x01\0MI') return mat5Variables(bytes, ending.endsWith('MI'));
  if (ending === '\0\x02IM' || ending === '\x02\0MI') return mat73Variables(bytes);
  if (/^MATLAB \d\.\d MAT-file/.test(start)) throw damaged('its MAT header is incomplete');
  if (start.startsWith(HDF5_SIGNATURE)) {
    throw new FormatError("it is an HDF5 file, but not a MAT file. Save it with save(…, '-v7') or numpy.savez.");
  }
  return [textVariable(decodeText(bytes))];
}

function textVariable(text: string): Variable {
  if (isMatrixMarket(text)) return matrixMarketVariable(text);
  return harwellBoeingVariable(text) ?? abaqusVariable(text) ?? tableVariable(text);
}

function tableVariable(text: string): Variable {
  try {
    const { matrix, warning } = parseTable(text);
    return { ...denseVariable('', [matrix.rows, matrix.cols], 'double', () => matrix.data, 'by-row'), warning };
  } catch (error) {
    const foreign = error instanceof FormatError ? foreignText(text) : undefined;
    throw foreign ? new FormatError(`it is ${foreign}`) : error;
  }
}

/** Whether the start of a file shows that it holds matrices, and so is no model file. */
export function isDataFile(bytes: Uint8Array): boolean {
  const start = latin1(bytes);
  return (
    [GZIP_SIGNATURE, ZIP_SIGNATURE, NPY_SIGNATURE, HDF5_SIGNATURE].some((signature) => start.startsWith(signature)) ||
    /^(MATLAB \d\.\d MAT-file|%%MatrixMarket matrix|\s*[+-]?\d[\s\d.,;e+-]*$)/i.test(start) ||
    isMat4(bytes) ||
    isHarwellBoeing(start)
  );
}
