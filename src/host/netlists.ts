import fs from 'node:fs';
import path from 'node:path';
import { isNetlist, OpenChoice } from '../formats/netlist/read';
import { LIMITS, type NetlistFile } from '../formats/netlist/syntax/cards';
import { importCircuit } from '../workbench/import/circuit';
import { explained, FileError, isSameFile, readWhole, unusedPath, writeWhole, writtenPath } from './files';
import type { ImportedNetlist, NetlistJob, Question } from './protocol';
import { availableMemory, locate } from './sources';

export function holdsNetlist(file: string): boolean {
  const stats = explained(`Cannot read "${file}"`, () => fs.statSync(file));
  return stats.isFile() && stats.size <= LIMITS.characters && isNetlist({ path: file, bytes: readWhole(file) });
}

export function importNetlist({ path: from, target, confinedTo, ...options }: NetlistJob): ImportedNetlist {
  const folder = path.dirname(path.resolve(from));
  const { dir, name } = path.parse(target);
  const dataPath = unusedPath(path.join(dir, `${name.replace(/["\\\p{C}\p{Zl}\p{Zp}]/gu, '_')}.mat`));
  // Paths are told from the netlist's folder, so that the model file names none of the machine's.
  const read = (written: string, including: string): NetlistFile => {
    const file = locate({ folder: path.dirname(path.resolve(folder, including)), confinedTo }, written);
    if (isSameFile(file, target))
      throw new FileError(`"${target}" is a part of the netlist. Write the model to another file.`);
    return { path: writtenPath(folder, file), bytes: readWhole(file, written) };
  };
  const surroundings = { read, dataName: path.basename(dataPath), memory: availableMemory() };
  return { ...importCircuit(read(path.basename(from), path.basename(from)), surroundings, options), dataPath };
}

export function importOrAsk(job: NetlistJob): ImportedNetlist | Question {
  try {
    return importNetlist(job);
  } catch (failure) {
    if (failure instanceof OpenChoice) return { option: failure.option, choices: failure.choices };
    throw failure;
  }
}

/** The data file comes first, so that no model file is left without it. */
export function writeImported({ text, data, dataPath }: ImportedNetlist, target: string): void {
  if (data) writeWhole(dataPath, data);
  writeWhole(target, text);
}
