import { padded, stretch, unsignedAt } from '../binary';
import { damaged } from '../errors';
import { inflate } from '../inflate';
import { checkBytes, MAX_DECOMPRESSED_BYTES } from '../limits';
import { addressAt, findMessage, leavesOf, MESSAGE, unsupported, type HdfObject } from './objects';

const FILTER = { deflate: 1, shuffle: 2, checksum: 3 };
const CHECKSUM_BYTES = 4;

/** An array cut into equal boxes. Those at its edges are stored whole. */
interface Chunking {
  /** The address of the B-tree that lists the chunks. */
  readonly tree: number;
  readonly extents: readonly number[];
  readonly chunk: readonly number[];
  /** Bytes in one entry. */
  readonly width: number;
}

/** The array's bytes, row by row. Dimensions before the last two must be 1. */
export function readChunks(dataset: HdfObject, { tree, extents, chunk, width }: Chunking): Uint8Array {
  const lastTwo = (sizes: readonly number[], missing: number) => [missing, missing, ...sizes].slice(-2);
  const [[rows, cols], [chunkRows, chunkCols]] = [lastTwo(extents, 1), lastTwo(chunk, 1)];
  const leaves = leavesOf(dataset.file, tree, 16 + 8 * extents.length);
  if (leaves.length !== Math.ceil(rows / chunkRows) * Math.ceil(cols / chunkCols)) throw damaged('chunks are missing');
  const chunkBytes = chunkRows * chunkCols * width;
  checkBytes('the decompressed data', leaves.length * chunkBytes, MAX_DECOMPRESSED_BYTES);

  const filters = filtersOf(dataset);
  const bytes = new Uint8Array(rows * cols * width);
  const filled = new Set<number>();
  for (const { key, address } of leaves) {
    const corner = extents.map((_, k) => addressAt(key, 8 + 8 * k));
    const [top, left] = lastTwo(corner, 0);
    const onGrid = top < rows && left < cols && top % chunkRows === 0 && left % chunkCols === 0;
    if (!onGrid || filled.has(top * cols + left)) throw damaged('a chunk is out of place');
    filled.add(top * cols + left);

    const skipped = unsignedAt(key, 4, 4);
    const data = filters.reduceRight(
      (stored, filter, k) => (skipped & (1 << k) ? stored : undoFilter(filter, stored, chunkBytes, width)),
      stretch(dataset.file, address, unsignedAt(key, 0, 4)),
    );
    const rowBytes = Math.min(chunkCols, cols - left) * width;
    for (let i = 0; i < Math.min(chunkRows, rows - top); i++) {
      bytes.set(stretch(data, i * chunkCols * width, rowBytes), ((top + i) * cols + left) * width);
    }
  }
  return bytes;
}

/** In the order in which they were applied. */
function filtersOf(dataset: HdfObject): number[] {
  const pipeline = findMessage(dataset, MESSAGE.filters);
  if (!pipeline) return [];
  if (pipeline[0] !== 1) throw unsupported('a newer kind of HDF5 compression');
  const filters = [];
  for (let at = 8; filters.length < pipeline[1];) {
    filters.push(unsignedAt(pipeline, at, 2));
    at += 8 + padded(unsignedAt(pipeline, at + 2, 2)) + padded(4 * unsignedAt(pipeline, at + 6, 2));
  }
  return filters;
}

function undoFilter(filter: number, data: Uint8Array, chunkBytes: number, width: number): Uint8Array {
  if (filter === FILTER.deflate) return inflate(data, 'zlib', chunkBytes + CHECKSUM_BYTES);
  if (filter === FILTER.checksum) return stretch(data, 0, data.length - CHECKSUM_BYTES);
  if (filter !== FILTER.shuffle) throw unsupported(`HDF5 filter ${filter}`);
  // Shuffled data holds the first byte of every entry, then the second byte of every entry, and so on.
  const count = Math.floor(data.length / width);
  const entries = new Uint8Array(data);
  for (let byte = 0; byte < width; byte++) {
    for (let k = 0; k < count; k++) entries[k * width + byte] = data[byte * count + k];
  }
  return entries;
}
