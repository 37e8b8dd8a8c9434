import { padded, sizeOf, stretch, unsignedAt } from '../binary';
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

/** The array's bytes, with the last index running fastest. */
export function readChunks(dataset: HdfObject, chunking: Chunking): Uint8Array {
  const { tree, extents, chunk, width } = chunking;
  const leaves = leavesOf(dataset.file, tree, 16 + 8 * extents.length);
  if (leaves.length !== sizeOf(extents.map((extent, d) => Math.ceil(extent / chunk[d]))))
    throw damaged('chunks are missing');
  const chunkBytes = sizeOf(chunk) * width;
  checkBytes('the decompressed data', leaves.length * chunkBytes, MAX_DECOMPRESSED_BYTES);

  const filters = filtersOf(dataset);
  const bytes = new Uint8Array(sizeOf(extents) * width);
  const filled = new Set<string>();
  for (const { key, address } of leaves) {
    const corner = extents.map((_, d) => addressAt(key, 8 + 8 * d));
    const onGrid = corner.every((first, d) => first < extents[d] && first % chunk[d] === 0);
    if (!onGrid || filled.has(corner.join())) throw damaged('a chunk is out of place');
    filled.add(corner.join());

    const skipped = unsignedAt(key, 4, 4);
    const data = filters.reduceRight(
      (stored, filter, k) => (skipped & (1 << k) ? stored : undoFilter(filter, stored, chunkBytes, width)),
      stretch(dataset.file, address, unsignedAt(key, 0, 4)),
    );
    placeChunk(bytes, data, corner, chunking);
  }
  return bytes;
}

function placeChunk(
  bytes: Uint8Array,
  data: Uint8Array,
  corner: readonly number[],
  { extents, chunk, width }: Chunking,
): void {
  const copy = (d: number, from: number, to: number): void => {
    const [source, target] = [from * chunk[d], to * extents[d] + corner[d]];
    const length = Math.min(chunk[d], extents[d] - corner[d]);
    if (d === extents.length - 1) bytes.set(stretch(data, source * width, length * width), target * width);
    else for (let i = 0; i < length; i++) copy(d + 1, source + i, target + i);
  };
  if (extents.length === 0) throw damaged('a single number is stored in chunks');
  copy(0, 0, 0);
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
