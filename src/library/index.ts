/**
 * MMR for scripts. Every function is synchronous. Problems in a model come back as diagnostics; only a wrong call
 * (`UsageError`), an unreadable file (`FileError`) and an export that is refused (`FormatError`) throw.
 */
import * as workbench from '../workbench';
import { secondCore } from '../host/second-core';
import { availableMemory } from '../host/sources';
import type { Options, Source } from '../workbench';
import type { Checked, Reduced, Result, WithMoments } from '../workbench/result';

export { FormatError } from '../formats/errors';
export { exportModel, type ExportOptions } from '../host/export';
export { FileError } from '../host/files';
export { readSource } from '../host/sources';
export { type Options, type Source, UsageError } from '../workbench';
export type { ExportFormat } from '../workbench/export';
export type * from '../workbench/result';
export { hasModel } from '../workbench/result';

/** The diagnostics, assumptions and order bounds of a model's text, or of a `Source` such as `readSource` gives. */
export function check(source: string | Source, options?: Options): Result {
  return workbench.check(...normalised(source, options));
}

/** The original's moments. */
export function moments(source: string | Source, options?: Options): Result<Checked | WithMoments> {
  return workbench.moments(...normalised(source, options));
}

/** The reduced models. Use one only if `hasModel(entry) && entry.verdict.matched`. */
export function reduce(source: string | Source, options?: Options): Result<Checked | Reduced> {
  return workbench.reduce(...normalised(source, options));
}

function normalised(source: string | Source, options?: Options): [Source, Options] {
  return [
    typeof source === 'string' ? { text: source } : source,
    { memory: availableMemory(), secondCore: secondCore(), ...options },
  ];
}
