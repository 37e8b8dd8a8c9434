import {
  isNumberType,
  nameAt,
  type NumberType,
  padded,
  readNumbers,
  sizeOf,
  stretch,
  unsignedAt,
  widthOf,
} from '../binary';
import { damaged } from '../errors';
import { checkShape } from '../limits';
import { readChunks } from './chunks';
import { addressAt, findMessage, type HdfObject, MESSAGE, objectAt, unsupported } from './objects';

const TYPE_CLASS = { integer: 0, float: 1, string: 3, compound: 6, reference: 7 };
const ADDRESS_BYTES = 8;
const LAYOUT = { compact: 0, contiguous: 1, chunked: 2 };

export function isDataset(object: HdfObject): boolean {
  return findMessage(object, MESSAGE.space) !== undefined;
}

/** Its entries are records, as complex numbers are. */
export function isCompound(dataset: HdfObject): boolean {
  return classOf(required(dataset, MESSAGE.type)) === TYPE_CLASS.compound;
}

/** The slowest dimension comes first. */
export function extentsOf(dataset: HdfObject): number[] {
  const space = required(dataset, MESSAGE.space);
  const first = space[0] === 1 ? 8 : 4;
  return Array.from({ length: unsignedAt(space, 1, 1) }, (_, k) => addressAt(space, first + 8 * k));
}

/** Those of the `wanted` attributes that the object has. Each must be one string or one number. */
export function attributesOf(object: HdfObject, wanted: readonly string[]): Map<string, string | number> {
  const attributes = new Map<string, string | number>();
  for (const { kind, body } of object.messages) {
    if (kind !== MESSAGE.attribute) continue;
    const version = body[0];
    const [nameBytes, typeBytes, spaceBytes] = [2, 4, 6]
      .map((at) => unsignedAt(body, at, 2))
      .map((size) => (version === 1 ? padded(size) : size));
    const nameStart = version === 3 ? 9 : 8;
    const name = nameAt(body, nameStart);
    if (!wanted.includes(name)) continue;
    const datatype = stretch(body, nameStart + nameBytes, typeBytes);
    const value = stretch(body, nameStart + nameBytes + typeBytes + spaceBytes, unsignedAt(datatype, 4, 4));
    const isText = classOf(datatype) === TYPE_CLASS.string;
    attributes.set(name, isText ? nameAt(value) : numbersOfType(value, datatype, 1)[0]);
  }
  return attributes;
}

export function datasetValues(dataset: HdfObject): Float64Array {
  const extents = extentsOf(dataset);
  const count = sizeOf(extents);
  checkShape(1, 1, count);
  if (count === 0) return new Float64Array(0);
  const datatype = required(dataset, MESSAGE.type);
  return numbersOfType(storedBytes(dataset, extents, widthOf(numberType(datatype)), count), datatype, count);
}

/** The objects that a dataset of references points to. */
export function referredObjects(dataset: HdfObject): HdfObject[] {
  if (classOf(required(dataset, MESSAGE.type)) !== TYPE_CLASS.reference) throw damaged('a cell holds no references');
  const extents = extentsOf(dataset);
  const count = sizeOf(extents);
  const addresses = count > 0 ? storedBytes(dataset, extents, ADDRESS_BYTES, count) : new Uint8Array(0);
  return Array.from({ length: count }, (_, k) => objectAt(dataset.file, addressAt(addresses, k * ADDRESS_BYTES)));
}

function storedBytes(dataset: HdfObject, extents: number[], width: number, count: number): Uint8Array {
  const layout = required(dataset, MESSAGE.layout);
  const version = layout[0];
  if (version > 3) throw unsupported('a newer kind of HDF5 storage');
  // Before version 3, the rank precedes the kind of storage, and sizes stand between the address and compact data.
  const [storage, rank] = version === 3 ? [layout[1], layout[2]] : [layout[2], layout[1]];
  if (storage === LAYOUT.compact) return layout.subarray(version === 3 ? 4 : 12 + 4 * rank);
  if (storage === LAYOUT.contiguous)
    return stretch(dataset.file, addressAt(layout, version === 3 ? 2 : 8), count * width);
  if (storage !== LAYOUT.chunked || rank !== extents.length + 1) throw damaged('its HDF5 storage is not valid');
  const at = version === 3 ? 3 : 8;
  const chunk = extents.map((_, k) => unsignedAt(layout, at + 8 + 4 * k, 4));
  return readChunks(dataset, { tree: addressAt(layout, at), extents, chunk, width });
}

function numbersOfType(bytes: Uint8Array, datatype: Uint8Array, count: number): Float64Array {
  return readNumbers(bytes, numberType(datatype), count, (datatype[1] & 1) === 1);
}

function numberType(datatype: Uint8Array): NumberType {
  const integer = datatype[1] & 8 ? 'i' : 'u';
  const code = `${classOf(datatype) === TYPE_CLASS.float ? 'f' : integer}${unsignedAt(datatype, 4, 4)}`;
  if (classOf(datatype) > TYPE_CLASS.float || !isNumberType(code)) throw unsupported('another type of number');
  return code;
}

function classOf(datatype: Uint8Array): number {
  return datatype[0] & 0x0f;
}

function required(dataset: HdfObject, kind: number): Uint8Array {
  const message = findMessage(dataset, kind);
  if (!message) throw damaged('an HDF5 dataset is incomplete');
  return message;
}
