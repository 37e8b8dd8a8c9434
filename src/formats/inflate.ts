import { constants, gunzipSync, inflateRawSync, inflateSync, type ZlibOptions } from 'node:zlib';
import { damaged } from './errors';
import { checkBytes, MAX_DECOMPRESSED_BYTES } from './limits';

const INFLATERS = { zlib: inflateSync, raw: inflateRawSync };
type Wrapping = keyof typeof INFLATERS;

/** Deflate cannot shrink data by more than this. */
const BEST_RATIO = 1032;
const FIRST_BITE = 256;

/** Decompresses data that is declared to take `size` bytes. It never produces more. */
export function inflate(packed: Uint8Array, wrapping: Wrapping, size: number): Uint8Array {
  checkBytes('the decompressed data', size, MAX_DECOMPRESSED_BYTES);
  if (size > BEST_RATIO * packed.length) throw damaged('the compressed data is too short for its declared size');
  const chunkSize = Math.max(size + 1, constants.Z_MIN_CHUNK);
  return run(packed, wrapping, { maxOutputLength: Math.max(size, 1), chunkSize });
}

/** A gzip file may have several members, and declares only the size of the last. */
export function gunzip(packed: Uint8Array): Uint8Array {
  try {
    return gunzipSync(packed, { maxOutputLength: MAX_DECOMPRESSED_BYTES });
  } catch (error) {
    if (error instanceof RangeError)
      checkBytes('the start of the decompressed data', MAX_DECOMPRESSED_BYTES + 1, MAX_DECOMPRESSED_BYTES);
    throw damaged('the compressed data does not unpack as declared');
  }
}

/** At least the first `size` bytes, if there are as many, at a cost that does not depend on the rest. */
export function inflateStart(packed: Uint8Array, wrapping: Wrapping, size: number): Uint8Array {
  const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: MAX_DECOMPRESSED_BYTES };
  for (let bite = FIRST_BITE; ; bite *= 2) {
    const start = run(packed.subarray(0, bite), wrapping, options);
    if (start.length >= size || bite >= packed.length) return start;
    if (bite > 16 * (size + FIRST_BITE)) throw damaged('the compressed data holds nothing');
  }
}

function run(packed: Uint8Array, wrapping: Wrapping, options: ZlibOptions): Uint8Array {
  try {
    return INFLATERS[wrapping](packed, options);
  } catch {
    throw damaged('the compressed data does not unpack as declared');
  }
}
