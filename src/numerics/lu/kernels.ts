import { KERNELS_BASE64 } from './kernels.generated';

/** The part of the WebAssembly interface used here. TypeScript declares it for browsers only. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: unknown };
};

const PAGE_BYTES = 65536;

/** WebAssembly addresses have 32 bits. */
export const MEMORY_LIMIT = 2 ** 32 - PAGE_BYTES;

/** One instance of the module in assembly/, with a memory of its own. */
export interface Kernels {
  readonly buffer: ArrayBuffer;
  /** Sets variables of assembly/layout.ts. */
  configure(settings: Record<string, number>): void;
  /** @returns 0 if it fails. */
  factor(isComplex: boolean): number;
  smallestPivot(): number;
  /** The address at which the last factors end. */
  factorsEnd(): number;
  solve(isComplex: boolean, transposed: boolean): void;
}

type Exports = Pick<Kernels, 'factor' | 'smallestPivot' | 'factorsEnd' | 'solve'> & Record<string, { value: number }>;

let compiled: object | undefined;

/** Undefined where the system refuses the memory, as it does under a limit on address space. */
export function loadKernels(bytes: number): Kernels | undefined {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNELS_BASE64), (char) => char.charCodeAt(0)));
  const memory = allocate(Math.ceil(bytes / PAGE_BYTES));
  if (!memory) return undefined;
  const exports = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Exports;
  return {
    buffer: memory.buffer,
    configure(settings) {
      for (const name in settings) exports[name].value = settings[name];
    },
    factor: exports.factor,
    smallestPivot: exports.smallestPivot,
    factorsEnd: () => exports.factorsEnd() >>> 0,
    solve: exports.solve,
  };
}

function allocate(pages: number): { buffer: ArrayBuffer } | undefined {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (failure) {
    if (failure instanceof RangeError) return undefined;
    throw failure;
  }
}
