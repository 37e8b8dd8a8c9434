import { once } from '../lazy';
import { instantiate } from '../webassembly';
import { KERNELS_BASE64 } from './kernels.generated';

/** Pages that are never touched cost nothing. */
const BYTES = 2 ** 28;
const ALIGNMENT = 32;
/** The bytes of a quad: see assembly/quad.ts. */
export const QUAD = 32;

type Kernel = (...args: number[]) => number;
/** The functions of assembly/. */
type Kernels = Record<
  | 'product'
  | 'dots'
  | 'combination'
  | 'addOuter'
  | 'reflectRows'
  | 'evaluate'
  | 'factor'
  | 'solve'
  | 'predict'
  | 'clearStages'
  | 'iterate'
  | 'startRate'
  | 'defect'
  | 'smoothAgain'
  | 'sizeOf'
  | 'accept'
  | 'within'
  | 'firstFree',
  Kernel
>;

/** The one memory in which the SIMD kernels work, used as a stack. Addresses are in bytes. */
export class Scratch {
  readonly doubles: Float64Array;
  readonly integers: Int32Array;
  /** Functions of one number that the kernels call by their place in this list. */
  readonly functions: ((a: number) => number)[] = [];
  top: number;

  constructor(
    readonly kernels: Kernels,
    private readonly buffer: ArrayBuffer,
  ) {
    this.doubles = new Float64Array(buffer);
    this.integers = new Int32Array(buffer);
    this.top = aligned(kernels.firstFree() + 1);
  }

  /** Room with anything in it. */
  take(bytes: number): number {
    const address = this.top;
    if (address + bytes > BYTES) throw new RangeError('More scratch memory was taken than was asked for.');
    this.top = aligned(address + bytes);
    return address;
  }

  takeZeros(bytes: number): number {
    const address = this.take(bytes);
    this.doubles.fill(0, address / 8, this.top / 8);
    return address;
  }

  /** The address of a copy. */
  put(array: Float64Array): number {
    const address = this.take(array.byteLength);
    this.doubles.set(array, address / 8);
    return address;
  }

  putIntegers(list: ArrayLike<number>): number {
    const address = this.take(4 * list.length);
    this.integers.set(list, address / 4);
    return address;
  }

  holds(array: Float64Array): boolean {
    return array.buffer === this.buffer;
  }

  /** The address of the array itself if it lies here, and otherwise that of a copy. */
  addressOf(array: Float64Array): number {
    return this.holds(array) ? array.byteOffset : this.put(array);
  }

  view(address: number, length: number): Float64Array {
    return new Float64Array(this.buffer, address, length);
  }
}

let scratch: Scratch | undefined;

const shared = once((): Scratch | undefined => {
  const applyFunction = (name: number, at: number, count: number): void => {
    if (!scratch) return;
    const { doubles, functions } = scratch;
    const apply = functions[name];
    for (let quad = at / 8, end = quad + 4 * count; quad < end; quad += 4)
      for (let k = quad; k < quad + 3; k++) doubles[k] = apply(doubles[k]);
  };
  const instance = instantiate(KERNELS_BASE64, BYTES, { program: { applyFunction } });
  return (scratch = instance && new Scratch(instance.exports as Kernels, instance.buffer));
});

/** The scratch memory, if an array lies in it. */
export function scratchOf(array: Float64Array): Scratch | undefined {
  return scratch?.holds(array) ? scratch : undefined;
}

/**
 * Lends the scratch memory for the time of some work, after which all that was taken is given back. The work gets
 * none if the system grants no memory, or if fewer than these bytes are left.
 */
export function withScratch<T>(bytes: number, work: (scratch: Scratch | undefined) => T): T {
  const lent = bytes < BYTES ? shared() : undefined;
  if (!lent || lent.top + bytes > BYTES) return work(undefined);
  const { top } = lent;
  try {
    return work(lent);
  } finally {
    lent.top = top;
  }
}

/** An upper bound on the room that arrays of these sizes in bytes take. */
export function roomFor(...sizes: number[]): number {
  return sizes.reduce((sum, size) => sum + size + ALIGNMENT, 0);
}

function aligned(address: number): number {
  return (address + ALIGNMENT - 1) & -ALIGNMENT;
}
