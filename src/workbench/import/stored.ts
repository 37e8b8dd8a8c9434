/** What the files of an import hold, and how a model file names it. */
import { FormatError, quoted } from '../../formats/errors';
import { type Listed, listVariables, loadMatrix, mainMatrices } from '../../formats/load';
import { toSparse } from '../../numerics/sparse/algebra';
import { type Sparse, transposeSparse } from '../../numerics/sparse/sparse';
import type { DataFile } from '../source';

export interface Stored extends Omit<Listed, 'name'> {
  readonly file: DataFile;
  /** Empty where the file has no names. */
  readonly variable: string;
  /** It is the one matrix of its file, so the file's name is its own too. */
  readonly isAlone: boolean;
}

/** One that the model uses. */
export interface Chosen {
  readonly stored: Stored;
  readonly transposed: boolean;
}

export interface Found extends Chosen {
  /** After transposing. */
  readonly matrix: Sparse;
}

export const UNREADABLE = 'cannot be read';

export function storedIn(file: DataFile, inFolder: boolean): Stored[] {
  try {
    const all = listVariables(file.bytes, file.path);
    const main = mainMatrices(all);
    return all.map((one) => ({ ...one, file, variable: one.name, isAlone: main.length === 1 && main[0] === one }));
  } catch (error) {
    if (!inFolder || !(error instanceof FormatError)) throw error;
    // A damaged E.mtx must not be passed over, or the model would silently lack its mass matrix.
    return [{ file, variable: '', description: UNREADABLE, isAlone: true }];
  }
}

export function read({ stored, transposed }: Chosen): Found {
  const { file, variable } = stored;
  const loaded = loadMatrix(file.bytes, file.path, variable || undefined);
  if ('packed' in loaded)
    throw new FormatError(`${file.path}: ${quoted(variable)} is too wide for a matrix of a linear model. Rename it.`);
  const matrix = 'data' in loaded ? toSparse(loaded) : loaded;
  return { stored, transposed, matrix: transposed ? transposeSparse(matrix) : matrix };
}

export function fileName({ file }: Stored): string {
  return file.path.slice(file.path.lastIndexOf('/') + 1);
}

/** The path to the struct that holds it, as in "sys.". Empty outside any. */
export function structOf({ variable }: Stored): string {
  return variable.slice(0, variable.lastIndexOf('.') + 1);
}

export function loadCall({ file, variable }: Stored): string {
  const texts = [file.path, variable].filter((text) => text !== '');
  return `load(${texts.map((text) => `"${text.replaceAll('"', '""')}"`).join(', ')})`;
}

/** The expression that loads it. */
export function loading({ stored, transposed }: Chosen): string {
  const odd = [stored.file.path, stored.variable].find((text) => /[\p{Cc}\p{Zl}\p{Zp}]/u.test(text));
  if (odd === undefined) return `${loadCall(stored)}${transposed ? "'" : ''}`;
  throw new FormatError(
    `${quoted(odd)} holds a line break or a control character, so a model file cannot name it. Rename it.`,
  );
}

/** What is stored beside the system matrix, under the name that it has there: H for `sys.H`, `H_60.mtx` or `flow.H`. */
export interface Sibling {
  readonly name: string;
  readonly stored: Stored;
}

export type Fits = (rows: number, cols: number) => boolean;

/** The first sibling of such a name that fits as it is, or else transposed. */
export function sibling(siblings: readonly Sibling[], names: RegExp, fits: Fits): Chosen | undefined {
  const named = siblings.filter(({ name }) => names.test(name)).map(({ stored }) => stored);
  const asItIs = named.find(({ shape }) => shape && shape.rows * shape.cols > 0 && fits(shape.rows, shape.cols));
  const turned = named.find(
    ({ shape, extents }) => shape && !extents && shape.rows * shape.cols > 0 && fits(shape.cols, shape.rows),
  );
  const stored = asItIs ?? turned;
  return stored && { stored, transposed: !asItIs };
}

export function sized(rows: number, cols: number): Fits {
  return (height, width) => height === rows && width === cols;
}
