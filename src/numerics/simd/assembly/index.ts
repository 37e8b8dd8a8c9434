// AssemblyScript. What the WebAssembly module exports: see ../scratch.ts.
export * from './dense';
export * from './stages';
export { factor, solve } from './factor';
export { evaluate } from './program';

/** The module's own tables end here. */
export function firstFree(): usize {
  return __heap_base;
}
