import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { MAX_FILE_BYTES } from '../formats/limits';
import { count } from '../language/wording';

/** A file could not be read or written. The message is for the user. */
export class FileError extends Error {}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder. Check the path',
  ENOTDIR: 'a part of its path is not a folder. Check the path',
  EACCES: 'permission is denied. Check its access rights',
  EPERM: 'permission is denied. Check its access rights',
  EISDIR: 'it is a folder. Name a file',
  ENOSPC: 'the disk is full. Free some space',
  EROFS: 'the disk is read-only. Choose another place',
};

/** Only regular files are read: a pipe or a device could block for ever. */
export function readWhole(file: string, shownAs = file, limit = MAX_FILE_BYTES): Uint8Array {
  return explained(`Cannot read "${shownAs}"`, () => {
    const stats = fs.statSync(file);
    if (!stats.isFile())
      throw new Error(stats.isDirectory() ? CAUSES.EISDIR : 'it is not a regular file. Name one that is');
    if (stats.size > limit)
      throw new Error(
        `it has ${count(stats.size)} bytes, above the limit of ${count(limit)}. Keep large matrices sparse, in a MAT file`,
      );
    return fs.readFileSync(file);
  });
}

/** Writes beside the target and then renames, so that the file is there whole or not at all. */
export function writeWhole(file: string, content: Uint8Array | string): void {
  explained(`Cannot write "${file}"`, () => {
    const existing = fs.statSync(file, { throwIfNoEntry: false });
    // Renaming would replace a device or a pipe, where writing to it is meant.
    if (existing && !existing.isFile()) return fs.writeFileSync(file, content);
    const target = existing ? fs.realpathSync(file) : file;
    if (existing) fs.accessSync(target, fs.constants.W_OK);
    const draft = path.join(path.dirname(target), `.${randomUUID()}.tmp`);
    try {
      fs.writeFileSync(draft, content, { flag: 'wx', mode: existing?.mode });
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  });
}

/** Fails now if a file could not be written later for lack of its folder. */
export function checkFolder(file: string): void {
  explained(`Cannot write "${file}"`, () => fs.accessSync(path.dirname(file)));
}

/** The path itself if it is free, or else the first of name-2, name-3, … that is. */
export function unusedPath(file: string, separator = '-'): string {
  const { dir, name, ext } = path.parse(file);
  for (let copy = 1; ; copy++) {
    const candidate = copy === 1 ? file : path.join(dir, `${name}${separator}${copy}${ext}`);
    if (!fs.lstatSync(candidate, { throwIfNoEntry: false })) return candidate;
  }
}

/** Where a path leads that a file in this folder writes. One written on Windows is found elsewhere too. */
export function fullPath(folder: string | undefined, written: string): string {
  return path.resolve(folder ?? '', written.replaceAll('\\', '/'));
}

/** The path that a file in this folder writes for another. */
export function writtenPath(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, '/');
}

export function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((file) => (fs.existsSync(file) ? fs.statSync(file, { bigint: true }) : undefined));
  return first !== undefined && first.dev === second?.dev && first.ino === second.ino;
}

export function explained<T>(action: string, step: () => T): T {
  try {
    return step();
  } catch (cause) {
    if (cause instanceof FileError) throw cause;
    const { code = '', message } = cause as NodeJS.ErrnoException;
    throw new FileError(`${action}: ${CAUSES[code] ?? message}.`, { cause });
  }
}
