/** Vectors up to this length are cut from slabs of this many doubles. */
const SHORT = 256;
const SLAB = 8192;

let slab = new ArrayBuffer(0);
let used = SLAB;

/** A buffer of its own costs a short vector far more than the arithmetic done on it, so short ones share buffers. */
export function zeroVector(length: number): Float64Array {
  if (length > SHORT) return new Float64Array(length);
  if (used + length >= SLAB) [slab, used] = [new ArrayBuffer(8 * SLAB), 0];
  used += length;
  return new Float64Array(slab, 8 * (used - length), length);
}
