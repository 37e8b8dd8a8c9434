import { damaged } from './errors';

const ARRAYS = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f4: Float32Array,
  f8: Float64Array,
};

/** What reverses the bytes of each number, by its width. */
const SWAPS: Record<number, 'swap16' | 'swap32' | 'swap64'> = { 2: 'swap16', 4: 'swap32', 8: 'swap64' };

/** Signed, unsigned or floating, and the width in bytes. */
export type NumberType = keyof typeof ARRAYS;

export function isNumberType(code: string): code is NumberType {
  return Object.hasOwn(ARRAYS, code);
}

export function widthOf(type: NumberType): number {
  return ARRAYS[type].BYTES_PER_ELEMENT;
}

/** The number of entries in an array of these extents. */
export function sizeOf(extents: readonly number[] | Float64Array): number {
  let size = 1;
  for (const extent of extents) size *= extent;
  return size;
}

/** A view of `length` bytes, all of which must exist. */
export function stretch(bytes: Uint8Array, from: number, length: number): Uint8Array {
  if (!(from >= 0 && length >= 0 && from + length <= bytes.length)) throw damaged('the data ends too early');
  return bytes.subarray(from, from + length);
}

export function unsignedAt(bytes: Uint8Array, from: number, width: number, bigEndian = false): number {
  const digits = stretch(bytes, from, width);
  let value = 0;
  for (let k = 0; k < width; k++) value = value * 256 + digits[bigEndian ? k : width - 1 - k];
  return value;
}

/** The text that starts at `from` and ends at a zero byte or with the bytes. */
export function nameAt(bytes: Uint8Array, from = 0): string {
  const longestName = 1024;
  const rest = bytes.subarray(from, from + longestName);
  const end = rest.indexOf(0);
  return new TextDecoder().decode(end < 0 ? rest : rest.subarray(0, end));
}

/** The first `count` numbers, in an array of their own. */
export function readNumbers(bytes: Uint8Array, type: NumberType, count: number, bigEndian = false): Float64Array {
  const width = widthOf(type);
  const aligned = new Uint8Array(stretch(bytes, 0, count * width));
  if (bigEndian && width > 1) Buffer.from(aligned.buffer)[SWAPS[width]]();
  const stored = new ARRAYS[type](aligned.buffer);
  if (stored instanceof Float64Array) return stored;
  const values = new Float64Array(count);
  if (stored instanceof BigInt64Array || stored instanceof BigUint64Array) {
    for (let k = 0; k < count; k++) values[k] = Number(stored[k]);
  } else {
    values.set(stored);
  }
  return values;
}

/** The same without widening 32-bit integers, of which the index of a wide sparse matrix has very many. */
export function readIndices(
  bytes: Uint8Array,
  type: NumberType,
  count: number,
  bigEndian = false,
): Float64Array | Int32Array {
  if (type !== 'i4' || bigEndian) return readNumbers(bytes, type, count, bigEndian);
  const stored = stretch(bytes, 0, 4 * count);
  const aligned = stored.byteOffset % 4 === 0 ? stored : new Uint8Array(stored);
  return new Int32Array(aligned.buffer, aligned.byteOffset, count);
}

/** The next multiple of eight, to which MAT and HDF5 files pad their parts. */
export function padded(bytes: number): number {
  return Math.ceil(bytes / 8) * 8;
}
