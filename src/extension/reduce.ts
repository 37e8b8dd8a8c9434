import * as vscode from 'vscode';
import { reductionNames } from '../workbench/editor/reductions';
import type { Checked, Reduced, Result } from '../workbench/result';
import { LANGUAGE, openModels } from './documents';
import type { Run } from './messages';
import type { Results } from './panel';

export const REDUCE_COMMAND = 'mmr.reduce';

/** Reduces a model, asking which reduction if it has several. Resolves to nothing if the run gave no result. */
export async function reduceModel(
  results: Results,
  uri?: vscode.Uri,
  name?: string,
): Promise<Result<Checked | Reduced> | undefined> {
  const document = uri ? await vscode.workspace.openTextDocument(uri) : await modelInView(results);
  if (!document) return undefined;
  const choice = name === undefined ? await chooseReduction(document) : { name };
  return choice && results.open(document).reduce(document, choice.name, vscode.ProgressLocation.Notification);
}

/** The result for the model in view: the panel's if that is up to date, or else a new one. */
export async function currentResult(
  results: Results,
): Promise<{ run: Run; result: Result<Checked | Reduced> } | undefined> {
  const document = await modelInView(results);
  if (!document) return undefined;
  const result = (await results.session?.resultFor(document)) ?? (await reduceModel(results, document.uri));
  return result && results.session && { run: results.session.run, result };
}

async function modelInView(results: Results): Promise<vscode.TextDocument | undefined> {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  if (activeTextEditor?.document.languageId === LANGUAGE) return activeTextEditor.document;
  const model =
    (await results.session?.source()) ??
    visibleTextEditors.find(({ document }) => document.languageId === LANGUAGE)?.document ??
    openModels().at(-1);
  if (!model) void offerExample();
  return model;
}

async function offerExample(): Promise<void> {
  const accepted = await vscode.window.showInformationMessage('Open a .mmr model first.', 'New Model from Example');
  if (accepted) await vscode.commands.executeCommand('mmr.newFromExample');
}

/** A choice without a name is all of them. */
async function chooseReduction(document: vscode.TextDocument): Promise<{ name?: string } | undefined> {
  const names = reductionNames(document.getText());
  if (names.length <= 1) return {};
  const items: (vscode.QuickPickItem & { name?: string })[] = [
    { label: 'All', description: `${names.length} reductions, which can then be compared` },
    { label: '', kind: vscode.QuickPickItemKind.Separator },
    ...names.map((name) => ({ label: name, name })),
  ];
  return vscode.window.showQuickPick(items, { title: 'Reduce Model', placeHolder: 'Choose a reduction' });
}
