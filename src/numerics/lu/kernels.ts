import { KERNELS_BASE64 } from './kernels.generated';

/** The part of the WebAssembly interface used here. TypeScript declares it for browsers only. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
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
  solve(isComplex: boolean, transposed: boolean): void;
}

type Exports = Pick<Kernels, 'factor' | 'smallestPivot' | 'solve'> & Record<string, { value: number }>;

let compiled: object | undefined;

/** Pages that are never touched cost no physical memory. */
export function loadKernels(bytes: number): Kernels {
  compiled ??= new WebAssembly.Module(Buffer.from(KERNELS_BASE64, 'base64'));
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
  const exports = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Exports;
  return {
    buffer: memory.buffer,
    configure(settings) {
      for (const name in settings) exports[name].value = settings[name];
    },
    factor: exports.factor,
    smallestPivot: exports.smallestPivot,
    solve: exports.solve,
  };
}
