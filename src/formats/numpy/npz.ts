import { damaged, FormatError, quoted, within } from '../errors';
import { expandStarts, type Triplets } from '../sparse-storage';
import { sparseTensor } from '../tensors';
import { sparseVariable, unusable, type Variable } from '../variable';
import { NPY_HEADER_BYTES, npyNumbers, npyVariable, npyWord } from './npy';
import { zipEntries, type ZipEntry } from './zip';

type Arrays = ReadonlyMap<string, ZipEntry>;

export function npzVariables(bytes: Uint8Array): Variable[] {
  const entries = zipEntries(bytes).filter(({ name }) => name.endsWith('.npy'));
  if (entries.length === 0) {
    throw new FormatError(
      'it is a workbook or a zip archive without NumPy arrays. Save the table as CSV, or unpack it.',
    );
  }
  const arrays = new Map(entries.map((entry) => [entry.name.slice(0, -'.npy'.length), entry]));
  const has = (...names: string[]): boolean => names.every((name) => arrays.has(name));
  if (has('format', 'shape', 'data')) return [scipySparse(arrays)];
  const named = [...arrays].map(([name, entry]) =>
    within(`variable ${quoted(name)}`, () => arrayVariable(name, entry)),
  );
  return has('coords', 'shape', 'data', 'fill_value') ? [coordinateTensor(arrays), ...named] : named;
}

function arrayVariable(name: string, entry: ZipEntry): Variable {
  return npyVariable(name, entry.start(NPY_HEADER_BYTES), entry.whole);
}

/** The one matrix that `scipy.sparse.save_npz` spreads over several arrays. */
function scipySparse(arrays: Arrays): Variable {
  const data = arrayVariable('', part(arrays, 'data'));
  const format = npyWord(part(arrays, 'format').whole());
  if (!['csr', 'csc', 'coo', 'dia'].includes(format)) {
    return unusable('', `sparse format ${quoted(format)}`, 'Convert it with tocsr() before saving.');
  }
  if (!data.shape) return data;
  if (arrays.has('coords')) return coordinateTensor(arrays);
  const numbers = (name: string) => numbersIn(arrays, name);
  const [rows, cols = 1] = numbers('shape');
  return sparseVariable('', rows, cols, () => {
    const values = numbers('data');
    if (format === 'coo') return { row: numbers('row'), col: numbers('col'), values };
    if (format === 'csr') return { row: expandStarts(numbers('indptr'), rows), col: numbers('indices'), values };
    if (format === 'csc') return { start: numbers('indptr'), row: numbers('indices'), values };
    return diagonalEntries(data, numbers('offsets'), rows, cols);
  });
}

/** The COO array of any number of dimensions that SciPy and the package `sparse` save. */
function coordinateTensor(arrays: Arrays): Variable {
  const extents = Array.from(numbersIn(arrays, 'shape'));
  return sparseTensor('', extents, () => {
    if (arrays.has('fill_value') && numbersIn(arrays, 'fill_value')[0] !== 0)
      throw new FormatError('the entries that it leaves out are not 0. Save it as a full array.');
    const coords = arrayVariable('', part(arrays, 'coords')).read();
    const values = numbersIn(arrays, 'data');
    if (!('data' in coords) || coords.rows !== extents.length || coords.cols !== values.length)
      throw damaged('the tensor has too many or too few indices');
    return { values, index: (k, d) => coords.data[d * values.length + k] };
  });
}

/** Entry j of diagonal k stands at (j − offsets[k], j); what falls outside the matrix is padding. */
function diagonalEntries(data: Variable, offsets: Float64Array, rows: number, cols: number): Triplets {
  const diagonals = data.read();
  if (!('data' in diagonals) || diagonals.rows !== offsets.length) throw damaged('a diagonal has no offset');
  const [row, col, values] = [0, 1, 2].map(() => new Float64Array(diagonals.data.length));
  let count = 0;
  offsets.forEach((offset, k) => {
    for (let j = 0; j < Math.min(diagonals.cols, cols); j++) {
      if (j < offset || j - offset >= rows) continue;
      [row[count], col[count]] = [j - offset, j];
      values[count++] = diagonals.data[k * diagonals.cols + j];
    }
  });
  return { row: row.subarray(0, count), col: col.subarray(0, count), values: values.subarray(0, count) };
}

function numbersIn(arrays: Arrays, name: string): Float64Array {
  return npyNumbers(part(arrays, name).whole());
}

function part(arrays: Arrays, name: string): ZipEntry {
  const entry = arrays.get(name);
  if (!entry) throw damaged(`the sparse matrix has no "${name}"`);
  return entry;
}
