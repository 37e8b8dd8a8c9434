import path from 'node:path';
import { pathToFileURL } from 'node:url';
import * as lsp from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Edit, Problem, Severity } from '../language/problem';
import type { Range } from '../language/syntax';
import { type Completion, type OutlineItem, plainText } from '../workbench/editor';
import type { Client } from './client';

/* The editor features' plain data, in the protocol's terms. */

/** The address of the page that explains each diagnostic code. */
const MANUAL = pathToFileURL(path.join(__dirname, '..', 'docs', 'diagnostics.md')).href;

const SEVERITIES: Record<Severity, lsp.DiagnosticSeverity> = {
  error: lsp.DiagnosticSeverity.Error,
  warning: lsp.DiagnosticSeverity.Warning,
  info: lsp.DiagnosticSeverity.Information,
};

const COMPLETION_KINDS: Record<Completion['kind'], lsp.CompletionItemKind> = {
  snippet: lsp.CompletionItemKind.Snippet,
  keyword: lsp.CompletionItemKind.Keyword,
  key: lsp.CompletionItemKind.Property,
  word: lsp.CompletionItemKind.EnumMember,
  block: lsp.CompletionItemKind.Module,
  signal: lsp.CompletionItemKind.Variable,
  constant: lsp.CompletionItemKind.Constant,
  function: lsp.CompletionItemKind.Function,
};

const SYMBOL_KINDS: Record<OutlineItem['kind'], lsp.SymbolKind> = {
  model: lsp.SymbolKind.Class,
  moments: lsp.SymbolKind.Class,
  generator: lsp.SymbolKind.Event,
  simulate: lsp.SymbolKind.Event,
  reduce: lsp.SymbolKind.Module,
  param: lsp.SymbolKind.Constant,
  let: lsp.SymbolKind.Variable,
  function: lsp.SymbolKind.Function,
  state: lsp.SymbolKind.Variable,
  input: lsp.SymbolKind.Field,
  output: lsp.SymbolKind.Field,
  key: lsp.SymbolKind.Property,
};

export function toRange(document: TextDocument, { start, end }: Range): lsp.Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

export function toWorkspaceEdit(document: TextDocument, edits: readonly Edit[]): lsp.WorkspaceEdit {
  const changes = edits.map(({ range, text }) => ({ range: toRange(document, range), newText: text }));
  return { changes: { [document.uri]: changes } };
}

export function toMarkup(markdown: string | undefined, asMarkdown: boolean): lsp.MarkupContent | undefined {
  if (!markdown) return undefined;
  return asMarkdown
    ? { kind: lsp.MarkupKind.Markdown, value: markdown }
    : { kind: lsp.MarkupKind.PlainText, value: plainText(markdown) };
}

export function toDiagnostic(document: TextDocument, problem: Problem, client: Client): lsp.Diagnostic {
  const { code, message } = problem;
  const [range, severity] = [toRange(document, problem.range), SEVERITIES[problem.severity]];
  const codeDescription = client.diagnosticLinks ? { href: `${MANUAL}#${code}` } : undefined;
  return { range, severity, code, codeDescription, source: 'mmr', message };
}

/** An editor without snippets gets the bare words. */
export function toCompletionItems(completions: readonly Completion[], client: Client): lsp.CompletionItem[] {
  const digits = String(completions.length).length;
  return completions.map(({ label, kind, detail, markdown, snippet }, rank) => ({
    label,
    kind:
      client.newCompletionKinds || COMPLETION_KINDS[kind] <= lsp.CompletionItemKind.Reference
        ? COMPLETION_KINDS[kind]
        : lsp.CompletionItemKind.Value,
    detail,
    documentation: toMarkup(markdown, client.markdown.completion),
    sortText: String(rank).padStart(digits, '0'),
    ...(client.snippets && snippet
      ? { insertText: snippet, insertTextFormat: lsp.InsertTextFormat.Snippet }
      : { insertText: label.split(' ')[0] }),
  }));
}

/** The outline as a tree, or else as a list in which each entry names its container. */
export function toSymbols(
  document: TextDocument,
  items: readonly OutlineItem[],
  client: Client,
): lsp.DocumentSymbol[] | lsp.SymbolInformation[] {
  const kindOf = ({ kind }: OutlineItem): lsp.SymbolKind =>
    client.newSymbolKinds || SYMBOL_KINDS[kind] <= lsp.SymbolKind.Array ? SYMBOL_KINDS[kind] : lsp.SymbolKind.Module;
  const nested = (item: OutlineItem): lsp.DocumentSymbol => ({
    name: item.name,
    detail: item.kind === 'key' ? undefined : item.kind,
    kind: kindOf(item),
    range: toRange(document, item.range),
    selectionRange: toRange(document, item.nameRange),
    children: item.children.map(nested),
  });
  const flat = (item: OutlineItem, containerName?: string): lsp.SymbolInformation[] => [
    {
      name: item.name,
      kind: kindOf(item),
      location: { uri: document.uri, range: toRange(document, item.range) },
      containerName,
    },
    ...item.children.flatMap((child) => flat(child, item.name)),
  ];
  return client.nestedSymbols ? items.map(nested) : items.flatMap((item) => flat(item));
}
