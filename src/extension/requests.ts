import * as vscode from 'vscode';
import { placeOf, showModel } from './documents';
import { orderEdit } from './edits';
import { chooseAndExport, saveReport } from './export';
import type { FromPage, ToPage } from './messages';
import { nameInFile } from './orders';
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
    case 'keep-best':
      return session.keepBest();
    case 'resimulate': {
      const answer = await session.resimulate(message.names, message.variation);
      return post({ type: 'resimulated', request: message.request, answer });
    }
    case 'take-order':
      return session.takeOrder(message.name, message.order);
    case 'write-order':
      return run.outcome && writeOrder(session, nameInFile(run.outcome, message.name), message.order);
    case 'reveal': {
      const document = await sourceOf(session);
      return showModel(document, placeOf(message.diagnostic, run.outcome?.text ?? '', document));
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

/** An edit like the user's own: it can be undone, and is not saved. The result then follows the new text. */
async function writeOrder(session: Session, name: string, order: number): Promise<void> {
  const document = await sourceOf(session);
  const change = orderEdit(document.getText(), name, order);
  if (!change)
    throw new Error(`The block \`reduce ${name}\` is gone or has an error. Write \`order = ${order}\` by hand.`);
  const edit = new vscode.WorkspaceEdit();
  const start = document.positionAt(change.start);
  edit.replace(document.uri, new vscode.Range(start, document.positionAt(change.end)), change.text);
  if (!(await vscode.workspace.applyEdit(edit))) throw new Error(`${session.run.title} could not be edited.`);
  await showModel(document, new vscode.Range(start, start));
  await session.reduce(document, session.run.name, vscode.ProgressLocation.Window, name);
}

async function sourceOf(session: Session): Promise<vscode.TextDocument> {
  const document = await session.source();
  if (!document) throw new Error(`${session.run.title} is no longer there. Open the model and run Reduce Model.`);
  return document;
}
