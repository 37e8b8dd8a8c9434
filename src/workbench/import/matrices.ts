/** Finds the matrices of a linear model among the variables of some files, by their names and sizes. */
import { FormatError, quoted } from '../../formats/errors';
import type { DataFile } from '../source';
import { checkContinuous } from './sample-time';
import { fileName, type Found, read, type Sibling, type Stored, structOf } from './stored';

/** A matrix with a one-letter name. */
interface Candidate extends Stored {
  readonly stored: Stored;
  readonly letter: string;
  /** What is left of its file and variable name without the letter. The matrices of one model share it. */
  readonly family: string;
  /** Where its file's name gives the letter: what stands before and after it. */
  readonly around?: readonly [string, string];
}

interface Ports {
  readonly B?: Found;
  readonly C?: Found;
  readonly siblings: Sibling[];
  /** What was seen and left out, in sentences. */
  readonly notes: string[];
}

/** E x' = A x + B u, y = C x + D u; or M q'' + D q' + K q = B u, y = C q. */
export type Matrices =
  | (Ports & { readonly order: 1; readonly A: Found; readonly E?: Found; readonly D?: Found })
  | (Ports & { readonly order: 2; readonly M: Found; readonly K: Found; readonly D?: Found });

/** The letter in a file's name, the surest pattern first: K_301.mtx and rail_c60.A; a.txt; A1.csv and railA.mtx. */
const LETTER_PATTERNS = [
  /(?<![\p{L}\d])[ABCDEMK](?![\p{L}\d])/gu,
  /(?<![\p{L}\d])[abcdemk](?![\p{L}\d])/gu,
  /(?<!\p{Lu})[ABCDEMK](?!\p{L})/gu,
];
const FILES_NAMED = 10;

export function findMatrices(files: readonly DataFile[], stored: readonly Stored[]): Matrices {
  const all = files.flatMap((file) => candidatesAmong(stored.filter((one) => one.file === file)));
  const squares = (letter: string) => all.filter((one) => named(one, letter) && isSquare(one));
  const stiffnesses = all.some((one) => named(one, 'M')) ? squares('K') : [];
  const merit = (anchor: Candidate) => 2 * Number(isUpper(anchor)) + Number(portsFit(anchor, all));
  const anchors = [...squares('A'), ...stiffnesses].sort((a, b) => merit(b) - merit(a));
  const anchor = anchors.at(0);
  if (!anchor) throw noModel(files, stored, all);
  const rivals = anchors.filter(({ family }) => family !== anchor.family);
  const structure = named(anchor, 'A') ? structureBeside(anchor, all) : [];
  const siblings = siblingsOf(anchor, stored);
  const splitOutputs = named(anchor, 'K') ? siblings.filter(({ name }) => /^C_?[pv]$/i.test(name)) : [];
  const pool = all.filter(
    (one) =>
      !structure.includes(one) &&
      !splitOutputs.some(({ stored }) => stored === one.stored) &&
      !rivals.some(({ family }) => family === one.family),
  );
  const system = read({ stored: anchor.stored, transposed: false });
  const n = system.matrix.rows;
  const pick = picker(anchor, pool);
  const square = (letter: string) => pick(letter, `${n}×${n}`, (rows, cols) => rows === n && cols === n);
  const others = [...new Set(rivals.map(({ file, variable }) => `${file.path} ${variable}`.trim()))];
  const notes = others.length > 0 ? [`Other models were found too, and left out: ${others.join(', ')}.`] : [];
  if (structure.length > 0) {
    const letters = structure.map(({ letter }) => letter).join(', ');
    notes.push(
      `${letters} were found too, and left out: they are a model of second order, and A is whole without them.`,
    );
  }
  const B = pick('B', `${n}×m`, (rows) => rows === n);
  const output = () => pick('C', `p×${n}`, (_, cols) => cols === n);

  if (named(anchor, 'A')) {
    const C = output();
    const [m, p] = [B?.matrix.cols ?? C?.matrix.rows ?? 1, C?.matrix.rows ?? B?.matrix.cols ?? 1];
    const D = pick('D', `${p}×${m}`, (rows, cols) => rows === p && cols === m);
    const mass = () => (pool.some((one) => named(one, 'M') && one.shape?.rows === n) ? square('M') : undefined);
    const E = square('E') ?? mass();
    notes.push(...checkContinuous(files, system, E));
    return { order: 1, A: system, E, B, C, D, siblings, notes };
  }
  const M = square('M');
  if (!M) throw new FormatError(`${anchor.file.path}: no mass matrix M has the size of K, ${n}×${n}. Add one.`);
  // The damping is called D, E or C. Only in the last case is C not the output matrix.
  const has = (letter: string) => pool.some((one) => named(one, letter) && isSquare(one) && one.shape?.rows === n);
  const mayBeD = has('D') || !(has('C') || has('E'));
  const damping = (mayBeD ? square('D') : undefined) ?? square('E');
  const C = output();
  const isDamping = !damping && C?.matrix.rows === n && (n > 1 || splitOutputs.length > 0);
  return { order: 2, M, K: system, B, ...(isDamping ? { D: C } : { D: damping, C }), siblings, notes };
}

