import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { listVariables, loadMatrix } from '../../src/formats/load';
import { fromColumns } from '../../src/formats/sparse-storage';
import { fixture, loaded } from './files';

const DENSE = [
  [1.5, -2, 3],
  [4, 0.1, -6e-30],
];
const SPARSE = [
  [0, 2.5, 0, 0],
  [-1, 0, 0, 0],
  [0, 4, 0, 1e-3],
];
const MAT_FILES = ['v4.mat', 'v6.mat', 'v7.mat', 'v73.mat'];

describe.each([...MAT_FILES, 'stored.npz', 'deflated.npz'])('%s', (name) => {
  const bytes = fixture(name);

  it('gives doubles and integers exactly', () => {
    expect(loaded(bytes, 'dense')).toEqual(DENSE);
    expect(loaded(bytes, 'whole')).toEqual([
      [1, -2],
      [300, 4],
    ]);
  });

  it('refuses complex data and NaN by name', () => {
    expect(() => loadMatrix(bytes, name, 'wave')).toThrow(
      `${name}: variable "wave": it is not a real matrix (1×1 complex)`,
    );
    expect(() => loadMatrix(bytes, name, 'gap')).toThrow('variable "gap": entry (2, 1) is NaN');
  });

  it('lists what exists when the name is wrong or missing', () => {
    expect(() => loaded(bytes, 'Dense')).toThrow(/no variable "Dense".*"dense" \(2×3 .*"whole" \(2×2 /);
    expect(() => loaded(bytes)).toThrow(/give load a name.*"dense"/);
  });

  it('is refused when its end is cut off', () => {
    expect(() => loaded(bytes.subarray(0, -9), 'dense')).toThrow('truncated');
  });

  it('is read from a view at an odd offset, which stays unchanged', () => {
    const view = Buffer.concat([Buffer.alloc(3), bytes]).subarray(3);
    loadMatrix(view, name, 'dense').data.fill(0);
    expect(view.equals(bytes)).toBe(true);
  });
});

describe('MAT files', () => {
  it.each(MAT_FILES)('%s keeps a sparse matrix sparse', (name) => {
    expect(loadMatrix(fixture(name), name, 'sparse').values).toHaveLength(4);
    expect(loaded(fixture(name), 'sparse')).toEqual(SPARSE);
  });

  it.each(MAT_FILES.slice(1))('%s reaches into structs', (name) => {
    expect(loaded(fixture(name), 'sys.A')).toEqual(SPARSE);
    expect(loaded(fixture(name), 'sys.inner.B')).toEqual(DENSE);
    expect(() => loaded(fixture(name), 'sys')).toThrow('Name one of its fields');
    const fields = listVariables(fixture(name), name).filter((variable) => variable.name.startsWith('sys'));
    expect(fields.map((field) => `${field.name}: ${field.description}`)).toEqual([
      'sys.A: 3×4 sparse',
      'sys.inner.B: 2×3 double',
      'sys.name: text',
    ]);
  });

  it('reads big-endian data, and needs no name for the only variable', () => {
    expect(loaded(fixture('big-endian.mat'))).toEqual(DENSE);
  });

  it('puts shuffled, compressed HDF5 chunks in their places', () => {
    const rows = loaded(fixture('v73.mat'), 'tiled');
    expect(rows).toHaveLength(17);
    expect(rows.flat()).toEqual(Array.from({ length: 17 * 23 }, (_, k) => k));
  });

  it('names the variable at which a file is cut', () => {
    expect(() => loaded(fixture('big-endian.mat').subarray(0, -8))).toThrow('variable "A" ends too early');
  });
});

describe('NumPy files', () => {
  it.each(['by-row.npy', 'by-column.npy'])('reads %s', (name) => {
    expect(loaded(fixture(name))).toEqual(DENSE);
    expect(loaded(gzipSync(fixture(name)))).toEqual(DENSE);
  });

  it.each(['csr', 'csc', 'coo', 'dia'])("reads SciPy's sparse %s", (layout) => {
    expect(loaded(fixture(`${layout}.npz`))).toEqual(SPARSE);
  });

  it('takes a vector for a column', () => {
    expect(loaded(fixture('stored.npz'), 'vector')).toEqual([[0], [1], [2]]);
  });

  it('never unpickles', () => {
    expect(() => loaded(fixture('stored.npz'), 'pickled')).toThrow('pickled Python object');
  });

  it('notices a changed number by the checksum', () => {
    const bytes = fixture('stored.npz');
    bytes[bytes.indexOf(Buffer.from(Float64Array.of(1.5).buffer))] ^= 1;
    expect(() => loaded(bytes, 'dense')).toThrow('checksum');
  });
});

it('adds up the repeated entries of a column', () => {
  const columns = { start: Int32Array.of(0, 3), row: Int32Array.of(1, 0, 1), values: Float64Array.of(1, 2, 4) };
  expect([...fromColumns(2, 1, columns).values]).toEqual([2, 5]);
});

describe('limits', () => {
  const npyOfShape = (shape) => fixture('by-row.npy').toString('latin1').replace('(2, 3)', shape);

  /** One compressed variable whose heading declares `size` bytes, followed by `zeros` zero bytes. */
  function compressed(size, zeros) {
    const file = fixture('big-endian.mat');
    file.writeUInt32BE(size, 132);
    const packed = deflateSync(Buffer.concat([file.subarray(128), Buffer.alloc(zeros)]));
    const tag = Buffer.from([0, 0, 0, 15, 0, 0, 0, 0]);
    tag.writeUInt32BE(packed.length, 4);
    return Buffer.concat([file.subarray(0, 128), tag, packed]);
  }

  it('refuses declared sizes before allocating them', () => {
    expect(() => loaded(Buffer.from(npyOfShape('(900000, 900000)'), 'latin1'))).toThrow('entries are above the limit');
    expect(() => loaded(Buffer.from(npyOfShape('(90000000000, 0)'), 'latin1'))).toThrow('rows or columns');
    expect(() => loaded(compressed(4e9, 0))).toThrow('above the limit of 1024 MiB');
    expect(() => loaded(compressed(1e9, 0))).toThrow('too short for its declared size');
  });

  it('stops decompressing at the declared size', () => {
    expect(loaded(compressed(96, 0))).toEqual(DENSE);
    expect(() => loaded(compressed(96, 1e7))).toThrow('does not unpack as declared');
  });

  it('lists a variable without decompressing it', () => {
    expect(listVariables(compressed(4e9, 0), 'big.mat')).toMatchObject([{ name: 'A', description: '2×3 double' }]);
  });

  it('refuses a file that is too large', () => {
    expect(() => loadMatrix(new Uint8Array(2 ** 30 + 1), 'huge.mat')).toThrow('huge.mat: the file takes 1025 MiB');
  });
});
