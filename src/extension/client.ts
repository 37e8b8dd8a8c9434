import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { confinement, LANGUAGE } from './documents';
import { withRenderedLink } from './manual';
import { reportingFailure } from './notify';
import { REDUCE_COMMAND } from './reduce';

/** The connection to the language server. The client itself reports a server that dies, and starts another. */
export class LanguageService {
  private readonly client: LanguageClient;

  constructor(context: vscode.ExtensionContext, files: vscode.FileSystemWatcher) {
    this.client = new LanguageClient(
      LANGUAGE,
      'MMR',
      { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc },
      {
        documentSelector: ['file', 'untitled'].map((scheme) => ({ language: LANGUAGE, scheme })),
        initializationOptions: () => ({ confinedTo: confinement(), reduceCommand: REDUCE_COMMAND }),
        synchronize: { fileEvents: files },
        middleware: { handleDiagnostics: (uri, diagnostics, next) => next(uri, diagnostics.map(withRenderedLink)) },
      },
    );
    // The server learns which folders it may read only as it starts.
    const reconfine = (): unknown => reportingFailure(() => this.restart());
    context.subscriptions.push(
      vscode.workspace.onDidGrantWorkspaceTrust(reconfine),
      vscode.workspace.onDidChangeWorkspaceFolders(() => vscode.workspace.isTrusted || reconfine()),
    );
  }

  async restart(): Promise<void> {
    await this.stop();
    await this.client.start();
  }

  async stop(): Promise<void> {
    if (this.client.isRunning()) await this.client.stop();
  }
}
