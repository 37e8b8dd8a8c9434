import { FormatError } from '../formats/errors';
import { writeC } from '../formats/export/c';
import { writeLatex } from '../formats/export/latex';
import { writeMat } from '../formats/export/mat';
import { writeMatlab } from '../formats/export/matlab';
import { writeMmr } from '../formats/export/mmr';
import type { ExportedModel } from '../formats/export/model';
import { writePython } from '../formats/export/python';
import type { Reduced, Result } from './result';

/** Each extension starts with its dot. */
export const EXPORT_FORMATS = {
  mmr: { label: 'MMR model', extension: '.mmr' },
  matlab: { label: 'MATLAB/Octave function', extension: '.m' },
  python: { label: 'Python module', extension: '.py' },
  c: { label: 'C99 source', extension: '.c' },
  mat: { label: 'MAT file', extension: '.mat' },
  latex: { label: 'LaTeX', extension: '.tex' },
  json: { label: 'JSON', extension: '.json' },
} as const;

export type ExportFormat = keyof typeof EXPORT_FORMATS;

const WRITERS = {
  mmr: writeMmr,
  matlab: writeMatlab,
  python: writePython,
  c: writeC,
  mat: writeMat,
  latex: writeLatex,
};

/**
 * The file that holds a reduced model. `fileStem` is its name without folder and extension, which names the MATLAB
 * function and prefixes the names in C.
 * @throws FormatError if the model's moments did not match.
 */
export function exportModel(reduced: Reduced, format: ExportFormat, fileStem: string = reduced.name): Uint8Array {
  if (!reduced.verdict.matched) {
    throw new FormatError(
      `${reduced.name} is not exported, because its moments do not match. ${reduced.verdict.summary}`,
    );
  }
  const content = format === 'json' ? writeJson(reduced) : WRITERS[format](exportedModel(reduced), fileStem);
  return typeof content === 'string' ? new TextEncoder().encode(content) : content;
}

function writeJson(reduced: Reduced): string {
  const result: Result<Reduced> = { format: 1, diagnostics: [], reductions: [{ ...reduced, plots: [] }] };
  return `${JSON.stringify(result)}\n`;
}

function exportedModel(reduced: Reduced): ExportedModel {
  const { name, order, signals, A, B, C, D, F, H, columns, operatingPoint } = reduced;
  const degrees = Array.from({ length: reduced.degree - 1 }, (_, k) => k + 2);
  const nonlinear = degrees.map((degree) => ({ factors: columns.F[degree], F: F[degree], H: H[degree] }));
  const { inputs, outputs } = signals;
  return { name, notes: notesOn(reduced), order, inputs, outputs, A, B, C, D, nonlinear, operatingPoint };
}

function notesOn(reduced: Reduced): string[] {
  const { generator, quality, sizes } = reduced;
  const origin = sizes.states === null ? `the moments ${reduced.model}` : `${reduced.model} (${sizes.states} states)`;
  const mismatch = Math.max(...Object.values(reduced.mismatch)).toExponential(1);
  const notes = [
    `${reduced.name}: a model of order ${reduced.order}, reduced by MMR from ${origin} with Method ${reduced.method}.`,
    `Its moments were recomputed, and match up to degree ${reduced.degree} within ${mismatch}.`,
    `Generator ${generator.name}: frequencies ${generator.frequencies.map(rounded).join(', ')} rad/s; ` +
      `input amplitude ${rounded(quality.amplitude)}.`,
    trustNote(reduced),
  ];
  if (reduced.operatingPoint) notes.push('Amplitudes are those of the deviation from the operating point.');
  return [...notes, ...reduced.verdict.warnings.map((warning) => `Warning: ${warning}`)];
}

function trustNote({ quality, degree }: Reduced): string {
  const tolerance = `${rounded(100 * quality.tolerance)} %`;
  if (quality.trustedAmplitude !== null) {
    return (
      `The model holds up to an input amplitude of ${rounded(quality.trustedAmplitude)}: that far, its error from rest ` +
      `stayed within ${tolerance} in the trials. Its band is ${quality.band.map(rounded).join(' to ')} rad/s.`
    );
  }
  if (quality.meetsTolerance === false)
    return `No input amplitude was found at which its error from rest is within ${tolerance}.`;
  return (
    'The amplitude up to which the model holds was not measured. ' +
    `Its steady state under the generator is right up to terms of degree ${degree} in the amplitude.`
  );
}

function rounded(value: number): string {
  return String(Number(value.toPrecision(4)));
}
