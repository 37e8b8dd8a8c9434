import * as lsp from 'vscode-languageserver';
import { pathOf } from './data-files';

/** What the editor says of itself as it connects. What it does not claim, it is not sent. */
export type Client = ReturnType<typeof describeClient>;

export function describeClient({
  capabilities,
  workspaceFolders,
  rootUri,
  initializationOptions,
}: Partial<lsp.InitializeParams>) {
  const { confinedTo, reduceCommand } = (initializationOptions ?? {}) as Record<string, unknown>;
  const { textDocument: text, workspace } = capabilities ?? {};
  const [item, signature] = [text?.completion?.completionItem, text?.signatureHelp?.signatureInformation];
  /** The formats come in the order of the editor's preference. */
  const prefersMarkdown = (formats?: lsp.MarkupKind[]): boolean => formats?.[0] === lsp.MarkupKind.Markdown;
  return {
    markdown: {
      hover: prefersMarkdown(text?.hover?.contentFormat),
      completion: prefersMarkdown(item?.documentationFormat),
      signature: prefersMarkdown(signature?.documentationFormat),
    },
    snippets: item?.snippetSupport ?? false,
    /** An editor that lists the kinds it knows must cope with others. One that does not knows only the first 18. */
    newCompletionKinds: text?.completion?.completionItemKind?.valueSet !== undefined,
    newSymbolKinds: text?.documentSymbol?.symbolKind?.valueSet !== undefined,
    nestedSymbols: text?.documentSymbol?.hierarchicalDocumentSymbolSupport ?? false,
    parameterOffsets: signature?.parameterInformation?.labelOffsetSupport ?? false,
    codeActions: text?.codeAction?.codeActionLiteralSupport !== undefined,
    preferredActions: text?.codeAction?.isPreferredSupport ?? false,
    diagnosticLinks: text?.publishDiagnostics?.codeDescriptionSupport ?? false,
    preparesRename: text?.rename?.prepareSupport ?? false,
    appliesEdits: workspace?.applyEdit ?? false,
    refreshesLenses: workspace?.codeLens?.refreshSupport ?? false,
    refreshesHints: workspace?.inlayHint?.refreshSupport ?? false,
    /** It watches files when asked to, and also outside its folders. */
    watches: workspace?.didChangeWatchedFiles?.dynamicRegistration ?? false,
    watchesAnywhere: workspace?.didChangeWatchedFiles?.relativePatternSupport ?? false,
    /** The folder of untitled files. */
    folder: pathOf(workspaceFolders?.at(0)?.uri ?? rootUri),
    // A confinement that cannot be understood allows nothing.
    confinedTo: confinedTo ? [confinedTo].flat().filter((folder) => typeof folder === 'string') : undefined,
    reduceCommand: typeof reduceCommand === 'string' ? reduceCommand : undefined,
  };
}
