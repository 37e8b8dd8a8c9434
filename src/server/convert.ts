import * as lsp from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Edit, Problem, Severity } from '../language/problem';
import type { Range } from '../language/syntax';
import type { Completion, OutlineItem } from '../workbench/editor';

/* The editor features' plain data, in the protocol's terms. */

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

export function toMarkup(markdown: string | undefined): lsp.MarkupContent | undefined {
  return markdown ? { kind: lsp.MarkupKind.Markdown, value: markdown } : undefined;
}

/** @param manual the address of the page that explains each code */
export function toDiagnostic(document: TextDocument, problem: Problem, manual: string): lsp.Diagnostic {
  const { range, severity, code, message } = problem;
  const codeDescription = { href: `${manual}#${code}` };
  return {
    range: toRange(document, range),
    severity: SEVERITIES[severity],
    code,
    codeDescription,
    source: 'mmr',
    message,
  };
}

/** An editor without snippets gets the bare words. */
export function toCompletionItems(completions: readonly Completion[], snippets: boolean): lsp.CompletionItem[] {
  const digits = String(completions.length).length;
  return completions.map(({ label, kind, detail, markdown, snippet }, rank) => ({
    label,
    kind: COMPLETION_KINDS[kind],
    detail,
    documentation: toMarkup(markdown),
    sortText: String(rank).padStart(digits, '0'),
    ...(snippets && snippet
      ? { insertText: snippet, insertTextFormat: lsp.InsertTextFormat.Snippet }
      : { insertText: label.split(' ')[0] }),
  }));
}

export function toSymbol(document: TextDocument, item: OutlineItem): lsp.DocumentSymbol {
  return {
    name: item.name,
    detail: item.kind === 'key' ? undefined : item.kind,
    kind: SYMBOL_KINDS[item.kind],
    range: toRange(document, item.range),
    selectionRange: toRange(document, item.nameRange),
    children: item.children.map((child) => toSymbol(document, child)),
  };
}