/** The variables of the same struct, and the files that are named alike. */
function siblingsOf(anchor: Candidate, all: readonly Stored[]): Sibling[] {
  const struct = structOf(anchor);
  const [before, after] = anchor.around ?? ['', ''];
  return all.flatMap((stored) => {
    const { variable, file, isAlone } = stored;
    if (file === anchor.file)
      return variable.startsWith(struct) ? [{ name: variable.slice(struct.length), stored }] : [];
    const own = fileName(stored);
    if (!isAlone || !anchor.around || !own.startsWith(before)) return [];
    const name = own.endsWith(after)
      ? own.slice(before.length, own.length - after.length)
      : own.slice(before.length).replace(/\.\w+$/, '');
    return [{ name, stored }];
  });
}

/** Whether every B of a system matrix's family has a side of its size. */
function portsFit(anchor: Candidate, all: Candidate[]): boolean {
  const inputs = all.filter((one) => named(one, 'B') && one.family === anchor.family);
  return inputs.every(({ shape }) => [shape?.rows, shape?.cols].includes(anchor.shape?.rows));
}

/** The mass, damping and stiffness that A was built from, where they were saved with it. */
function structureBeside(anchor: Candidate, all: Candidate[]): Candidate[] {
  const smaller = all.filter((one) => isSquare(one) && one.shape?.rows !== anchor.shape?.rows);
  const stiffness = smaller.find((one) => named(one, 'K') && one.family === anchor.family);
  const alike = smaller.filter((one) => one.family === anchor.family && one.shape?.rows === stiffness?.shape?.rows);
  return alike.some((one) => named(one, 'M')) ? alike.filter((one) => /[MDEK]/i.test(one.letter)) : [];
}

/** Those of one file. */
function candidatesAmong(all: readonly Stored[]): Candidate[] {
  const byVariable = all.flatMap((stored) => {
    const { file, variable } = stored;
    const letter = /(?:^|\.)([ABCDEMK])$/i.exec(variable)?.[1];
    return letter ? [{ ...stored, stored, letter, family: `${file.path}/${variable.slice(0, -1)}` }] : [];
  });
  const byFile = all.filter(({ isAlone }) => isAlone).flatMap(byFileName);
  const agree = byFile.length > 0 && byVariable.every(({ letter }) => named(byFile[0], letter.toUpperCase()));
  return agree ? byFile : byVariable;
}

function byFileName(stored: Stored): Candidate[] {
  const name = fileName(stored);
  const letter = LETTER_PATTERNS.flatMap((pattern) => [...name.matchAll(pattern)].reverse()).at(0);
  if (!letter) return [];
  const around = [name.slice(0, letter.index), name.slice(letter.index + 1)] as const;
  return [{ ...stored, stored, letter: letter[0], family: around.join(''), around }];
}

/**
 * Gives the matrix of a letter whose size fits, as it is or transposed. One that plainly belongs to the model and does
 * not fit is an error, unless it is empty or zero, which is how MATLAB says that there is none.
 */
function picker(anchor: Candidate, pool: Candidate[]) {
  const belongs = (one: Candidate) => one.family === anchor.family && isUpper(one) === isUpper(anchor);
  const closeness = (one: Candidate) => Number(belongs(one)) + Number(one.family === anchor.family);
  return (letter: string, expected: string, fits: (rows: number, cols: number) => boolean): Found | undefined => {
    for (const one of pool.filter((each) => named(each, letter)).sort((a, b) => closeness(b) - closeness(a))) {
      const { rows = 0, cols = 0 } = one.shape ?? {};
      const { stored, extents } = one;
      if (rows * cols > 0 && !extents && (fits(rows, cols) || fits(cols, rows)))
        return read({ stored, transposed: !fits(rows, cols) });
      if (!belongs(one) || read({ stored, transposed: false }).matrix.values.every((value) => value === 0)) continue;
      throw new FormatError(
        `${one.file.path}: ${one.letter} is ${(extents ?? [rows, cols]).join('×')}, but the model needs ${expected}. Correct it, or rename it if it is no part of the model.${doubts([one, anchor])}`,
      );
    }
    return undefined;
  };
}

function noModel(files: readonly DataFile[], stored: readonly Stored[], candidates: Candidate[]): FormatError {
  // If the system matrix is there but unusable, reading it says why.
  for (const one of candidates)
    if (!one.shape && (named(one, 'A') || named(one, 'K'))) read({ stored: one.stored, transposed: false });
  const [first] = files;
  const held =
    files.length === 1
      ? stored.map(({ variable, description }) => `${quoted(variable)} (${description})`)
      : files.map(({ path }) => quoted(path));
  const shown = held.slice(0, FILES_NAMED).join(', ') + (held.length > FILES_NAMED ? ', …' : '');
  return new FormatError(
    `${files.length === 1 ? first.path : 'The folder'} holds no square matrix called A, nor M and K. It holds ${shown || 'nothing'}. ` +
      'Rename the matrices, or write the model by hand with load("file", "variable"). For a MATLAB model, save the results of dssdata(sys).' +
      doubts(candidates),
  );
}

function doubts(candidates: Candidate[]): string {
  return candidates.map(({ file, warning }) => (warning ? ` ${file.path}: ${warning}` : '')).join('');
}

function named({ letter }: Candidate, wanted: string): boolean {
  return letter.toUpperCase() === wanted;
}

function isUpper(candidate: Candidate): boolean {
  return named(candidate, candidate.letter);
}

function isSquare({ shape, extents }: Candidate): boolean {
  return shape !== undefined && !extents && shape.rows > 0 && shape.rows === shape.cols;
}
