/** The facade that every front end calls. It takes text and bytes and gives plain data; it does no I/O. */
export { analyse } from './analyse';
export { check, moments } from './check';
export { UsageError } from './open';
export { reduce, resimulate } from './reduce';
export type { Options, Source } from './source';
