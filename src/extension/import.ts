import { statSync } from 'node:fs';
import path from 'node:path';
import * as vscode from 'vscode';
import { NETLIST_EXTENSIONS } from '../formats/netlist/read';
import { unusedPath } from '../host/files';
import { holdsNetlist, writeImported } from '../host/netlists';
import type { ImportedNetlist, NetlistJob, Question } from '../host/protocol';
import { remarksIn } from '../workbench/import/remarks';
import { showModel } from './documents';
import { plain, runAlone } from './notify';

const TITLE = 'Import Model';

/** Writes a model file beside a MAT file, a folder of matrices or a netlist, under a name that is free, and opens it. */
export async function importModel(given?: vscode.Uri): Promise<void> {
  if (!vscode.workspace.isTrusted) throw new Error(`${TITLE} is off in Restricted Mode. Trust this folder to use it.`);
  const source = given ?? (await chooseSource());
  if (!source) return;
  if (source.scheme !== 'file') throw new Error(`${TITLE} needs a file on disk.`);

  const { dir: folder, base, name } = path.parse(source.fsPath);
  const stem = statSync(source.fsPath).isDirectory() ? base : name;
  const progress = { title: `Importing ${base}`, location: vscode.ProgressLocation.Notification };
  const file = path.join(folder, `${stem}.mmr`);
  const imported = holdsNetlist(source.fsPath)
    ? await withAnswers({ path: source.fsPath, target: unusedPath(file) }, (job) =>
        runAlone(progress, 'importNetlist', job),
      )
    : { text: await runAlone(progress, 'import', { path: source.fsPath, folder }), dataPath: '' };
  if (!imported) return;

  const { text } = imported;
  const target = unusedPath(file);
  writeImported(imported, target);
  await showModel(await vscode.workspace.openTextDocument(target));
  for (const severity of ['warning', 'info'] as const) {
    const texts = remarksIn(text).flatMap((remark) => (remark.severity === severity ? remark.text : []));
    const show = severity === 'warning' ? vscode.window.showWarningMessage : vscode.window.showInformationMessage;
    if (texts.length > 0) void show(plain(texts.join(' ')));
  }
}

/** Asks for what a netlist leaves open, until it can be imported. Undefined if the user gives up. */
async function withAnswers(
  job: NetlistJob,
  run: (job: NetlistJob) => Promise<ImportedNetlist | Question>,
): Promise<ImportedNetlist | undefined> {
  const outcome = await run(job);
  if ('text' in outcome) return outcome;
  const { option, choices } = outcome;
  if (option === 'subckt') {
    const subckt = await vscode.window.showQuickPick(choices, { title: TITLE, placeHolder: 'Which subcircuit?' });
    return subckt === undefined ? undefined : withAnswers({ ...job, subckt }, run);
  }
  const probes = await vscode.window.showQuickPick(choices, {
    title: TITLE,
    placeHolder: 'Which outputs?',
    canPickMany: true,
  });
  return probes?.length ? withAnswers({ ...job, probes }, run) : undefined;
}

/** The kind is asked first, because on Windows and Linux one dialog cannot offer both files and folders. */
async function chooseSource(): Promise<vscode.Uri | undefined> {
  const kinds: (vscode.QuickPickItem & { dialog: vscode.OpenDialogOptions })[] = [
    { label: 'A MAT file', dialog: { filters: { 'MAT files': ['mat', 'MAT'] } } },
    { label: 'A folder of matrices', dialog: { canSelectFiles: false, canSelectFolders: true } },
    { label: 'A SPICE netlist', dialog: { filters: { Netlists: NETLIST_EXTENSIONS, 'All files': ['*'] } } },
  ];
  const kind = await vscode.window.showQuickPick(kinds, { title: TITLE, placeHolder: 'Where is the model?' });
  return kind && (await vscode.window.showOpenDialog({ title: TITLE, openLabel: 'Import', ...kind.dialog }))?.[0];
}
