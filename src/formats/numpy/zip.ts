import { crc32 } from 'node:zlib';
import { nameAt, stretch, unsignedAt } from '../binary';
import { damaged, FormatError } from '../errors';
import { inflate, inflateStart } from '../inflate';
import { checkVariableCount } from '../limits';

const SIGNATURE = { entry: 0x02014b50, end: 0x06054b50 };
const END_BYTES = 22;
const LONGEST_COMMENT = 0xffff;
const METHOD = { stored: 0, deflated: 8 };

export interface ZipEntry {
  readonly name: string;
  /** At least the first `size` bytes, if there are as many. */
  readonly start: (size: number) => Uint8Array;
  readonly whole: () => Uint8Array;
}

/** Read from the central directory, whose 32-bit fields suffice for every file within the size limit. */
export function zipEntries(bytes: Uint8Array): ZipEntry[] {
  const end = directoryEnd(bytes);
  const count = unsignedAt(bytes, end + 10, 2);
  checkVariableCount(count);
  const entries = [];
  for (let at = unsignedAt(bytes, end + 16, 4); entries.length < count;) {
    const record = stretch(bytes, at, 46);
    if (unsignedAt(record, 0, 4) !== SIGNATURE.entry) throw damaged('its zip directory is not valid');
    const [nameBytes, extraBytes, commentBytes] = [28, 30, 32].map((field) => unsignedAt(record, field, 2));
    entries.push(entryOf(bytes, record, nameAt(stretch(bytes, at + record.length, nameBytes))));
    at += record.length + nameBytes + extraBytes + commentBytes;
  }
  return entries;
}

function directoryEnd(bytes: Uint8Array): number {
  const last = bytes.length - END_BYTES;
  for (let at = last; at >= Math.max(0, last - LONGEST_COMMENT); at--) {
    if (unsignedAt(bytes, at, 4) === SIGNATURE.end) return at;
  }
  throw damaged('its zip directory is missing');
}

function entryOf(bytes: Uint8Array, record: Uint8Array, name: string): ZipEntry {
  const method = unsignedAt(record, 10, 2);
  if (record[8] & 1 || (method !== METHOD.stored && method !== METHOD.deflated)) {
    throw new FormatError('it is encrypted, or compressed by an unusual method. Save it with numpy.savez.');
  }
  const [checksum, packedSize, size, header] = [16, 20, 24, 42].map((field) => unsignedAt(record, field, 4));
  const dataStart = header + 30 + unsignedAt(bytes, header + 26, 2) + unsignedAt(bytes, header + 28, 2);
  const packed = stretch(bytes, dataStart, packedSize);
  const whole = () => {
    const data = method === METHOD.stored ? packed : inflate(packed, 'raw', size);
    if (crc32(data) !== checksum) throw damaged('its checksum is wrong');
    return data;
  };
  return { name, whole, start: (wanted) => (method === METHOD.stored ? packed : inflateStart(packed, 'raw', wanted)) };
}
