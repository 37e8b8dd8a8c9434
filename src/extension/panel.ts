import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import { escapeHtml, pageHtml } from '../host/page';
import { titleOf } from './documents';
import type { FromPage, Run, ToPage } from './messages';
import { reportingFailure } from './notify';
import { ReductionProblems } from './problems';
import { answerPage } from './requests';
import { Session } from './session';
import { REFRESH_ON_SAVE } from './settings';

const VIEW_TYPE = 'mmr.results';

/** The one results panel of a window. It is reused, never takes the focus, and comes back after a reload. */
export class Results {
  private current?: { panel: vscode.WebviewPanel; session: Session };
  private readonly assets: vscode.Uri;
  private readonly problems = new ReductionProblems();

  constructor(
    private readonly context: vscode.ExtensionContext,
    files: vscode.FileSystemWatcher,
  ) {
    this.assets = vscode.Uri.joinPath(context.extensionUri, 'dist');
    const check = (): unknown => this.session?.checkFreshness();
    const refresh = (): unknown => reportingFailure(() => this.session?.refreshIfSaved());
    const fileChanged = (uri: vscode.Uri): void => {
      this.problems.checkAll();
      if (this.concerns(uri)) check();
    };
    context.subscriptions.push(
      this.problems,
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.problems.check(document.uri)),
      vscode.workspace.onDidCloseTextDocument(({ isUntitled, uri }) => isUntitled && this.problems.check(uri)),
      // A data file outside the workspace is not watched, and is changed in another window.
      vscode.window.onDidChangeWindowState(({ focused }) => focused && [this.problems.checkAll(), check()]),
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: async (panel, state: { run?: Run } | undefined) => {
          if (state?.run && !this.current) this.attach(panel, state.run);
          else panel.dispose();
        },
      }),
      vscode.workspace.onDidChangeTextDocument(({ document }) => this.session?.shows(document) && check()),
      vscode.workspace.onDidOpenTextDocument(check),
      vscode.workspace.onDidCloseTextDocument(({ isUntitled }) => isUntitled && check()),
      vscode.workspace.onDidSaveTextDocument((document) => this.session?.shows(document) && refresh()),
      vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(REFRESH_ON_SAVE) && refresh()),
      files.onDidChange(fileChanged),
      files.onDidCreate(fileChanged),
      files.onDidDelete(fileChanged),
    );
  }

  get session(): Session | undefined {
    return this.current?.session;
  }

  /** Brings the panel into view beside the document. */
  open(document: vscode.TextDocument): Session {
    const { Beside } = vscode.ViewColumn;
    if (!this.current) {
      const place = { viewColumn: Beside, preserveFocus: true };
      const panel = vscode.window.createWebviewPanel(VIEW_TYPE, 'Results', place, { retainContextWhenHidden: true });
      return this.attach(panel, { uri: document.uri.toString(), title: titleOf(document.uri) });
    }
    const { panel, session } = this.current;
    const coversEditor = panel.viewColumn === vscode.window.activeTextEditor?.viewColumn;
    panel.reveal(coversEditor ? Beside : panel.viewColumn, true);
    return session;
  }

  /** Ends the work but leaves the panel, for the editor to restore. */
  dispose(): void {
    this.session?.dispose();
  }

  private attach(panel: vscode.WebviewPanel, run: Run): Session {
    const { webview } = panel;
    let ready = false;
    const post = (message: ToPage): void => {
      if (this.current?.panel !== panel) return;
      if (message.type === 'run') panel.title = `Reduced: ${message.run.title}`;
      if (ready) void webview.postMessage(message);
    };
    const session = new Session(run, post, this.problems);
    this.current = { panel, session };
    if (run.outcome) void this.problems.show(session.uri, run.outcome);

    webview.onDidReceiveMessage((message: FromPage) => {
      ready = true;
      return reportingFailure(() => answerPage(message, session, post));
    });
    panel.onDidDispose(() => {
      this.current = undefined;
      session.dispose();
    });
    panel.iconPath = vscode.Uri.joinPath(this.context.extensionUri, 'media', 'icon.svg');
    webview.options = { enableScripts: true, localResourceRoots: [this.assets] };
    webview.html = this.html(webview);
    return session;
  }

  private html(webview: vscode.Webview): string {
    const nonce = randomUUID();
    const address = (name: string): string =>
      escapeHtml(webview.asWebviewUri(vscode.Uri.joinPath(this.assets, name)).toString());
    return pageHtml({
      title: 'Reduced model',
      nonce,
      style: `<link nonce="${nonce}" rel="stylesheet" href="${address('webview.css')}">`,
      script: `<script nonce="${nonce}" src="${address('webview.js')}"></script>`,
    });
  }

  /** It may be the model on show, or one of its data files. */
  private concerns(uri: vscode.Uri): boolean {
    const run = this.session?.run;
    return run?.uri === uri.toString() || run?.outcome?.text.includes(titleOf(uri)) === true;
  }
}
