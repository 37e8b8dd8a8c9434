import { FormatError } from '../../formats/errors';
import { writeC } from '../../formats/export/c';
import { type Compile, writeFmu } from '../../formats/export/fmu';
import { writeLatex } from '../../formats/export/latex';
import { writeMat } from '../../formats/export/mat';
import { writeMatlab } from '../../formats/export/matlab';
import { writeMmr } from '../../formats/export/mmr';
import type { ExportedModel } from '../../formats/export/model';
import { identifier } from '../../formats/export/names';
import { writePython } from '../../formats/export/python';
import { writeSpice } from '../../formats/export/spice';
import type { Checked, Reduced, Result } from '../result';
import { exportedModel } from './model';
import { passiveModel } from './passive-model';

/** Each extension starts with its dot. */
export const EXPORT_FORMATS = {
  mmr: { label: 'MMR model', extension: '.mmr' },
  matlab: { label: 'MATLAB/Octave function', extension: '.m' },
  python: { label: 'Python module', extension: '.py' },
  c: { label: 'C99 source', extension: '.c' },
  fmu: { label: 'FMU for Simulink and Modelica tools', extension: '.fmu' },
  spice: { label: 'SPICE subcircuit', extension: '.cir' },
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
  fmu: writeFmu,
  spice: writeSpice,
  mat: writeMat,
  latex: writeLatex,
};

/** The name that an export is proposed under. MATLAB calls a function by the name of its file, so that is an identifier. */
export function exportName({ model, name }: Checked, format: ExportFormat, isOneOfSeveral: boolean): string {
  return identifier(isOneOfSeveral ? `${model}_${name}` : model, 'model') + EXPORT_FORMATS[format].extension;
}

/**
 * The file that holds a reduced model, for a file called `fileStem`. Without `compile`, an FMU holds no binary.
 * @throws FormatError if the model's moments did not match.
 */
export function exportModel(
  reduced: Reduced,
  format: ExportFormat,
  fileStem: string = reduced.name,
  compile?: Compile,
): Uint8Array {
  if (!reduced.verdict.matched) {
    throw new FormatError(
      `${reduced.name} is not exported, because its moments do not match. ${reduced.verdict.summary}`,
    );
  }
  const content =
    format === 'json' ? writeJson(reduced) : WRITERS[format](modelFor(reduced, format), fileStem, compile);
  return typeof content === 'string' ? new TextEncoder().encode(content) : content;
}

function modelFor(reduced: Reduced, format: ExportFormat): ExportedModel {
  const model = exportedModel(reduced);
  return format === 'spice' && model.subcircuit?.passive ? passiveModel(model, model.subcircuit, reduced) : model;
}

function writeJson(reduced: Reduced): string {
  const result: Result<Reduced> = { format: 1, diagnostics: [], reductions: [{ ...reduced, plots: [] }] };
  return `${JSON.stringify(result)}\n`;
}
