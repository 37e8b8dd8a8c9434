import * as lsp from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Jobs } from '../host/protocol';
import * as editor from '../workbench/editor';
import { toCompletionItems, toDiagnostic, toMarkup, toRange, toSymbol, toWorkspaceEdit } from './convert';
import type { OpenFile } from './open-file';

/** How long a request waits for an analysis that is under way, before it answers with what is known. */
const HOVER_WAIT_MS = 25;
const LENS_AND_FIX_WAIT_MS = 300;

export const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: lsp.TextDocumentSyncKind.Incremental,
  hoverProvider: true,
  completionProvider: { triggerCharacters: ['"'] },
  signatureHelpProvider: { triggerCharacters: ['(', ','] },
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
  codeLensProvider: {},
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentFormattingProvider: true,
};

export interface Context {
  readonly files: ReadonlyMap<string, OpenFile>;
  /** The address of the page that explains each diagnostic code. */
  readonly manual: string;
  readonly client: { snippets: boolean; reduceCommand?: string };
  variablesOf(document: TextDocument, path: string): Promise<Jobs['variables']['output']>;
}

/** Answers each request from the editor feature of the same name. */
export function offerFeatures(connection: lsp.Connection, context: Context): void {
  /** A request on a file that is not open has no answer. */
  function onFile<Params extends { textDocument: lsp.TextDocumentIdentifier }, Answer>(
    answer: (file: OpenFile, params: Params) => Answer,
  ): (params: Params) => Answer | null {
    return (params) => {
      const file = context.files.get(params.textDocument.uri);
      return file ? answer(file, params) : null;
    };
  }

  function atCursor<Params extends lsp.TextDocumentPositionParams, Answer>(
    answer: (file: OpenFile, offset: number, params: Params) => Answer,
  ): (params: Params) => Answer | null {
    return onFile((file, params) => answer(file, file.document.offsetAt(params.position), params));
  }

  connection.onHover(atCursor(hover));
  connection.onCompletion(atCursor((file, offset) => complete(context, file, offset)));
  connection.onSignatureHelp(atCursor(signatureHelp));
  connection.onCodeAction(onFile((file, { range }) => quickFixes(context, file, range)));
  connection.onCodeLens(onFile((file) => lenses(context, file)));
  connection.onDocumentSymbol(
    onFile(({ document, reading }) => editor.outline(reading).map((item) => toSymbol(document, item))),
  );
  connection.onFoldingRanges(onFile(foldingRanges));
  connection.onDefinition(atCursor(definition));
  connection.onReferences(
    atCursor((file, offset, params) => references(file, offset, params.context.includeDeclaration)),
  );
  connection.onDocumentHighlight(
    atCursor((file, offset) => references(file, offset, true).map(({ range }) => ({ range }))),
  );
  connection.onPrepareRename(
    atCursor(({ document, reading }, offset) => toRange(document, granted(editor.renameTarget(reading, offset)).range)),
  );
  connection.onRenameRequest(
    atCursor(({ document, reading }, offset, { newName }) =>
      toWorkspaceEdit(document, granted(editor.rename(reading, offset, newName)).edits),
    ),
  );
  connection.onDocumentFormatting(onFile(formatting));
}

/** A refusal goes back as the request's error, which the editor shows. */
function granted<Outcome extends object>(outcome: Outcome | editor.Refusal): Outcome {
  if ('refusal' in outcome) throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, outcome.refusal);
  return outcome;
}

/** Waits for the analysis, and tells whether the text is still the one that the request was about. */
async function stillCurrent(file: OpenFile, milliseconds: number): Promise<boolean> {
  const { version } = file.document;
  await file.settled(milliseconds);
  return file.document.version === version;
}

async function hover(file: OpenFile, offset: number): Promise<lsp.Hover | null> {
  let found = editor.hover(file.reading, offset, file.insight);
  if (found?.provisional) {
    if (!(await stillCurrent(file, HOVER_WAIT_MS))) return null;
    found = editor.hover(file.reading, offset, file.insight);
  }
  const contents = toMarkup(found?.markdown);
  return found && contents ? { contents, range: toRange(file.document, found.range) } : null;
}

async function complete(
  context: Context,
  { document, reading }: OpenFile,
  offset: number,
): Promise<lsp.CompletionItem[]> {
  const loaded = editor.loadedVariableAt(reading, offset);
  if (!loaded) return toCompletionItems(editor.completions(reading, offset), context.client.snippets);
  const range = toRange(document, loaded.range);
  return (await context.variablesOf(document, loaded.path)).map(({ name, description }) => ({
    label: name,
    kind: lsp.CompletionItemKind.Field,
    detail: description,
    textEdit: { range, newText: name.replaceAll('"', '""') },
  }));
}

function signatureHelp({ reading }: OpenFile, offset: number): lsp.SignatureHelp | null {
  const help = editor.signatureHelp(reading, offset);
  if (!help) return null;
  const parameters = help.parameters.map((label) => ({ label }));
  const signature = { label: help.label, documentation: toMarkup(help.markdown), parameters };
  return { signatures: [signature], activeSignature: 0, activeParameter: help.active };
}

async function quickFixes({ manual }: Context, file: OpenFile, { start, end }: lsp.Range): Promise<lsp.CodeAction[]> {
  const { document } = file;
  const selection = { start: document.offsetAt(start), end: document.offsetAt(end) };
  const found = (): ReturnType<typeof editor.quickFixes> => editor.quickFixes(file.problems, selection);
  if (found().length === 0 && !(await stillCurrent(file, LENS_AND_FIX_WAIT_MS))) return [];
  return found().map(({ title, edits, problem, preferred }) => ({
    title,
    kind: lsp.CodeActionKind.QuickFix,
    diagnostics: [toDiagnostic(document, problem, manual)],
    isPreferred: preferred,
    edit: toWorkspaceEdit(document, edits),
  }));
}

/** Where the editor has no command to run, a lens only shows the bounds. */
async function lenses({ client }: Context, file: OpenFile): Promise<lsp.CodeLens[]> {
  await file.settled(LENS_AND_FIX_WAIT_MS);
  const { document, reading, insight } = file;
  return editor.lenses(reading, insight).map(({ range, title, name }) => ({
    range: toRange(document, range),
    command: client.reduceCommand
      ? { title, command: client.reduceCommand, arguments: name === undefined ? [document.uri] : [document.uri, name] }
      : { title, command: '' },
  }));
}

function foldingRanges({ reading }: OpenFile): lsp.FoldingRange[] {
  return editor.folds(reading).map(({ firstLine, lastLine, comment }) => ({
    startLine: firstLine - 1,
    endLine: lastLine - 1,
    kind: comment ? lsp.FoldingRangeKind.Comment : undefined,
  }));
}

function definition({ document, reading }: OpenFile, offset: number): lsp.Location | null {
  const range = editor.definitionAt(reading, offset);
  return range ? { uri: document.uri, range: toRange(document, range) } : null;
}

function references({ document, reading }: OpenFile, offset: number, withDefinition: boolean): lsp.Location[] {
  const omitted = withDefinition ? undefined : editor.definitionAt(reading, offset);
  const ranges = editor.references(reading, offset).filter((range) => range !== omitted);
  return ranges.map((range) => ({ uri: document.uri, range: toRange(document, range) }));
}

function formatting({ document, reading }: OpenFile): lsp.TextEdit[] {
  const formatted = editor.format(reading);
  if (formatted === undefined || formatted === reading.text) return [];
  return [{ range: toRange(document, { start: 0, end: reading.text.length }), newText: formatted }];
}
