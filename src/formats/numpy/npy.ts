import { isNumberType, readNumbers, sizeOf, stretch, unsignedAt } from '../binary';
import { damaged } from '../errors';
import { checkShape } from '../limits';
import { latin1 } from '../text';
import { complexVariable, denseVariable, unusable, type Variable } from '../variable';

export const NPY_SIGNATURE = '\x93NUMPY';
/** Holds the header of any array of plain numbers. */
export const NPY_HEADER_BYTES = 1024;

const KIND_NAMES: Partial<Record<string, string>> = { f: 'float', i: 'int', u: 'uint' };

interface Header {
  /** NumPy's code without the byte order, such as "f8"; empty for an array of records. */
  readonly type: string;
  readonly bigEndian: boolean;
  readonly extents: number[];
  readonly byColumn: boolean;
  readonly dataStart: number;
}

/** `start` holds at least the header of a .npy file. */
export function npyVariable(name: string, start: Uint8Array, whole: () => Uint8Array): Variable {
  const { type, extents, byColumn } = headerOf(start);
  if (type.startsWith('c')) return complexVariable(name, extents);
  if (type === 'O') {
    return unusable(name, 'pickled Python object', 'Save a sparse matrix with scipy.sparse.save_npz instead.');
  }
  if (/^[SU]/.test(type)) return unusable(name, 'text');
  if (type !== 'b1' && !isNumberType(type)) {
    return unusable(name, type ? `NumPy type ${type}` : 'records', 'Convert it with astype(float) before saving.');
  }
  const kind = type === 'b1' ? 'bool' : `${KIND_NAMES[type[0]]}${8 * Number(type[1])}`;
  return denseVariable(name, extents, kind, () => npyNumbers(whole()), byColumn ? 'by-column' : 'by-row');
}

/** The entries of a .npy file, in the order in which they are stored. */
export function npyNumbers(bytes: Uint8Array): Float64Array {
  const { type, bigEndian, extents, dataStart } = headerOf(bytes);
  const stored = type === 'b1' ? 'u1' : type;
  if (!isNumberType(stored)) throw damaged('something other than real numbers stands where they should');
  const count = sizeOf(extents);
  checkShape(1, 1, count);
  return readNumbers(bytes.subarray(dataStart), stored, count, bigEndian);
}

/** The one short ASCII word that a .npy file of bytes or of UTF-32 holds. */
export function npyWord(bytes: Uint8Array): string {
  const { dataStart } = headerOf(bytes);
  return latin1(bytes.subarray(dataStart, dataStart + NPY_HEADER_BYTES)).replaceAll('\0', '');
}

/** The header is a Python dictionary. It is matched, never evaluated. */
function headerOf(bytes: Uint8Array): Header {
  if (latin1(stretch(bytes, 0, 6)) !== NPY_SIGNATURE) throw damaged('an array has no NumPy signature');
  const lengthBytes = bytes[6] === 1 ? 2 : 4;
  const dataStart = 8 + lengthBytes + unsignedAt(bytes, 8, lengthBytes);
  const text = latin1(bytes.subarray(8 + lengthBytes, Math.min(dataStart, NPY_HEADER_BYTES))).replaceAll('"', "'");
  if (/'descr': *\[/.test(text)) return { type: '', bigEndian: false, extents: [], byColumn: false, dataStart };
  const type = /'descr': *'([<>|=]?)([\w[\]]+)'/.exec(text);
  const order = /'fortran_order': *(True|False)/.exec(text);
  const shape = /'shape': *\(([\d, L]*)\)/.exec(text);
  if (!type || !order || !shape) throw damaged('its NumPy header is not valid');
  const extents = (shape[1].match(/\d+/g) ?? []).map(Number);
  return { type: type[2], bigEndian: type[1] === '>', extents, byColumn: order[1] === 'True', dataStart };
}
