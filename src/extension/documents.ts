import path from 'node:path';
import * as vscode from 'vscode';
import { fullPath } from '../host/files';
import type { Document } from '../host/protocol';
import { tokenize } from '../language/parse/lexer';
import { quotedPaths } from '../workbench/editor/reading';
import type { Diagnostic } from '../workbench/result';
import { offsetsAfterEdit } from './edits';
import type { Outcome } from './messages';

export const LANGUAGE = 'mmr';

/** The only folders that may be read in Restricted Mode; nothing in a trusted window. */
export function confinement(): string[] | undefined {
  return vscode.workspace.isTrusted ? undefined : workspaceFolders();
}

function workspaceFolders(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).flatMap(({ uri }) => (uri.scheme === 'file' ? uri.fsPath : []));
}

/** Where a model's relative paths start: beside its file, or in the first workspace folder while it is untitled. */
export function folderOf(uri: vscode.Uri): string | undefined {
  return uri.scheme === 'file' ? path.dirname(uri.fsPath) : workspaceFolders().at(0);
}

export function jobDocument(uri: vscode.Uri, text: string): Document {
  return { text, folder: folderOf(uri), confinedTo: confinement() };
}

export function titleOf(uri: vscode.Uri): string {
  return path.posix.basename(uri.path);
}

/** Nothing if the file is gone, or the untitled text was closed. */
export async function findDocument(uri: vscode.Uri): Promise<vscode.TextDocument | undefined> {
  const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  if (open || uri.scheme === 'untitled') return open;
  return vscode.workspace.openTextDocument(uri).then(undefined, () => undefined);
}

export function openModels(): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter(({ languageId }) => languageId === LANGUAGE);
}

/** The times and sizes of the files that a model's strings name. */
export async function dataStamp(uri: vscode.Uri, text: string): Promise<string> {
  const lexed = tokenize(text);
  const stamps = (lexed ? quotedPaths(lexed) : []).map(async (name) => {
    const file = vscode.Uri.file(fullPath(folderOf(uri), name));
    if (!vscode.workspace.isTrusted && !vscode.workspace.getWorkspaceFolder(file)) return '';
    return vscode.workspace.fs.stat(file).then(
      ({ mtime, size }) => `${mtime} ${size}`,
      () => '',
    );
  });
  return (await Promise.all(stamps)).join();
}

/** Whether a result still holds for a document: nothing but comments and layout has changed, and none of its data. */
export async function isCurrent(
  document: vscode.TextDocument,
  from: Pick<Outcome, 'text' | 'dataStamp'>,
): Promise<boolean> {
  if (!offsetsAfterEdit(from.text, document.getText())) return false;
  return (await dataStamp(document.uri, from.text)) === from.dataStamp;
}

/** Where a diagnostic of an earlier text is now. If more than comments and layout has changed, it is where it was. */
export function placeOf(diagnostic: Diagnostic, text: string, document: vscode.TextDocument): vscode.Range {
  const moved = offsetsAfterEdit(text, document.getText());
  const starts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];
  const position = (line: number, column: number): vscode.Position =>
    moved ? document.positionAt(moved(starts[line - 1] + column - 1)) : new vscode.Position(line - 1, column - 1);
  const { line, column, endLine, endColumn } = diagnostic;
  return new vscode.Range(position(line, column), position(endLine, endColumn));
}

/** Shows a model where it already is, or else in the first column, so that it does not cover its results. */
export async function showModel(document: vscode.TextDocument, selection?: vscode.Range): Promise<void> {
  const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
  await vscode.window.showTextDocument(document, { viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One, selection });
}
