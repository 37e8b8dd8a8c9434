import * as vscode from 'vscode';
import { messageOf } from '../formats/errors';
import type { JobKind, Jobs } from '../host/protocol';
import { Cancelled, Runner, WORKER_SCRIPT } from '../host/runner';

/** Notifications turn "[text](target)" into a link, even to a command, so names and paths must not form one. */
export function plain(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}

/** Runs what the user asked for, and shows its failure as a message. A cancellation is no failure. */
export async function reportingFailure(action: () => unknown): Promise<unknown> {
  try {
    return await action();
  } catch (failure) {
    if (!(failure instanceof Cancelled)) void vscode.window.showErrorMessage(plain(messageOf(failure)));
    return undefined;
  }
}

/** Shows the stages of a runner's work, and stops it if the user cancels. */
export async function withProgress<Value>(
  { title, location }: { title: string; location: vscode.ProgressLocation },
  runner: Runner,
  work: (onStage: (stage: string) => void) => Promise<Value>,
): Promise<Value> {
  const options = { title: plain(title), location, cancellable: true };
  return vscode.window.withProgress(options, async (progress, token) => {
    const cancellation = token.onCancellationRequested(() => runner.stop());
    try {
      return await work((stage) => progress.report({ message: plain(stage) }));
    } finally {
      cancellation.dispose();
    }
  });
}

/** Runs one job on a thread of its own, which the user can cancel. */
export function runAlone<Kind extends JobKind>(
  progress: { title: string; location: vscode.ProgressLocation },
  kind: Kind,
  input: Jobs[Kind]['input'],
  onProgress?: (value: Jobs[Kind]['progress']) => void,
): Promise<Jobs[Kind]['output']> {
  const runner = new Runner(WORKER_SCRIPT);
  return withProgress(progress, runner, () => runner.run(kind, input, onProgress)).finally(() => runner.stop());
}
