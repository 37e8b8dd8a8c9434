import * as vscode from 'vscode';
import { LanguageService } from './client';
import { newFromExample } from './examples';
import { chooseAndExport, saveReport } from './export';
import { importModel } from './import';
import { MANUAL_COMMAND, openManual } from './manual';
import { reportingFailure } from './notify';
import { Results } from './panel';
import { currentResult, REDUCE_COMMAND, reduceModel } from './reduce';

let language: LanguageService | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const files = vscode.workspace.createFileSystemWatcher('**/*');
  const results = new Results(context, files);
  language = new LanguageService(context, files);

  // Menus pass the resource first and context of their own after it. The code lens passes a URI's text and a name.
  const commands: Record<string, (target?: unknown, name?: unknown) => unknown> = {
    [REDUCE_COMMAND]: (target, name) =>
      reduceModel(results, asUri(target), typeof name === 'string' ? name : undefined),
    'mmr.cancel': () => results.session?.cancel(),
    'mmr.export': async () => {
      const current = await currentResult(results);
      if (current) await chooseAndExport(current.run, current.result.reductions);
    },
    'mmr.saveReport': async () => {
      const current = await currentResult(results);
      if (current) await saveReport(current.run, current.result);
    },
    'mmr.import': (target) => importModel(asUri(target)),
    'mmr.newFromExample': () => newFromExample(context.asAbsolutePath('examples')),
    [MANUAL_COMMAND]: (place) =>
      openManual(context.asAbsolutePath('docs'), typeof place === 'string' ? place : undefined),
    'mmr.restartServer': () => language?.restart(),
  };
  for (const [id, action] of Object.entries(commands)) {
    const guarded = (target?: unknown, name?: unknown): Promise<unknown> =>
      reportingFailure(() => action(target, name));
    context.subscriptions.push(vscode.commands.registerCommand(id, guarded));
  }
  context.subscriptions.push(files, results);
  await reportingFailure(() => language?.restart());
}

export async function deactivate(): Promise<void> {
  await language?.stop();
}

function asUri(target: unknown): vscode.Uri | undefined {
  if (typeof target === 'string') return vscode.Uri.parse(target);
  return target instanceof vscode.Uri ? target : undefined;
}
