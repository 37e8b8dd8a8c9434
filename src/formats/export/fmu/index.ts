import { crc32 } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { writeC } from '../c';
import type { ExportedModel } from '../model';
import { identifier } from '../names';
import type { Binary } from './binary';
import { modelDescription } from './description';
import { fmiFunctions } from './functions';

/** Compiles one C file, for as many platforms as it can. */
export type Compile = (source: string) => Binary[];

/** The earliest year that a zip file can hold. A fixed date makes the same model give the same bytes. */
const STAMP = new Date(1980, 0, 2);

/** An FMU of FMI 2.0 for model exchange and co-simulation. Its one source file needs no header but C's own. */
export function writeFmu(model: ExportedModel, fileStem: string, compile?: Compile): Uint8Array {
  const name = identifier(fileStem, 'model');
  const equations = writeC(model, name);
  const guid = fingerprint(equations);
  const source = `${equations}\n${fmiFunctions(model, name, guid)}`;
  const binaries = (compile?.(source) ?? []).flatMap(({ folders, extension, bytes }) =>
    folders.map((folder) => [`binaries/${folder}/${name}${extension}`, bytes] as const),
  );
  const files = {
    'modelDescription.xml': strToU8(modelDescription(model, name, guid)),
    [`sources/${name}.c`]: strToU8(source),
    ...Object.fromEntries(binaries),
  };
  return zipSync(files, { mtime: STAMP });
}

/** The checksums of the four quarters of a text, in the shape of a GUID. */
function fingerprint(text: string): string {
  const bytes = strToU8(text);
  const quarters = [0, 1, 2, 3].map((k) => bytes.subarray((k * bytes.length) >> 2, ((k + 1) * bytes.length) >> 2));
  const digits = quarters.map((quarter) => crc32(quarter).toString(16).padStart(8, '0')).join('');
  return digits.replace(/(.{8})(.{4})(.{4})(.{4})(.{12})/, '{$1-$2-$3-$4-$5}');
}
