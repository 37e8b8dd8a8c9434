import * as lsp from 'vscode-languageserver';
import * as editor from '../workbench/editor';
import type { Edit } from '../language/problem';
import { toDiagnostic, toRange, toWorkspaceEdit } from './convert';
import { ANALYSIS_WAIT_MS, type Context, type OpenFile } from './open-file';

/* What the user can click: quick fixes and lenses. */

/** Edits a file, for a lens and for an editor whose code actions can only be commands. */
export const EDIT_COMMAND = 'mmr.applyEdit';

type EditArguments = [uri: string, version: number, edit: lsp.WorkspaceEdit];

function editCommand({ document }: OpenFile, title: string, edits: readonly Edit[]): lsp.Command {
  const args: EditArguments = [document.uri, document.version, toWorkspaceEdit(document, edits)];
  return { title, command: EDIT_COMMAND, arguments: args };
}

/** An edit that was made for an earlier text is dropped. */
export async function applyEdit(
  connection: lsp.Connection,
  { files }: Context,
  params: lsp.ExecuteCommandParams,
): Promise<void> {
  if (params.command !== EDIT_COMMAND || params.arguments?.length !== 3)
    throw new lsp.ResponseError(
      lsp.ErrorCodes.InvalidParams,
      `The only command is ${EDIT_COMMAND}, with three arguments.`,
    );
  const [uri, version, edit] = params.arguments as EditArguments;
  if (files.get(uri)?.document.version === version) await connection.workspace.applyEdit(edit);
}

export async function quickFixes(
  { client }: Context,
  file: OpenFile,
  { range, context }: lsp.CodeActionParams,
): Promise<(lsp.CodeAction | lsp.Command)[]> {
  if (context.only?.every((kind) => kind !== lsp.CodeActionKind.QuickFix && kind !== lsp.CodeActionKind.Empty))
    return [];
  const { document } = file;
  const selection = { start: document.offsetAt(range.start), end: document.offsetAt(range.end) };
  const find = () => editor.quickFixes(file.reading, file.problems, selection);
  let fixes = find();
  if (fixes.length === 0 && (await file.stillCurrent(ANALYSIS_WAIT_MS))) fixes = find();
  if (!client.codeActions)
    return client.appliesEdits ? fixes.map(({ title, edits }) => editCommand(file, title, edits)) : [];
  return fixes.map(({ title, edits, problem, preferred }) => ({
    title,
    kind: lsp.CodeActionKind.QuickFix,
    diagnostics: [toDiagnostic(document, problem, client)],
    isPreferred: client.preferredActions ? preferred : undefined,
    edit: toWorkspaceEdit(document, edits),
  }));
}

/** Where the editor has no command to run, a lens only shows its title. */
export async function lenses({ client }: Context, file: OpenFile): Promise<lsp.CodeLens[]> {
  await file.settled(ANALYSIS_WAIT_MS);
  const { document, reading, insight } = file;
  return editor.lenses(reading, insight).map(({ range, title, name, edits }) => {
    let command: lsp.Command = { title, command: '' };
    if (edits && client.appliesEdits) command = editCommand(file, title, edits);
    const target = name === undefined ? [document.uri] : [document.uri, name];
    if (!edits && client.reduceCommand) command = { title, command: client.reduceCommand, arguments: target };
    return { range: toRange(document, range), command };
  });
}
