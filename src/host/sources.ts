import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isDataFile } from '../formats/detect';
import { foreignMarkup } from '../formats/foreign';
import { MAX_FILE_BYTES } from '../formats/limits';
import { hasCards, NETLIST_EXTENSIONS } from '../formats/netlist/read';
import { decodeText } from '../formats/text';
import { MAX_CHARACTERS } from '../language/parse/lexer';
import { total } from '../numerics/grids';
import type { Source } from '../workbench';
import { importModel } from '../workbench/import';
import { explained, FileError, fullPath, readWhole, writtenPath } from './files';
import type { Document } from './protocol';

/** The share of the machine's memory that one job may plan to use. */
const MEMORY_SHARE = 0.75;
const SNIFFED_BYTES = 1024;
const MOST_FILES_IN_FOLDER = 500;

type Readable = Source & Required<Pick<Source, 'readFile'>>;

/** A model file on disk, in any common encoding. Its `load` and `run` read from its folder. */
export function readSource(file: string): Readable {
  if (holdsData(file)) {
    throw new FileError(
      `"${file}" holds matrices, not a model. Run \`mmr import\` on it, which writes a model file for them.`,
    );
  }
  const text = decodeText(readWhole(file, file, 4 * MAX_CHARACTERS));
  const foreign = foreignMarkup(text);
  if (foreign) throw new FileError(`"${file}" is ${foreign}`);
  if (NETLIST_EXTENSIONS.includes(path.extname(file).slice(1).toLowerCase()) && hasCards(text))
    throw new FileError(
      `"${file}" is a netlist, not a model. Run \`mmr import\` on it, which writes a model file for it.`,
    );
  return sourceOf({ text, folder: path.dirname(path.resolve(file)) });
}

export function sourceOf(document: Document): Readable {
  return { text: document.text, readFile: (written) => readWhole(locate(document, written), written) };
}

/** Where a path in a document leads, if it may be read. */
export function locate({ folder, confinedTo }: Omit<Document, 'text'>, written: string): string {
  if (folder === undefined && !path.isAbsolute(written)) {
    throw new FileError(
      `"${written}" is relative, and this text has no folder yet. Save it first, or give the whole path.`,
    );
  }
  const file = fullPath(folder, written);
  if (!confinedTo) return file;
  const refusal = new FileError(
    `"${written}" lies outside the workspace, and Restricted Mode reads nothing there. Trust the workspace, or move the file into it.`,
  );
  // The path is judged as written before the disk is touched, and again with its links followed.
  if (!confinedTo.some((root) => isInside(root, file))) throw refusal;
  const real = explained(`Cannot read "${written}"`, () => fs.realpathSync(file));
  if (!confinedTo.some((root) => fs.existsSync(root) && isInside(fs.realpathSync(root), real))) throw refusal;
  return real;
}

/** The text of a model file in `folder` for a MAT file or a folder of matrices. */
export function importFrom(from: string, folder: string): string {
  const files = explained(`Cannot read "${from}"`, () => {
    if (!fs.statSync(from).isDirectory()) return [from];
    const names = fs.readdirSync(from).sort();
    const regular = names.flatMap((name) => {
      const file = path.join(from, name);
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      return stats?.isFile() ? [{ file, size: stats.size }] : [];
    });
    if (regular.length > MOST_FILES_IN_FOLDER || total(regular.map(({ size }) => size)) > 2 * MAX_FILE_BYTES)
      throw new Error("it holds too much to search. Put the model's matrices in a folder of their own");
    return regular.map(({ file }) => file);
  });
  return importModel(files.map((file) => ({ path: writtenPath(folder, file), bytes: readWhole(file) })));
}

/** Electron caps all the buffers of a process together, at this on Windows. */
const ELECTRON_BYTES = 8e9;

/** What the machine, the container around this process, or the editor's runtime can give a job. */
export function availableMemory(): number {
  const cap = process.versions.electron ? ELECTRON_BYTES : Infinity;
  return MEMORY_SHARE * Math.min(os.totalmem(), process.constrainedMemory() || Infinity, cap);
}

/** Judged by the start of the file, since data may be far larger than any model. */
function holdsData(file: string): boolean {
  return explained(`Cannot read "${file}"`, () => {
    const stats = fs.statSync(file);
    if (stats.isDirectory())
      throw new Error('it is a folder. Name a model file, or run `mmr import` on a folder of matrices');
    if (!stats.isFile()) return false;
    const start = Buffer.alloc(SNIFFED_BYTES);
    const descriptor = fs.openSync(file, 'r');
    try {
      return isDataFile(start.subarray(0, fs.readSync(descriptor, start)));
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

function isInside(root: string, file: string): boolean {
  const relative = path.relative(root, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}
