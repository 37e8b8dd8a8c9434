import * as vscode from 'vscode';
import type { Edit } from '../language/problem';
import { settingEdit } from '../workbench/edits';
import { hasModel } from '../workbench/result';
import { placeOf, showModel } from './documents';
import { chooseAndExport, saveReport } from './export';
import { MANUAL_COMMAND } from './manual';
import type { FromPage, Outcome, ToPage } from './messages';
import { nameInFile } from './orders';
import { saveAs } from './save';
import type { Session } from './session';
import { setRefreshOnSave } from './settings';

/** Does what the page asks for. */
export async function answerPage(message: FromPage, session: Session, post: (message: ToPage) => void): Promise<void> {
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
    case 'take-remedy':
      return run.outcome && takeRemedy(session, run.outcome, message.name, message.index);
    case 'reveal': {
      const document = await sourceOf(session);
      return showModel(document, placeOf(message.diagnostic, run.outcome?.text ?? '', document));
    }
    case 'explain':
      return void (await vscode.commands.executeCommand(MANUAL_COMMAND, `diagnostics#${message.code}`));
    case 'export':
      return chooseAndExport(run, run.outcome?.result.reductions.filter(({ name }) => name === message.name) ?? []);
    case 'save-report':
      return run.outcome && saveReport(run, run.outcome.result);
    case 'save-file':
      return saveAs(run, { title: 'Save Plot', fileName: message.fileName }, () => message.bytes);
    case 'copy':
      return vscode.env.clipboard.writeText(message.text);
    case 'refresh-on-save':
      return setRefreshOnSave(message.enabled);
  }
}

async function writeOrder(session: Session, name: string, order: number): Promise<void> {
  const document = await sourceOf(session);
  const edit = settingEdit(document.getText(), name, 'order', order);
  if (!edit)
    throw new Error(`The block \`reduce ${name}\` is gone or has an error. Write \`order = ${order}\` by hand.`);
  await editAndReduce(session, document, [edit], name);
}

async function takeRemedy(session: Session, { result, text }: Outcome, name: string, index: number): Promise<void> {
  const remedy = result.reductions.filter(hasModel).find((entry) => entry.name === name)?.quality.miss?.remedies[index];
  const document = await sourceOf(session);
  if (!remedy || document.getText() !== text)
    throw new Error(`${session.run.title} has changed since this was tried. Run Reduce Model again.`);
  await editAndReduce(session, document, remedy.edits, name);
}

/** Edits like the user's own: they can be undone, and are not saved. The result then follows the new text. */
async function editAndReduce(
  session: Session,
  document: vscode.TextDocument,
  edits: readonly Edit[],
  name: string,
): Promise<void> {
  const change = new vscode.WorkspaceEdit();
  const ranges = edits.map(
    ({ range }) => new vscode.Range(document.positionAt(range.start), document.positionAt(range.end)),
  );
  ranges.forEach((range, k) => change.replace(document.uri, range, edits[k].text));
  if (!(await vscode.workspace.applyEdit(change))) throw new Error(`${session.run.title} could not be edited.`);
  await showModel(document, new vscode.Range(ranges[0].start, ranges[0].start));
  await session.reduce(document, session.run.name, vscode.ProgressLocation.Window, name);
}

async function sourceOf(session: Session): Promise<vscode.TextDocument> {
  const document = await session.source();
  if (!document) throw new Error(`${session.run.title} is no longer there. Open the model and run Reduce Model.`);
  return document;
}
