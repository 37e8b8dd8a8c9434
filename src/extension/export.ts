import path from 'node:path';
import * as vscode from 'vscode';
import { renderReport } from '../host/report';
import { EXPORT_FORMATS, type ExportFormat, exportName } from '../workbench/export';
import { exportSummary, otherForm } from '../workbench/export/summary';
import { hasModel, type Checked, type Reduced, type Result } from '../workbench/result';
import type { Run } from './messages';
import { plain, runAlone } from './notify';
import { saveAs } from './save';

const TITLE = 'Export Reduced Model';

/** Asks which of the matched models to export, in which format, and where to. */
export async function chooseAndExport(run: Run, entries: Checked[]): Promise<void> {
  const reduced = await chooseModel(entries);
  if (!reduced) return;
  const formats = (Object.keys(EXPORT_FORMATS) as ExportFormat[]).map((format) => {
    const { label, extension } = EXPORT_FORMATS[format];
    return { label, description: extension, format };
  });
  const choice = await vscode.window.showQuickPick(formats, { title: TITLE, placeHolder: 'Choose a format' });
  if (!choice) return;
  const fileName = exportName(reduced, choice.format, (run.outcome?.result.reductions ?? entries).length > 1);
  const note = contentsOf(reduced, run.outcome?.text ?? '');
  await saveAs(run, { title: TITLE, fileName, note }, (fileStem) => exported(reduced, choice.format, fileStem));
}

function contentsOf(reduced: Reduced, text: string): string {
  const other = otherForm(reduced, text);
  const advice = other ? ` For the ${other} form, write "form = ${other}" in the reduce block, and reduce again.` : '';
  return `It holds ${exportSummary(reduced)}.${advice}`;
}

/** On a worker thread, as a compiler may take a while. */
async function exported(reduced: Reduced, format: ExportFormat, fileStem: string): Promise<Uint8Array> {
  const compile = vscode.workspace.isTrusted;
  const warn = (message: string) => void vscode.window.showWarningMessage(plain(message));
  if (format === 'fmu' && !compile)
    warn(
      'The FMU holds its C sources but no binary: Restricted Mode runs no compiler. Trust this folder, and export again.',
    );
  const progress = { title: `Exporting ${reduced.name}`, location: vscode.ProgressLocation.Window };
  return runAlone(progress, 'export', { reduced, format, fileStem, compile }, warn);
}

export async function saveReport(run: Run, result: Result<Checked | Reduced>): Promise<void> {
  const fileName = `${path.parse(run.title).name}.html`;
  await saveAs(run, { title: 'Save Report', fileName }, () =>
    Buffer.from(renderReport(result, run.title, __dirname, { text: run.outcome?.text, date: new Date() })),
  );
}

async function chooseModel(entries: Checked[]): Promise<Reduced | undefined> {
  const matched = entries.filter(hasModel).filter(({ verdict }) => verdict.matched);
  if (matched.length === 0) throw new Error('Nothing to export: no model matched its moments. The panel says why.');
  if (matched.length === 1) return matched[0];
  const items = matched.map((model) => ({
    label: model.name,
    description: `order ${model.order}, Method ${model.method}`,
    model,
  }));
  return (await vscode.window.showQuickPick(items, { title: TITLE, placeHolder: 'Choose a reduction' }))?.model;
}
