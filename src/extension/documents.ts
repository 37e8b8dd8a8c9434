import path from 'node:path';
import * as vscode from 'vscode';
import type { Document } from '../host/protocol';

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
  const folder = folderOf(uri) ?? '';
  const names = new Set(Array.from(text.matchAll(/["“]([^"”\r\n]+)["”]/g), ([, name]) => name));
  const stamps = [...names].map(async (name) => {
    const file = vscode.Uri.file(path.resolve(folder, name));
    if (!vscode.workspace.isTrusted && !vscode.workspace.getWorkspaceFolder(file)) return '';
    return vscode.workspace.fs.stat(file).then(
      ({ mtime, size }) => `${mtime} ${size}`,
      () => '',
    );
  });
  return (await Promise.all(stamps)).join();
}

/** Shows a model where it already is, or else in the first column, so that it does not cover its results. */
export async function showModel(document: vscode.TextDocument, selection?: vscode.Range): Promise<void> {
  const shown = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
  await vscode.window.showTextDocument(document, { viewColumn: shown?.viewColumn ?? vscode.ViewColumn.One, selection });
}
