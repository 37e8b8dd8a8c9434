import { padded, readNumbers, sizeOf, unsignedAt } from '../binary';
import { MAX_STRUCT_DEPTH } from '../limits';
import { CLASSES, ELEMENT, TAG_BYTES } from './codes';

/** The elements that stand before the members: flags, size and name; a class name; the fields' name length and names. */
const HEADINGS: Partial<Record<string, number>> = { cell: 3, struct: 5, object: 6 };

/**
 * The bytes that an array takes from `from` on. Octave declares too many for an object with a short class name, such
 * as `ss`, and for whatever holds one. So a container is measured by its members.
 */
export function arraySize(bytes: Uint8Array, from: number, declared: number, bigEndian: boolean, depth = 0): number {
  const word = (at: number) => unsignedAt(bytes, at, 4, bigEndian);
  const end = Math.min(from + declared, bytes.length);
  const heading = from + 2 * TAG_BYTES <= end ? HEADINGS[CLASSES[word(from + TAG_BYTES) & 0xff]] : undefined;
  if (heading === undefined || depth > MAX_STRUCT_DEPTH) return declared;

  const elements: Uint8Array[] = [];
  let at = from;
  for (let members = 0; elements.length < heading + members;) {
    if (at + TAG_BYTES > end) return declared;
    const [tag, length] = [word(at), word(at + 4)];
    const [small, start] = [tag >>> 16, at + TAG_BYTES];
    const size = tag === ELEMENT.matrix ? arraySize(bytes, start, length, bigEndian, depth + 1) : length;
    elements.push(small ? bytes.subarray(at + 4, at + 4 + small) : bytes.subarray(start, start + size));
    at = start + (small ? 0 : padded(size));
    if (elements.length === heading) members = memberCount(elements, bigEndian);
  }
  return Math.min(declared, at - from);
}

function memberCount(heading: Uint8Array[], bigEndian: boolean): number {
  const numbers = (data: Uint8Array) => readNumbers(data, 'u4', data.length >> 2, bigEndian);
  const entries = sizeOf(numbers(heading[1]));
  if (heading.length === HEADINGS.cell) return entries;
  const [nameLength, names] = heading.slice(-2);
  return entries * Math.floor(names.length / (numbers(nameLength)[0] || Infinity));
}
