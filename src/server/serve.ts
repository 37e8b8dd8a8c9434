import path from 'node:path';
import { pathToFileURL } from 'node:url';
import {
  DidChangeWatchedFilesNotification,
  TextDocuments,
  type Connection,
  type Diagnostic,
  type InitializeParams,
} from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { quotedPaths } from '../workbench/editor';
import { Analyser } from './analyser';
import { toDiagnostic } from './convert';
import { affects, listVariables, pathOf } from './data-files';
import { CAPABILITIES, offerFeatures } from './features';
import { OpenFile, type Services } from './open-file';

const DATA_FILES = '**/*.{mat,mtx,npy,npz,csv,tsv,txt,dat}';

/** What the editor says of itself as it connects. */
interface Client {
  snippets: boolean;
  refreshesLenses: boolean;
  /** It watches files when asked to. */
  watches: boolean;
  /** The folder of untitled files. */
  folder?: string;
  confinedTo?: string[];
  reduceCommand?: string;
}

/**
 * Serves the language. This thread only parses and resolves names; all that needs values runs on a worker.
 * @param paths those of the bundled worker, and of the page that explains each diagnostic code
 */
export function serve(connection: Connection, paths: { worker: string; manual: string }): void {
  const documents = new TextDocuments(TextDocument);
  const files = new Map<string, OpenFile>();
  const manual = pathToFileURL(paths.manual).href;
  const client: Client = { snippets: false, refreshesLenses: false, watches: false };

  /** A message to an editor that has gone is of no concern: the server is about to end too. */
  const send = (sending: Promise<unknown>): void => void sending.catch(() => undefined);
  const show = (uri: string, diagnostics: Diagnostic[], version?: number): void =>
    send(connection.sendDiagnostics({ uri, version, diagnostics }));

  function folderOf({ uri }: TextDocument): string | undefined {
    const file = pathOf(uri);
    return file === undefined ? client.folder : path.dirname(file);
  }

  const services: Services = {
    analyser: new Analyser(paths.worker),
    documentOf: (document) => ({ text: document.getText(), folder: folderOf(document), confinedTo: client.confinedTo }),
    publish(document, problems) {
      const diagnostics = problems.map((problem) => toDiagnostic(document, problem, manual));
      show(document.uri, diagnostics, document.version);
    },
    analysed() {
      if (client.refreshesLenses) send(connection.sendRequest('workspace/codeLens/refresh'));
    },
  };

  connection.onInitialize((params) => {
    Object.assign(client, describeClient(params));
    return { capabilities: CAPABILITIES, serverInfo: { name: 'mmr' } };
  });
  connection.onInitialized(() => {
    const watchers = [{ globPattern: DATA_FILES }];
    if (client.watches) send(connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }));
  });
  connection.onShutdown(() => {
    for (const file of files.values()) file.forget();
    services.analyser.stop();
  });

  documents.onDidOpen(({ document }) => {
    files.get(document.uri)?.forget();
    files.set(document.uri, new OpenFile(document, services));
  });
  documents.onDidChangeContent(({ document }) => files.get(document.uri)?.refresh());
  documents.onDidClose(({ document: { uri } }) => {
    files.get(uri)?.forget();
    files.delete(uri);
    show(uri, []);
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    const changed = changes.flatMap(({ uri }) => pathOf(uri) ?? []);
    for (const file of files.values()) {
      const folder = folderOf(file.document);
      const stale = quotedPaths(file.reading).some((written) => changed.some((one) => affects(one, folder, written)));
      if (stale) file.refresh();
    }
  });

  offerFeatures(connection, {
    files,
    manual,
    client,
    variablesOf: (document, file) => listVariables(paths.worker, services.documentOf(document), file),
  });
  documents.listen(connection);
  connection.listen();
}

function describeClient({ capabilities, workspaceFolders, rootUri, initializationOptions }: InitializeParams): Client {
  const { confinedTo, reduceCommand } = (initializationOptions ?? {}) as Record<string, unknown>;
  return {
    snippets: capabilities.textDocument?.completion?.completionItem?.snippetSupport ?? false,
    refreshesLenses: capabilities.workspace?.codeLens?.refreshSupport ?? false,
    watches: capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration ?? false,
    folder: pathOf(workspaceFolders?.at(0)?.uri ?? rootUri),
    // A confinement that cannot be understood allows nothing.
    confinedTo: confinedTo ? [confinedTo].flat().filter((folder) => typeof folder === 'string') : undefined,
    reduceCommand: typeof reduceCommand === 'string' ? reduceCommand : undefined,
  };
}
