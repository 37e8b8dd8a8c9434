import path from 'node:path';
import { TextDocuments, type Connection, type Diagnostic } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { fullPath } from '../host/files';
import { WORKER_SCRIPT } from '../host/runner';
import { quotedPaths } from '../workbench/editor';
import { Analyser } from './analyser';
import { describeClient } from './client';
import { toDiagnostic } from './convert';
import { isWithin, listVariables, pathOf } from './data-files';
import { capabilitiesFor, offerFeatures } from './features';
import { OpenFile, type Services } from './open-file';
import { fileWatching } from './watching';

/** Serves the language. This thread only parses and resolves names; all that needs values runs on a worker. */
export function serve(connection: Connection): void {
  const documents = new TextDocuments(TextDocument);
  const files = new Map<string, OpenFile>();
  const client = describeClient({});
  const watch = fileWatching(connection, client);

  /** A message to an editor that has gone is of no concern: the server is about to end too. */
  const send = (sending: Promise<unknown>): void => void sending.catch(() => undefined);
  const show = (uri: string, diagnostics: Diagnostic[], version?: number): void =>
    send(connection.sendDiagnostics({ uri, version, diagnostics }));

  function folderOf({ uri }: TextDocument): string | undefined {
    const file = pathOf(uri);
    return file === undefined ? client.folder : path.dirname(file);
  }

  function dataFilesOf(file: OpenFile): string[] {
    return quotedPaths(file.reading).map((written) => fullPath(folderOf(file.document), written));
  }

  const watchDataFiles = (): void => watch([...files.values()].flatMap(dataFilesOf));

  const services: Services = {
    analyser: new Analyser(WORKER_SCRIPT),
    documentOf: (document) => ({ text: document.getText(), folder: folderOf(document), confinedTo: client.confinedTo }),
    publish(document, problems) {
      const diagnostics = problems.map((problem) => toDiagnostic(document, problem, client));
      show(document.uri, diagnostics, document.version);
    },
    checking: watchDataFiles,
    analysed() {
      if (client.refreshesHints) send(connection.languages.inlayHint.refresh());
      if (client.refreshesLenses) send(connection.sendRequest('workspace/codeLens/refresh'));
    },
  };

  connection.onInitialize((params) => {
    Object.assign(client, describeClient(params));
    return { capabilities: capabilitiesFor(client), serverInfo: { name: 'mmr' } };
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
    watchDataFiles();
    show(uri, []);
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    const changed = changes.flatMap(({ uri }) => pathOf(uri) ?? []);
    for (const file of files.values()) {
      if (dataFilesOf(file).some((read) => changed.some((one) => isWithin(read, one)))) file.refresh();
    }
  });

  offerFeatures(connection, {
    files,
    client,
    variablesOf: (document, file) => listVariables(services.documentOf(document), file),
  });
  documents.listen(connection);
  connection.listen();
}
