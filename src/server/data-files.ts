import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Document, Jobs } from '../host/protocol';
import { Runner, WORKER_SCRIPT } from '../host/runner';

const LISTING_LIMIT_MS = 10_000;

/** Nothing for an untitled file, or for an address that is no path on this system. */
export function pathOf(uri: string | null | undefined): string | undefined {
  try {
    return uri ? fileURLToPath(uri) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a file is another, or lies in it. Case is ignored, as some systems do. */
export function isWithin(file: string, outer: string): boolean {
  return (file + path.sep).toLowerCase().startsWith(path.join(path.resolve(outer), path.sep).toLowerCase());
}

/** Lists a data file on a worker of its own, which leaves the analysis running. A file that cannot be read has none. */
export async function listVariables(document: Document, file: string): Promise<Jobs['variables']['output']> {
  const runner = new Runner(WORKER_SCRIPT);
  const limit = setTimeout(() => runner.stop(), LISTING_LIMIT_MS);
  try {
    return await runner.run('variables', { document, path: file });
  } catch {
    // The analysis reports the same failure, on the call of `load`.
    return [];
  } finally {
    clearTimeout(limit);
    runner.stop();
  }
}
