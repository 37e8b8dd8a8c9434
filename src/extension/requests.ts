import * as vscode from 'vscode';
import { showModel } from './documents';
import { chooseAndExport, saveReport } from './export';
import type { FromPage, ToPage } from './messages';
import { saveAs } from './save';
import type { Session } from './session';
import { setRefreshOnSave } from './settings';

/** Does what the page asks for. */
export async function answerPage(
  message: FromPage,
  session: Session,
  post: (message: ToPage) => void,
  assetFolder: string,
): Promise<void> {
  const { run } = session;
  switch (message.type) {
    case 'ready':
      session.showRun();
      return session.checkFreshness();
    case 'reduce':
      await session.reduce(await sourceOf(session), run.name, vscode.ProgressLocation.Window);
      return;
    case 'cancel':
      return session.cancel();
    case 'resimulate': {
      const resimulations = await session.resimulate(message.names, message.scale);
      return post({ type: 'resimulated', request: message.request, resimulations });
    }
    case 'reveal': {
      const { line, column, endLine, endColumn } = message.diagnostic;
      return showModel(await sourceOf(session), new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1));
    }
    case 'export':
      return chooseAndExport(run, run.outcome?.result.reductions.filter(({ name }) => name === message.name) ?? []);
    case 'save-report':
      return run.outcome && saveReport(run, run.outcome.result, assetFolder);
    case 'save-file':
      return saveAs(run, { title: 'Save Plot', fileName: message.fileName }, () => message.bytes);
    case 'copy':
      return vscode.env.clipboard.writeText(message.text);
    case 'refresh-on-save':
      return setRefreshOnSave(message.enabled);
  }
}

async function sourceOf(session: Session): Promise<vscode.TextDocument> {
  const document = await session.source();
  if (!document) throw new Error(`${session.run.title} is no longer there. Open the model and run Reduce Model.`);
  return document;
}
