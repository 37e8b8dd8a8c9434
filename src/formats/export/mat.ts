import { padded } from '../binary';
import { CLASSES, ELEMENT, HEADER_BYTES, TAG_BYTES } from '../mat/codes';
import { offsetsOf, type ExportedModel, type Rows } from './model';

const ARRANGEMENT =
  "With z = [x; u - u0], z2 = prod(z' .^ powers2, 2) and so on: x' = A*x + B*(u - u0) + F2*z2 + ... " +
  'and y = y0 + C*x + D*(u - u0) + H2*z2 + ...';

/** A MAT file of version 5, which MATLAB, Octave and SciPy all read. */
export function writeMat(model: ExportedModel): Uint8Array {
  const { order, inputs, outputs } = model;
  const offsets = offsetsOf(model);
  const variables = order + inputs.length;
  const column = (values: readonly number[]) => values.map((value) => [value]);
  const powers = (factors: readonly number[]) =>
    Array.from({ length: variables }, (_, index) => factors.filter((factor) => factor === index).length);
  return Buffer.concat([
    header(),
    matrix('A', model.A, order),
    matrix('B', model.B, inputs.length),
    matrix('C', model.C, order),
    matrix('D', model.D, inputs.length),
    ...model.nonlinear.flatMap(({ factors, F, H }, k) => [
      matrix(`F${k + 2}`, F, factors.length),
      matrix(`H${k + 2}`, H, factors.length),
      matrix(`powers${k + 2}`, factors.map(powers), variables),
    ]),
    matrix('u0', column(offsets.u), 1),
    matrix('y0', column(offsets.y), 1),
    cellOfText('inputs', inputs),
    cellOfText('outputs', outputs),
    cellOfText('notes', [...model.notes, ARRANGEMENT]),
  ]);
}

/** Text, eight unused bytes, the version and the mark of little-endian order. */
function header(): Buffer {
  const text = 'MATLAB 5.0 MAT-file, written by MMR'.padEnd(HEADER_BYTES - 12);
  return Buffer.from(`${text}${'\0'.repeat(8)}\0\x01IM`, 'latin1');
}

function matrix(name: string, rows: Rows, cols: number): Buffer {
  const byColumn = new Float64Array(rows.length * cols);
  rows.forEach((row, i) => row.forEach((value, j) => (byColumn[j * rows.length + i] = value)));
  return array(name, 'double', [rows.length, cols], [element(ELEMENT.double, byColumn)]);
}

/** Readers disagree on the length of a character that takes two UTF-16 units, so such a one is replaced. */
function cellOfText(name: string, texts: readonly string[]): Buffer {
  const cells = texts
    .map((text) => text.replace(/[\p{Cs}\u{10000}-\u{10ffff}]/gu, '\ufffd'))
    .map((text) => array('', 'char', [1, text.length], [element(ELEMENT.utf16, Buffer.from(text, 'utf16le'))]));
  return array(name, 'cell', [texts.length, 1], cells);
}

function array(name: string, className: string, extents: number[], content: Buffer[]): Buffer {
  const heading = [
    element(ELEMENT.uint32, Uint32Array.of(CLASSES.indexOf(className), 0)),
    element(ELEMENT.int32, Int32Array.from(extents)),
    element(ELEMENT.int8, Buffer.from(name, 'latin1')),
  ];
  return element(ELEMENT.matrix, Buffer.concat([...heading, ...content]));
}

function element(type: number, data: ArrayBufferView): Buffer {
  const bytes = Buffer.alloc(TAG_BYTES + padded(data.byteLength));
  bytes.writeUInt32LE(type, 0);
  bytes.writeUInt32LE(data.byteLength, 4);
  bytes.set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), TAG_BYTES);
  return bytes;
}
